// Carrying an experiment's other settings over to a changed model.
import { variableName } from '../format.js';
import { entry, inputColumns, priorOf, shownSD } from './listing.js';
import { followModel, sensingOf, sensorNames } from './sensor-spec.js';

/** @import {App, Experiment, Layout, Refusal} from '../types.js' */
/** @import {Listing} from './listing.js' */

/**
 * The settings in force, as a draft of the user's own.
 * @param {App} app
 */
export function draftOf(app) {
  const draft = structuredClone(app.session.config?.current ?? app.experiment());
  delete draft.events;
  return draft;
}

/**
 * A start for typing equations under a table that a built-in model has now: a random walk for each measured variable.
 * @param {Experiment} example Gives the integrator and the filters, since the built-in model's may not suit equations.
 * @param {Experiment} running
 * @param {Layout} layout
 * @returns {Experiment}
 */
export function withTable({ integrator, filters, reference }, running, layout) {
  const names = Array.from({ length: layout.size }, (_, i) => variableName(layout, i));
  const measured = Object.values(running.observations.columns ?? {});
  const variables = names.filter((name) => measured.includes(name) || (running.observations.sensors && layout.names));
  const starts = variables.map((name) => priorOf(running.prior, names.indexOf(name)));
  const each = (/** @type {string} */ formula) => Object.fromEntries(variables.map((name) => [name, formula]));
  return {
    ...running, integrator, filters, reference,
    model: { name: 'equations', variables, params: {}, drift: each('0'), noise: each('1') },
    prior: { mean: starts.map(({ mean }) => mean), variance: starts.map(({ variance }) => variance) },
  };
}

/**
 * Whether a formula of the sensors has a name in it.
 * @param {Experiment['observations']} observations
 * @param {string} name
 */
export function sensorsUse(observations, name) {
  const { sensors = {}, measures, variance_formula: variance, dof, dispersion, log_variance: logVariance, period } = sensingOf(observations);
  const formulas = [measures, variance, dof, dispersion, logVariance, period, ...Object.values(sensors).flatMap(Object.values)];
  return formulas.join(' ').split(/[^\p{L}\p{M}\p{N}_]+/u).includes(name);
}

/**
 * Puts typed equations in place of an experiment's.
 * @param {Experiment} experiment
 * @param {Listing} listing
 * @returns {string[]} What else had to change, for the user to be told.
 */
export function adoptListing(experiment, listing) {
  const { variables, drift, next, noise, shared_noise, inputs, bounds, start, chosen_sd: chosen, start_only: startOnly = [] } = listing;
  const { model: old, prior, observations } = experiment;
  // A slider that moved nothing would mislead.
  const params = Object.fromEntries(Object.entries(listing.params).filter(([name]) => !startOnly.includes(name) || sensorsUse(observations, name)));
  const before = old.variables ?? [];
  /** @template T @param {Record<string, T>} [record] */
  const surviving = (record = {}) => Object.fromEntries(Object.entries(record).filter(([name]) => Object.hasOwn(params, name)));
  experiment.model = {
    name: 'equations', variables, params, ...(next ? { next } : { drift }), noise, shared_noise, let: listing.let, inputs, bounds,
    unknown: surviving(old.unknown), filter_params: surviving(old.filter_params),
  };
  delete experiment.preset;

  const starts = variables.map((name) => {
    const { mean = 0, sd = entry(chosen, name) ?? 1 } = entry(start, name) ?? {};
    const { variance } = priorOf(prior, before.indexOf(name));
    // The text rounds the deviation, which must not alter a variance that the user left alone.
    return { mean, variance: sd === shownSD(variance) ? variance : Number((sd * sd).toPrecision(14)) };
  });
  experiment.prior = { mean: starts.map(({ mean }) => mean), variance: starts.map(({ variance }) => variance) };

  return [...(Boolean(next) === Boolean(old.next) ? [] : changeClock(experiment)), ...followObservations(experiment, old)];
}

/**
 * Gives a model that has become a map, or ceased to be one, a time step of its kind.
 * @param {Experiment} experiment
 */
function changeClock(experiment) {
  const { model, observations } = experiment;
  if (observations.data) return model.next ? [`The map takes one step every ${experiment.dt} of your table’s time. Change that on the Run tab.`] : [];
  const clock = model.next ? { dt: 1, duration: 500, burn_in: 10, pace: 4, compare_every: 1 } : { dt: 0.02, duration: 200, burn_in: 10, pace: 2.5, compare_every: 10 };
  Object.assign(experiment, clock);
  observations.every = model.next ? 1 : 25;
  return [model.next ? 'A map counts time in steps, so the time step is now 1, with a reading at each.' : `The time step is now ${clock.dt}.`];
}

/**
 * @param {Experiment} experiment
 * @param {Experiment['model']} old
 */
function followObservations(experiment, old) {
  const { observations, model: { variables = [] } } = experiment;
  const before = old.variables ?? [];
  // A column that has become an input no longer measures the variable that it had.
  for (const column of inputColumns(experiment.model)) {
    if (!variables.includes(entry(observations.columns, column) ?? '')) ignoreColumn(observations, column);
  }
  /** A new name in an old one's place is that variable renamed. @param {string} name */
  const successor = (name) => {
    const heir = variables[before.indexOf(name)];
    return variables.includes(name) ? name : before.includes(heir) ? undefined : heir;
  };
  if (observations.data) return sensorNames(observations).length > 0 ? [] : followColumns(observations, successor);
  const notes = followModel(observations, old, experiment.model);
  observations.count &&= Math.min(observations.count, variables.length);
  if (observations.network !== 'list') return notes;
  observations.indices = observations.indices?.map((index) => variables.indexOf(successor(before[index]) ?? '')).filter((index) => index >= 0);
  if (observations.indices?.length) return notes;
  observations.network = 'all';
  delete observations.indices;
  return [...notes, 'The observed variables are gone, so every variable is observed now.'];
}

/**
 * @param {Experiment['observations']} observations
 * @param {string} column
 */
function ignoreColumn(observations, column) {
  delete observations.columns?.[column];
  delete observations.variances?.[column];
}

/**
 * @param {Experiment['observations']} observations
 * @param {(variable: string) => string | undefined} successor
 */
function followColumns({ columns = {} }, successor) {
  return Object.entries(columns).flatMap(([column, variable]) => {
    const heir = successor(variable);
    if (!heir) throw new Error(`the column “${column}” of your data measures ${variable}; keep that variable, or first ignore the column under Observations`);
    columns[column] = heir;
    return heir === variable ? [] : [`The column “${column}” now measures ${heir}.`];
  });
}

/**
 * Starts an experiment, replacing the integrator or the filters that its model rules out, and says what changed.
 * @param {App} app
 * @param {Experiment} experiment
 * @param {string[]} [notes]
 */
export async function startAdapted(app, experiment, notes = []) {
  const { variables, unknown = {} } = experiment.model;
  for (const filter of [...experiment.filters, experiment.reference]) {
    if (variables && filter?.rank) filter.rank = Math.min(filter.rank, variables.length + Object.keys(unknown).length);
  }
  for (;;) {
    try {
      await app.start(experiment, { speed: app.session.status?.speed });
      if (notes.length > 0) app.toast(notes.join(' '), { append: true });
      return;
    } catch (error) {
      const refusal = /** @type {Refusal} */ (error);
      const note = replaceIntegrator(experiment, refusal) ?? replaceFilter(app, experiment, refusal);
      if (!note) throw error;
      notes.push(note);
    }
  }
}

/**
 * @param {Experiment} experiment
 * @param {Refusal} refusal
 * @returns {string | null} What was done, or null if the integrator is not at fault.
 */
function replaceIntegrator(experiment, { path }) {
  if (path !== 'integrator' || experiment.integrator !== 'exact') return null;
  experiment.integrator = 'rk4';
  return 'The exact integrator does not suit this model, so Runge–Kutta 4 takes its place.';
}

/**
 * @param {App} app
 * @param {Experiment} experiment
 * @param {Refusal} refusal
 * @returns {string | null} What was done, or null if another filter would not help.
 */
function replaceFilter(app, experiment, { code, path = '' }) {
  const [match, index] = /^(?:reference|filters\.(\d+))(?:\.method)?$/.exec(path) ?? [];
  const { filters } = experiment;
  const method = (index ? filters[Number(index)] : experiment.reference)?.method;
  if (code !== 'invalid' || !match || !method || method === 'ekf') return null;
  const title = app.catalog.filters.find(({ name }) => name === method)?.title ?? method;
  const replaced = Boolean(index) && !filters.some((filter) => filter.method === 'ekf');
  const smoothing = filters[Number(index)]?.lag === 'all' && { lag: 'all' };
  if (index) filters.splice(Number(index), 1, ...(replaced ? [{ method: 'ekf', ...smoothing }] : []));
  else experiment.reference = null;
  return `${title} does not suit this model, so ${replaced ? 'the EKF takes its place' : 'it was removed'}.`;
}
