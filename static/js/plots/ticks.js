// Where an axis puts its numbers.

/** @import {Calendar} from '../types.js' */

/** Steps of 1, 2 and 5 times a power of ten. */
export const roundSteps = Array.from({ length: 3 * 50 }, (_, i) => Number(`${[1, 2, 5][i % 3]}e${Math.floor(i / 3) - 16}`));

/**
 * Powers of ten, thinned to fit.
 * @param {number} low
 * @param {number} high
 * @param {number} most
 */
export function decades(low, high, most) {
  const [first, last] = [Math.round(Math.log10(low)), Math.round(Math.log10(high))];
  const stride = Math.max(1, Math.ceil((last - first) / most));
  const ticks = [];
  for (let power = last; power >= first; power -= stride) ticks.unshift(10 ** power);
  return ticks;
}

const day = 86400;
const month = 30.44 * day;
const secondSteps = [1, 5, 15, 60, 300, 900, 3600, 3 * 3600, 6 * 3600, 12 * 3600, day, 2 * day, 7 * day, 14 * day];
const monthSteps = [1, 2, 3, 6, ...roundSteps.filter((years) => years >= 1).map((years) => 12 * years)];

/**
 * Ticks on round UTC dates, and how to write them.
 * @param {Calendar} calendar
 * @param {number} from In model time.
 * @param {number} to
 * @param {number} most
 */
export function dateTicks({ origin, unit_seconds: unit }, from, to, most) {
  const [start, end] = [origin + from * unit, origin + to * unit];
  const least = (end - start) / Math.max(2, most);
  const seconds = secondSteps.find((step) => step >= least);
  const instants = [];
  let part = [0, 10]; // of an ISO date
  if (seconds) {
    for (let at = Math.ceil(start / seconds) * seconds; at <= end; at += seconds) instants.push(at);
    if (seconds < day) part = seconds < 60 ? [11, 19] : [5, 16];
  } else {
    const months = monthSteps.find((step) => step * month >= least) ?? Infinity;
    const date = new Date(0);
    for (let n = Math.floor((12 * new Date(start * 1000).getUTCFullYear()) / months) * months; ; n += months) {
      const at = date.setUTCFullYear(0, n) / 1000;
      if (!(at <= end)) break;
      if (at >= start) instants.push(at);
    }
    part = [0, months < 12 ? 7 : 4];
  }
  return {
    ticks: instants.map((at) => (at - origin) / unit),
    /** @param {number} t */
    format: (t) => new Date(Math.round(origin + t * unit) * 1000).toJSON()?.slice(...part).replace('T', ' ') ?? '',
  };
}
