// Form controls for the settings that the catalog declares.
import { el, uniqueId } from './dom.js';
import { sentence } from './format.js';

/** @import {Spec} from './types.js' */
/** @typedef {Pick<Spec, 'name' | 'label' | 'symbol' | 'help'>} Caption */

/**
 * setValue shows a value from outside, unless the user is at work on the field
 * or it holds a refused entry.
 * @typedef {HTMLElement & {setValue(value: any): void, setRefusal(text: string): void}} Field
 */

/**
 * Takes a new value. If it throws or rejects, the message appears under the field.
 * @template T
 * @typedef {(value: T) => unknown} OnChange
 */

const sliderPositions = 200;
const dragInterval = 120; // ms between the values sent while a live slider moves

/**
 * Lays out a label, its control and a refusal, and sends changes one at a time,
 * skipping to the newest.
 * @template T
 * @param {Caption} caption
 * @param {HTMLElement} control
 * @param {OnChange<T>} onChange
 * @param {(value: any) => void} show
 * @param {HTMLInputElement} [slider]
 */
function assemble(caption, control, onChange, show, slider) {
  control.id = uniqueId();
  control.setAttribute('aria-description', caption.help);
  const refusal = el('p', { class: 'refusal', role: 'alert', hidden: true });
  const label = el('label', { for: control.id }, caption.label, caption.symbol && [' ', el('var', null, caption.symbol)]);
  const element = el('div', { class: 'field', 'data-name': caption.name, 'data-help': caption.help }, label, control, slider, refusal);

  /** @type {T[]} */
  let waiting = [];
  let sending = false;
  let editing = false;
  element.addEventListener('input', () => (editing = true));
  for (const type of ['change', 'focusout']) element.addEventListener(type, () => (editing = false));

  /** @param {string} text */
  function setRefusal(text) {
    refusal.textContent = text;
    refusal.hidden = !text;
    control.setAttribute('aria-invalid', String(Boolean(text)));
  }

  /** @param {T} value */
  async function submit(value) {
    waiting = [value];
    if (sending) return;
    sending = true;
    while (waiting.length > 0) {
      try {
        await onChange(waiting.splice(0)[0]);
        setRefusal('');
      } catch (error) {
        setRefusal(sentence(/** @type {Error} */ (error).message));
      }
      if (slider && editing) await new Promise((resolve) => setTimeout(resolve, dragInterval));
    }
    sending = false;
  }

  /** @param {any} value */
  function setValue(value) {
    if (!editing && !sending && refusal.hidden) show(value);
  }

  return { field: Object.assign(element, { setValue, setRefusal }), submit };
}

/**
 * Maps a slider's positions to round values, and back.
 * @param {Spec} spec
 */
function sliderScale(spec) {
  const [low, high] = spec.slider ?? [spec.min, spec.max];
  const whole = spec.kind === 'int';
  // A logarithmic slider that starts at zero covers four decades, with zero at its end stop.
  const floor = low > 0 ? low : high / 1e4;
  const positions = whole && !spec.log ? Math.min(high - low, 1000) : sliderPositions;
  const grain = 10 ** Math.floor(Math.log10((high - low) / positions));
  return {
    positions,
    /** @param {number} position */
    value(position) {
      const share = position / positions;
      if (!(share > 0)) return low;
      if (share >= 1) return high;
      const x = spec.log
        ? Number((floor * (high / floor) ** share).toPrecision(high / floor < 10 ? 3 : 2))
        : Number((Math.round((low + share * (high - low)) / grain) * grain).toPrecision(12));
      return Math.min(high, Math.max(low, whole ? Math.round(x) : x));
    },
    /** @param {number} x */
    position(x) {
      const share = spec.log ? Math.log(Math.max(x, floor) / floor) / Math.log(high / floor) : (x - low) / (high - low);
      return Math.round(positions * share) || 0;
    },
  };
}

/**
 * Reads a number as people type it, with a decimal comma or a typographic minus.
 * @param {string} text
 */
export function parseNumber(text) {
  const typed = text.trim().replaceAll('−', '-');
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(typed)) throw new Error(`“${typed}” can be read in two ways; write it without the comma`);
  const x = typed === '' ? NaN : Number(typed.replace(',', '.'));
  if (!Number.isFinite(x)) throw new Error(typed === '' ? 'enter a number' : `“${typed}” is not a number`);
  return x;
}

/**
 * A slider with a number box. A live setting reports while it is dragged, any other on release.
 * A setting that also takes a word, such as "all", has it at the slider's far end.
 * @param {Spec} spec
 * @param {number | string} value
 * @param {OnChange<any>} onChange
 * @returns {Field}
 */
export function numberField(spec, value, onChange) {
  const scale = sliderScale(spec);
  const [word] = spec.choices ?? [];
  const last = scale.positions + (word ? 1 : 0);
  const box = el('input', { type: 'text', class: 'number', inputmode: spec.min < 0 || word ? null : 'decimal', autocomplete: 'off', spellcheck: 'false' });
  const slider = el('input', { type: 'range', min: 0, max: last, step: 1, 'aria-label': `${spec.label} slider` });
  const sliderValue = () => (slider.valueAsNumber > scale.positions ? word : scale.value(slider.valueAsNumber));

  /** @param {number | string} x */
  function show(x) {
    box.value = typeof x === 'string' ? x : String(Number(x.toPrecision(Number.isInteger(x) ? 16 : 6)));
    if (sliderValue() !== x) slider.valueAsNumber = typeof x === 'string' ? last : Math.min(scale.position(x), scale.positions);
    slider.setAttribute('aria-valuetext', box.value);
    slider.style.setProperty('--filled', String(slider.valueAsNumber / last || 0));
  }

  const { field, submit } = assemble(spec, box, (/** @type {string} */ text) => {
    const x = text.trim().toLowerCase() === word ? word : parseNumber(text);
    if (box.value === text) show(x);
    return onChange(x);
  }, show, slider);

  slider.addEventListener('input', () => {
    show(sliderValue());
    if (spec.live) submit(box.value);
  });
  slider.addEventListener('change', () => spec.live || submit(box.value));
  box.addEventListener('change', () => submit(box.value));
  show(value);
  return field;
}

/**
 * @param {Caption} caption
 * @param {{value: string, text: string, group?: string, disabled?: boolean}[]} options
 * @param {string} value
 * @param {OnChange<string>} onChange
 * @returns {Field}
 */
export function choiceField(caption, options, value, onChange) {
  const select = el('select');
  for (const group of new Set(options.map((option) => option.group))) {
    const items = options.filter((option) => option.group === group).map((option) => el('option', { value: option.value, disabled: option.disabled }, option.text));
    select.append(...(group ? [el('optgroup', { label: group }, items)] : items));
  }
  const { field, submit } = assemble(caption, select, onChange, (chosen) => (select.value = chosen));
  select.addEventListener('change', () => submit(select.value));
  select.value = value;
  return field;
}

/**
 * @param {Caption} caption
 * @param {boolean} value
 * @param {OnChange<boolean>} onChange
 * @returns {Field}
 */
export function switchField(caption, value, onChange) {
  const box = el('input', { type: 'checkbox', role: 'switch', checked: value });
  const { field, submit } = assemble(caption, box, onChange, (on) => (box.checked = on));
  box.addEventListener('change', () => submit(box.checked));
  return field;
}

/**
 * @param {Caption & {placeholder?: string}} caption
 * @param {string} value
 * @param {OnChange<string>} onChange
 * @returns {Field}
 */
export function textField(caption, value, onChange) {
  const box = el('input', { type: 'text', value, placeholder: caption.placeholder, autocomplete: 'off', spellcheck: 'false' });
  const { field, submit } = assemble(caption, box, onChange, (text) => (box.value = text));
  box.addEventListener('change', () => submit(box.value));
  return field;
}
