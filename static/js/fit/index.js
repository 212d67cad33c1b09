// The Fit button and its dialog: choose settings, fit them to the readings, and apply the result.
import { byId, el, setText } from '../dom.js';
import { sentence } from '../format.js';
import { request } from '../http.js';
import { showDialog } from '../shell/dialog.js';
import { choiceList, keysOf } from './choices.js';
import { estimates, likelihoodText, summary, verdict } from './report.js';
import { runFit } from './stream.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config, Refusal} from '../types.js' */
/** @import {Chosen} from './choices.js' */
/** @import {Offer, Progress, Result} from './types.js' */
/** @typedef {{chosen: Chosen, filter: number}} Wishes They outlast the dialog. */

/** @param {Dashboard} app */
export function mountFit(app) {
  const { session } = app;
  /** @type {Wishes} */
  const wishes = { chosen: new Map(), filter: 0 };
  const button = el('button', {
    id: 'open-fit', type: 'button', class: 'button small', 'aria-haspopup': 'dialog', onclick: () => session.config && new FitDialog(app, session.config, wishes).open(),
    help: 'Find the parameters and noise levels that make the readings most likely, and check whether the model fits.',
  }, 'Fit');
  const row = el('div', { id: 'fit-row', hidden: true }, button, el('span', { class: 'help' }, 'Estimate settings from readings.'));
  byId('panel-scroll').after(row);
  for (const topic of /** @type {const} */ (['config', 'hello'])) {
    session.on(topic, () => {
      const { config, control } = session;
      row.hidden = !control || !config || config.current.filters.length === 0 || config.current.observations.mode === 'none';
      row.classList.toggle('on-table', !config?.has_truth);
    });
  }
}

class FitDialog {
  #app;
  #config;
  #wishes;
  /** @type {Offer | null} */
  #offer = null;
  /** @type {Result | null} */
  #result = null;
  #abort = new AbortController();
  #fitting = false;

  #choices = el('fieldset', { id: 'fit-choices', 'aria-label': 'Settings to fit' });
  #start = el('button', { id: 'start-fit', type: 'button', class: 'button primary', onclick: () => (this.#fitting ? this.#cancel() : this.#run(keysOf(this.#wishes.chosen))) });
  #apply = el('button', { id: 'apply-fit', type: 'button', class: 'button primary', hidden: true, onclick: () => this.#applyResult() }, 'Apply');
  #bar = el('progress', { max: 1, value: 0, hidden: true, 'aria-label': 'Progress of the fit' });
  #status = el('p', { id: 'fit-status' });
  #refusal = el('p', { id: 'fit-refusal', class: 'refusal', role: 'alert' });
  #estimates = el('div', { id: 'fit-estimates', class: 'fit-findings' });
  #check = el('div', { id: 'fit-check', class: 'fit-findings' });
  #body = el('div', { id: 'fit' });

  /**
   * @param {Dashboard} app
   * @param {Config} config
   * @param {Wishes} wishes
   */
  constructor(app, config, wishes) {
    this.#app = app;
    this.#config = config;
    this.#wishes = wishes;
    if (wishes.filter >= config.current.filters.length) wishes.filter = 0;
  }

  open() {
    const { current, filters, has_truth: twin } = this.#config;
    const menu = el('select', { id: 'fit-filter', onchange: () => {
      this.#wishes.filter = menu.selectedIndex;
      this.#load();
    } }, current.filters.map((_, i) => el('option', { selected: i === this.#wishes.filter }, filters[i].label)));
    const readings = twin ? 'The readings of this run’s truth are held fixed, and the filter’s idea of each setting varies.' : 'The fit looks for the values that make your readings most likely.';
    this.#estimates.append(el('p', { class: 'help' }, `Tick the settings to estimate. ${readings}`));
    this.#body.append(
      el('div', { class: 'fit-part order' }, el('h3', null, 'Settings to fit'), this.#choices,
        el('label', { class: 'field', hidden: current.filters.length < 2, help: 'The filter whose likelihood is maximised.' }, 'Filter', menu), this.#start),
      el('div', { class: 'fit-part', tabindex: 0, role: 'group', 'aria-label': 'Estimates' }, el('h3', null, 'Estimates'),
        el('div', { class: 'outcome' }, this.#status, this.#apply), this.#bar, this.#refusal, this.#estimates),
      el('div', { class: 'fit-part', tabindex: 0, role: 'group', 'aria-label': 'Check of the model' }, el('h3', null, 'Does the model fit?'), this.#check));
    showDialog('Fit to the readings', this.#body);
    const dialog = this.#body.closest('dialog');
    dialog?.setAttribute('closedby', 'closerequest'); // a stray click must not end a long fit
    dialog?.addEventListener('close', () => this.#abort.abort());
    this.#load();
  }

  /** Lists the settings, and checks the model as it stands. */
  async #load() {
    const signal = this.#begin(false);
    try {
      this.#offer = await (await request(`api/fit/settings?filter=${this.#wishes.filter}`, this.#config.current, signal)).json();
    } catch (error) {
      if (!signal.aborted) setText(this.#refusal, sentence(/** @type {Refusal} */ (error).message));
    }
    if (signal.aborted || !this.#offer) return;
    this.#choices.replaceChildren(...choiceList(this.#offer, this.#wishes.chosen, () => this.#refresh()));
    this.#run([]);
  }

  /**
   * Ends the request under way, and gives the signal for the next.
   * @param {boolean} fitting
   */
  #begin(fitting) {
    this.#abort.abort();
    this.#abort = new AbortController();
    this.#fitting = fitting;
    setText(this.#refusal, '');
    this.#refresh();
    return this.#abort.signal;
  }

  /** @param {string[]} keys With none, the model is only checked. */
  async #run(keys) {
    const signal = this.#begin(keys.length > 0);
    if (keys.length === 0) {
      if (this.#result?.keys.length) this.#estimates.replaceChildren();
      this.#result = null;
      this.#check.replaceChildren(el('p', { class: 'help' }, 'Running the filter over the readings…'));
      this.#refresh();
    }
    this.#bar.value = 0;
    setText(this.#status, this.#fitting ? 'Waiting for the server…' : '');
    const onProgress = (/** @type {Progress} */ progress) => this.#fitting && this.#showProgress(progress);
    const { result, error } = await runFit(this.#config.current, { keys, filter: this.#wishes.filter, signal, onProgress });
    if (signal.aborted) return;
    this.#fitting = false;
    setText(this.#refusal, sentence(error?.message));
    if (result) {
      this.#result = result;
      if (keys.length > 0) this.#estimates.replaceChildren(...estimates(result));
      this.#check.replaceChildren(...verdict(result, this.#config.calendar));
    }
    this.#rest();
    if (keys.length > 0) this.#status.scrollIntoView({ block: 'nearest' });
  }

  /** @param {Progress} progress */
  #showProgress({ profile, done, runs, log_likelihood: best }) {
    this.#bar.value = Math.max(this.#bar.value, done);
    const label = this.#offer?.settings.find(({ key }) => key === profile)?.label;
    const stage = label ? `Finding the interval of ${label}` : `Searching${best === null ? '' : `: best so far ${likelihoodText(best)}`}`;
    setText(this.#status, `${stage} · ${runs} runs`);
  }

  #cancel() {
    this.#begin(false);
    this.#rest();
    setText(this.#status, 'The fit was cancelled.');
  }

  /** Shows the latest result again, once nothing is under way. */
  #rest() {
    setText(this.#status, this.#result ? summary(this.#result) : '');
    if (!this.#result) this.#check.replaceChildren();
    this.#refresh();
  }

  #refresh() {
    const fitting = this.#fitting;
    setText(this.#start, fitting ? 'Cancel' : 'Fit');
    this.#start.disabled = !fitting && (!this.#offer || this.#wishes.chosen.size === 0);
    this.#start.classList.toggle('primary', !fitting);
    this.#choices.disabled = fitting;
    this.#bar.hidden = !fitting;
    this.#apply.hidden = fitting || !this.#result?.keys.length;
    this.#body.classList.toggle('fitting', fitting);
  }

  async #applyResult() {
    const fitted = Object.values(this.#result?.parameters ?? {});
    const applied = this.#app.edit((experiment) => {
      for (const { paths, rounded } of fitted) paths.forEach((path) => store(experiment, path, rounded));
    });
    try {
      await applied;
    } catch (error) {
      setText(this.#refusal, sentence(/** @type {Refusal} */ (error).message));
      return;
    }
    this.#body.closest('dialog')?.close();
    const shared = this.#config.has_truth && fitted.some(({ truth, paths }) => truth !== undefined && paths[0][1] !== 'filter_params');
    this.#app.toast(`The run has restarted with the fitted values.${shared ? ' The truth shares the noise settings, so it has changed too.' : ''}`);
  }
}

/**
 * A path is a list, since a column's name may hold a dot.
 * @param {any} node
 * @param {string[]} path
 * @param {number} value
 */
function store(node, [key, ...rest], value) {
  if (rest.length > 0) store((node[key] ??= {}), rest, value);
  else node[key] = value;
}
