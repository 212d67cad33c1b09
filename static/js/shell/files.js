// The File menu: experiments in and out, and results as CSV.
import { byId, el } from '../dom.js';
import { sentence } from '../format.js';
import { request } from '../http.js';
import { copyBox, showDialog } from './dialog.js';
import { attachMenu, menuGroup, menuItem } from './menu.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Refusal} from '../types.js' */

/** The server's command for an experiment that flags cannot describe. */
const commandFromFile = 'filterscope run experiment.yaml';

const tables = [
  { name: 'series', title: 'Error curves', help: 'Each filter’s error and spread at every step so far.' },
  { name: 'estimates', title: 'Estimates', help: 'Each filter’s mean and uncertainty for every variable.' },
  { name: 'smoothed', title: 'Smoothed estimates', help: 'The same, as revised by later observations.' },
  { name: 'observations', title: 'Observations', help: 'What was measured, in a form that can be read back.' },
];
const wholeRun = { name: 'netcdf', title: 'The run so far', help: 'Truth, estimates, spread and observations, for xarray or ncview.' };

/** @param {Dashboard} app */
export function mountFiles(app) {
  const picker = /** @type {HTMLInputElement} */ (byId('open-file'));

  /** @param {Blob | object} experiment */
  const resolve = async (experiment) => (await request('api/resolve', experiment)).json();

  /** @param {File} file */
  async function open(file) {
    try {
      await app.start((await resolve(file)).experiment, { speed: 1 });
      app.showPage('live');
      app.toast(`Opened ${file.name}.`);
    } catch (error) {
      const { path, message } = /** @type {Refusal} */ (error);
      showDialog(`${file.name} was not opened`,
        el('p', { class: 'refusal' }, path ? `${path}: ${message}` : sentence(message)),
        el('p', { class: 'help' }, 'The run on the page is unchanged.'));
    }
  }

  /** An endless run can pass its duration, which is where a terminal would stop. */
  function experimentSoFar() {
    const experiment = app.experiment();
    const { dt, duration, endless, events } = experiment;
    const steps = Math.max(app.session.frame?.reached ?? 0, (events?.at(-1)?.step ?? -1) + 1);
    if (endless && steps > Math.round(duration / dt)) experiment.duration = Number((steps * dt).toPrecision(14));
    return experiment;
  }

  async function saveExperiment() {
    const { yaml } = await resolve(experimentSoFar());
    app.download(app.fileName('.yaml'), new Blob([yaml], { type: 'application/yaml' }));
  }

  async function showCommand() {
    const resolved = await resolve(experimentSoFar());
    const command = navigator.userAgent.includes('Windows') ? resolved.windows_command : resolved.command;
    const purpose = 'This runs the same experiment in a terminal and prints its scores.';
    if (!command.startsWith(commandFromFile)) return showDialog('Command line', el('p', { class: 'help' }, purpose), copyBox('Command', command, 6));
    const name = app.fileName('.yaml');
    showDialog('Command line',
      el('p', { class: 'help' }, `${purpose} It needs the experiment’s file: download that, and run the command in the same folder.`),
      el('button', { type: 'button', class: 'button', id: 'command-file', onclick: () => app.attempt(saveExperiment()) }, `Download ${name}`),
      copyBox('Command', `filterscope run ${name}${command.slice(commandFromFile.length)}`));
  }

  /** @param {string} name @param {string} [ending] */
  async function saveTable(name, ending = `-${name}.csv`) {
    const fileName = app.fileName(ending);
    app.toast('Replaying the run for the download…');
    // Before the first step there is nothing to cut at, so the whole run is given.
    const step = app.session.frame?.step;
    const response = await request(`api/export/${name}${step ? `?steps=${step}` : ''}`, app.experiment());
    app.download(fileName, await response.blob());
    app.toast(`Saved ${fileName}.`);
  }

  /** @param {{name: string}} table */
  const isOffered = ({ name }) => name !== 'smoothed' || app.session.config?.filters.some(({ smooths }) => smooths);

  attachMenu(byId('file-menu'), byId('file'), () => [
    menuGroup('Experiment', [
      menuItem({ name: 'open', title: 'Open a file…', help: 'YAML or JSON. Dropping it on the page works too.' }, () => picker.click()),
      menuItem({ name: 'yaml', title: 'Download as YAML', help: 'Every setting, and the changes made on the way.' }, () => app.attempt(saveExperiment())),
      menuItem({ name: 'command', title: 'Copy the command line…', help: 'The same experiment for a terminal.' }, () => app.attempt(showCommand())),
    ]),
    menuGroup('Download as CSV', tables.filter(isOffered).map((table) => menuItem(table, () => app.attempt(saveTable(table.name))))),
    menuGroup('Download as NetCDF', [menuItem(wholeRun, () => app.attempt(saveTable(wholeRun.name, '.nc')))]),
  ]);

  picker.addEventListener('change', async () => {
    if (picker.files?.[0]) await open(picker.files[0]);
    picker.value = ''; // so that the same file, once mended, can be chosen again
  });
  addEventListener('dragover', (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
  addEventListener('drop', (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    if (/\.(ya?ml|json)$/i.test(file.name)) open(file);
  });
}
