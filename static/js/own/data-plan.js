// What a user has chosen to do with a table, and the experiment that follows.
import { variableName } from '../format.js';
import { request } from '../http.js';
import { entry, inputColumns, priorOf, rounded } from './listing.js';
import { keepSensors, sensingOf, sensorNames, takesCommonVariance } from './sensor-spec.js';

/** @import {Experiment, Layout, Refusal} from '../types.js' */

/** @typedef {{count: number, first: number, min: number, max: number, sketch: number[], walk?: {noise: number, growth: number}}} Summary */
/** @typedef {{name: string, heading: string, cells: string[], measured: boolean, summary?: Summary}} Column */
/** @typedef {{rows: number, first: string, last: string, length: number, median_step: number}} Span */
/**
 * @typedef {{text?: string, sheet?: string, sheets?: string[], times?: string[], names_from?: string[], values_from?: string,
 *   columns: Column[], notes: string[], problem?: Refusal, answers?: string[][], span?: Span}} Preview
 */
/** @typedef {'sheet' | 'time' | 'names_from' | 'values_from' | 'months' | 'missing' | 'time_unit' | 'date_order' | 'decimal'} Option */

/** The options that decide which columns there are to choose from. @type {Option[]} */
const shaping = ['sheet', 'time', 'names_from', 'values_from', 'months'];
/** @type {Option[]} */
const allOptions = [...shaping, 'missing', 'time_unit', 'date_order', 'decimal'];

const mostWalks = 100; // the limit on typed variables
const playingSeconds = 6;
const forecastShare = 0.15;
const takenNames = /^(t|e|pi|a?(sin|cos|tan)h?|atan2|exp|sqrt|cbrt|ln|log(2|10)?|abs|sign|step|erf|floor|ceil|min|max|pow|hypot|mod)$/;

export class Plan {
  /** @type {Preview} */
  preview = { columns: [], notes: [] };
  /** Each is a list, as some options take several values. @type {Partial<Record<Option, string[]>>} */
  options = {};
  /** The answers that were offered to each question. @type {Map<Option, string[][]>} */
  offered = new Map();
  /** Whether each column gets a random walk of its own, in place of the model on the page. */
  walks = false;
  /** Each chosen column's variable. @type {Map<string, string>} */
  targets = new Map();
  /** The variances that the user has given. @type {Map<string, number>} */
  variances = new Map();
  /** Kept from every reading, since the latest covers only the chosen columns. @type {Map<string, Summary>} */
  summaries = new Map();
  /** Whether a first guess that is far from the data moves to it. */
  recentre = true;
  /** Whether later rows revise every estimate. Until the user chooses, each filter keeps its own lag. @type {boolean | undefined} */
  smooth;

  #file;
  #running;
  /** @type {boolean | undefined} */
  #walksChosen;
  /** The columns that were read and had no value. @type {Set<string>} */
  #empty = new Set();

  /**
   * @param {Blob} file
   * @param {Experiment} running
   * @param {Layout} layout
   */
  constructor(file, running, layout) {
    this.#file = file;
    this.#running = running;
    this.variables = Array.from({ length: layout.size - (layout.estimated ?? 0) }, (_, i) => variableName(layout, i));
    const sensors = sensorNames(running.observations);
    /** What a column can be matched with: the sensors if they are spelled out, and else the variables. */
    this.measurable = sensors.length > 0 ? sensors : this.variables;
  }

  /**
   * Reads the file, and proposes what to do with it.
   * @param {boolean} again The file is the running experiment's own table, whose settings stand.
   */
  async open(again) {
    if (!again) return this.#propose();
    const { observations } = this.#running;
    for (const option of allOptions) {
      const value = observations[option];
      if (value) this.options[option] = [value].flat();
    }
    this.targets = new Map(Object.entries(observations.columns ?? {}));
    this.recentre = false;
    await this.read();
    if (this.preview.problem?.path !== 'time_unit') return;
    this.options.time_unit = ['none']; // the run has these times as plain numbers
    await this.read();
  }

  /** Chooses a model and the columns, once the table's shape is settled. */
  async #propose() {
    this.targets.clear();
    this.summaries.clear();
    this.#empty.clear();
    await this.read();
    if (shaping.some((option) => option === this.preview.problem?.path)) return;
    const { observations, model, preset } = this.#running;
    const fitted = observations.data && model.drift && Object.values(model.drift).every((formula) => formula === '0');
    const usersOwn = model.name === 'program' || (model.name === 'equations' && !preset && !fitted);
    this.useWalks(this.#walksChosen ?? (!usersOwn && !this.candidates.some((name) => this.#namesake(name))));
    await this.read();
  }

  /** Reads the file with the choices so far. Rejects with a Refusal if it is no table. */
  async read() {
    const query = new URLSearchParams();
    for (const [option, values] of Object.entries(this.options)) for (const value of values.length > 0 ? values : ['']) query.append(option, value);
    // All measured columns is the default, which keeps the address short for a wide table.
    const usual = this.targets.size === this.candidates.length && this.candidates.every((name) => this.targets.has(name));
    if (!usual) for (const name of this.targets.keys()) query.append('column', name);
    this.preview = await (await request(`api/tables?${query}`, this.#file)).json();
    for (const { name, summary } of this.preview.columns) if (summary) this.summaries.set(name, summary);
    if (this.preview.span && (usual || this.targets.size === 0)) this.#dropEmpty();
    // What was worked out becomes a choice, which stays as other choices change.
    const { sheet, sheets = [], names_from: labels, values_from: values } = this.preview;
    if (sheet && sheets.length > 1) this.options.sheet = [sheet];
    if (labels && values) Object.assign(this.options, { names_from: labels, values_from: [values] });
  }

  /** Ignores the columns that turn out to hold no value, as an agency's unused ones do. */
  #dropEmpty() {
    const found = this.candidates.filter((name) => !this.summaries.has(name) && !this.#empty.has(name));
    for (const name of found) {
      this.#empty.add(name);
      this.targets.delete(name);
    }
  }

  /** The columns that look like measurements. */
  get candidates() {
    return this.preview.columns.filter(({ measured }) => measured).map(({ name }) => name);
  }

  /** The filters that will run. @returns {Experiment['filters']} */
  get filters() {
    return this.walks ? [{ method: 'kalman' }] : structuredClone(this.#running.filters);
  }

  /** The columns that hold the time. There are none if the rows count as time. */
  get times() {
    return (this.preview.times ?? []).filter((name) => this.preview.columns.some((column) => column.name === name));
  }

  /**
   * Sets an option, or leaves it to the file.
   * @param {Option} option
   * @param {string[] | undefined} values
   */
  async answer(option, values) {
    if (option === 'sheet') [this.options, this.offered] = [{}, new Map()];
    if (option === 'names_from') delete this.options.values_from;
    if (values) this.options[option] = values;
    else delete this.options[option];
    if (shaping.includes(option) || this.targets.size === 0) await this.#propose();
  }

  /** @param {boolean} walks */
  chooseWalks(walks) {
    this.#walksChosen = walks;
    this.useWalks(walks);
  }

  /** How many steps the model on the page would take over the table, if that is vast for its rows. */
  get vastSteps() {
    const { length = 0, rows = 0 } = this.preview.span ?? {};
    const steps = length / this.#running.dt;
    return !this.walks && steps >= Math.max(1e6, 100 * rows) ? steps : 0;
  }

  /** @param {boolean} walks */
  useWalks(walks) {
    this.walks = walks;
    const { measurable } = this;
    const candidates = this.candidates.filter((name) => !this.#empty.has(name));
    const readings = candidates.filter((name) => !inputColumns(this.#running.model).includes(name));
    /** @type {[string, string | undefined][]} */
    let pairs = candidates.map((name) => [name, this.#namesake(name)]);
    if (walks) pairs = candidates.slice(0, mostWalks).map((name) => [name, name]);
    else if (!pairs.some(([, variable]) => variable)) pairs = readings.map((name, i) => [name, measurable[i]]);
    this.targets = new Map(pairs.flatMap(([name, variable]) => (variable ? [[name, variable]] : [])));
  }

  /** @param {string} column */
  #namesake(column) {
    const known = entry(this.#running.observations.columns, column);
    return known ?? this.measurable.find((name) => name === column) ?? this.measurable.find((name) => name.toLowerCase() === column.toLowerCase());
  }

  /** Whether a column's variance is set here, and not by its sensor. @param {string} column */
  needsVariance(column) {
    return this.walks || takesCommonVariance(this.#running.observations, this.targets.get(column));
  }

  /**
   * A column's error variance: as given, else as the running experiment has it for that column or its namesake, else as fitted.
   * @param {string} column
   */
  variance(column) {
    const { observations } = this.#running;
    const known = !this.walks && this.#namesake(column);
    const inherited = (entry(observations.variances, column) ?? observations.variance) / (observations.mode === 'continuous' ? this.#running.dt : 1);
    return this.variances.get(column) ?? (known ? inherited : rounded(this.summaries.get(column)?.walk?.noise ?? 1, 3));
  }

  /** The columns whose first value the model's first guess all but rules out. */
  get surprises() {
    const { prior, observations } = this.#running;
    if (this.walks || !prior.mean || observations.measures || this.measurable !== this.variables) return [];
    return [...this.targets].filter(([column, variable]) => {
      const { mean, variance } = priorOf(prior, this.variables.indexOf(variable));
      return ((this.summaries.get(column)?.first ?? mean) - mean) ** 2 > 100 * (variance + this.variance(column));
    }).map(([column]) => column);
  }

  /**
   * @param {Span} span
   * @returns {Experiment}
   */
  experiment({ length, median_step: step }) {
    const experiment = this.walks ? this.#walkExperiment(step || 1) : this.#runningExperiment(length);
    const columns = [...this.targets.keys()];
    const variables = this.walks ? experiment.model.variables ?? [] : [...this.targets.values()];
    const again = !this.walks && this.preview.text === this.#running.observations.data;
    Object.assign(experiment, {
      observations: {
        ...(!this.walks && sensingOf(this.#running.observations)),
        ...Object.fromEntries(Object.entries(this.options).flatMap(([option, values]) =>
          (option === 'sheet' ? [] : [[option, values.length === 1 ? values[0] : values]]))), // the text is that of one sheet
        gaps: again ? this.#running.observations.gaps : undefined,
        data: this.preview.text,
        time: this.preview.times,
        columns: Object.fromEntries(columns.map((column, i) => [column, variables[i]])),
        variances: Object.fromEntries(columns.filter((column) => this.needsVariance(column)).map((column) => [column, this.variance(column)])),
      },
    }, !again && { forecast: rounded(forecastShare * length, 2) || experiment.dt });
    keepSensors(experiment.observations, variables);
    return experiment;
  }

  /** @param {number} length */
  #runningExperiment(length) {
    const experiment = structuredClone(this.#running);
    delete experiment.preset;
    Object.assign(experiment.model.params, experiment.model.filter_params); // without a truth, the filters' model is the only one
    delete experiment.model.filter_params;
    experiment.endless = false;
    experiment.pace = rounded(Math.max(length / (5 * playingSeconds), Math.min(experiment.pace, length / playingSeconds)), 2) || experiment.pace;
    if (experiment.burn_in > length / 2) experiment.burn_in = 0;
    if (this.recentre && this.surprises.length > 0) {
      const starts = this.variables.map((_, i) => priorOf(experiment.prior, i));
      for (const column of this.surprises) starts[this.variables.indexOf(this.targets.get(column) ?? '')] = this.#start(column);
      experiment.prior = { mean: starts.map(({ mean }) => mean), variance: starts.map(({ variance }) => variance) };
    }
    return experiment;
  }

  /** @param {string} column */
  #start(column) {
    const { first = 0, min = 0, max = 0 } = this.summaries.get(column) ?? {};
    return { mean: first, variance: rounded((max - min) / 4, 2) ** 2 || 1 };
  }

  /**
   * @param {number} step
   * @returns {Experiment}
   */
  #walkExperiment(step) {
    const columns = [...this.targets.keys()];
    const variables = namesFor(columns);
    const amplitude = (/** @type {string} */ name) => (variables.length === 1 ? 'wander' : `wander_${name}`);
    const starts = columns.map((column) => this.#start(column));
    const length = this.preview.span?.length ?? 0;
    return /** @type {Experiment} */ ({
      model: {
        name: 'equations',
        variables,
        params: Object.fromEntries(variables.map((name, i) => [amplitude(name), rounded(Math.sqrt(this.summaries.get(columns[i])?.walk?.growth ?? 1), 3)])),
        drift: Object.fromEntries(variables.map((name) => [name, '0'])),
        noise: Object.fromEntries(variables.map((name) => [name, amplitude(name)])),
      },
      integrator: 'euler',
      // Any step is exact for a random walk. This one keeps a burst of close times from multiplying the steps.
      dt: rounded(Math.max(step, length / (4 * (this.preview.span?.rows ?? 1))), 6),
      burn_in: 0,
      pace: rounded(length / playingSeconds, 2) || step,
      prior: { mean: starts.map(({ mean }) => mean), variance: starts.map(({ variance }) => rounded(variance, 4)) },
      filters: this.filters,
    });
  }
}

/**
 * Makes distinct names that formulas can use from headers such as "Flow (m³/s)".
 * @param {string[]} columns
 */
function namesFor(columns) {
  /** @type {Set<string>} */
  const used = new Set();
  return columns.map((column, i) => {
    const words = column.replace(/\s*[([].*/, '').normalize('NFKC').match(/[\p{L}\d]+/gu) ?? [];
    const name = [...words.join('_')].slice(0, 30).join('');
    const key = name.replaceAll('_', '');
    const usable = /^\p{L}/u.test(key) && !takenNames.test(key) && !/^(wander|series\d)/.test(key) && !used.has(key);
    used.add(key);
    return usable ? name : `series${i + 1}`;
  });
}
