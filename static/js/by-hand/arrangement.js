// Where things may be placed, and the arrangements to start from.

/** @import {Arrangement, Point} from './types.js' */

/** Both axes stay fixed, so that nothing slides from under the pointer. */
export const axis = { low: -2, high: 10 };
export const errors = { low: 0.1, high: 5 };
export const mostMembers = 100;

/** The nearest hundredth within an interval, which keeps links short. @param {number} value @param {{low: number, high: number}} interval */
export function within(value, { low, high }) {
  return Math.round(100 * Math.min(Math.max(value, low), high)) / 100;
}

/** The nearest place that a member may take. @param {Point} point @param {boolean} bounded @returns {Point} */
export function allowed([x, y], bounded) {
  const room = bounded ? { low: 0, high: axis.high } : axis;
  return [within(x, room), within(y, room)];
}

/** A member placed by x alone gets a y that is loosely correlated with it. @param {number} x @param {number} index @returns {Point} */
export function withY(x, index) {
  return [x, within(1.5 + 0.6 * x + 1.2 * Math.sin(2.4 * index + 1), axis)];
}

/** @type {(x: number[], y: number[]) => Point[]} */
export const zip = (x, y) => x.map((value, j) => [value, y[j]]);

/** @type {{name: string, title: string, hints: [string, string], placed: Omit<Arrangement, 'size' | 'seed'>}[]} */
export const starts = [{
  name: 'bell', title: 'Bell',
  hints: [
    'On a bell curve the methods agree, but for sampling noise (try Reseed). Drag the observation far to the right: the particles cannot follow it.',
    'Only x is observed, yet y moves too, along the line that fits the members. Make that line flat, and the Kalman updates leave y alone.',
  ],
  placed: { members: zip([0.5, 1.6, 2.2, 2.7, 3.1, 3.45, 3.75, 4.1, 4.5, 5, 5.6, 6.7], [1.6, 1.1, 4.4, 3.1, 1.4, 4.1, 6.6, 3.3, 5, 3.6, 7.4, 6.2]), observed: 5.5, error: 1, bounded: false },
}, {
  name: 'clumps', title: 'Two clumps',
  hints: [
    'The observation favours the right-hand clump. The ETKF slides the other into the gap, where no member was; the RHF and the particles all but drop it.',
    'The observation favours the upper clump. The ETKF slides the other into the gap, where no member was.',
  ],
  placed: { members: zip([0.6, 0.9, 1.2, 1.4, 1.7, 2, 6, 6.3, 6.6, 6.8, 7.1, 7.4], [1.9, 0.9, 2.5, 1.5, 0.8, 1.9, 6.3, 7.3, 5.6, 6.6, 7.5, 6.2]), observed: 6.2, error: 1.6, bounded: false },
}, {
  name: 'outlier', title: 'Outlier',
  hints: [
    'One member lies far out, and the observation rules it out. After the ETKF it is still an outlier; the RHF brings it back to the rest.',
    'One member makes all the correlation, so observing x moves y. Drag that member down, and y moves the other way.',
  ],
  placed: { members: zip([0.9, 1.2, 1.45, 1.7, 1.9, 2.1, 2.3, 2.5, 2.75, 3, 3.3, 9], [3.9, 2.9, 4.8, 3.6, 2.4, 4.3, 3.1, 5, 3.8, 2.7, 4.1, 8.8]), observed: 1.5, error: 1.5, bounded: false },
}, {
  name: 'skewed', title: 'Skewed',
  hints: [
    'A quantity such as rainfall, with a reading of 0. The Kalman updates push members below 0, where they are clipped; the RHF keeps them above it.',
    'Neither variable can be negative. The Kalman updates push members through the walls, where they are clipped; the RHF keeps them inside.',
  ],
  placed: { members: zip([0.15, 0.35, 0.6, 0.85, 1.15, 1.5, 1.9, 2.5, 3.2, 4.2, 5.6, 8], [0.9, 0.2, 1.7, 0.5, 2.4, 0.7, 3.1, 1.3, 4.4, 2.6, 6.4, 7.2]), observed: 0, error: 1, bounded: true },
}, {
  name: 'empty', title: 'Empty',
  hints: ['Start from nothing, and make a forecast of your own.', 'Start from nothing, and make a forecast of your own.'],
  placed: { members: [], observed: 5, error: 1, bounded: false },
}];

/** The body of a request. @param {Arrangement} arrangement */
export function requestOf({ size, members, ...settings }) {
  return { x: members.map(([x]) => x), ...(size === 2 && { y: members.map(([, y]) => y) }), ...settings };
}
