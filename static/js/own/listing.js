// A model as one text, the way the editor shows it.
import { request } from '../http.js';

/** @import {Experiment} from '../types.js' */

/** @typedef {{tag: string, text?: string, upright?: boolean, children?: MathNode[]}} MathNode */
/** @typedef {{line: number, column: number, message: string, undeclared?: string}} Fault */

/**
 * @typedef {object} Listing
 * @property {string[]} variables
 * @property {Record<string, number>} params
 * @property {Record<string, string>} drift
 * @property {Record<string, string>} noise
 * @property {Record<string, {mean: number, sd?: number}>} start
 * @property {boolean} linear
 * @property {MathNode[]} math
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

/** @param {Experiment} experiment */
export function writeListing({ model, prior }) {
  const variables = model.variables ?? [];
  /** @param {Record<string, string> | undefined} formulas @param {string} name */
  const formula = (formulas, name) => entry(formulas, name)?.replace(/\s+/g, ' ').trim();
  return [
    [
      ...variables.map((name) => `d${name}/dt = ${formula(model.drift, name)}`),
      ...variables.filter((name) => formula(model.noise, name)).map((name) => `noise ${name} = ${formula(model.noise, name)}`),
    ],
    Object.entries(model.params ?? {}).map(([name, value]) => `${name} = ${value}`),
    variables.map((name, i) => `${name}(0) = ${priorOf(prior, i).mean} ± ${shownSD(priorOf(prior, i).variance)}`),
  ].filter((lines) => lines.length > 0).map((lines) => lines.join('\n')).join('\n\n');
}
