// What one variable does across the window of a method that iterates.
import { pathOfGuess } from './descent.js';

/** @import { Descent, Observation, Table } from '../../types.js' */
/** @import { Moment, Shown } from './surface.js' */

/** @typedef {[number, number]} Point A time and a value. */
/**
 * @typedef {object} Window
 * @property {number} start
 * @property {number} end
 * @property {Point[]} truth Empty unless it is known throughout.
 * @property {Point[]} earlier The readings that earlier analyses have used.
 * @property {Observation} [observation] The one at the end.
 * @property {{value: number, sd: number}} [newest] Its reading of the variable.
 * @property {Descent} [descent] Absent while the analysis is still to come.
 * @property {Point[]} forecast What it will then start from.
 */

/**
 * The window of the latest analysis, or in a cycle's first two phases that of the coming one. Null if there is none.
 * @param {Moment} moment @param {Table} recent @param {Shown} filter @param {number} variable
 * @returns {Window | null}
 */
export function windowOf(moment, recent, { index, info, latest, hindsight }, variable) {
  const { config, frame } = moment;
  const coming = frame.phase === 'forecast' || frame.phase === 'observation';
  const { descent } = latest;
  if (!info.smooths || (!coming && !descent)) return null;
  // The estimates that are still pending are those that the coming analysis will revise.
  const oldestPending = hindsight?.pending.length ? hindsight.pending.t(0) : config.start_time;
  const [start, end] = descent && !coming ? [descent.t[0], descent.t[descent.t.length - 1]] : [oldestPending, frame.t];
  if (!(end > start)) return null;
  const slack = 1e-6 * (end - start);

  /** @param {string} name @param {number} from @param {number} [present] A value for the end, which the table may lack. */
  function pointsOf(name, from, present = NaN) {
    const column = recent.column(name);
    /** @type {Point[]} */
    const points = [];
    for (let row = 0; row < recent.length; row++) {
      if (recent.t(row) > from - slack && recent.t(row) < end + slack) points.push([recent.t(row), recent.value(row, column)]);
    }
    if (coming) points.push([end, present]);
    return points.filter(([, value]) => !Number.isNaN(value));
  }

  const truth = pointsOf(`truth.${variable}`, start, frame.truth?.[variable]);
  const observation = frame.observation && Math.abs(frame.observation.t - end) < slack ? frame.observation : undefined;
  const at = Array.from(observation?.index ?? []).indexOf(variable);
  /** @type {Point[]} */
  const fitted = descent ? pathOfGuess(moment, descent, descent.costs.length - 1, [variable]).map(([value], i) => [descent.t[i], value]) : [];
  return {
    start,
    end,
    truth: truth[0]?.[0] < start + slack ? truth : [],
    earlier: pointsOf(`obs.${variable}`, start).filter(([t]) => t < end - slack),
    observation,
    newest: observation && at >= 0 ? { value: observation.value[at], sd: observation.sd[at] } : undefined,
    descent: coming ? undefined : descent,
    forecast: [...fitted.filter(([t]) => t > start - slack), ...pointsOf(`${index}.mean.${variable}`, Math.max(start, fitted.at(-1)?.[0] ?? start), latest.mean?.[variable])],
  };
}
