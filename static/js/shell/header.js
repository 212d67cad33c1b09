import { byId, setText } from '../dom.js';
import { toggleTheme } from '../theme.js';
import { attachMenu, menuGroup, menuItem } from './menu.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config} from '../types.js' */

/** @param {Dashboard} app */
export function mountHeader(app) {
  const { catalog, session } = app;

  const groups = [...new Set(catalog.presets.map((preset) => preset.group))];
  attachMenu(byId('presets'), byId('preset'), () => groups.map((group) =>
    menuGroup(group, catalog.presets.filter((preset) => preset.group === group).map((preset) =>
      menuItem({ ...preset, current: preset.name === session.config?.experiment.preset }, async () => {
        app.showPage('live');
        if (await app.attempt(app.start(preset.experiment, { speed: 1 }))) document.dispatchEvent(new Event('presetchosen'));
      })))));

  session.on('config', (/** @type {Config} */ { experiment }) => {
    const title = catalog.presets.find(({ name }) => name === experiment.preset)?.title
      ?? catalog.models.find(({ name }) => name === experiment.model.name)?.title
      ?? 'Your equations';
    setText(byId('preset-title'), title);
    document.title = `${title} · Filterscope`;
  });

  byId('show-live').addEventListener('click', () => app.showPage('live'));
  byId('show-studies').addEventListener('click', () => app.showPage('studies'));
  byId('theme').addEventListener('click', toggleTheme);
}
