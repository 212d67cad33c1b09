/**
 * Replaces rows, in place, by their means over stretches of time. The stretches
 * are fixed in time, so a curve does not shimmer as it scrolls.
 * @param {(number | null)[][]} columns The first holds ascending times; null is a missing value.
 * @param {number} stretch
 */
export function averageOver(columns, stretch) {
  const times = /** @type {number[]} */ (columns[0]);
  // The nudge keeps rounding from moving a row on a boundary to the stretch before.
  const place = (/** @type {number} */ row) => Math.floor(times[row] / stretch + 1e-6);
  let count = 0;
  for (let first = 0, end = 0; first < times.length; first = end, count++) {
    while (end < times.length && place(end) === place(first)) end++;
    for (const column of columns) {
      let [sum, known] = [0, 0];
      for (let row = first; row < end; row++) {
        const value = column[row];
        if (value === null) continue;
        sum += value;
        known++;
      }
      column[count] = known > 0 ? sum / known : null;
    }
  }
  for (const column of columns) column.length = count;
}
