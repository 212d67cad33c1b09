// The controls of a view's toolbar. Each one reads and writes a key of the view's options,
// which live in the view's module and so outlast a restart of the run.
import { el, segmented } from '../../dom.js';

/** @import { Surface } from './surface.js' */

/**
 * Adds a row of buttons of which one is pressed.
 * @template {string} K
 * @param {Surface} surface @param {string} label @param {Record<K, string>} options @param {K} key
 * @param {Record<string, [string, string]>} choices The title and help of each value.
 * @param {() => void} [changed]
 */
export function addChoice(surface, label, options, key, choices, changed) {
  const entries = Object.entries(choices).map(([value, [text, help]]) => ({ value, text, help }));
  const control = segmented(label, entries, options[key], (value) => {
    options[key] = value;
    changed?.();
    surface.invalidate();
  });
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
