// The list of settings to fit, each with bounds that show once it is ticked.
import { el } from '../dom.js';
import { formatNumber } from '../format.js';

/** @import {Offer, Tunable} from './types.js' */
/** @typedef {Map<string, [string, string]>} Chosen The typed bounds of each ticked key. */

/**
 * @param {Offer} offer
 * @param {Chosen} chosen Kept up to date.
 * @param {() => void} onChange
 */
export function choiceList({ settings, unlimited }, chosen, onChange) {
  for (const key of chosen.keys()) {
    if (!settings.some((setting) => setting.key === key)) chosen.delete(key);
  }
  const row = (/** @type {Tunable} */ setting) => choiceRow(setting, unlimited, chosen, onChange);
  const rare = settings.filter(({ advanced }) => advanced);
  return [
    ...settings.filter(({ advanced }) => !advanced).map(row),
    rare.length > 0 && el('details', { open: rare.some(({ key }) => chosen.has(key)) }, el('summary', null, 'More settings'), rare.map(row)),
  ].filter((element) => element !== false);
}

/**
 * Writes the choices as the server reads them.
 * @param {Chosen} chosen
 */
export function keysOf(chosen) {
  return [...chosen].map(([key, bounds]) => (bounds.join('') ? `${key}=${bounds.join(':').replaceAll('−', '-')}` : key));
}

/**
 * @param {Tunable} setting
 * @param {number} unlimited
 * @param {Chosen} chosen
 * @param {() => void} onChange
 */
function choiceRow({ key, label, value, min, max }, unlimited, chosen, onChange) {
  const [low, high] = [min, max].map((limit, end) => el('input', {
    type: 'text', 'aria-label': `${end ? 'Upper' : 'Lower'} bound of ${label}`, value: chosen.get(key)?.[end] ?? '', oninput: update,
    placeholder: Math.abs(limit) < unlimited ? formatNumber(limit) : 'any',
  }));
  const bounds = el('div', { class: 'bounds help', hidden: !chosen.has(key) }, 'from', low, 'to', high);
  const tick = el('input', { type: 'checkbox', 'data-key': key, checked: chosen.has(key), onchange: update });
  function update() {
    bounds.hidden = !tick.checked;
    if (tick.checked) chosen.set(key, [low.value.trim(), high.value.trim()]);
    else chosen.delete(key);
    onChange();
  }
  return el('div', { class: 'fit-choice' }, el('label', { title: key }, tick, el('span', null, label), el('span', { class: 'help' }, formatNumber(value, 4))), bounds);
}
