// What the views ask of the server while a run moves. At rest they get everything, exactly.
import { smoothedNeeds } from '../../hindsight.js';
import { GLIDING } from '../../subscription.js';

/** @import { Needs } from '../../subscription.js' */
/** @import { Config } from '../../types.js' */

/** Updates a second for a picture that does not glide between them. */
export const EVERY_FRAME = 30;
/** And for one that glides without the help of the run's table. */
export const BRISK = 15;

/** For a view that does not say. @type {Needs} */
export const EVERYTHING = { frame: { rate: BRISK }, detail: {}, recent: { bits: 16 }, overview: { bits: 16 } };

/** The truth, each filter's mean and spread, and the latest observation. @type {Needs} */
export const ESTIMATES = { 'frame.truth': {}, 'frame.filters.mean': {}, 'frame.filters.sd': {}, 'frame.observation': {} };

/** The paths of the truth and the estimates, step by step, with the observations. @type {Needs} */
export const TRAILS = { 'recent.truth': { bits: 14 }, 'recent.obs': { bits: 14 }, 'recent.*.mean': { bits: 14 } };

/** The smoothers' revised paths. @param {Config} config @returns {Needs} */
export const smoothedTrails = ({ filters }) => (filters.some(({ smooths }) => smooths) ? smoothedNeeds('mean', 14) : {});

/**
 * The members in the variables in focus, with the estimates and their trails.
 * @param {Config} config @param {number} bits More for a cloud that fills the picture.
 * @returns {Needs}
 */
export function clouds({ focus, layout }, bits) {
  return {
    ...ESTIMATES,
    ...TRAILS,
    'frame.filters.cloud': { bits, columns: focus.length, rate: layout.geometry === 'point' ? GLIDING : BRISK },
    'frame.filters.weights': { bits: 7 },
  };
}
