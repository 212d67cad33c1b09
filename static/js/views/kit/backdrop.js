// A long free run of the model, drawn faintly so that the attractor's shape shows from the first moment.
import { request } from '../../http.js';
import { clamp, cubic } from './pen.js';
import { Extent } from './range.js';

/** @import { Config } from '../../types.js' */
/** @import { Surface } from './surface.js' */

const POINTS = 5000;
/** The backdrop covers as much model time as this many seconds of playing. */
const SECONDS = 120;
/** Milliseconds between requests while a parameter is dragged. */
const PAUSE = 150;

/** A piece of the curve is cut up until it spans about this share of the whole. */
const FINEST = 0.02;

/** The latest answer. After a restart of the same system it stands in until a newer one comes. */
let cached = { key: '', system: '', values: new Float32Array(0) };

/** @param {import('./pen.js').Pen} pen */
export const backdropColor = ({ colors }) => (colors.dark ? '#7d9ff0' : '#3f5fa8');

/** The experiment without filters, observations or events, as a request's body. @param {Config['current']} experiment */
export function modelAlone({ version, model, integrator, dt, duration, seed, prior }) {
  return { version, model, integrator, dt, duration, seed, prior, observations: { mode: 'none' }, filters: [] };
}

/** A built-in model's own noise would blur the shape of its attractor. @param {Config['current']['model']} model */
function withoutNoise(model) {
  if (model.variables || model.program) return model;
  return { ...model, params: Object.fromEntries(Object.entries(model.params).map(([name, value]) => [name, name.startsWith('noise') ? 0 : value])) };
}

/** Rounds off the corners of a coarsely sampled path. @param {number[]} path @param {number} stride Numbers per point. */
function smoothed(path, stride) {
  const widths = Array.from({ length: stride }, (_, axis) => new Extent().addAll(path, axis, stride)).map(({ low, high }) => high - low || 1);
  const values = [];
  for (let at = stride; at + 2 * stride < path.length; at += stride) {
    const length = Math.max(...widths.map((width, axis) => Math.abs(path[at + stride + axis] - path[at + axis]) / width));
    const parts = clamp(Math.ceil(length / FINEST), 1, 5);
    for (let part = 0; part < parts; part++) {
      for (let i = at; i < at + stride; i++) values.push(cubic(path[i - stride], path[i], path[i + stride], path[i + 2 * stride], part / parts));
    }
  }
  return Float32Array.from(values);
}

export class Backdrop {
  /** One row per point, one column per variable. Empty until the server answers, and for a user's data. */
  values = new Float32Array(0);
  #key = '';
  #busy = false;
  /** @type {Config | null} */
  #config = null;
  #variables = '';
  #abort = new AbortController();

  /** @param {Surface} surface */
  constructor(surface) {
    this.surface = surface;
    surface.cleanups.push(() => this.#abort.abort());
  }

  /** Fetches a new run if the model or the variables changed. @param {Config} config @param {number[]} variables */
  update(config, variables) {
    const sameVariables = variables.join() === this.#variables;
    if (!sameVariables && this.values.length > 0) this.values = new Float32Array(0);
    if (this.#busy || !config.has_truth || (config === this.#config && sameVariables)) return;
    this.#config = config;
    this.#variables = variables.join();
    const current = { ...config.current, model: withoutNoise(config.current.model) };
    const { model, integrator, dt, prior, seed, pace } = current;
    const key = JSON.stringify([model, integrator, dt, prior, seed, pace, variables]);
    if (key === this.#key && sameVariables) return;
    this.#key = key;
    const system = JSON.stringify([model.name, model.program, model.drift ?? model.next, variables]);
    this.values = system === cached.system ? cached.values : new Float32Array(0);
    if (key !== cached.key) this.#fetch(current, variables.length, { key, system });
  }

  /** @param {Config['current']} current @param {number} stride @param {{key: string, system: string}} names */
  async #fetch(current, stride, names) {
    this.#busy = true;
    const jumps = Boolean(current.model.next);
    const query = new URLSearchParams({ time: String(jumps ? POINTS * current.dt : SECONDS * current.pace), points: String(POINTS), variables: this.#variables });
    try {
      const response = await request(`api/trajectory?${query}`, modelAlone(current), this.#abort.signal);
      const { values } = await response.json();
      this.values = jumps ? Float32Array.from(values) : smoothed(values, stride);
      cached = { ...names, values: this.values };
    } catch {
      // The picture is whole without its backdrop, and the page reports a lost connection itself.
      this.values = new Float32Array(0);
    }
    this.surface.invalidate();
    setTimeout(() => {
      this.#busy = false;
      this.surface.invalidate();
    }, PAUSE);
  }
}
