// The side panel. Its controls come from the catalog, and their values from the run.
import { byId, setText, syncChildren } from '../dom.js';
import { fillTabs, selectTab } from '../shell/tabs.js';
import { onTheme } from '../theme.js';
import { renderFilters } from './filters.js';
import { byImportance, Form } from './form.js';
import { renderModel } from './model.js';
import { renderObservations } from './observations.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config} from '../types.js' */

const tabs = [
  { id: 'filters', title: 'Filters', help: 'The methods being compared, and their tuning.' },
  { id: 'model', title: 'Model', help: 'The system that the truth follows, or your own equations.' },
  { id: 'observations', title: 'Observations', help: 'What is measured, or your own data.' },
  { id: 'run', title: 'Run', help: 'Time step, length and random seed.' },
];

/** @param {Dashboard} app */
export function mountPanel(app) {
  const { session } = app;
  const form = new Form(app);
  let epoch = NaN;
  /** @type {string | undefined} */
  let preset;

  /** @param {string} chosen */
  function showTab(chosen) {
    if (byId(`tab-${chosen}`).hidden) byId('panel-scroll').scrollTop = 0;
    selectTab(byId('panel-tabs'), chosen);
    for (const { id } of tabs) byId(`tab-${id}`).hidden = id !== chosen;
  }

  /** @param {boolean} shown */
  function showPanel(shown) {
    byId('panel').hidden = !shown;
    byId('toggle-panel').setAttribute('aria-expanded', String(shown));
  }

  function render() {
    const { config } = session;
    if (!config) return;
    if (config.epoch !== epoch) form.clearRefusals();
    if (config.experiment.preset !== preset) byId('panel-scroll').scrollTop = 0;
    epoch = config.epoch;
    preset = config.experiment.preset;
    form.render(() => {
      for (const renderTab of [renderFilters, renderModel, renderObservations, renderRun]) renderTab(form, config);
    });
    const changes = config.marks.length;
    byId('changes').hidden = changes === 0 || !session.control;
    byId('apply-changes').hidden = !config.experiment.events?.some((event) => event.set);
    setText(byId('changes-count'), `${changes} ${changes === 1 ? 'change' : 'changes'} made during this run`);
  }

  app.reveal = (element) => {
    showPanel(true);
    showTab(tabs.find(({ id }) => byId(`tab-${id}`).contains(element))?.id ?? tabs[0].id);
    unfold(element);
    element.scrollIntoView({ block: 'nearest' });
  };

  /** Turns to the tab or the setting that the running preset is about. The page itself does not scroll. */
  function showSubject() {
    const { about = tabs[0].id } = app.catalog.presets.find(({ name }) => name === session.config?.experiment.preset) ?? {};
    const field = byId('settings').querySelector(`[data-path="${CSS.escape(about)}"]`);
    showTab(tabs.find(({ id }) => id === about || byId(`tab-${id}`).contains(field))?.id ?? tabs[0].id);
    if (!field) return;
    unfold(field);
    const [box, sight] = [field.getBoundingClientRect(), byId('panel-scroll').getBoundingClientRect()];
    if (box.bottom > sight.bottom - sight.height / 4) byId('panel-scroll').scrollTop += box.top - sight.top - sight.height / 3;
    field.classList.add('subject');
    field.addEventListener('animationend', () => field.classList.remove('subject'), { once: true });
  }

  fillTabs(byId('panel-tabs'), tabs, showTab);
  showTab(tabs[0].id);
  showPanel(true);
  session.on('config', render);
  const stop = session.on('config', () => {
    stop();
    queueMicrotask(showSubject); // once every part of the panel has been filled
  });
  document.addEventListener('presetchosen', showSubject);
  onTheme(render);
  for (const topic of /** @type {const} */ (['hello', 'connection'])) {
    session.on(topic, () => byId('settings').toggleAttribute('disabled', !session.control || session.connection !== 'open'));
  }
  byId('toggle-panel').addEventListener('click', () => showPanel(Boolean(byId('panel').hidden)));
  byId('apply-changes').addEventListener('click', () => app.attempt(app.edit(() => {})));
  byId('discard-changes').addEventListener('click', () => app.attempt(app.start({ ...app.experiment(), events: [] }, app.driver.playback())));
}

/** @param {Element} element */
function unfold(element) {
  for (let fold = element.parentElement?.closest('details'); fold; fold = fold.parentElement?.closest('details')) {
    if (!fold.firstElementChild?.contains(element)) fold.open = true;
  }
}

/**
 * The Run tab has every setting that no other tab claims.
 * @param {Form} form
 * @param {Config} config
 */
function renderRun(form, config) {
  const idle = config.has_truth ? ['forecast'] : ['duration', 'endless'];
  if (config.current.model.next || config.current.model.program) idle.push('integrator');
  const specs = form.app.catalog.settings.filter(({ name }) => !/^(observations|prior)\./.test(name) && !idle.includes(name));
  const { basic, advanced } = byImportance(specs, (spec) => form.setting(spec.name, spec));
  syncChildren(byId('tab-run'), [...basic, form.fold('run advanced', 'Advanced', advanced)]);
}
