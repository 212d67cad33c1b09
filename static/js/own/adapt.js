// Carrying an experiment's other settings over to a changed model.
import { variableName } from '../format.js';
import { entry, priorOf, shownSD } from './listing.js';
import { followModel, sensorNames } from './sensor-spec.js';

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
 * Puts typed equations in place of an experiment's.
 * @param {Experiment} experiment
 * @param {Listing} listing
 * @returns {string[]} What else had to change, for the user to be told.
 */
export function adoptListing(experiment, { variables, params, drift, noise, start }) {
  const { model: old, prior, observations } = experiment;
  const before = old.variables ?? [];
  /** @template T @param {Record<string, T>} [record] */
  const surviving = (record = {}) => Object.fromEntries(Object.entries(record).filter(([name]) => Object.hasOwn(params, name)));
  experiment.model = { name: 'equations', variables, params, drift, noise, unknown: surviving(old.unknown), filter_params: surviving(old.filter_params) };
  delete experiment.preset;

  const starts = variables.map((name) => {
    const { mean = 0, sd = 1 } = entry(start, name) ?? {};
    const { variance } = priorOf(prior, before.indexOf(name));
    // The text rounds the deviation, which must not alter a variance that the user left alone.
    return { mean, variance: sd === shownSD(variance) ? variance : Number((sd * sd).toPrecision(14)) };
  });
  experiment.prior = { mean: starts.map(({ mean }) => mean), variance: starts.map(({ variance }) => variance) };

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
 * Starts an experiment, replacing the filters that its model rules out, and says what changed.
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
      const note = replaceFilter(app, experiment, /** @type {Refusal} */ (error));
      if (!note) throw error;
      notes.push(note);
    }
  }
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
  if (index) filters.splice(Number(index), 1, ...(replaced ? [{ method: 'ekf' }] : []));
  else experiment.reference = null;
  return `${title} does not suit this model, so ${replaced ? 'the EKF takes its place' : 'it was removed'}.`;
}
