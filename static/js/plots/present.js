// A filter's figures at one moment, where the server's scores are means over time.

/** @import {Config, FilterFrame, Frame} from '../types.js' */

/**
 * @param {Config} config
 * @param {Frame} frame
 * @param {FilterFrame} filter
 * @returns {{mean_now: number, rmse_now: number, spread_now: number}} The mean is the first variable's. NaN is a figure that there is not.
 */
export function presentFigures({ layout }, { truth }, { mean, sd }) {
  const size = layout.size - (layout.estimated ?? 0);
  /** @param {(variable: number) => number} value */
  function rootMeanSquare(value) {
    let sum = 0;
    for (let i = 0; i < size; i++) sum += value(i) ** 2;
    return Math.sqrt(sum / size);
  }
  return {
    mean_now: mean?.[0] ?? NaN,
    rmse_now: mean && truth ? rootMeanSquare((i) => mean[i] - truth[i]) : NaN,
    spread_now: sd ? rootMeanSquare((i) => sd[i]) : NaN,
  };
}
