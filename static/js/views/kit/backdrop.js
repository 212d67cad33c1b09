// A long free run of the model, drawn faintly so that the attractor's shape shows from the first moment.

/** @import { Config } from '../../types.js' */
/** @import { Surface } from './surface.js' */

const POINTS = 6000;
/** The backdrop covers as much model time as this many seconds of playing. */
const SECONDS = 90;
/** Milliseconds between requests while a parameter is dragged. */
const PAUSE = 150;

/** The latest answer, so that a restart with other filters shows its backdrop at once. */
let cached = { key: '', values: new Float32Array(0) };

/** The experiment without filters, observations or events, as a request's body. @param {Config['current']} experiment */
export function modelAlone({ version, model, integrator, dt, duration, seed, prior }) {
  return JSON.stringify({ version, model, integrator, dt, duration, seed, prior, observations: { mode: 'none' }, filters: [] });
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
    if (this.#busy || !config.has_truth || (config === this.#config && variables.join() === this.#variables)) return;
    if (variables.join() !== this.#variables) this.values = new Float32Array(0);
    this.#config = config;
    this.#variables = variables.join();
    const { model, integrator, dt, prior, seed, pace } = config.current;
    const key = JSON.stringify([model, integrator, dt, prior, seed, pace, variables]);
    if (key === this.#key) return;
    this.#key = key;
    if (key === cached.key) this.values = cached.values;
    else this.#fetch(config, key);
  }

  /** @param {Config} config @param {string} key */
  async #fetch({ current }, key) {
    this.#busy = true;
    const query = new URLSearchParams({ time: String(SECONDS * current.pace), points: String(POINTS), variables: this.#variables });
    try {
      const body = modelAlone(current);
      const response = await fetch(`api/trajectory?${query}`, { method: 'POST', body, signal: this.#abort.signal });
      this.values = Float32Array.from(response.ok ? (await response.json()).values : []);
      if (response.ok) cached = { key, values: this.values };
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
