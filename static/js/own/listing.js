// A model as one text, the way the editor shows it.
import { request } from '../http.js';

/** @import {Experiment, ModelSpec} from '../types.js' */

/** @typedef {{tag: string, text?: string, upright?: boolean, children?: MathNode[]}} MathNode */
/** @typedef {{line: number, column: number, message: string, undeclared?: string}} Fault */
/** @typedef {{line: number, column: number, message: string, unused?: string}} Warning */

/**
 * @typedef {object} Listing
 * @property {string[]} variables
 * @property {Record<string, number>} params
 * @property {Record<string, string>} drift
 * @property {ModelSpec['next']} [next]
 * @property {Record<string, string>} noise
 * @property {ModelSpec['shared_noise']} [shared_noise]
 * @property {ModelSpec['let']} [let]
 * @property {ModelSpec['inputs']} [inputs]
 * @property {ModelSpec['bounds']} [bounds]
 * @property {Record<string, {mean: number, sd?: number}>} start
 * @property {Record<string, number>} [chosen_sd]
 * @property {string[]} [start_only]
 * @property {Warning[]} [warnings]
 * @property {boolean} linear
 * @property {MathNode[]} math
 * @property {MathNode[]} [definitions]
 */

/**
 * @param {string} text
 * @returns {Promise<{listing?: Listing, problem?: Fault}>}
 */
export async function readListing(text) {
  return (await request('api/equations', new Blob([text]))).json();
}

/**
 * Looks up a user's name, which may be "constructor" or the like.
 * @template T
 * @param {Record<string, T> | undefined} record
 * @param {string} name
 */
export function entry(record, name) {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

/**
 * One variable's part of a prior, whose lists go on with their last number, as on the server.
 * @param {Experiment['prior']} prior
 * @param {number} index
 */
export function priorOf({ mean, variance }, index) {
  return { mean: mean?.[index] ?? mean?.at(-1) ?? 0, variance: variance?.[index] ?? variance?.at(-1) ?? 1 };
}

/**
 * @param {number} x
 * @param {number} digits Significant ones.
 */
export function rounded(x, digits) {
  return Number(x.toPrecision(digits));
}

/** @param {number} variance */
export const shownSD = (variance) => rounded(Math.sqrt(variance), 4);

/** The columns of the table that a model reads as inputs. @param {ModelSpec} model */
export const inputColumns = ({ inputs = [] }) => inputs.map((input) => input.slice(input.indexOf('=') + 1).trim());

/** @param {string} formula */
const oneLine = (formula) => formula.replace(/\s+/g, ' ').trim();

/**
 * The lines of a model that no slider changes, in paragraphs.
 * @param {ModelSpec} model
 */
export function formulaLines({ variables = [], drift, next, noise, shared_noise: shared = {}, let: named = {}, inputs = [], bounds = {} }) {
  /** @param {Record<string, string> | undefined} formulas @param {(name: string) => string} left */
  const lines = (formulas, left) => variables.flatMap((name) => {
    const formula = oneLine(entry(formulas, name) ?? '');
    return formula ? [`${left(name)} = ${formula}`] : [];
  });
  return [
    [
      ...lines(drift, (name) => `d${name}/dt`),
      ...lines(next, (name) => `${name}[n+1]`),
      ...lines(noise, (name) => `noise ${name}`),
      ...Object.entries(shared).flatMap(([process, amplitudes]) => lines(amplitudes, (name) => `noise ${name} from ${process}`)),
    ],
    [
      ...Object.entries(named).map(([name, formula]) => `${name} = ${oneLine(formula)}`),
      ...inputs.map((input) => `input ${input}`),
      ...Object.entries(bounds).flatMap(([name, [low, high]]) => {
        if (high === null) return low === null ? [] : [`${name} >= ${low}`];
        return [low === null ? `${name} <= ${high}` : `${low} <= ${name} <= ${high}`];
      }),
    ],
  ];
}

/** @param {Experiment} experiment */
export function writeListing({ model, prior }) {
  return [
    ...formulaLines(model),
    Object.entries(model.params ?? {}).map(([name, value]) => `${name} = ${value}`),
    (model.variables ?? []).map((name, i) => `${name}(0) = ${priorOf(prior, i).mean} ± ${shownSD(priorOf(prior, i).variance)}`),
  ].filter((lines) => lines.length > 0).map((lines) => lines.join('\n')).join('\n\n');
}
