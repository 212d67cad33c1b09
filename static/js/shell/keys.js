import { byId, el } from '../dom.js';
import { showDialog } from './dialog.js';
import { isPresenting } from './presentation.js';
import { nudgeSpeed } from './transport.js';

/** @import {Dashboard} from '../app.js' */

/** @param {string} id */
const press = (id) => () => byId(id).click();

/** @type {{keys: string[], shown?: string, text: string, act(key: string): void}[]} */
const shortcuts = [
  { keys: [' '], shown: 'Space', text: 'Play or pause', act: press('play') },
  { keys: ['.'], text: 'One time step', act: press('step') },
  { keys: ['n'], text: 'Next phase: forecast, observation, analysis', act: press('phase') },
  { keys: ['[', ']'], text: 'Slower, faster', act: (key) => nudgeSpeed(key === '[' ? -1 : 1) },
  { keys: ['k'], text: 'Kick the truth', act: press('kick') },
  { keys: ['r'], text: 'Restart', act: press('restart') },
  { keys: ['s'], text: 'Restart with another seed', act: press('reseed') },
  { keys: [...'123456789'], shown: '1–9', text: 'Choose a view', act: (key) => byId('views').querySelectorAll('button')[Number(key) - 1]?.click() },
  { keys: ['p'], text: 'Presentation mode', act: press('present') },
  { keys: ['t'], text: 'Light or dark', act: press('theme') },
  { keys: ['?'], text: 'This list', act: press('keys') },
];

/** @param {Dashboard} app */
export function mountKeys(app) {
  byId('keys').addEventListener('click', () => showDialog('Keyboard shortcuts',
    el('dl', { class: 'shortcuts' }, shortcuts.flatMap(({ keys, shown, text }) => [
      el('dt', null, (shown ? [shown] : keys).map((key) => el('kbd', null, key.length === 1 ? key.toUpperCase() : key))),
      el('dd', null, text),
    ])),
    el('p', { class: 'help' }, `Filterscope ${app.catalog.version}`)));

  // After a mouse click, Space should play or pause, not press that button again.
  let focusedByPointer = false;
  addEventListener('pointerdown', () => (focusedByPointer = true));

  addEventListener('keydown', (event) => {
    const { target } = event;
    if (event.key === 'Tab') focusedByPointer = false;
    // AltGr, which types brackets on many keyboards, reports both Ctrl and Alt.
    const chord = event.metaKey || (event.ctrlKey && !event.altKey) || (event.altKey && /^[a-z\d]$/i.test(event.key));
    if (event.defaultPrevented || chord || app.page !== 'live' || !(target instanceof Element)) return;
    if (target.closest('dialog, [popover], select, textarea, [contenteditable], input:not([type="range"])')) return;
    if (event.key === 'Escape' && isPresenting()) byId('leave-presentation').click();
    if (event.key === ' ' && target.closest('button, summary, a') && !focusedByPointer) return;
    const key = event.key.toLowerCase();
    const shortcut = shortcuts.find(({ keys }) => keys.includes(key));
    if (!shortcut) return;
    event.preventDefault();
    if (!event.repeat || key === '.') shortcut.act(key);
  });
}
