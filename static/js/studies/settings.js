// What can vary in an experiment, and values to start from.
import { describeModel } from '../catalog.js';
import { getPath } from '../paths.js';

/** @import {Catalog, Experiment, Spec, Value} from '../types.js' */
/** @typedef {{key: string, group: string, spec: Spec, value: Value}} Variable */

/** Settings that change no score, or that a list of values cannot describe. */
const unvaried = /^(seed|pace|endless|compare_every|forecast|observations\.(network|time_unit|date_order|decimal))$/;

/**
 * @param {Catalog} catalog
 * @param {Experiment} experiment
 * @returns {Variable[]}
 */
export function variables(catalog, experiment) {
  /** @type {Map<string, Variable>} */
  const found = new Map();
  /** @type {(group: string, key: string, spec: Spec, value: Value | undefined) => void} */
  const offer = (group, key, spec, value) => {
    if (value != null && !found.has(key) && !unvaried.test(key)) found.set(key, { key, group, spec, value });
  };
  for (const filter of experiment.filters) {
    for (const spec of catalog.filters.find(({ name }) => name === filter.method)?.params ?? []) offer('Filters', spec.name, spec, filter[spec.name]);
  }
  const modelSpecs = describeModel(catalog, experiment.model)?.params ?? [];
  for (const [name, value] of Object.entries(experiment.model.params ?? {})) {
    const typed = /** @type {Spec} */ ({ name, label: name, help: '', kind: 'float', min: -Infinity, max: Infinity });
    offer('Model', `model.params.${name}`, modelSpecs.find((spec) => spec.name === name) ?? typed, value);
  }
  for (const spec of catalog.settings) offer(spec.name.startsWith('observations.') ? 'Observations' : 'Run', spec.name, spec, getPath(experiment, spec.name));
  return [...found.values()];
}

/**
 * A handful of values around the present one.
 * @param {Variable} variable
 * @param {number} size The number of the model's variables.
 * @returns {Value[]}
 */
export function suggest({ key, spec, value }, size) {
  if (spec.kind === 'bool') return [false, true];
  if (spec.kind === 'choice') return (spec.choices ?? []).filter((choice) => choice !== 'none');
  if (key === 'inflation') return [1, 1.02, 1.05, 1.1, 1.2];
  const [low, high] = spec.slider ?? [spec.min, spec.max];
  const now = Number(value);
  const most = /(^|\.)(rank|count)$/.test(key) ? Math.min(size, spec.max) : spec.max;
  const around = now === 0 ? [0, 0.1, 0.25, 0.5].map((share) => (Number.isFinite(high) ? low + share * (high - low) : share))
    : (key.startsWith('model.') ? [0.5, 0.75, 1, 1.25, 1.5] : [0.25, 0.5, 1, 2, 4]).map((factor) => factor * now);
  const tidy = around.map((x) => Math.max(spec.min, Math.min(most, spec.kind === 'int' ? Math.round(x) : Number(x.toPrecision(3)))));
  return [...new Set(tidy)].sort((a, b) => a - b);
}
