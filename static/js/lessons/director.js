// Sets the page up for a step, by working the same controls as a lecturer would.

/** @import {App} from '../types.js' */
/** @import {Experiment, Show} from './types.js' */

const phases = ['start', 'forecast', 'observation', 'analysis'];
/** The options whose buttons have another value than their name in a lesson. @type {Record<string, string>} */
const buttonValues = { upper: '0', lower: '1' };

export class Director {
  #app;
  /** The run that was last started here. */
  #started = { epoch: NaN, phase: -1 };
  #queue = Promise.resolve();
  #latest = 0;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
  }

  /**
   * Whether the page is running this experiment, with nothing changed.
   * @param {Experiment} experiment
   */
  isRunning(experiment) {
    return JSON.stringify(this.#app.session.config?.experiment) === JSON.stringify(experiment);
  }

  /**
   * Takes turns, and passes over steps that the reader has already left. Rejects with a Refusal.
   * @param {Experiment} experiment
   * @param {Show} show
   * @param {boolean} afresh Restart even if the run could carry on.
   */
  stage(experiment, show, afresh) {
    const turn = ++this.#latest;
    const done = this.#queue.then(async () => {
      if (turn !== this.#latest) return;
      const carryOn = !afresh && this.#canCarryOn(experiment, show);
      if (!carryOn) await this.#app.start(experiment, { paused: Boolean(show.pause), speed: show.speed, sameEntry: true });
      this.arrange(show);
      await this.#play(show, carryOn);
    });
    this.#queue = done.catch(() => {});
    return done;
  }

  /** @param {Experiment} experiment @param {Show} show */
  #canCarryOn(experiment, { pause }) {
    const { config, control, status, frame } = this.#app.session;
    if (!control || config?.epoch !== this.#started.epoch || !this.isRunning(experiment)) return false;
    if (!pause) return status?.state === 'running' || status?.state === 'paused';
    const { phase } = this.#started;
    const untouched = frame && (frame.phase ?? 'start') === phases[phase] && frame.reached <= (phase > 0 ? experiment.observations.every : 0);
    return Boolean(untouched) && status?.state === 'paused' && phase <= phases.indexOf(pause);
  }

  /** @param {Show} show @param {boolean} carryOn */
  async #play({ pause, speed }, carryOn) {
    const { session } = this.#app;
    const reached = carryOn ? this.#started.phase : 0;
    this.#started = { epoch: session.config?.epoch ?? NaN, phase: phases.indexOf(pause ?? '') };
    if (carryOn) await session.send({ type: 'speed', speed });
    if (carryOn && !pause) await session.send({ type: 'play' });
    for (let phase = reached; phase < this.#started.phase; phase++) {
      const arrived = this.#phaseShown(phases[phase + 1]);
      await session.send({ type: 'phase' });
      await arrived;
    }
  }

  /**
   * Resolves when a phase is on screen, or when it no longer can be.
   * @param {string} phase
   */
  #phaseShown(phase) {
    const { session } = this.#app;
    return new Promise((resolve) => {
      const finish = () => resolve(stops.forEach((stop) => stop()));
      const stops = [
        session.on('frame', (frame) => frame.phase === phase && finish()),
        session.on('status', ({ state }) => ['finished', 'failed'].includes(state) && finish()),
        session.on('connection', finish),
        session.on('config', ({ epoch }) => epoch !== this.#started.epoch && finish()),
      ];
    });
  }

  /**
   * Chooses the view and the plot.
   * @param {Show} show
   */
  arrange({ view, options = [], plot, scale = 'linear', span = 'recent' }) {
    this.#app.showView(view ?? '');
    for (const option of options) press('#view', buttonValues[option] ?? option);
    const menu = document.querySelector('#curves select');
    if (!(menu instanceof HTMLSelectElement)) return;
    menu.selectedIndex = Math.max(0, [...menu.options].findIndex(({ value }) => value === plot));
    menu.dispatchEvent(new Event('change'));
    press('#curves', scale);
    press('#curves', span);
  }
}

/** @param {string} region @param {string} value */
function press(region, value) {
  const button = document.querySelector(`${region} button[data-value="${CSS.escape(value)}"][aria-pressed="false"]`);
  if (button instanceof HTMLElement) button.click();
}
