// A study as the server reports it (docs/api.md). Types only.

/** @import {Value} from '../types.js' */

/** @typedef {{low: number | null, median: number | null, high: number | null}} Quartiles Null where a quartile falls on a failed run. */
/** @typedef {{entry: number, x: number, runs: number, diverged: number, collapsed: number, failed: number, scores: Record<string, Quartiles>}} Point */
/** @typedef {{series: number, flat: boolean, points: Point[]}} Curve */
/** @typedef {{axis: number, held: string, curves: Curve[]}} Chart */
/** @typedef {{key: string, label: string, values: Value[]}} Axis */
/** @typedef {{key: string, label: string}} Score */
/** @typedef {{seed: number, status: string, diverged: boolean, collapsed: boolean, failure?: string, scores?: Record<string, number>}} Row */
/** @typedef {{name: string, title: string, help: string, group?: string}} Offer */

/**
 * @typedef {object} Study
 * @property {string} id
 * @property {string} title
 * @property {string} help
 * @property {'running' | 'stopped' | 'finished' | 'failed'} state
 * @property {string} [message]
 * @property {number} done
 * @property {number} runs
 * @property {number} seeds
 * @property {number} fraction
 * @property {number | null} seconds_left
 * @property {boolean} yielding
 * @property {Axis[]} axes
 * @property {{label: string, reference?: boolean}[]} series
 * @property {Score[]} scores
 * @property {Chart[]} charts
 * @property {string[] | null} skipped
 */

/** @typedef {{query?: string, body?: object}} Order What to post to api/studies; posting it again resumes. */

export {};
