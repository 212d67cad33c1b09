// The Observations tab's part for a user's table.
import { el, icon, syncChildren } from '../dom.js';
import { formatTime } from '../format.js';
import { request } from '../http.js';
import { draftOf, startAdapted } from './adapt.js';
import { importTable } from './data-import.js';
import { entry, rounded } from './listing.js';
import { Ranges } from './ranges.js';
import { sensingOf, takesCommonVariance } from './sensor-spec.js';

/** @import {Form} from '../panel/form.js' */
/** @import {Config} from '../types.js' */

const mostSliders = 8;

export class DataPanel {
  #form;
  #ranges = new Ranges();
  #picker = el('input', { type: 'file', id: 'open-table', accept: '.csv,.tsv,.txt,.dat,.rdb,.tab,.xlsx,.xlsm,text/csv,text/plain', 'aria-label': 'Table of observations', hidden: true });

  /** @param {Form} form */
  constructor(form) {
    this.#form = form;
    document.body.append(this.#picker);
    this.#picker.addEventListener('change', () => {
      const [file] = this.#picker.files ?? [];
      if (file) importTable(form.app, file, file.name);
      this.#picker.value = ''; // so that the same file, once mended, can be chosen again
    });
  }

  /** @param {Config} config */
  render(config) {
    const form = this.#form;
    const [title, help] = config.has_truth ? ['Use your own data', 'Drop a CSV file or a workbook on the page, or choose one.'] : ['Use another file', 'Drop it on the page, or choose one.'];
    const invitation = form.keep(title, () => el('button', { type: 'button', id: 'choose-table', onclick: () => this.#picker.click() },
      icon('file'), el('strong', null, title), el('span', null, help)));
    syncChildren(form.app.slot('data'), [...(config.has_truth ? [] : this.#table(config)), invitation]);
  }

  /** @param {Config} config */
  #table({ current: { observations, forecast, dt }, start_time: start, end_time: end, calendar }) {
    const form = this.#form;
    const { app } = form;
    const last = (end ?? start) - forecast;
    const columns = Object.entries(observations.columns ?? {}).filter(([, sensor]) => takesCommonVariance(observations, sensor));
    const reach = rounded(Math.max(last - start, 2 * forecast, dt) / 2, 2);
    const [from, to] = [start, last].map((t) => formatTime(t, calendar, Math.max(dt, (last - start) / 1000)));
    return [
      form.note(`Your data run from ${from} to ${to}. With no truth to compare with, the filters are scored by how well they foresee each measurement.`),
      form.action('edit-table', 'Columns and times…', 'See what was read, and change which column measures what.',
        () => importTable(app, new Blob([form.experiment.observations.data ?? '']))),
      ...(columns.length > mostSliders ? [] : columns.map(([column, variable]) => this.#variance(column, variable))),
      form.setting('forecast', {
        name: 'forecast', label: `Forecast${observations.time_unit && calendar ? `, in ${observations.time_unit}s` : ''}`, kind: 'float', min: 0, max: Infinity,
        slider: [0, reach], help: 'How far the estimate goes on past the last row.',
      }),
      form.box('table actions', 'chips', [
        form.action('save-estimates', 'Download estimates', 'Each filter’s mean and uncertainty through to the end of the forecast, as CSV.', () => this.#saveEstimates()),
        form.action('drop-table', 'Remove the data', 'Go back to a simulated truth, observed with simulated noise.', () => this.#simulate()),
      ]),
    ];
  }

  /**
   * @param {string} column
   * @param {string} variable
   */
  #variance(column, variable) {
    const form = this.#form;
    const { variances, variance } = form.experiment.observations;
    const value = entry(variances, column) ?? variance;
    return form.setting(`observations.variances.${column}`, {
      ...this.#ranges.logarithmic(column, value),
      label: `Error variance of ${column}`, help: `The square of a typical error in this column, which measures ${variable}.`,
    }, {
      value,
      // A column's name may hold dots, so it is no dotted path.
      apply: (x) => form.app.edit(({ observations }) => (observations.variances = { ...observations.variances, [column]: x })),
    });
  }

  async #saveEstimates() {
    const { app } = this.#form;
    const name = app.fileName('-estimates.csv');
    app.download(name, await (await request('api/export/estimates', app.experiment())).blob());
    app.toast(`Saved ${name}.`);
  }

  #simulate() {
    const { app } = this.#form;
    const experiment = draftOf(app);
    const { variance, variances = {} } = experiment.observations;
    const plain = { variance: Object.values(variances)[0] ?? variance };
    const start = (/** @type {object} */ observations, /** @type {string[]} */ notes) => startAdapted(app, { ...experiment, forecast: 0, observations: { ...experiment.observations, ...observations } }, notes);
    const sensing = sensingOf(experiment.observations);
    experiment.observations = /** @type {typeof experiment.observations} */ (plain);
    return start(sensing, []).catch(() => start({}, ['The sensors’ formulas need the table, so the variables are read as they are.']));
  }
}
