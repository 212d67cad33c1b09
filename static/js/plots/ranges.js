// Axis ranges that hold still while data stream through them.

/** @typedef {[number, number]} Range */

/**
 * The smallest and largest of some columns, or null if they hold nothing.
 * @param {(number | null)[][]} columns
 * @param {boolean} [positive] Whether to leave out what a logarithmic axis cannot show.
 * @returns {Range | null}
 */
export function extent(columns, positive = false) {
  let low = Infinity;
  let high = -Infinity;
  for (const column of columns) {
    for (const value of column) {
      if (value === null || (positive && value <= 0)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : null;
}

/**
 * Widens a range to hold bands and shading, but not their brief spikes: a vague first
 * guess, or one wild moment of one filter, must not flatten everything else.
 * @param {Range} range
 * @param {(number | null)[][]} edges
 * @returns {Range}
 */
export function widened([low, high], edges) {
  const [lowest, highest] = extent(edges) ?? [low, high];
  for (const column of edges) {
    const stride = Math.ceil(column.length / 200);
    const sample = Float64Array.from(/** @type {number[]} */ (column.filter((value, i) => i % stride === 0 && value !== null))).sort();
    const spikes = Math.ceil(0.04 * sample.length);
    if (sample.length <= 2 * spikes) continue;
    low = Math.min(low, sample[spikes]);
    high = Math.max(high, sample[sample.length - 1 - spikes]);
  }
  const reach = 0.2 * (high - low) || Infinity;
  return [Math.min(low, Math.max(lowest, low - reach)), Math.max(high, Math.min(highest, high + reach))];
}

/**
 * Keeps the range in use while the data fit it and fill at least half of it.
 * @param {Range | null} shown
 * @param {Range} needed
 * @param {boolean} fromZero
 * @returns {Range}
 */
export function steadyRange(shown, [low, high], fromZero) {
  if (fromZero) low = 0;
  if (shown && shown[0] <= low && high <= shown[1] && high - low > 0.5 * (shown[1] - shown[0])) return shown;
  const margin = 0.12 * (high - low) || 0.1 * Math.abs(high) || 1;
  return [fromZero ? 0 : low - margin, high + margin];
}

/**
 * Whole decades around the data, at most twelve of them.
 * @param {Range} needed
 * @returns {Range}
 */
export function decadeRange([low, high]) {
  const top = Math.ceil(Math.log10(high) + 1e-9);
  return [10 ** Math.max(top - 12, Math.min(top - 1, Math.floor(Math.log10(low)))), 10 ** top];
}
