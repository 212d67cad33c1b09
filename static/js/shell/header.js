import { describeModel } from '../catalog.js';
import { byId, setText } from '../dom.js';
import { toggleTheme } from '../theme.js';
import { attachMenu, menuGroup, menuItem } from './menu.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config, Experiment} from '../types.js' */

/** @param {Dashboard} app */
export function mountHeader(app) {
  const { catalog, session } = app;

  /** @param {{name: string, title: string, help: string, experiment: Experiment}} offer @param {boolean} current */
  const item = (offer, current) => menuItem({ ...offer, current }, async () => {
    app.showPage('live');
    if (await app.attempt(app.start(offer.experiment, { speed: 1 }))) document.dispatchEvent(new Event('presetchosen'));
  });
  const groups = [...new Set(catalog.presets.map((preset) => preset.group))];
  attachMenu(byId('presets'), byId('preset'), () => {
    const running = session.config?.experiment;
    const programs = catalog.programs.map((program) => item(program, program.name === running?.model.program));
    return [
      ...(programs.length > 0 ? [menuGroup('Your programs', programs)] : []),
      ...groups.map((group) => menuGroup(group, catalog.presets.filter((preset) => preset.group === group).map((preset) => item(preset, preset.name === running?.preset)))),
    ];
  });

  session.on('config', (/** @type {Config} */ { experiment }) => {
    const title = catalog.presets.find(({ name }) => name === experiment.preset)?.title
      ?? describeModel(catalog, experiment.model)?.title
      ?? 'Your equations';
    setText(byId('preset-title'), title);
    document.title = `${title} · Filterscope`;
  });

  byId('show-live').addEventListener('click', () => app.showPage('live'));
  byId('show-studies').addEventListener('click', () => app.showPage('studies'));
  byId('theme').addEventListener('click', toggleTheme);
}
