// A user's own equations and data: their parts of the side panel, and dropping a table on the page.
import { el, icon } from '../dom.js';
import { Form } from '../panel/form.js';
import { importTable } from './data-import.js';
import { DataPanel } from './data-panel.js';
import { EquationsPanel } from './equations-panel.js';

/** @import {Dashboard} from '../app.js' */

/** @param {Dashboard} app */
export function mountOwn(app) {
  const form = new Form(app);
  const panels = [new EquationsPanel(form), new DataPanel(form)];
  let epoch = NaN;

  function render() {
    const { config } = app.session;
    if (!config) return;
    if (config.epoch !== epoch) form.clearRefusals();
    epoch = config.epoch;
    form.render(() => panels.forEach((panel) => panel.render(config)));
  }

  app.session.on('config', render);
  acceptDrops(app);
}

/** @param {Dashboard} app */
function acceptDrops(app) {
  const target = el('div', { id: 'drop-target', hidden: true },
    el('div', null, icon('file'), el('strong', null, 'Drop it anywhere'), el('p', null, 'A table of observations (CSV, text or .xlsx), or an experiment (YAML or JSON).')));
  document.body.append(target);

  // Entering a child comes before leaving its parent, so the count is zero only outside the window.
  let depth = 0;
  /** @param {number} count */
  const setDepth = (count) => (target.hidden = (depth = Math.max(0, count)) === 0);
  addEventListener('dragenter', (event) => event.dataTransfer?.types.includes('Files') && setDepth(depth + 1));
  addEventListener('dragleave', () => setDepth(depth - 1));
  addEventListener('drop', (event) => {
    setDepth(0);
    const [file, ...others] = event.dataTransfer?.files ?? [];
    if (!file || /\.(ya?ml|json)$/i.test(file.name)) return; // the File menu opens experiments
    if (others.length > 0) app.toast('Drop one table at a time, with a column for each sensor.');
    else importTable(app, file, file.name);
  });
}
