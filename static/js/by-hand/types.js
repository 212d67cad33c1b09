// What "Update by hand" sends and receives. docs/by-hand.md describes both.

/** @typedef {[x: number, y: number]} Point */

/**
 * @typedef {object} Arrangement
 * @property {1 | 2} size How many variables. With one, each member keeps its y for later.
 * @property {Point[]} members
 * @property {number} observed
 * @property {number} error The observation's standard deviation.
 * @property {boolean} bounded
 * @property {number} seed
 */

/** @typedef {{mean: number[], covariance: number[][], members?: number[][], negative?: number}} Belief */

/**
 * @typedef {object} Update
 * @property {string} method
 * @property {string} title
 * @property {string} [failure] With one, there is no prior or posterior.
 * @property {Belief} prior
 * @property {Belief} posterior
 * @property {number} [inflation]
 * @property {number} [effective_size]
 * @property {number[]} [parents]
 * @property {number[]} [weights]
 * @property {{points: number[], prior: number[], posterior: number[]}} [densities]
 */

export {};
