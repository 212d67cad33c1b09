/** @import {Frame, Numbers} from './types.js' */

const analysisDuration = 900; // ms
const stepDuration = 200;
const longestGlide = 1000;
const reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');

/** Glides from frame to frame, so that a run of a few steps a second still moves smoothly. */
export class Motion {
  /** @type {Frame | null} */
  #from = null;
  /** @type {Frame | null} */
  #to = null;
  #began = 0;
  #duration = 0;
  #eased = false;
  /** @type {Frame | null} */
  #pose = null;
  #posedAt = NaN;
  /** The last time between frames of a running simulation, smoothed against network jitter. */
  #interval = 33;

  /**
   * Starts towards a new frame, from wherever the picture is now.
   * @param {Frame} frame
   * @param {number} now
   * @param {boolean} running
   */
  aim(frame, now, running) {
    const last = this.#to;
    const continues = last !== null && last.epoch === frame.epoch && String(last.focus) === String(frame.focus);
    const shown = continues ? this.#between(now) : null;
    this.#to = frame;
    this.#posedAt = NaN;
    if (continues && last.step === frame.step && last.phase === frame.phase) return;

    this.#eased = !running;
    if (!continues || frame.step < last.step) {
      this.#from = null;
    } else if (frame.phase === 'analysis') {
      // A resampled particle is not the one that held its place, so it does not travel from there.
      const filters = frame.filters.map(({ before, ...after }) => (before?.offspring ? { ...after, mean: before.mean, sd: before.sd } : { ...after, ...before }));
      this.#from = reducedMotion.matches ? null : { ...frame, filters };
      this.#duration = analysisDuration;
    } else if (running) {
      const gap = Math.min(now - this.#began, longestGlide);
      this.#interval = gap < this.#interval / 3 ? gap : (this.#interval + gap) / 2;
      this.#from = shown;
      this.#duration = this.#interval * 1.1;
    } else {
      this.#from = frame.step - last.step > 1 ? null : shown;
      this.#duration = stepDuration;
    }
    this.#began = now;
  }

  clear() {
    this.#from = this.#to = this.#pose = null;
    this.#posedAt = NaN;
  }

  /**
   * What to draw at this time. Once the picture is at rest, this is the last frame itself.
   * @param {number} now
   */
  pose(now) {
    if (now !== this.#posedAt) {
      this.#pose = this.#between(now);
      this.#posedAt = now;
    }
    return this.#pose;
  }

  /**
   * @param {number} now
   * @returns {Frame | null}
   */
  #between(now) {
    const from = this.#from;
    const to = this.#to;
    const share = Math.max(0, (now - this.#began) / this.#duration);
    if (!from || !to || !(share < 1)) return to;
    const blend = this.#eased ? share * share * (3 - 2 * share) : share;
    return {
      ...to,
      blend,
      t: from.t + blend * (to.t - from.t),
      truth: mix(from.truth, to.truth, blend),
      filters: to.filters.map((filter, i) => ({
        ...filter,
        mean: mix(from.filters[i]?.mean, filter.mean, blend),
        sd: mix(from.filters[i]?.sd, filter.sd, blend),
        cloud: mix(from.filters[i]?.cloud, filter.cloud, blend),
        members: mix(from.filters[i]?.members, filter.members, blend),
      })),
    };
  }
}

/**
 * @param {Numbers | undefined} from
 * @param {Numbers | undefined} to
 * @param {number} blend
 */
function mix(from, to, blend) {
  if (!from || !to || from === to || from.length !== to.length) return to;
  const mixed = to.slice();
  for (let i = 0; i < mixed.length; i++) mixed[i] = from[i] + blend * (to[i] - from[i]);
  return mixed;
}
