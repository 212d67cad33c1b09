// The dialog in which sensors are typed. The server checks and typesets them at every pause.
import { el, iconButton, segmented, uniqueId } from '../dom.js';
import { sentence, variableName } from '../format.js';
import { request } from '../http.js';
import { showDialog } from '../shell/dialog.js';
import { draftOf, startAdapted } from './adapt.js';
import { mathBox } from './math-box.js';
import { addSensor, adoptSensors, draftSensors, removeSensor, sensorRow } from './sensor-draft.js';
import { laws, sensorEquation } from './sensor-spec.js';

/** @import {App, Config, Refusal, SensorReport} from '../types.js' */
/** @import {SensorDraft, SensorRow} from './sensor-draft.js' */

const typingPause = 250; // ms

/** Each key's label, example and help. @type {Record<string, string[]>} */
const captions = {
  name: ['Name', 'range', 'What its plot and its column are called.'],
  measures: ['Measures', 'hypot(x, y)', 'What it would read without error: a formula of the variables, the parameters and t.'],
  variance: ['Variance', '0.1^2', 'The square of a typical error: a number, or a formula of the state or of a column.'],
  dof: ['Degrees of freedom', '4', 'Above 2. The fewer, the more outliers.'],
  dispersion: ['or dispersion k', '10', 'Gives the variance mean + mean²/k.'],
  log_variance: ['or variance of the log', '0.04', 'The variance of the reading’s logarithm. What it measures is then the median.'],
  period: ['Period', 'None', 'For an angle: 2*pi, or 360.'],
  column: ['Column', 'Its name', 'The column of your table that it reads.'],
};

/** What was typed but not run comes back when the editor reopens on the same sensors. @type {{opened: string, draft: SensorDraft} | null} */
let unsent = null;

/** @param {App} app */
export function editSensors(app) {
  const { config } = app.session;
  if (config) showDialog('Your sensors', new SensorsEditor(app, config).element);
}

class SensorsEditor {
  #app;
  #config;
  #draft;
  #fields = el('div', { class: 'sensor-fields' });
  #preview = mathBox('The sensors as they were read');
  #verdict = el('div', { class: 'verdict', role: 'status' });
  #timer = 0;
  #checks = 0;

  /** @param {App} app @param {Config} config */
  constructor(app, config) {
    this.#app = app;
    this.#config = config;
    const fresh = draftSensors(config.current.observations, config.layout);
    const opened = JSON.stringify([fresh, config.layout]);
    if (unsent?.opened !== opened) unsent = { opened, draft: fresh };
    this.#draft = unsent.draft;

    const form = segmented('How the sensors are given', [
      { value: 'named', text: 'Named sensors', help: 'Each has a formula and a law of its own.' },
      { value: 'network', text: 'One formula for all', help: 'Every sensor of the network applies the same formula to its variable, or to its row of a matrix.' },
    ], this.#draft.form, (choice) => this.#restructure(() => (this.#draft.form = choice)));
    this.element = el('div', { id: 'sensors-editor', oninput: () => this.#checkSoon(), onkeydown: (/** @type {KeyboardEvent} */ event) => {
      if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) this.#run();
    } }, form, this.#fields, this.#preview, this.#verdict, el('div', { class: 'dialog-actions' },
      el('button', { type: 'button', id: 'plain-sensors', class: 'button', help: 'Go back to reading the variables themselves, with Gaussian noise.', onclick: () => this.#simplify() }, 'Plain sensors'),
      el('span', { class: 'help' }, 'Ctrl+Enter'),
      el('button', { type: 'button', id: 'run-sensors', class: 'button primary', onclick: () => this.#run() }, 'Run')));
    this.#restructure(() => {});
  }

  /** Makes a change that adds or removes fields. @param {() => unknown} change @param {string} [focus] A selector. */
  #restructure(change, focus) {
    change();
    const draft = this.#draft;
    const spatial = this.#config.layout.geometry !== 'point';
    const add = () => this.#restructure(() => addSensor(draft), '.sensor:last-of-type input');
    this.#fields.replaceChildren(...(draft.form === 'named' ? draft.named.map((row, i) => this.#sensor(row, i)) : this.#network()),
      el('p', { class: 'sensor-extras' },
        draft.form === 'named' && el('button', { type: 'button', id: 'add-sensor', class: 'button small', onclick: add }, 'Add a sensor'),
        field(draft, 'correlation', ['Correlation of the errors', spatial ? 'None, or a length such as 2' : 'None, or rows such as 1 0.5; 0.5 1',
          `A matrix over the sensors in their order, with ; between its rows${spatial ? ', or a length in sites' : ''}.`])),
      el('p', { class: 'help' }, this.#vocabulary()));
    /** @type {HTMLElement | null} */ (focus ? this.#fields.querySelector(focus) : null)?.focus();
    this.#check();
  }

  #vocabulary() {
    const { layout, current: { model }, has_truth: twin } = this.#config;
    let variables = layout.names?.slice(0, 12).join(', ') ?? `${variableName(layout, 0)} to ${variableName(layout, layout.size - 1)}`;
    if (this.#draft.form === 'network') variables = `x for what the sensor reads${layout.geometry === 'point' ? '' : ', x[-1] and x[1] for its neighbours'}`;
    const others = [...Object.keys(model.params ?? {}).filter((name) => typeof model.params[name] === 'number'), ...Object.keys(model.let ?? {})].slice(0, 12);
    return `Formulas can use ${[variables, ...others.filter((name) => !layout.names?.includes(name))].join(', ')}${twin ? '' : ', your table’s columns'} and t.`;
  }

  /** @param {SensorRow} row @param {number} place */
  #sensor(row, place) {
    const { named } = this.#draft;
    const remove = iconButton('close', 'Remove this sensor', 'Remove this sensor.', () => this.#restructure(() => removeSensor(this.#draft, place), '#add-sensor'));
    remove.disabled = named.length === 1;
    return el('div', { class: 'sensor', role: 'group', 'aria-label': `Sensor ${place + 1}` },
      el('div', null, field(row, 'name'), !this.#config.has_truth && field(row, 'column'), this.#formulas(row, place)), remove);
  }

  #network() {
    const draft = this.#draft;
    const caption = ['Matrix H', 'None: each sensor reads a variable', `One row of ${this.#config.layout.size - (this.#config.layout.estimated ?? 0)} numbers for each sensor. Then x is that row times the state.`];
    return [el('div', { class: 'sensor', role: 'group', 'aria-label': 'Every sensor' }, el('div', null, this.#formulas(draft.network, 0), field(draft, 'matrix', caption)))];
  }

  /** @param {SensorRow} row @param {number} place */
  #formulas(row, place) {
    const menu = el('select', { id: uniqueId(), 'data-key': 'law', help: 'How readings scatter about what is measured.', onchange: () => {
      this.#restructure(() => (row.law = menu.value), `.sensor:nth-of-type(${place + 1}) select`);
    } }, Object.entries(laws).map(([value, { title }]) => el('option', { value, selected: value === row.law }, title)));
    return [field(row, 'measures'), el('span', { class: 'entry', 'data-for': 'law' }, el('label', { for: menu.id }, 'Law'), menu), ...laws[row.law].keys.map((key) => field(row, key))];
  }

  #simplify() {
    const { current: { observations }, layout } = this.#config;
    const network = sensorRow({ measures: 'x', variance: observations.variance });
    const plain = { ...draftSensors(observations, layout), network, matrix: '', correlation: '' };
    return this.#run({ ...plain, form: 'network' });
  }

  /** @param {SensorDraft} draft */
  #experiment(draft) {
    const experiment = draftOf(this.#app);
    delete experiment.preset;
    adoptSensors(experiment, draft);
    return experiment;
  }

  #checkSoon() {
    clearTimeout(this.#timer);
    this.#checks++; // an answer that is on its way is about older text
    this.#verdict.setAttribute('aria-busy', 'true');
    this.#timer = setTimeout(() => this.#check(), typingPause);
  }

  async #check() {
    clearTimeout(this.#timer);
    const turn = ++this.#checks;
    this.#verdict.setAttribute('aria-busy', 'true');
    try {
      const response = await request('api/resolve', { ...this.#experiment(this.#draft), filters: [], reference: null });
      /** @type {{sensors: SensorReport, notes: string[]}} */
      const { sensors, notes } = await response.json();
      if (turn !== this.#checks) return;
      this.#point('');
      this.#verdict.removeAttribute('aria-busy');
      this.#preview.hidden = sensors.formulas.length === 0;
      this.#preview.show(sensors.formulas.map(sensorEquation));
      const warning = notes.find((note) => /^(Each s|S)ensor /.test(note));
      this.#verdict.replaceChildren(warning ? el('p', { class: 'help' }, warning) : el('p', { class: 'accepted' },
        sensors.linear ? 'Linear in the state, so the Kalman and low-rank filters take them as they are.' : 'Nonlinear in the state, so the filters will differ.'));
    } catch (error) {
      if (turn === this.#checks) this.#refuse(/** @type {Refusal} */ (error));
    }
  }

  /**
   * Marks the field at a path, and no other.
   * @param {string} path
   * @returns {string} What to call it, or nothing if there is no such field.
   */
  #point(path) {
    const { form, named } = this.#draft;
    const [, name, key] = /^observations\.(?:sensors\.(.*)\.)?(\w+?)(?:\.\d+)*$/.exec(path) ?? [];
    const group = name === undefined ? this.#fields : this.#fields.querySelectorAll('.sensor')[named.findIndex((row) => row.name.trim() === name)];
    const faulty = name !== undefined || form === 'network' || key === 'correlation' ? group?.querySelector(`[data-key="${key}"]`) : null;
    for (const input of this.#fields.querySelectorAll('[data-key]')) input.setAttribute('aria-invalid', String(input === faulty));
    this.#preview.classList.remove('stale');
    return faulty ? [name, faulty.previousElementSibling?.textContent?.replace(/^or /, '')].filter(Boolean).join(' · ') : '';
  }

  /** @param {Refusal} refusal */
  #refuse({ path = '', message }) {
    const place = this.#point(path);
    this.#verdict.removeAttribute('aria-busy');
    this.#preview.classList.add('stale');
    this.#verdict.replaceChildren(el('p', { class: 'refusal' }, place && el('strong', null, `${place}: `), place ? message : sentence(message)));
  }

  async #run(draft = this.#draft) {
    clearTimeout(this.#timer);
    this.#checks++;
    try {
      await startAdapted(this.#app, this.#experiment(draft));
      unsent = null;
      this.element.closest('dialog')?.close();
    } catch (error) {
      this.#refuse(/** @type {Refusal} */ (error));
    }
  }
}

/**
 * A labelled box whose text is kept under a key.
 * @template {string} Key
 * @param {Record<Key, string>} texts
 * @param {Key} key
 * @param {string[]} [caption]
 */
function field(texts, key, [label, placeholder, help] = captions[key]) {
  const input = el(key === 'matrix' ? 'textarea' : 'input', {
    id: uniqueId(), 'data-key': key, placeholder, help, spellcheck: 'false', autocapitalize: 'off', autocomplete: 'off', autocorrect: 'off',
    oninput: () => (texts[key] = input.value),
  });
  input.value = texts[key];
  return el('span', { class: 'entry', 'data-for': key }, el('label', { for: input.id }, label), input);
}
