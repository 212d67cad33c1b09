// What the server says of a fit. docs/fit.md describes the fields.

/** @typedef {{key: string, label: string, value: number, min: number, max: number, advanced?: boolean}} Tunable */
/** @typedef {{settings: Tunable[], unlimited: number}} Offer */
/** @typedef {[number, number]} Pair */
/** @typedef {{points: Pair[], curve?: Pair[], cutoff: number}} Profile */
/** @typedef {{profile?: string, done: number, runs: number, log_likelihood: number | null}} Progress */

/**
 * @typedef {object} Estimate
 * @property {string} label
 * @property {number} value
 * @property {number} start
 * @property {number} [truth]
 * @property {number | null} low
 * @property {number | null} high
 * @property {boolean} determined
 * @property {boolean} at_bound
 * @property {string} [remark]
 * @property {number} rounded
 * @property {string[][]} paths
 * @property {Profile | null} profile
 */

/** @typedef {{name: string, count: number, mean: number, rms: number, autocorrelation: number[], band: number, innovations: Pair[]}} SensorCheck */
/** @typedef {{fits: boolean | null, verdict: string, findings: string[], sensors: SensorCheck[]}} Check */

/**
 * @typedef {object} Result
 * @property {number} log_likelihood
 * @property {number | null} start_log_likelihood
 * @property {number} sampling_error
 * @property {string[]} keys
 * @property {Record<string, Estimate>} parameters
 * @property {boolean} converged
 * @property {number} runs
 * @property {string[]} warnings
 * @property {string[]} notes
 * @property {Check | null} check
 */

export {};
