// The controls of a view's toolbar. Each one reads and writes a key of the view's options,
// which live in the view's module and so outlast a restart of the run.
import { el, segmented } from '../../dom.js';

/** @import { Surface } from './surface.js' */

/** What each choice was before it was borrowed; null while none is. @type {Map<object, Record<string, string>> | null} */
let borrowed = null;
/** Each brings a control that is showing in line with its option. @type {Set<() => void>} */
const refreshers = new Set();

/** Notes every choice that changes from now on, for returnChoices. */
export function borrowChoices() {
  borrowed ??= new Map();
}

/** Puts the choices of every view back as they were at borrowChoices. */
export function returnChoices() {
  for (const [options, before] of borrowed ?? []) Object.assign(options, before);
  borrowed = null;
  for (const refresh of refreshers) refresh();
}

/**
 * Adds a row of buttons of which one is pressed.
 * @template {string} K
 * @param {Surface} surface @param {string} label @param {Record<K, string>} options @param {K} key
 * @param {Record<string, [string, string]>} choices The title and help of each value.
 * @param {() => void} [changed]
 */
export function addChoice(surface, label, options, key, choices, changed) {
  const entries = Object.entries(choices).map(([value, [text, help]]) => ({ value, text, help }));
  let shown = options[key];
  const control = segmented(label, entries, shown, (value) => {
    borrowed?.set(options, { [key]: options[key], ...borrowed.get(options) });
    options[key] = value;
    show();
  });
  function show() {
    if (!(options[key] in choices)) options[key] = entries[0].value;
    shown = options[key];
    control.setValue(shown);
    changed?.();
    surface.invalidate();
  }
  const refresh = () => void (options[key] !== shown && show());
  refreshers.add(refresh);
  surface.cleanups.push(() => refreshers.delete(refresh));
  surface.toolbar.append(control);
  return control;
}

/** Adds the choice between one panel and a panel for each filter. @param {Surface} surface @param {{layout: string}} options */
export function addLayoutChoice(surface, options) {
  if ((surface.app.session.config?.filters.length ?? 0) < 2) return;
  addChoice(surface, 'Arrangement of the filters', options, 'layout', {
    together: ['Overlaid', 'Draw all filters in one picture.'],
    apart: ['Side by side', 'Give each filter a panel, all on the same scale.'],
  });
}

/** @param {Surface} surface @param {string} name @param {string} title @param {() => void} pressed */
export function addButton(surface, name, title, pressed) {
  const button = el('button', { type: 'button', class: 'button small', 'data-action': name }, title);
  button.addEventListener('click', () => {
    pressed();
    surface.invalidate();
  });
  surface.toolbar.append(button);
  return button;
}

/**
 * Adds a labelled menu whose values are whole numbers.
 * @param {Surface} surface @param {string} name @param {string} label
 * @param {[number, string][]} entries @param {(value: number) => void} chosen
 */
export function addMenu(surface, name, label, entries, chosen) {
  const items = entries.map(([value, title]) => el('option', { value: String(value) }, title));
  const menu = el('select', { 'data-menu': name }, items);
  menu.addEventListener('change', () => {
    chosen(Number(menu.value));
    surface.invalidate();
  });
  surface.toolbar.append(el('label', { class: 'view-menu' }, el('span', {}, label), menu));
  return menu;
}

/** Shows a value in a menu, unless it shows it already. @param {HTMLSelectElement} menu @param {number} value */
export function showInMenu(menu, value) {
  if (menu.dataset.shown !== String(value)) menu.value = menu.dataset.shown = String(value);
}
