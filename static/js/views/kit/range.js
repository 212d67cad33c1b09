// Scales that follow the data without jitter.

/** @import { Pen } from './pen.js' */

/** Seconds for which data must stay small before a scale closes in on it. */
const PATIENCE = 4;
/** The time constant of easing, in seconds. */
const EASE = 0.14;
export const reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');

/** The smallest interval that holds some values. */
export class Extent {
  low = Infinity;
  high = -Infinity;

  /** NaN is ignored. @param {number} value */
  add(value, margin = 0) {
    if (value - margin < this.low) this.low = value - margin;
    if (value + margin > this.high) this.high = value + margin;
    return this;
  }

  /** @param {ArrayLike<number> | undefined} values */
  addAll(values, start = 0, stride = 1) {
    if (values) for (let i = start; i < values.length; i += stride) this.add(values[i]);
    return this;
  }

  /** The largest distance from zero. */
  get reach() {
    return this.low <= this.high ? Math.max(-this.low, this.high) : 0;
  }
}

/** @param {ArrayLike<number>} values */
export function rootMeanSquare(values) {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return Math.sqrt(sum / values.length);
}

/**
 * Moves a value towards its target, and asks for another painting until it is there.
 * @param {Pen} pen @param {number} value @param {number} target @param {number} tolerance
 */
export function ease(pen, value, target, tolerance) {
  if (reducedMotion.matches || !(Math.abs(target - value) > tolerance)) return target;
  pen.moving = true;
  return value + (target - value) * (1 - Math.exp(-pen.elapsed / EASE));
}

/** An interval that widens as soon as data leave it, narrows only after a while, and glides either way. */
export class SteadyRange {
  low = NaN;
  high = NaN;
  #target = new Extent();
  #lately = new Extent();
  #waited = 0;
  /** True while the data have had no width, so that the interval is a guess. */
  #guessed = true;

  /** @param {'free' | 'symmetric' | 'positive'} [kind] Symmetric is about zero; positive starts at zero. */
  constructor(kind = 'free', margin = 0.12, patience = PATIENCE) {
    this.kind = kind;
    this.margin = margin;
    this.patience = patience;
  }

  /** Lets the next fit start afresh. */
  release() {
    this.#guessed = true;
    this.#lately = new Extent();
    this.#waited = 0;
  }

  /** @param {Pen} pen @param {Extent} data */
  fit(pen, data) {
    if (pen.jumped || (pen.resting && this.#dwarfs(data))) this.release();
    if (Number.isFinite(data.high - data.low)) this.#aim(data, pen.elapsed);
    const { low, high } = this.#target.low < this.#target.high ? this.#target : this.#padded(new Extent().add(0));
    // A leap of many orders of magnitude would glide for seconds.
    if (!(this.high - this.low < 1e3 * (high - low))) this.low = this.high = NaN;
    this.low = ease(pen, this.low, low, 1e-3 * (high - low));
    this.high = ease(pen, this.high, high, 1e-3 * (high - low));
    return this;
  }

  /** @param {Extent} data */
  #dwarfs(data) {
    const { low, high } = this.#padded(data);
    return data.low <= data.high && high - low < 0.4 * (this.#target.high - this.#target.low);
  }

  /** @param {Extent} data @param {number} elapsed */
  #aim(data, elapsed) {
    const target = this.#target;
    this.#lately.add(data.low).add(data.high);
    this.#waited += elapsed;
    if (this.#guessed) {
      this.#target = this.#padded(data);
      this.#guessed = this.kind === 'free' ? data.low === data.high : data.reach === 0;
    } else if (data.high > target.high || (data.low < target.low && this.kind !== 'positive')) {
      const wider = this.#padded(data);
      target.add(wider.low).add(wider.high);
    } else if (this.#waited > this.patience) {
      const snug = this.#padded(this.#lately);
      if (snug.high - snug.low < 0.72 * (target.high - target.low)) this.#target = snug;
      this.#lately = new Extent();
      this.#waited = 0;
    }
  }

  /** @param {Extent} data */
  #padded(data) {
    if (this.kind === 'free') {
      const pad = Math.max(this.margin * (data.high - data.low), 1e-6 * data.reach);
      return new Extent().add(data.low, data.low < data.high ? pad : 0.1 * data.reach || 1).add(data.high, pad);
    }
    const reach = data.reach * (1 + 2 * this.margin) || 1;
    return new Extent().add(this.kind === 'symmetric' ? -reach : 0).add(reach);
  }
}
