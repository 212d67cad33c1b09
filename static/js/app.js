import { byId, el } from './dom.js';
import { Driver } from './driver.js';
import { sentence } from './format.js';
import { Session } from './session.js';
import { refreshTheme, setReferenceIndex } from './theme.js';
import { Ticker } from './ticker.js';

/** @import {App, Catalog, Config, Draft, Experiment, Refusal, StartOptions} from './types.js' */

/**
 * What the parts of the page share. Views and features see it as an App.
 * @implements {App}
 */
export class Dashboard {
  session = new Session();
  ticker = new Ticker(this.session);
  /** Set by the stage. @type {App['showView']} */
  showView = () => {};
  /** The view that the user or a lesson chose, or '' for the run's own. */
  chosenView = '';
  /** Set by the lessons. @type {(name: string) => void} */
  openLesson = () => {};
  /** @type {App['lessonPlace']} */
  lessonPlace = () => null;
  /** @type {App['showLesson']} */
  showLesson = () => {};
  /** Set by the side panel. @type {App['reveal']} */
  reveal = () => {};
  /** @type {'live' | 'studies'} */
  page = 'live';

  /** @type {Set<number>} */
  #hidden = new Set();
  #methods = '';
  #toastTimer = 0;

  /** @param {Catalog} catalog */
  constructor(catalog) {
    this.catalog = catalog;
    this.driver = new Driver(this.session, catalog.programs[0]?.experiment ?? { preset: catalog.default });
    this.driver.onEventsCleared = (restorable) =>
      this.toast(`The restart cleared the kicks and changes marked on the timeline.${restorable ? ' The browser’s Back button restores them.' : ''}`);
    this.session.on('config', (/** @type {Config} */ config) => {
      const { filters } = config;
      this.#usePlainNames(config);
      setReferenceIndex(filters.findIndex((filter) => filter.reference));
      const methods = filters.map((filter) => filter.method).join();
      if (methods !== this.#methods) this.#hidden.clear();
      this.#methods = methods;
    });
    this.session.on('error', (/** @type {Refusal} */ refusal) => refusal.code === 'gone' || this.toast(sentence(refusal.message)));
  }

  /**
   * A preset for newcomers may call a method by a plainer name. Files and commands keep the method's own.
   * @param {Config} config
   */
  #usePlainNames({ experiment, filters }) {
    const names = this.catalog.presets.find(({ name }) => name === experiment.preset)?.names ?? {};
    for (const [title, plain] of Object.entries(names)) {
      filters.forEach((filter, i) => {
        if (!experiment.filters[i]?.label && filter.label === title) filter.label = plain;
      });
    }
  }

  experiment() {
    const preset = this.catalog.presets.find(({ name }) => name === this.catalog.default) ?? this.catalog.presets[0];
    return structuredClone(this.session.config?.experiment ?? preset.experiment);
  }

  /**
   * @param {Draft} experiment
   * @param {StartOptions} [options]
   */
  start(experiment, options) {
    return this.driver.start(experiment, options);
  }

  /** @param {(experiment: Experiment) => void} change */
  edit(change) {
    return this.driver.edit(change);
  }

  /** @param {Record<string, unknown>} changes */
  set(changes) {
    return this.driver.set(changes);
  }

  /**
   * @param {number} filter
   * @param {boolean} visible
   */
  setVisible(filter, visible) {
    if (visible) this.#hidden.delete(filter);
    else this.#hidden.add(filter);
    refreshTheme(); // everything that draws a filter listens for this
  }

  /** @param {number} filter */
  isVisible(filter) {
    return !this.#hidden.has(filter);
  }

  /**
   * @param {string} text
   * @param {{append?: boolean}} [options] append keeps the toast that is showing.
   */
  toast(text, { append = false } = {}) {
    const toast = byId('toast');
    if (append) text = `${toast.textContent} ${text}`.trim();
    toast.replaceChildren(el('p', null, text));
    clearTimeout(this.#toastTimer);
    this.#toastTimer = setTimeout(() => toast.replaceChildren(), 2500 + 50 * text.length);
  }

  /**
   * Reports the refusal of an action that has no field to show it beside.
   * @param {Promise<unknown>} action
   * @returns {Promise<boolean>} Whether it succeeded.
   */
  async attempt(action) {
    try {
      await action;
      return true;
    } catch (error) {
      this.toast(sentence(/** @type {Refusal} */ (error).message));
      return false;
    }
  }

  /**
   * @param {string} name
   * @param {Blob} blob
   */
  download(name, blob) {
    const href = URL.createObjectURL(blob);
    el('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  /**
   * Names a download after the experiment.
   * @param {string} ending
   */
  fileName(ending) {
    const experiment = this.session.config?.experiment;
    const program = experiment?.model.program;
    if (program) return `${program}-run${ending}`; // the program's own name is that of the file that starts it
    return `${experiment?.preset ?? experiment?.model.name}${ending}`;
  }

  /** @param {string} name */
  slot(name) {
    return byId(`slot-${name}`);
  }

  /** @param {'live' | 'studies'} page */
  showPage(page) {
    this.page = page;
    byId('page-live').hidden = page !== 'live';
    this.slot('studies').hidden = page !== 'studies';
    for (const name of ['live', 'studies']) byId(`show-${name}`).setAttribute('aria-pressed', String(name === page));
    document.dispatchEvent(new CustomEvent('pagechange', { detail: page }));
    this.ticker.wake();
  }
}
