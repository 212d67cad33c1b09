// "Update by hand": a dialog that sends an arrangement to the filters whenever it changes, and shows their updates.
import { el, icon, segmented, setText, syncChildren } from '../dom.js';
import { switchField, textField } from '../fields.js';
import { sentence } from '../format.js';
import { request } from '../http.js';
import { copyBox, showDialog } from '../shell/dialog.js';
import { onTheme, seriesStyle } from '../theme.js';
import { addressWith, readAddress, readNumber } from './address.js';
import { allowed, axis, errors, mostMembers, requestOf, starts } from './arrangement.js';
import { Editor } from './editor.js';
import { linkKey } from './entry.js';
import { patch } from './figure.js';
import { createKey } from './key.js';
import { numbersOf, Panel, samplers } from './panel.js';

/** @import {App, Refusal} from '../types.js' */
/** @import {Arrangement, Update} from './types.js' */

const addressInterval = 400; // ms; Safari refuses more than 100 changes in 30 s
const retryInterval = 2000;

/** It outlasts the dialog, so that a slip of the Escape key loses nothing. @type {Arrangement} */
const arrangement = { size: 1, seed: 1, ...structuredClone(starts[0].placed) };
/** The name of the start that it grew from, if any. */
let origin = starts[0].name;

/** @param {App} app @param {1 | 2} size */
export function open(app, size) {
  arrangement.size = size;
  history.pushState(null, '', addressWith(location.href, arrangement));
  new Board(app).open();
}

/** @param {App} app */
export function openLink(app) {
  if (document.getElementById('by-hand')) return;
  try {
    Object.assign(arrangement, readAddress(location.search));
  } catch (error) {
    showDialog('Update by hand', el('p', { role: 'alert' }, `This link does not open: ${/** @type {Error} */ (error).message}.`));
    return;
  }
  origin = '';
  new Board(app).open();
}

/**
 * Pauses the run behind the dialog, which would take time from the dragging.
 * @param {App} app
 * @returns {() => void} Lets it go on.
 */
function holdRun({ session }) {
  let held = false;
  function hold() {
    if (!session.control || session.status?.state !== 'running') return;
    held = true;
    session.send({ type: 'pause' }).catch(() => {}); // the run may have ended meanwhile
  }
  const stop = session.on('status', hold);
  hold();
  return () => {
    stop();
    if (held) session.send({ type: 'play' }).catch(() => {});
  };
}

class Board {
  #app;
  #editor = new Editor(arrangement, () => this.#change());
  /** @type {Map<string, Panel>} */
  #panels = new Map();
  #asking = false;
  #addressTimer = 0;
  #retryTimer = 0;

  #starts = segmented('Start from', starts.map(({ name, title }) => ({ value: name, text: title })), origin, (name) => {
    origin = name;
    this.#change(structuredClone(starts.find((start) => start.name === name)?.placed));
  });
  #bound = switchField({ name: 'bounded', label: 'Never negative', help: 'Bounds each variable at 0. The observation may still lie below, since it has an error.' },
    false, (bounded) => this.#change({ bounded, members: arrangement.members.map((member) => allowed(member, bounded)) }));
  #observed = textField({ name: 'observed', label: 'Observation', help: 'The value that was read for x.' },
    '', (text) => this.#change({ observed: readNumber('the observation', text, axis) }));
  #error = textField({ name: 'error', label: 'Its error', symbol: 'σ', help: 'The standard deviation of the observation’s error.' },
    '', (text) => this.#change({ error: readNumber('the error', text, errors) }));
  #count = el('span', { id: 'hand-count' });
  #fewer = el('button', { type: 'button', class: 'button square small', 'aria-label': 'Remove a member', help: 'Remove the member that you took last (Delete).', onclick: () => this.#editor.remove() }, '−');
  #more = el('button', { type: 'button', class: 'button square small', 'aria-label': 'Add a member', help: 'Add a member. A click in the picture does so too.', onclick: () => this.#editor.add() }, '+');
  #hint = el('p', { id: 'hand-hint' });
  #numbers = el('p', { class: 'hand-numbers' });
  #prior = el('div', { id: 'hand-prior' }, el('h3', null, 'Forecast'), this.#numbers);
  #status = el('p', { id: 'hand-status', role: 'status' });
  #key = el('div', { id: 'hand-key' });
  #results = el('div', { id: 'hand-results' });
  #body = el('div', { id: 'by-hand' });

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
  }

  open() {
    const sizes = segmented('Variables', [{ value: '1', text: 'One variable' }, { value: '2', text: 'Two' }], String(arrangement.size), (size) => {
      this.#editor.forecast = undefined;
      this.#results.replaceChildren();
      this.#change({ size: size === '1' ? 1 : 2 });
    });
    const reseed = el('button', { id: 'hand-reseed', type: 'button', class: 'button quiet small', onclick: () => this.#change({ seed: arrangement.seed + 1 }),
      help: 'Draw other random numbers, for the methods that use them.' }, icon('dice'), el('span', null, 'Reseed'));
    const share = el('button', { id: 'hand-share', type: 'button', class: 'button quiet small', help: 'Get a link to this arrangement.',
      onclick: () => showDialog('Send this arrangement', copyBox('Link', addressWith(location.origin + location.pathname, arrangement))) }, icon('share'), el('span', null, 'Link'));
    const fields = el('div', { id: 'hand-fields' }, this.#observed, this.#error,
      el('div', { class: 'field' }, el('span', null, 'Members'), el('div', { class: 'hand-stepper' }, this.#fewer, this.#count, this.#more)));
    this.#body.append(
      el('div', { id: 'hand-tools' }, sizes, this.#starts, this.#bound, el('div', null, reseed, share)), this.#hint,
      el('div', { id: 'hand-forecast' }, fields, this.#editor.element, this.#prior),
      this.#status, this.#results, this.#key);
    showDialog('Update by hand', this.#body);

    const dialog = /** @type {HTMLDialogElement} */ (this.#body.closest('dialog'));
    dialog.classList.add('by-hand');
    const onBack = () => new URLSearchParams(location.search).has(linkKey) || dialog.close();
    const endings = [holdRun(this.#app), onTheme(() => this.#colour()), () => removeEventListener('popstate', onBack)];
    addEventListener('popstate', onBack);
    dialog.addEventListener('close', () => {
      for (const end of endings) end();
      for (const timer of [this.#addressTimer, this.#retryTimer]) clearTimeout(timer);
      history.replaceState(null, '', addressWith(location.href, null));
    });
    this.#change();
  }

  /** @param {Partial<Arrangement>} [changes] */
  #change(changes) {
    const { size, members, observed, error, bounded } = Object.assign(arrangement, changes);
    if (this.#body.dataset.size !== String(size)) this.#key.replaceChildren(...createKey(size));
    this.#body.dataset.size = String(size);
    this.#bound.setValue(bounded);
    for (const [field, value] of /** @type {const} */ ([[this.#observed, observed], [this.#error, error]])) {
      field.setRefusal('');
      field.setValue(value);
    }
    setText(this.#count, String(members.length));
    [this.#fewer.disabled, this.#more.disabled] = [members.length === 0, members.length >= mostMembers];
    setText(this.#hint, starts.find(({ name }) => name === origin)?.hints[size - 1] ?? 'Drag anything, and every method’s update follows.');
    this.#editor.draw();
    this.#addressTimer ||= setTimeout(() => {
      this.#addressTimer = 0;
      history.replaceState(null, '', addressWith(location.href, arrangement));
    }, addressInterval);
    this.#ask();
  }

  /** One request is out at a time, and the next is for the newest arrangement. */
  async #ask() {
    if (this.#asking) return;
    this.#asking = true;
    this.#results.setAttribute('aria-busy', 'true');
    clearTimeout(this.#retryTimer);
    for (let answered = ''; answered !== JSON.stringify(arrangement) && this.#body.isConnected;) {
      answered = JSON.stringify(arrangement);
      const asked = structuredClone(arrangement);
      try {
        const { updates } = asked.members.length < 2 ? { updates: [] } : await (await request('api/update', requestOf(asked))).json();
        if (asked.size === arrangement.size) this.#show(asked, updates, 'Click or tap in the picture to place at least two members.');
      } catch (error) {
        this.#show(asked, [], `${sentence(/** @type {Refusal} */ (error).message)} The page keeps trying.`);
        this.#retryTimer = setTimeout(() => this.#ask(), retryInterval);
        break;
      }
    }
    this.#results.removeAttribute('aria-busy');
    this.#asking = false;
  }

  /** @param {Arrangement} asked @param {Update[]} updates The first is the Kalman filter's. @param {string} instead What to say if there are none. */
  #show(asked, updates, instead) {
    const forecast = updates.at(0)?.prior;
    setText(this.#status, forecast ? '' : instead);
    patch(this.#numbers, forecast ? numbersOf(forecast) : []);
    this.#prior.style.visibility = forecast ? '' : 'hidden';
    this.#editor.forecast = forecast;
    this.#editor.draw();
    syncChildren(this.#results, updates.map((update) => {
      const panel = this.#panels.get(update.method) ?? new Panel(update, this.#app.catalog.filters.find(({ name }) => name === update.method)?.help);
      this.#panels.set(update.method, panel);
      panel.show(asked, update, updates[0].posterior);
      return panel.element;
    }));
    this.#colour();
  }

  /** A method of the live run keeps its colour there, and the others take those that are left. The exact answer looks like a reference. */
  #colour() {
    const live = this.#app.session.config?.filters.map(({ method }) => method).slice(0, 8) ?? [];
    const spare = [0, 1, 2, 3, 4, 5, 6, 7].filter((index) => !samplers.some((method) => live.indexOf(method) === index));
    for (const [method, { element }] of this.#panels) {
      const index = live.includes(method) ? live.indexOf(method) : spare[samplers.filter((other) => !live.includes(other)).indexOf(method)];
      element.style.setProperty('--tint', seriesStyle(index, !samplers.includes(method)).color);
    }
  }
}
