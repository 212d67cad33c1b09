// Axes for a study's plots. A scale places a value between 0 and 1.
import { formatNumber } from '../format.js';
import { ticksOf } from '../views/kit/axes.js';

/** @import {Value} from '../types.js' */
/** @typedef {{place(value: number): number, ticks: {value: number, label: string}[]}} Scale */

/**
 * @param {number} low
 * @param {number} high
 * @param {boolean} log
 */
function padded(low, high, log) {
  const warp = log ? Math.log10 : (/** @type {number} */ x) => x;
  const pad = 0.07 * (warp(high) - warp(low)) || 0.1 * Math.abs(high) || 1;
  const [from, to] = [warp(low) - pad, warp(high) + pad];
  return { from, to, place: (/** @type {number} */ value) => (warp(value) - from) / (to - from) };
}

/**
 * Holds the values, logarithmically if they are positive and far apart.
 * @param {(number | null | undefined)[]} given
 * @returns {Scale}
 */
export function spanning(given) {
  const values = given.filter((x) => x != null);
  if (values.length === 0) return { place: () => 0.5, ticks: [] };
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const log = low > 0 && high > 6 * low;
  const { from, to, place } = padded(low, high, log);
  if (!log) return { place, ticks: ticksOf({ low: from, high: to }, 6) };
  const ticks = [];
  for (let power = Math.floor(from); power <= to; power += Math.ceil((to - from) / 8)) {
    for (const digit of to - from < 2.5 ? [1, 2, 5] : [1]) ticks.push(digit * 10 ** power);
  }
  return { place, ticks: ticks.filter((x) => place(x) >= 0 && place(x) <= 1).map((value) => ({ value, label: formatNumber(value) })) };
}

/**
 * Places the indices of an axis's values, with a tick at each. Numbers go on a
 * logarithmic scale if that spaces them more evenly.
 * @param {Value[]} values
 * @returns {Scale}
 */
export function through(values) {
  const ticks = values.map((value, i) => ({ value: i, label: typeof value === 'number' ? formatNumber(value, 6) : String(value) }));
  if (!values.every((value) => typeof value === 'number')) return { place: (i) => (i + 0.5) / values.length, ticks };
  const [low, high] = [values[0], values[values.length - 1]];
  const unevenness = (/** @type {boolean} */ log) => {
    const places = values.map(padded(low, high, log).place);
    return places.slice(1).reduce((sum, at, i) => sum + (at - places[i]) ** 2, 0);
  };
  const { place } = padded(low, high, low > 0 && high >= 4 * low && unevenness(true) < unevenness(false));
  return { place: (i) => place(values[i]), ticks };
}
