/** @import {FilterFrame, Frame, Numbers, Session, Table} from './types.js' */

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
  /** Whether the glide covers several steps. */
  #striding = false;
  /** @type {Frame | null} */
  #pose = null;
  #posedAt = NaN;
  /** The last time between frames of a running simulation, smoothed against network jitter. */
  #interval = 100;
  #session;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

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
    this.#striding = running && continues && frame.step - last.step > 1;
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
    const pose = {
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
        covariance: mix(from.filters[i]?.covariance, filter.covariance, blend),
        basis: isFlipped(from.filters[i]?.basis, filter.basis) ? filter.basis : mix(from.filters[i]?.basis, filter.basis, blend),
      })),
    };
    const { config, recent } = this.#session;
    return this.#striding && config?.layout.geometry === 'point' ? alongPaths(pose, recent) : pose;
  }
}

/**
 * A straight line from frame to frame cuts corners. The table has every step between them,
 * so this moves the truth and each mean onto its real path, and each cloud with its mean.
 * @param {Frame} pose @param {Table} table
 * @returns {Frame}
 */
function alongPaths(pose, table) {
  let row = table.length - 1;
  while (row > 0 && table.t(row - 1) > pose.t) row--;
  if (row < 1 || table.t(row) < pose.t) return pose;
  const share = (pose.t - table.t(row - 1)) / (table.t(row) - table.t(row - 1));

  /** @param {Numbers | undefined} values @param {string} prefix */
  const onPath = (values, prefix) => values?.map((value, variable) => {
    const column = table.column(`${prefix}.${variable}`);
    const exact = (1 - share) * table.value(row - 1, column) + share * table.value(row, column);
    return Number.isFinite(exact) ? exact : value;
  });

  /** @param {FilterFrame} filter @param {number} index */
  function follow(filter, index) {
    const [straight, mean] = [filter.mean, onPath(filter.mean, `${index}.mean`)];
    if (!straight || !mean) return filter;
    const shifts = Array.from(pose.focus, (variable) => mean[variable] - straight[variable]);
    return { ...filter, mean, cloud: filter.cloud?.map((value, i) => value + shifts[i % shifts.length]) };
  }

  return { ...pose, truth: onPath(pose.truth, 'truth'), filters: pose.filters.map(follow) };
}

/** Halfway between a unit vector and its opposite there is no direction. @param {Numbers} [from] @param {Numbers} [to] */
const isFlipped = (from, to) => Boolean(from && to) && Math.hypot(...Array.from(to ?? [], (value, i) => value - (from?.[i] ?? 0))) > 1.5;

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
