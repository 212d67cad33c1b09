// The dialog that shows what was read from a table, asks what the table leaves open, and runs the filters on it.
import { describeModel } from '../catalog.js';
import { byId, el, syncChildren } from '../dom.js';
import { sentence } from '../format.js';
import { Form } from '../panel/form.js';
import { showDialog } from '../shell/dialog.js';
import { draftOf, startAdapted } from './adapt.js';
import { Plan } from './data-plan.js';
import { previewTable } from './data-preview.js';
import { answeredQuestions, missingCodes, openQuestion } from './data-questions.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Refusal} from '../types.js' */

/**
 * @param {Dashboard} app
 * @param {Blob} file
 * @param {string} [name] Left out for the table that the run has already.
 */
export async function importTable(app, file, name) {
  const { config } = app.session;
  if (!config) return app.toast('Wait until the page has connected, then try again.');
  const plan = new Plan(file, draftOf(app), config.layout);
  const title = name ?? 'Your data';
  try {
    await plan.open(name === undefined);
  } catch (error) {
    return showDialog(`${title} was not read`,
      el('p', { class: 'refusal' }, sentence(/** @type {Refusal} */ (error).message)),
      el('p', { class: 'help' }, 'Filterscope reads tables of numbers saved as CSV, as other plain text, or as an .xlsx workbook. The run on the page is unchanged.'));
  }
  document.getElementById('data-import')?.closest('dialog')?.close();
  const { model } = config.current;
  const modelTitle = describeModel(app.catalog, model)?.title ?? `The equations for ${plan.variables.slice(0, 4).join(', ')}${plan.variables.length > 4 ? ', …' : ''}`;
  const form = new ImportForm(app, plan, modelTitle);
  showDialog(title, form.element);
  form.focusNext();
}

class ImportForm {
  element = el('div', { id: 'data-import' });
  #form;
  #plan;
  #modelTitle;
  /** Why the latest reading or start failed. */
  #refusal = '';
  /** Readings take turns, so that the preview shown is that of the latest choices. */
  #reading = Promise.resolve();

  /**
   * @param {Dashboard} app
   * @param {Plan} plan
   * @param {string} modelTitle
   */
  constructor(app, plan, modelTitle) {
    this.#form = new Form(app);
    this.#plan = plan;
    this.#modelTitle = modelTitle;
    this.#render();
  }

  /** Goes to the open question, or else to the button that runs. */
  focusNext() {
    /** @type {HTMLElement | null} */ (this.element.querySelector('.question button, #run-data'))?.focus();
  }

  /** @param {() => unknown} change */
  #choose(change) {
    return (this.#reading = this.#reading.then(async () => {
      this.#refusal = await Promise.resolve(change()).then(() => this.#plan.read()).then(() => '', (/** @type {Refusal} */ { message }) => sentence(message));
      this.#render();
    }));
  }

  async #run() {
    await this.#reading;
    const { app } = this.#form;
    const { span } = this.#plan.preview;
    if (!span || this.element.querySelector('[aria-invalid="true"]')) return;
    try {
      const experiment = this.#plan.experiment(span);
      const { smooth } = this.#plan;
      for (const filter of experiment.filters) {
        if (smooth !== undefined && this.#canSmooth(filter)) filter.lag = smooth ? 'all' : 0;
      }
      await startAdapted(app, experiment);
      this.element.closest('dialog')?.close();
      app.showPage('live');
      app.showView(app.session.config?.sensors.direct ? 'variables' : 'sensors');
      app.reveal(app.slot('data'));
      byId('stage').scrollIntoView({ block: 'nearest' }); // on a phone the panel lies below the picture
    } catch (error) {
      const { path, message } = /** @type {Refusal} */ (error);
      this.#refusal = path ? `${path}: ${message}` : sentence(message);
      this.#render();
    }
  }

  #render() {
    const form = this.#form;
    const plan = this.#plan;
    const { span, notes, problem } = plan.preview;
    const choose = (/** @type {() => unknown} */ change) => this.#choose(change);
    const asked = plan.preview.answers !== undefined;
    const unused = !asked && plan.targets.size === 0 && 'Choose at least one column of measurements.';
    const refusal = this.#refusal || (!asked && sentence(problem?.message)) || unused;
    const extent = span ? `${span.rows.toLocaleString('en')} ${span.rows === 1 ? 'row' : 'rows'}, from ${span.first} to ${span.last}.` : '';
    const vast = plan.vastSteps > 0 && `The model on the page would take ${Math.round(plan.vastSteps).toLocaleString('en')} steps to cross this table. Choose a longer unit of time, or a random walk, or lengthen the model’s time step first.`;
    form.render(() => {
      const run = form.keep('run', () => el('button', { type: 'button', id: 'run-data', class: 'button primary', onclick: () => this.#run() }, 'Run the filters'));
      run.disabled = !span || Boolean(unused);
      syncChildren(this.element, [
        extent !== '' && form.keep(extent, () => el('p', null, extent)),
        form.keep(`notes ${notes}`, () => el('ul', { class: 'reading-notes' }, notes.map((note) => el('li', null, note)))),
        previewTable(form, plan, choose),
        openQuestion(form, plan, (change) => choose(change).then(() => this.focusNext())),
        vast !== false && form.keep(vast, () => el('p', { class: 'refusal', role: 'alert' }, vast)),
        refusal ? form.keep(refusal, () => el('p', { class: 'refusal', role: 'alert' }, refusal)) : null,
        form.box('settings', 'import-settings', [this.#model(), ...answeredQuestions(form, plan, choose), missingCodes(form, plan, choose), this.#smoothing(), this.#recentre()]),
        form.box('actions', 'dialog-actions', [form.note(plan.walks
          ? 'Needs no equations: the walks and the error variances are fitted to the data. You can edit both afterwards.'
          : 'The filters and the time step stay as they are on the page.'), run]),
      ]);
    });
  }

  #model() {
    return this.#form.choice({ name: 'model', label: 'Model', help: 'The equations that the filters use between measurements.' },
      [{ value: 'walks', text: 'A random walk for each column' }, { value: 'page', text: this.#modelTitle }],
      this.#plan.walks ? 'walks' : 'page', (choice) => this.#choose(() => this.#plan.chooseWalks(choice === 'walks')));
  }

  /** A variational method's lag is its window, and cannot be the whole record. @param {{method: string}} filter */
  #canSmooth({ method }) {
    const { params } = this.#form.app.catalog.filters.find(({ name }) => name === method) ?? {};
    return Boolean(params?.some(({ name, choices }) => name === 'lag' && choices?.includes('all')));
  }

  #smoothing() {
    const plan = this.#plan;
    const able = plan.filters.filter((filter) => this.#canSmooth(filter));
    return able.length > 0 && this.#form.choice(
      { name: 'smooth', label: 'Estimate from', help: 'A filter knows only the rows so far. Smoothing goes back and revises each estimate with all later rows too.' },
      [{ value: 'past', text: 'The rows so far' }, { value: 'all', text: 'The whole record (smoothing)' }],
      plan.smooth ?? able.every(({ lag }) => lag === 'all') ? 'all' : 'past', (choice) => (plan.smooth = choice === 'all'));
  }

  #recentre() {
    const plan = this.#plan;
    return plan.surprises.length > 0 && this.#form.choice(
      { name: 'recentre', label: 'First guess', help: 'The model’s first guess is far from where these data begin.' },
      [{ value: 'data', text: 'Move it to the first values' }, { value: 'model', text: 'Keep the model’s' }],
      plan.recentre ? 'data' : 'model', (choice) => (plan.recentre = choice === 'data'));
  }
}
