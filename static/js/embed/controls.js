// The controls that an embedded page can offer.
import { byId } from '../dom.js';

/** By their names in an address. Each is an element of the transport bar. */
export const playbackControls = [
  { name: 'play', id: 'play', title: 'Play' },
  { name: 'step', id: 'step', title: 'Step' },
  { name: 'phase', id: 'phase', title: 'Next phase' },
  { name: 'timeline', id: 'timeline', title: 'Timeline' },
  { name: 'speed', id: 'speed', title: 'Speed' },
  { name: 'kick', id: 'kick', title: 'Kick' },
  { name: 'restart', id: 'restart', title: 'Restart' },
  { name: 'reseed', id: 'reseed', title: 'Reseed' },
];

/** The picture's own buttons and menus. */
export const pictureControls = { name: 'options', title: 'Picture’s options' };

/** @returns {{path: string, label: string, owner: string, field: HTMLElement}[]} The side panel's settings. A filter's have its name as their owner. */
export function panelSettings() {
  const fields = /** @type {NodeListOf<HTMLElement>} */ (byId('settings').querySelectorAll('.field[data-path]'));
  return [...fields].map((field) => ({
    path: field.dataset.path ?? '',
    label: field.querySelector('label')?.firstChild?.textContent ?? '',
    owner: field.closest('.filter')?.querySelector('h2')?.textContent ?? '',
    field,
  }));
}
