// The big picture: tabs for the views that suit the run, and the one that is showing.
import { byId, el } from '../dom.js';
import { savePicture } from '../plots/picture.js';
import { sensorsView } from '../plots/sensors-view.js';
import { variablesView } from '../plots/variables-view.js';
import { stageViews } from '../views/index.js';
import { fillTabs, selectTab } from './tabs.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config, StageView, View} from '../types.js' */

/** @param {Config} config */
function viewsFor(config) {
  const [first, ...others] = stageViews(config);
  const timed = config.sensors.plotted.length > 0 ? [variablesView, sensorsView] : [variablesView];
  if (!first) return timed;
  const overTime = !config.has_truth || config.layout.size === 1 || Boolean(config.layout.estimated);
  return overTime && !config.sensors.plane ? [...timed, first, ...others] : [first, ...timed, ...others];
}

/** @param {Dashboard} app */
export function mountStage(app) {
  const tabs = byId('views');
  /** @type {StageView[]} */
  let offered = [];
  /** @type {{about: StageView, view: View} | null} */
  let showing = null;
  let kind = '';
  let epoch = NaN;

  /** @param {boolean} afresh */
  function show(afresh) {
    const about = offered.find(({ id }) => id === app.chosenView) ?? offered[0];
    if (!about || (!afresh && about.id === showing?.about.id)) return;
    showing?.view.destroy();
    showing = null;
    selectTab(tabs, about.id);
    const host = el('div', { class: 'view-host', 'data-view': about.id });
    byId('view').replaceChildren(host);
    byId('view').setAttribute('aria-label', about.title);
    showing = { about, view: about.create(host, app) };
    app.ticker.wake();
  }

  app.showView = (id) => {
    app.chosenView = id;
    show(false);
  };

  app.session.on('config', (/** @type {Config} */ config) => {
    const restarted = config.epoch !== epoch;
    const newKind = [config.experiment.model.name, config.experiment.model.program, config.layout.names, config.has_truth].join();
    if (kind && newKind !== kind) app.chosenView = ''; // a choice outlasts restarts of the same kind of system
    epoch = config.epoch;
    kind = newKind;
    const views = viewsFor(config);
    const titles = (/** @type {StageView[]} */ list) => list.map(({ id, title }) => id + title).join();
    if (titles(views) !== titles(offered)) {
      fillTabs(tabs, views, app.showView);
      selectTab(tabs, showing?.about.id ?? '');
    }
    offered = views;
    show(restarted);
  });

  app.ticker.add((now) => app.page === 'live' && showing?.view.draw(now));
  new ResizeObserver(() => app.ticker.wake()).observe(byId('view'));
  byId('stage-png').addEventListener('click', () => showing && savePicture(app, showing.view.snapshot(), showing.about, showing.view.legend?.()));
}
