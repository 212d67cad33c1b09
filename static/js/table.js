/** @import {Rows} from './types.js' */

/** The last `capacity` rows of one of the run's tables, in a ring of fixed size. Row 0 is the oldest. */
export class Table {
  length = 0;
  /** Grows with every change, so that plots can skip a redraw. */
  version = 0;
  /** @type {string[]} */
  columns = [];
  capacity = 0;

  #first = 0;
  #steps = new Float64Array(0);
  #times = new Float64Array(0);
  #values = new Float64Array(0);
  /** @type {Map<string, number>} */
  #index = new Map();

  /** @param {number} row */
  step(row) {
    return this.#steps[this.#slot(row)];
  }

  /** @param {number} row */
  t(row) {
    return this.#times[this.#slot(row)];
  }

  /**
   * @param {string} name
   * @returns {number} The column's index, or -1.
   */
  column(name) {
    return this.#index.get(name) ?? -1;
  }

  /**
   * @param {number} row
   * @param {number} column
   * @returns {number} NaN where nothing applies, and in column -1.
   */
  value(row, column) {
    return column < 0 ? NaN : this.#values[this.#slot(row) * this.columns.length + column];
  }

  /**
   * @param {string[]} columns
   * @param {number} capacity
   */
  reset(columns = [], capacity = 0) {
    if (capacity !== this.capacity || columns.length !== this.columns.length) {
      this.#steps = new Float64Array(capacity);
      this.#times = new Float64Array(capacity);
      this.#values = new Float64Array(capacity * columns.length);
    }
    this.columns = columns;
    this.capacity = capacity;
    this.#index = new Map(columns.map((name, i) => [name, i]));
    this.#first = this.length = 0;
    this.version++;
  }

  /** @param {Rows} rows */
  add({ reset, columns, capacity, step, t, values }) {
    if (reset) this.reset(columns ?? [], capacity);
    if (!step || !t || this.capacity === 0) return;
    const width = this.columns.length;
    for (let i = 0; i < step.length; i++) {
      const slot = this.#slot(this.length);
      if (this.length < this.capacity) this.length++;
      else this.#first = this.#slot(1);
      this.#steps[slot] = step[i];
      this.#times[slot] = t[i];
      if (values) this.#values.set(values.subarray(i * width, (i + 1) * width), slot * width);
    }
    this.version++;
  }

  /** @param {number} row */
  #slot(row) {
    return (this.#first + row) % this.capacity;
  }
}
