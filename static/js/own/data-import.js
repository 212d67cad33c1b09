// The dialog that shows what was read from a table, asks what the table leaves open, and runs the filters on it.
import { byId, el, syncChildren } from '../dom.js';
import { sentence } from '../format.js';
import { Form } from '../panel/form.js';
import { showDialog } from '../shell/dialog.js';
import { draftOf, startAdapted } from './adapt.js';
import { Plan } from './data-plan.js';
import { previewTable } from './data-preview.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Refusal} from '../types.js' */
/** @import {Option} from './data-plan.js' */

/** What a file may leave open. @type {{option: Option, label: string, question: string, answers: string[][]}[]} */
const questions = [
  {
    option: 'date_order', label: 'Date order', question: 'Which comes first in these dates?',
    answers: [['day-first', 'Day first'], ['month-first', 'Month first'], ['year-first', 'Year first']],
  },
  {
    option: 'time_unit', label: 'One unit of time', question: 'How long is one unit of the model’s time?',
    answers: ['second', 'minute', 'hour', 'day', 'week', 'month', 'year'].map((unit) => [unit, `${unit === 'hour' ? 'An' : 'A'} ${unit}`]),
  },
  {
    option: 'decimal', label: 'Decimal mark', question: 'Which mark sets off the decimals?',
    answers: [['point', 'Point, as in 1,234.5'], ['comma', 'Comma, as in 1.234,5']],
  },
];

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
      el('p', { class: 'help' }, 'Filterscope reads CSV and TSV text with a column of times and a column for each sensor. The run on the page is unchanged.'));
  }
  document.getElementById('data-import')?.closest('dialog')?.close();
  const { model } = config.current;
  const modelTitle = app.catalog.models.find((known) => known.name === model.name)?.title ?? `The equations for ${plan.variables.slice(0, 4).join(', ')}${plan.variables.length > 4 ? ', …' : ''}`;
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
      change();
      this.#refusal = await this.#plan.read().then(() => '', (/** @type {Refusal} */ { message }) => sentence(message));
      this.#render();
    }));
  }

  async #run() {
    await this.#reading;
    const { app } = this.#form;
    const { span } = this.#plan.preview;
    if (!span || this.element.querySelector('[aria-invalid="true"]')) return;
    try {
      await startAdapted(app, this.#plan.experiment(span));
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
    const asked = questions.find(({ option }) => option === problem?.path);
    const unused = plan.targets.size === 0 && 'Choose at least one column of measurements.';
    const refusal = this.#refusal || (!asked && sentence(problem?.message)) || unused;
    const extent = span ? `${span.rows.toLocaleString('en')} ${span.rows === 1 ? 'row' : 'rows'}, from ${span.first} to ${span.last}.` : '';
    const account = [extent, ...notes].join(' ').trim();
    form.render(() => {
      const run = form.keep('run', () => el('button', { type: 'button', id: 'run-data', class: 'button primary', onclick: () => this.#run() }, 'Run the filters'));
      run.disabled = !span || Boolean(unused);
      syncChildren(this.element, [
        account !== '' && form.note(account),
        previewTable(form, plan, (change) => this.#choose(change)),
        asked && problem && this.#question(asked, problem),
        refusal ? form.keep(refusal, () => el('p', { class: 'refusal', role: 'alert' }, refusal)) : null,
        form.box('settings', 'import-settings', [this.#model(), ...this.#answers(), this.#recentre()]),
        form.box('actions', 'dialog-actions', [form.note(plan.walks
          ? 'Needs no equations: the walks and the error variances are fitted to the data. You can edit both afterwards.'
          : 'The filters and the time step stay as they are on the page.'), run]),
      ]);
    });
  }

  /**
   * @param {typeof questions[number]} asked
   * @param {Refusal} problem
   */
  #question({ option, question, answers }, { message }) {
    // The server's advice names a key of the experiment file, for which the buttons stand here.
    const cause = sentence(message.replace(new RegExp(`(, so say .*|[;:] (or )?set ${option}.*)$`), ''));
    const offered = answers.filter(([value]) => !message.includes(`set ${option}`) || message.includes(value));
    /** @param {string} value */
    const answer = (value) => this.#choose(() => (this.#plan.options[option] = value)).then(() => this.focusNext());
    return this.#form.keep(message, () => el('div', { class: 'question', role: 'group', 'aria-label': question },
      el('p', { role: 'alert' }, el('strong', null, question), ' ', cause),
      el('div', { class: 'chips' }, offered.map(([value, text]) => el('button', { type: 'button', class: 'button', 'data-answer': value, onclick: () => answer(value) }, text)))));
  }

  #model() {
    return this.#form.choice({ name: 'model', label: 'Model', help: 'The equations that the filters use between measurements.' },
      [{ value: 'walks', text: 'A random walk for each column' }, { value: 'page', text: this.#modelTitle }],
      this.#plan.walks ? 'walks' : 'page', (choice) => this.#choose(() => this.#plan.useWalks(choice === 'walks')));
  }

  /** The questions that have been answered, so that an answer can be changed. */
  #answers() {
    const { options } = this.#plan;
    return questions.filter(({ option }) => options[option]).map(({ option, label, question, answers }) =>
      this.#form.choice({ name: option, label, help: question }, answers.map(([value, text]) => ({ value, text })), options[option] ?? '',
        (value) => this.#choose(() => (options[option] = value))));
  }

  #recentre() {
    const plan = this.#plan;
    return plan.surprises.length > 0 && this.#form.choice(
      { name: 'recentre', label: 'First guess', help: 'The model’s first guess is far from where these data begin.' },
      [{ value: 'data', text: 'Move it to the first values' }, { value: 'model', text: 'Keep the model’s' }],
      plan.recentre ? 'data' : 'model', (choice) => (plan.recentre = choice === 'data'));
  }
}
