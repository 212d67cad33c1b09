// The recent past of a few variables, read from the run's table.

/** @import { Readable } from '../../hindsight.js' */
/** @import { Table } from '../../types.js' */
/** @import { Moment } from './surface.js' */

const MOST_POINTS = 700;
const point = [0, 0, 0];

/** How long trails last, in seconds of playing at speed 1. */
export const TRAIL = { truth: 6, mean: 1.5, smoothed: 4, observations: 3, closeUp: 0.35 };

/** Without a truth, the estimates' trails are all that shows the shape of the motion. @param {Moment} moment */
export const meanTrail = ({ config }) => (config.has_truth ? TRAIL.mean : TRAIL.truth);

/**
 * Walks a trail from its faint end up to the present.
 * @param {Readable} table @param {Moment} moment
 * @param {string} prefix Of the columns, such as 'truth' or '0.mean'.
 * @param {number[]} variables @param {number} seconds
 * @param {(point: number[], freshness: number, row: number) => void} visit Freshness rises from 0 to 1. The point is reused.
 */
export function walkTrail(table, { pose, config }, prefix, variables, seconds, visit) {
  const columns = variables.map((variable) => table.column(`${prefix}.${variable}`));
  if (table.length === 0 || columns.includes(-1)) return;
  const { pace, dt } = config.current;
  const span = Math.min(seconds * pace, Math.max(dt, pose.t - table.t(0)) * 1.2);
  // Thinning by step number keeps the same points from one painting to the next.
  const every = Math.ceil(seconds * pace / dt / MOST_POINTS);
  let row = table.length;
  while (row > 0 && table.t(row - 1) > pose.t - span) row--;
  for (; row < table.length && table.t(row) <= pose.t; row++) {
    if (table.step(row) % every !== 0) continue;
    let sum = 0;
    for (let axis = 0; axis < columns.length; axis++) sum += point[axis] = table.value(row, columns[axis]);
    if (Number.isFinite(sum)) visit(point, 1 - (pose.t - table.t(row)) / span, row);
  }
}

/**
 * Walks back through the latest observations. A variable that was not observed takes the truth's value,
 * or the first filter's if there is no truth.
 * @param {Table} table @param {Moment} moment @param {number[]} variables
 * @param {(point: number[], freshness: number, measured: boolean[], standIn: number[]) => void} visit The arrays are reused.
 */
export function walkObservations(table, { pose, config }, variables, visit) {
  const most = 24;
  const span = TRAIL.observations * config.current.pace;
  const columns = variables.map((variable) => table.column(`obs.${variable}`));
  const standIns = variables.map((variable) => table.column(config.has_truth ? `truth.${variable}` : `0.mean.${variable}`));
  const measured = variables.map(() => false);
  const standIn = variables.map(() => 0);
  for (let row = table.length - 1, count = 0; row >= 0 && count < most && table.t(row) > pose.t - span; row--) {
    if (table.t(row) > pose.t) continue;
    let sum = 0;
    for (let axis = 0; axis < columns.length; axis++) {
      const value = table.value(row, columns[axis]);
      measured[axis] = !Number.isNaN(value);
      standIn[axis] = table.value(row, standIns[axis]);
      sum += point[axis] = measured[axis] ? value : standIn[axis];
    }
    if (!measured.includes(true) || !Number.isFinite(sum)) continue;
    visit(point, Math.min(1 - (pose.t - table.t(row)) / span, 1 - count++ / most), measured, standIn);
  }
}
