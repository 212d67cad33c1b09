// Sets the page up for a step, by working the same controls as a lecturer would.
import { isSame } from '../paths.js';
import { advancePhases } from '../shell/phases.js';
import { borrowChoices, returnChoices } from '../views/kit/toolbar.js';

/** @import {App} from '../types.js' */
/** @import {Experiment, Show} from './types.js' */

const pauses = ['start', 'forecast', 'observation', 'analysis'];
/** The options whose buttons have another value than their name in a lesson. @type {Record<string, string>} */
const buttonValues = { upper: '0', lower: '1' };

export class Director {
  #app;
  /** The run that was last started here. */
  #started = { epoch: NaN, pause: '', step: 0 };
  /** The reader's own settings, while a lesson has the page. @type {Partial<Show> | null} */
  #before = null;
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
    return isSame(this.#app.session.config?.experiment, experiment);
  }

  /**
   * Takes turns, and passes over steps that the reader has already left. Rejects with a Refusal.
   * @param {Experiment} experiment
   * @param {Show} show
   * @param {boolean} afresh Restart even if the run could carry on.
   */
  stage(experiment, show, afresh) {
    this.borrowPage();
    const turn = ++this.#latest;
    const done = this.#queue.then(async () => {
      if (turn !== this.#latest) return;
      const carryOn = !afresh && this.#canCarryOn(experiment, show);
      if (!carryOn) await this.#app.start(experiment, { paused: Boolean(show.pause), speed: show.speed, sameEntry: true });
      if (this.#before) this.arrange(show); // unless the lesson has been closed meanwhile
      await this.#play(show, carryOn);
    });
    this.#queue = done.catch(() => {});
    return done;
  }

  /** @param {Experiment} experiment @param {Show} show */
  #canCarryOn(experiment, { pause }) {
    const { config, control, status, frame } = this.#app.session;
    const { epoch, pause: reached, step } = this.#started;
    if (!control || config?.epoch !== epoch || !this.isRunning(experiment)) return false;
    if (!pause) return status?.state === 'running' || status?.state === 'paused';
    const untouched = frame && (frame.phase ?? 'start') === reached && frame.reached === step;
    return Boolean(untouched) && status?.state === 'paused' && pauses.indexOf(reached) <= pauses.indexOf(pause);
  }

  /** @param {Show} show @param {boolean} carryOn */
  async #play({ pause, speed }, carryOn) {
    const { session } = this.#app;
    const epoch = session.config?.epoch ?? NaN;
    if (carryOn) await session.send({ type: 'speed', speed });
    if (carryOn && !pause) await session.send({ type: 'play' });
    await advancePhases(session, carryOn ? this.#started.pause : 'start', pause);
    this.#started = { epoch, pause: pause ?? '', step: session.frame?.reached ?? 0 };
  }

  /**
   * Chooses the view and the plot. What a step leaves unsaid is the reader's own choice, and never the last step's.
   * @param {Show} show
   */
  arrange({ view, options = [], plot, scale = 'linear', span = 'recent', shade }) {
    this.borrowPage();
    returnChoices();
    borrowChoices();
    this.#app.showView(view ?? '');
    for (const option of options) press('#view', buttonValues[option] ?? option);
    arrangePlot({ plot, scale, span, shade });
  }

  /** Notes how the reader had the page, before a lesson starts another run. */
  borrowPage() {
    const pressed = (/** @type {string} */ value) => Boolean(document.querySelector(`#curves [data-value="${value}"][aria-pressed="true"]`));
    this.#before ??= {
      view: this.#app.chosenView,
      plot: plotMenu()?.value,
      scale: pressed('log') ? 'log' : 'linear',
      span: pressed('whole') ? 'whole' : 'recent',
    };
  }

  /** Gives the reader their own view settings back. */
  returnPage() {
    this.#latest++;
    const before = this.#before;
    this.#before = null;
    if (!before) return;
    returnChoices();
    this.#app.showView(before.view ?? '');
    arrangePlot(before);
  }
}

/** @returns {HTMLSelectElement | null} */
const plotMenu = () => document.querySelector('#curves select');

/** @param {Partial<Show>} show */
function arrangePlot({ plot, scale = 'linear', span = 'recent', shade }) {
  select(plotMenu(), (option) => option.value === plot);
  press('#curves', scale);
  press('#curves', span);
  select(document.querySelector('#curves .shading select'), (option) => option.dataset.label === shade);
}

/**
 * Chooses the wanted option, or else the first.
 * @param {HTMLSelectElement | null} menu
 * @param {(option: HTMLOptionElement) => boolean} isWanted
 */
function select(menu, isWanted) {
  if (!menu) return;
  menu.selectedIndex = Math.max(0, [...menu.options].findIndex(isWanted));
  menu.dispatchEvent(new Event('change'));
}

/** @param {string} region @param {string} value */
function press(region, value) {
  const button = document.querySelector(`${region} button[data-value="${CSS.escape(value)}"][aria-pressed="false"]`);
  if (button instanceof HTMLElement) button.click();
}
