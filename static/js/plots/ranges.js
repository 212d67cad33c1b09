// Axis ranges that hold still while data stream through them.

/** @typedef {[number, number]} Range */

/**
 * The smallest and largest of some columns, or null if they hold nothing.
 * @param {(number | null)[][]} columns
 * @param {{from?: number, positive?: boolean}} [options]
 * @returns {Range | null}
 */
export function extent(columns, { from = 0, positive = false } = {}) {
  let low = Infinity;
  let high = -Infinity;
  for (const column of columns) {
    for (let i = from; i < column.length; i++) {
      const value = column[i];
      if (value === null || (positive && value <= 0)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : null;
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
