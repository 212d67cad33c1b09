// The side panel: a new study of the live experiment, and ready-made ones.
import { el, setText } from '../dom.js';
import { choiceField, numberField, parseNumber, textField } from '../fields.js';
import { sentence } from '../format.js';
import { request } from '../http.js';
import { draftOf } from '../own/adapt.js';
import { parseList, splitWords } from '../panel/lists.js';
import { suggest, variables } from './settings.js';

/** @import {App, Refusal, Spec, Value} from '../types.js' */
/** @import {Variable} from './settings.js' */
/** @import {Offer, Order} from './types.js' */

/** @type {Spec} */
const seedsSpec = { name: 'seeds', label: 'Seeds', kind: 'int', min: 1, max: 1000, slider: [1, 30], help: 'How many truths each setting is tried on: more give steadier medians, and take longer.' };

/**
 * One axis of the grid: a setting and its values.
 * @param {string} label
 * @param {boolean} optional
 * @param {() => void} onChange
 */
function axisPicker(label, optional, onChange) {
  /** @type {Variable[]} */
  let offered = [];
  let size = 0;
  const choice = choiceField({ name: 'setting', label, help: optional ? 'A second setting: every combination is run.' : 'The setting along the horizontal axis.' }, [], '', choose);
  const values = textField({ name: 'values', label: 'Values', help: 'The values to try, with commas between them.' }, '', () => void read());
  const select = /** @type {HTMLSelectElement} */ (choice.querySelector('select'));
  const box = /** @type {HTMLInputElement} */ (values.querySelector('input'));
  const chosen = () => offered.find(({ key }) => key === select.value);
  box.addEventListener('input', onChange);

  function choose() {
    const variable = chosen();
    values.hidden = !variable;
    values.setRefusal('');
    box.value = variable ? suggest(variable, size).join(', ') : '';
    onChange();
  }

  /** @returns {Value[]} */
  function read() {
    const kind = chosen()?.spec.kind;
    if (kind === 'float') return parseList(box.value);
    return kind === 'int' ? splitWords(box.value).map(parseNumber) : splitWords(box.value);
  }

  function count() {
    try {
      return read().length;
    } catch {
      return splitWords(box.value).length; // half-typed; leaving the box explains the fault
    }
  }

  return {
    element: el('div', { class: 'study-axis' }, choice, values),
    values,
    read,
    key: () => select.value,
    count,
    /** Keeps the choice and its values if that setting is still there. @type {(list: Variable[], variableCount: number, afresh: boolean) => void} */
    offer(list, variableCount, afresh) {
      const before = select.value;
      [offered, size] = [list, variableCount];
      select.replaceChildren(...(optional ? [el('option', { value: '' }, 'Nothing else')] : []), ...[...new Set(list.map(({ group }) => group))].map((group) =>
        el('optgroup', { label: group }, list.filter((variable) => variable.group === group).map(({ key, spec }) => el('option', { value: key }, spec.label)))));
      if (!afresh && list.some(({ key }) => key === before)) select.value = before;
      else {
        if (!optional && list.some(({ key }) => key === 'rank')) select.value = 'rank';
        choose();
      }
    },
  };
}

/**
 * @param {App} app
 * @param {(order: Order) => Promise<void>} start
 */
export function createForm(app, start) {
  let seeds = 5;
  let model = '';
  const subject = el('p', { class: 'help' });
  const total = el('p', { class: 'help' });
  const refusal = el('p', { class: 'refusal', role: 'alert' });
  const axes = [axisPicker('Vary', false, count), axisPicker('And', true, count)];
  const seedsField = numberField(seedsSpec, seeds, (value) => {
    seeds = value;
    count();
  });
  const run = el('button', { id: 'run-study', class: 'button primary', help: 'Run every filter at every value, under each seed.' }, 'Run study');
  const form = el('form', { onsubmit: submit }, el('h2', null, 'New study'), subject, axes.map(({ element }) => element), seedsField, el('div', { class: 'study-go' }, total, run), refusal);
  const offers = el('div', { class: 'study-offers' });

  function count() {
    const points = axes.reduce((product, axis) => product * (axis.key() ? axis.count() : 1), 1);
    setText(total, `${points} ${points === 1 ? 'setting' : 'settings'} × ${seeds} ${seeds === 1 ? 'seed' : 'seeds'}`);
  }

  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    const used = axes.filter((axis) => axis.key());
    for (const field of [seedsField, ...axes.map(({ values }) => values)]) field.setRefusal('');
    refusal.textContent = '';
    try {
      const vary = used.map((axis) => {
        try {
          return { [axis.key()]: axis.read() };
        } catch (error) {
          throw { path: `vary.${axis.key()}`, message: /** @type {Error} */ (error).message };
        }
      });
      await start({ body: { version: 1, experiment: draftOf(app), vary, seeds } });
    } catch (error) {
      const { path, message } = /** @type {Refusal} */ (error);
      const field = path === 'seeds' ? seedsField : used.findLast((axis) => path === `vary.${axis.key()}`)?.values;
      if (field) field.setRefusal(sentence(message));
      else refusal.textContent = sentence(message);
    }
  }

  /** @type {(title: string, kind: string, list: Offer[]) => Element[]} */
  const offerList = (title, kind, list) => (list.length === 0 ? [] : [
    el('h2', null, title),
    ...list.map((offer) => el('button', { type: 'button', 'data-study': offer.name, help: offer.help || null, onclick: () =>
      app.attempt(start({ query: `?${new URLSearchParams({ [kind]: offer.name })}` })),
    }, offer.title, kind === 'saved' && el('small', null, offer.name))),
  ]);

  return {
    element: el('section', { id: 'study-panel', class: 'card', 'aria-label': 'Choose a study' }, form, offers),
    /** Follows the live experiment. */
    refresh() {
      const now = draftOf(app);
      const name = app.catalog.presets.find((preset) => preset.name === now.preset)?.title ?? 'the live experiment';
      const labels = app.session.config?.filters.filter((filter) => !filter.reference).map((filter) => filter.method) ?? [];
      const titles = [...new Set(labels)].map((method) => app.catalog.filters.find((filter) => filter.name === method)?.title ?? method);
      setText(subject, `Starts from ${name}, as set on the Live page${titles.length > 0 ? `, with ${new Intl.ListFormat('en-GB').format(titles)}` : ''}.`);
      const list = variables(app.catalog, now);
      for (const axis of axes) axis.offer(list, app.session.config?.layout.size ?? Infinity, model !== `${now.preset} ${now.model.program ?? now.model.name}`);
      model = `${now.preset} ${now.model.program ?? now.model.name}`;
      count();
    },
    async listOffers() {
      /** @type {{builtin: Offer[], saved: Offer[]}} */
      const { builtin, saved } = await (await request('api/studies')).json();
      const groups = [...new Set(builtin.map(({ group = '' }) => group))];
      offers.replaceChildren(...offerList('Saved on the server', 'saved', saved),
        ...groups.flatMap((title) => offerList(title, 'builtin', builtin.filter(({ group }) => group === title))));
    },
  };
}
