// The sensors as their editor holds them, which is as text, and the observations that follow.
import { variableName } from '../format.js';
import { entry } from './listing.js';
import { clearSensing, laws, sensorNames } from './sensor-spec.js';

/** @import {Experiment, Layout, ObservationSpec, SensorSpec} from '../types.js' */

/** @typedef {{[key in keyof SensorSpec | 'name' | 'column']-?: string}} SensorRow */
/**
 * @typedef {object} SensorDraft
 * @property {'named' | 'network'} form
 * @property {SensorRow[]} named
 * @property {SensorRow} network
 * @property {string} matrix
 * @property {string} correlation
 */

const mostToStartFrom = 8;

/** @param {SensorSpec & {name?: string, column?: string}} [spec] @returns {SensorRow} */
export function sensorRow(spec = {}) {
  const blank = { name: '', column: '', measures: '', variance: '', law: 'gaussian', dof: '', dispersion: '', log_variance: '', period: '', at: '' };
  const given = Object.entries(spec).filter(([key, value]) => key in blank && value !== undefined);
  return { ...blank, ...Object.fromEntries(given.map(([key, value]) => [key, String(value)])) };
}

/**
 * @param {ObservationSpec} observations
 * @param {Layout} layout
 * @returns {SensorDraft}
 */
export function draftSensors(observations, layout) {
  const { sensors, matrix, measures, law, period, correlation, variance_formula: formula } = observations;
  const shared = layout.geometry !== 'point' || [matrix, measures, law, period, formula].some((key) => key !== undefined);
  return {
    form: !sensors && shared ? 'network' : 'named',
    named: sensors ? namedRows(observations) : pickedRows(observations, layout),
    network: sensorRow({ ...observations, measures: measures ?? 'x', variance: formula ?? (observations.dispersion ?? observations.log_variance ? '' : observations.variance) }),
    matrix: writeRows(matrix ?? [], '\n'),
    correlation: Array.isArray(correlation) ? writeRows(correlation, '; ') : String(correlation ?? ''),
  };
}

/** @param {ObservationSpec} observations */
function namedRows(observations) {
  const { sensors, columns = {}, variances, variance_formula: formula } = observations;
  return sensorNames(observations).map((name) => {
    const column = Object.keys(columns).find((key) => columns[key] === name) ?? '';
    const spec = entry(sensors, name) ?? {};
    const inherited = spec.dispersion ?? spec.log_variance ? undefined : entry(variances, column) ?? formula ?? observations.variance;
    return sensorRow({ variance: inherited, ...spec, name, column });
  });
}

/**
 * A named sensor for each variable that is read now.
 * @param {ObservationSpec} observations
 * @param {Layout} layout
 */
function pickedRows({ columns, variances, variance, indices, matrix }, layout) {
  if (columns) {
    return Object.entries(columns).map(([column, variable]) => sensorRow({ name: column, column, measures: matrix ? '' : variable, variance: entry(variances, column) ?? variance }));
  }
  const read = indices ?? Array.from({ length: layout.size - (layout.estimated ?? 0) }, (_, i) => i);
  return read.slice(0, read.length > mostToStartFrom ? 1 : undefined).map((i) => variableName(layout, i)).map((name) => sensorRow({ name, measures: name, variance }));
}

/** @param {(number | string)[][]} rows @param {string} separator */
const writeRows = (rows, separator) => rows.map((row) => row.join(' ')).join(separator);

/** The server judges the numbers. @param {string} text */
const readRows = (text) => text.split(/[;\n\]]/).map((row) => row.replaceAll('−', '-').split(/[\s,[]+/).filter(Boolean)).filter((row) => row.length > 0);

/** Adds a sensor whose error is independent of the others'. @param {SensorDraft} draft */
export function addSensor(draft) {
  changeCorrelation(draft, (rows) => [...rows.map((row) => [...row, '0']), [...rows.map(() => '0'), '1']]);
  draft.named.push(sensorRow({ variance: 1 }));
}

/** @param {SensorDraft} draft @param {number} place */
export function removeSensor(draft, place) {
  changeCorrelation(draft, (rows) => (rows.length > 2 ? rows.toSpliced(place, 1).map((row) => row.toSpliced(place, 1)) : []));
  draft.named.splice(place, 1);
}

/** Leaves alone a length, and a matrix that is half typed. @param {SensorDraft} draft @param {(rows: string[][]) => string[][]} change */
function changeCorrelation(draft, change) {
  const rows = readRows(draft.correlation);
  if (rows.length > 1 && rows.length === draft.named.length) draft.correlation = writeRows(change(rows), '; ');
}

/** The keys that a row's law uses, and that are filled in. @param {SensorRow} row @returns {SensorSpec} */
function specOf(row) {
  /** @type {(keyof SensorSpec)[]} */
  const keys = ['measures', 'law', 'at', ...laws[row.law].keys];
  return Object.fromEntries(keys.filter((key) => row[key].trim() !== '').map((key) => [key, row[key].trim()]));
}

/**
 * Puts a draft in place of an experiment's sensors. Throws a Refusal if two have one name.
 * @param {Experiment} experiment
 * @param {SensorDraft} draft
 */
export function adoptSensors({ observations }, draft) {
  const wasNamed = Boolean(observations.sensors);
  if (observations.data && draft.form === 'network') observations.columns = networkColumns(observations, readRows(draft.matrix).length);
  clearSensing(observations);
  if (draft.form === 'named') {
    adoptNamed(observations, draft.named);
  } else {
    const spec = specOf(draft.network);
    const matrix = readRows(draft.matrix);
    if (spec.measures === 'x') delete spec.measures;
    if (wasNamed || spec.variance !== String(observations.variance)) delete observations.variances;
    Object.assign(observations, spec, matrix.length > 0 && { matrix, network: 'all', indices: undefined, count: undefined });
  }
  const correlation = readRows(draft.correlation);
  if (correlation.length > 0) Object.assign(observations, { correlation: correlation.flat().length === 1 ? correlation[0][0] : correlation });
}

/**
 * Gives a table's columns to the rows of a matrix in turn, or else to the variables that they read. Throws a Refusal if one reads none.
 * @param {ObservationSpec} observations
 * @param {number} rows Of the matrix.
 */
function networkColumns(observations, rows) {
  const { columns = {}, sensors, matrix } = observations;
  const order = sensorNames(observations);
  const names = Object.keys(columns).sort((a, b) => order.indexOf(columns[a]) - order.indexOf(columns[b]));
  if (rows > 0) return matrix ? columns : Object.fromEntries(names.map((column, row) => [column, `y${row}`]));
  return Object.fromEntries(names.map((column) => {
    const variable = sensors ? entry(sensors, columns[column])?.measures ?? '' : columns[column];
    if (matrix || !/^[\p{L}\p{M}\p{N}_]+$/u.test(variable)) throw { message: `the column “${column}” is no single variable; under “Named sensors”, make each column measure one first` };
    return [column, variable];
  }));
}

/** @param {ObservationSpec} observations @param {SensorRow[]} rows */
function adoptNamed(observations, rows) {
  const names = rows.map(({ name }) => name.trim());
  const repeated = names.find((name, i) => name === '' || names.indexOf(name) < i);
  if (repeated !== undefined) throw { message: repeated ? `two sensors are called “${repeated}”` : 'give each sensor a name' };
  for (const key of /** @type {const} */ (['indices', 'count', 'speed', 'variances'])) delete observations[key];
  Object.assign(observations, { network: 'all', order: names, sensors: Object.fromEntries(rows.map((row, i) => [names[i], specOf(row)])) });
  if (observations.data) observations.columns = Object.fromEntries(rows.map(({ column }, i) => [column.trim() || names[i], names[i]]));
}
