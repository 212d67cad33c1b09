// The sensors' keys in an experiment, and how they read on paper.

/** @import {ModelSpec, ObservationSpec, SensorSpec, TypesetSensor} from '../types.js' */
/** @import {MathNode} from './listing.js' */

/** The keys of observations that go beyond single variables with Gaussian noise. */
const sensingKeys = /** @type {const} */ ([
  'sensors', 'order', 'matrix', 'measures', 'variance_formula', 'law', 'dof', 'dispersion', 'log_variance', 'period', 'correlation',
]);

/**
 * Each law, with the keys that its editor offers.
 * @type {Record<string, {title: string, symbol: string, keys: (keyof SensorSpec)[]}>}
 */
export const laws = {
  gaussian: { title: 'Gaussian', symbol: 'N', keys: ['variance', 'period'] },
  student: { title: 'Student (outliers)', symbol: 'Student', keys: ['variance', 'dof', 'period'] },
  laplace: { title: 'Laplace', symbol: 'Laplace', keys: ['variance', 'period'] },
  lognormal: { title: 'Lognormal', symbol: 'Lognormal', keys: ['variance', 'log_variance'] },
  poisson: { title: 'Poisson (counts)', symbol: 'Poisson', keys: [] },
  'negative-binomial': { title: 'Negative binomial', symbol: 'NegBin', keys: ['variance', 'dispersion'] },
};

/**
 * What says how the sensors measure and err, to be carried into other observations.
 * @param {ObservationSpec} observations
 * @returns {Partial<ObservationSpec>}
 */
export function sensingOf(observations) {
  return Object.fromEntries(sensingKeys.filter((key) => observations[key] !== undefined).map((key) => [key, observations[key]]));
}

/** @param {ObservationSpec} observations */
export function clearSensing(observations) {
  for (const key of sensingKeys) delete observations[key];
}

/**
 * The sensors that are spelled out, in order: those with names, or the rows of a matrix. A network of variables has none.
 * @param {ObservationSpec} observations
 */
export function sensorNames({ sensors, order, matrix }) {
  return matrix?.map((_, row) => `y${row}`) ?? order ?? Object.keys(sensors ?? {});
}

/**
 * Whether a sensor leaves its variance to observations.variance or observations.variances.
 * @param {ObservationSpec} observations
 * @param {string} [name] Of a named sensor. Without it, of any sensor.
 * @returns {boolean}
 */
export function takesCommonVariance(observations, name) {
  const { sensors, variance_formula: formula } = observations;
  const lacks = (/** @type {SensorSpec} */ spec) => spec.law !== 'poisson' && (spec.variance ?? spec.dispersion ?? spec.log_variance) === undefined;
  if (formula !== undefined) return false;
  if (!sensors) return lacks({ ...observations, variance: undefined });
  return Object.entries(sensors).some(([own, spec]) => (name ?? own) === own && lacks(spec));
}

/**
 * Removes the named sensors that are not listed, with their rows of the correlation matrix.
 * @param {ObservationSpec} observations
 * @param {string[]} wanted
 */
export function keepSensors(observations, wanted) {
  const { sensors, correlation } = observations;
  if (!sensors) return;
  const names = sensorNames(observations);
  const isKept = (/** @type {unknown} */ _, /** @type {number} */ place) => wanted.includes(names[place]);
  observations.order = names.filter(isKept);
  observations.sensors = Object.fromEntries(observations.order.map((name) => [name, sensors[name]]));
  if (Array.isArray(correlation)) observations.correlation = correlation.filter(isKept).map((entries) => entries.filter(isKept));
  if (observations.order.length === 0) clearSensing(observations);
}

/**
 * Removes the simulated sensors that need something that a changed model has lost.
 * @param {ObservationSpec} observations
 * @param {ModelSpec} old
 * @param {ModelSpec} model
 * @returns {string[]} What was removed, for the user to be told.
 */
export function followModel(observations, old, model) {
  const namesOf = (/** @type {ModelSpec} */ { variables = [], params, let: named }) => [...variables, ...Object.keys({ ...params, ...named })];
  const lost = namesOf(old).filter((name) => !namesOf(model).includes(name));
  const usesLost = (/** @type {object} */ spec) => Object.values(spec).join(' ').match(/[\p{L}\p{M}\p{N}_]+/gu)?.some((word) => lost.includes(word));
  const { sensors, ...network } = sensingOf(observations);
  if (sensors) {
    const broken = Object.keys(sensors).filter((name) => usesLost(sensors[name]));
    keepSensors(observations, Object.keys(sensors).filter((name) => !broken.includes(name)));
    return broken.map((name) => `The sensor ${name} = ${sensors[name].measures} needs a name that is gone, so it was removed.`);
  }
  const sized = network.matrix ?? network.correlation;
  if (!usesLost(network) && !(sized && old.variables?.length !== model.variables?.length)) return [];
  clearSensing(observations);
  return ['The sensors’ formulas no longer fit the model, so its variables are read as they are.'];
}

/** @param {string} tag @returns {(text: string) => MathNode} */
const leaf = (tag) => (text) => ({ tag, text });
const [operator, symbol, words] = ['mo', 'mi', 'mtext'].map(leaf);
/** @param {MathNode[]} children @returns {MathNode} */
const row = (...children) => ({ tag: 'mrow', children });
/** @type {MathNode} */
const sigmaSquared = { tag: 'msup', children: [symbol('σ'), { tag: 'mn', text: '2' }] };

/**
 * A sensor as a line for mathBox, such as  range ∼ N(hypot(x, y), σ² = 4).
 * @param {TypesetSensor} sensor
 * @returns {MathNode}
 */
export function sensorEquation({ name, law, math }) {
  /** @type {[MathNode | undefined, MathNode][]} */
  const labelled = [
    [math.variance, sigmaSquared], [math.dof, symbol('ν')], [math.dispersion, symbol('k')],
    [math.log_variance, { tag: 'msubsup', children: [symbol('σ'), words('log'), { tag: 'mn', text: '2' }] }],
  ];
  const parts = [[operator('∼'), words(`${laws[law].symbol}(`), math.measures], ...labelled.flatMap(([value, label]) => (value ? [[label, operator('='), value]] : []))];
  const right = parts.map((part, i) => row(...part, words(i < parts.length - 1 ? ',\u2009' : ')')));
  if (math.period) right.push(row(words('\u2004mod\u2004'), math.period));
  return row(name ? words(name) : symbol('y'), ...right);
}
