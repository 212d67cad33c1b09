// A smoother's revised past. The server sends the final estimates once, and the pending ones afresh after each analysis.
import { Table } from './table.js';

/** @import {Needs} from './subscription.js' */
/** @typedef {Pick<Table, 'length' | 'step' | 't' | 'column' | 'value'>} Readable */

/** One smoother's tables, under the names that the server gives them. */
export class Hindsight {
  smoothed = new Table();
  smoothed_overview = new Table();
  pending = new Table();
  #filter;

  /** @param {number} filter */
  constructor(filter) {
    this.#filter = filter;
  }

  get version() {
    return this.smoothed.version + this.smoothed_overview.version + this.pending.version;
  }

  /**
   * The best estimates so far, as one table with the columns rmse, spread, mean.v and sd.v. It holds until more rows arrive.
   * @param {Table} recent Has the steps since the last analysis, where hindsight adds nothing to the filter.
   * @param {boolean} [whole] Whether to start with the whole run's averages.
   * @returns {Readable}
   */
  best(recent, whole = false) {
    const final = { table: whole ? this.smoothed_overview : this.smoothed, prefix: '' };
    const later = [{ table: this.pending, prefix: '' }, { table: recent, prefix: `${this.#filter}.` }];
    return new Joined(this.pending.length > 0 ? [final, ...later] : [final]);
  }
}

/**
 * What to ask for, to have one column of every smoother.
 * @param {string} column Such as 'rmse' or 'mean.0'; 'mean' covers all variables.
 * @param {number} bits
 * @returns {Needs}
 */
export function smoothedNeeds(column, bits) {
  return Object.fromEntries(['smoothed', 'smoothed_overview', 'pending'].map((table) => [`${table}.*.${column}`, { bits }]));
}

/** Tables end to end. Each gives the steps after the last of the one before. */
class Joined {
  length = 0;
  /** @type {{table: Table, prefix: string, start: number, skipped: number, columns: number[]}[]} */
  #parts = [];

  /** @param {{table: Table, prefix: string}[]} parts */
  constructor(parts) {
    for (const { table, prefix } of parts) {
      const last = this.length > 0 ? this.step(this.length - 1) : -1;
      let skipped = table.length;
      while (skipped > 0 && table.step(skipped - 1) > last) skipped--;
      if (skipped === table.length) continue;
      this.#parts.unshift({ table, prefix, start: this.length, skipped, columns: [] });
      this.length += table.length - skipped;
    }
  }

  /** @param {number} row */
  #find(row) {
    let i = 0;
    while (this.#parts[i].start > row) i++;
    return this.#parts[i];
  }

  /** @param {number} row */
  step(row) {
    const { table, start, skipped } = this.#find(row);
    return table.step(row - start + skipped);
  }

  /** @param {number} row */
  t(row) {
    const { table, start, skipped } = this.#find(row);
    return table.t(row - start + skipped);
  }

  /** @param {string} name */
  column(name) {
    for (const { table, prefix, columns } of this.#parts) columns.push(table.column(prefix + name));
    return (this.#parts[0]?.columns.length ?? 0) - 1;
  }

  /** @param {number} row @param {number} column */
  value(row, column) {
    const { table, start, skipped, columns } = this.#find(row);
    return table.value(row - start + skipped, columns[column]);
  }
}

/**
 * Gives one table's values for the rows of another: for each, the mean over the steps since the row before.
 * @param {Readable} source @param {string} name Of a column of the source.
 * @param {Readable} rows
 * @returns {(row: number) => number} To be called with rising rows. NaN where the source has nothing.
 */
export function alignedWith(source, name, rows) {
  const column = source.column(name);
  let next = 0;
  return (row) => {
    const before = row > 0 ? rows.step(row - 1) : 2 * rows.step(0) - (rows.length > 1 ? rows.step(1) : rows.step(0) + 1);
    let [sum, count] = [0, 0];
    for (; next < source.length && source.step(next) <= rows.step(row); next++) {
      const value = source.step(next) > before ? source.value(next, column) : NaN;
      if (Number.isNaN(value)) continue;
      sum += value;
      count++;
    }
    return sum / count;
  };
}
