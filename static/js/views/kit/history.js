// The recent past of a one-dimensional model, kept from the frames as they pass.
import { BRISK } from './needs.js';

/** @import { Config, Frame, Session } from '../../types.js' */

export const CAPACITY = 320;
/** Larger models are thinned to this many sites. */
const MOST_SITES = 256;
/** The history covers this many seconds of playing. */
const SECONDS = 10;

export class History {
  length = 0;
  /** The model time that a full history covers. */
  span = 1;
  #first = 0;
  #times = new Float64Array(CAPACITY);

  /** @param {Config} config */
  constructor({ epoch, layout, filters }) {
    this.epoch = epoch;
    this.every = Math.ceil(layout.size / MOST_SITES);
    this.sites = Math.ceil(layout.size / this.every);
    /** The truth, then each filter's mean. */
    this.fields = Array.from({ length: 1 + filters.length }, () => new Float32Array(CAPACITY * this.sites));
  }

  /** @param {number} row 0 is the oldest. */
  t(row) {
    return this.#times[(this.#first + row) % CAPACITY];
  }

  /** Where a row starts in each field. @param {number} row */
  start(row) {
    return (this.#first + row) % CAPACITY * this.sites;
  }

  /** @param {Frame} frame @param {Config} config @param {number} speed */
  record(frame, { current: { pace, dt } }, speed) {
    this.span = Math.max(40 * dt, SECONDS * pace * Math.max(1, speed));
    // After a seek, what lay ahead is forgotten. The newest row is always the present, and stays once it is far enough from the last.
    while (this.length > 0 && this.t(this.length - 1) >= frame.t) this.length--;
    if (this.length > 1 && this.t(this.length - 1) - this.t(this.length - 2) < this.span / (CAPACITY - 2)) this.length--;
    if (this.length === CAPACITY) this.#first = (this.#first + 1) % CAPACITY;
    else this.length++;
    const start = this.start(this.length - 1);
    this.#times[start / this.sites] = frame.t;
    this.fields.forEach((field, i) => {
      const values = i === 0 ? frame.truth : frame.filters[i - 1]?.mean;
      for (let site = 0; site < this.sites; site++) field[start + site] = values?.[site * this.every] ?? NaN;
    });
  }
}

/** @type {WeakMap<Session, {history: History | null}>} */
const recorders = new WeakMap();

/**
 * The present run's history, or null if its model is not one-dimensional. Recording starts at the first call and
 * goes on whichever view is showing, so that the space-time diagram opens with something in it.
 * @param {Session} session
 */
export function historyOf(session) {
  const known = recorders.get(session);
  if (known) return known.history;
  /** @type {{history: History | null}} */
  const recorder = { history: null };
  const claim = session.need();
  const record = () => {
    const { config, frame, status } = session;
    if (!config || !frame) return;
    const suitable = config.layout.geometry === 'ring' || config.layout.geometry === 'line';
    claim.set(suitable ? { 'frame.truth': { rate: BRISK }, 'frame.filters.mean': {} } : {});
    if (recorder.history?.epoch !== config.epoch) recorder.history = suitable ? new History(config) : null;
    recorder.history?.record(frame, config, status?.speed ?? 1);
  };
  recorders.set(session, recorder);
  session.on('frame', record);
  record();
  return recorder.history;
}
