// The dialog in which a model is typed. The server checks and typesets it at every pause.
import { el } from '../dom.js';
import { sentence } from '../format.js';
import { showDialog } from '../shell/dialog.js';
import { adoptListing, draftOf, sensorsUse, startAdapted, withTable } from './adapt.js';
import { codeBox } from './code-box.js';
import { entry, formulaLines, readListing, writeListing } from './listing.js';
import { mathBox } from './math-box.js';

/** @import {App, Experiment, Refusal} from '../types.js' */
/** @import {Fault, Listing} from './listing.js' */

const typingPause = 250; // ms
const firstExample = 'van-der-pol';

const guide = [
  ['dx/dt = a*x - x^3', 'A variable and its drift'],
  ['noise x = 0.5', 'Its noise, if it has any'],
  ['a = 8/3', 'A parameter, with a slider'],
  ['x(0) = 1 +- 0.2', 'Its first guess, give or take'],
  ['t pi sin exp sqrt …', 'Time, constants, functions'],
];
const furtherGuide = [
  ['dx = -x dt + 2 dW1', 'Drift and noise; others may share dW1'],
  ['x[n+1] = r*x[n]', 'A map, in steps'],
  ['N = S + I + R', 'A named formula'],
  ['0 <= x <= 1', 'Bounds'],
  ['input rain', 'A column of your table'],
];

/** @param {string[][]} entries */
const guideList = (entries) => el('dl', { class: 'guide' }, entries.flatMap(([code, meaning]) => [el('dt', null, el('code', null, code)), el('dd', null, meaning)]));

/**
 * Text that was typed but not run comes back when the editor reopens on the same formulas,
 * or on any if it was waiting for a table.
 * @type {{formulas: string, opened: string, text: string, needsTable?: boolean} | null}
 */
let unsent = null;

/**
 * @param {string} formulas
 * @param {string} opened The running model's listing.
 */
function openingText(formulas, opened) {
  if (unsent?.needsTable) return unsent.text;
  if (unsent?.formulas !== formulas) return opened;
  // Lines that the user left alone follow the sliders.
  const [was, now] = [unsent.opened.split('\n'), opened.split('\n')];
  return unsent.text.split('\n').map((line) => now[was.indexOf(line)] ?? line).join('\n');
}

/** @param {App} app */
export function editEquations(app) {
  const examples = app.catalog.presets.filter(({ experiment }) => experiment.model.name === 'equations');
  const running = draftOf(app);
  /** Gives the time step, the observations and the filters. @type {Experiment} */
  let base = running;
  if (running.model.name !== 'equations') {
    base = (examples.find(({ name }) => name === firstExample) ?? examples[0]).experiment;
    if (running.observations.data && app.session.config) base = withTable(base, running, app.session.config.layout);
  }
  const opened = writeListing(base);
  const formulas = JSON.stringify([formulaLines(base.model), Object.keys(base.model.params ?? {})]);

  const box = codeBox('Equations');
  const preview = mathBox('The equations as they were read');
  const verdict = el('div', { class: 'verdict', role: 'status' });
  const menu = el('select', { 'aria-label': 'Start from an example', onchange: loadExample },
    el('option', { value: '' }, 'Start from an example…'), examples.map(({ title }, i) => el('option', { value: i }, title)));
  const runButton = el('button', { type: 'button', id: 'run-equations', class: 'button primary', onclick: run }, 'Run');
  const undoButton = el('button', { type: 'button', id: 'undo-example', class: 'button', hidden: true, onclick: undoExample, help: 'Bring back the text that the example replaced.' }, 'Undo');
  let replaced = { base, text: '' };
  let example = '';
  let timer = 0;

  function loadExample() {
    const { experiment } = examples[Number(menu.value)];
    // Going from one example to the next does not displace the user's own text.
    if (box.input.value !== example) replaced = { base, text: box.input.value };
    if (!running.observations.data) base = experiment;
    box.setText(example = writeListing(experiment));
    undoButton.hidden = false;
    menu.value = '';
    check();
  }

  function undoExample() {
    base = replaced.base;
    box.setText(replaced.text);
    undoButton.hidden = true;
    box.input.focus();
    box.input.dispatchEvent(new Event('input'));
  }

  /** @returns {Promise<{listing?: Listing, problem?: Fault}>} Empty if the text has changed meanwhile. */
  async function check() {
    clearTimeout(timer);
    const text = box.input.value;
    try {
      const answer = await readListing(text);
      if (text !== box.input.value) return {};
      box.mark(answer.problem);
      preview.classList.toggle('stale', !answer.listing);
      if (answer.listing) preview.show(answer.listing.math, answer.listing.definitions);
      verdict.replaceChildren(...(answer.problem ? explain(answer.problem) : accept(/** @type {Listing} */ (answer.listing))));
      return answer;
    } catch (error) {
      showRefusal(/** @type {Refusal} */ (error));
      return {};
    }
  }

  /** @param {Fault} fault */
  function explain({ line, column, message, undeclared }) {
    /** @param {string} id @param {string} text @param {string} added A line. */
    const offer = (id, text, added) => el('button', { type: 'button', id, class: 'button small', onclick() {
      const lines = box.input.value.trimEnd().split('\n');
      box.input.value = [...lines, added].join('\n');
      box.goTo({ line: lines.length + 1, column: Infinity });
      box.input.dispatchEvent(new Event('input'));
    } }, text);
    return [
      el('p', { class: 'refusal' }, el('strong', null, `Line ${line}, column ${column}: `), message),
      ...(undeclared ? [offer('declare', `Make ${undeclared} a parameter`, `${undeclared} = 1`)] : []),
      ...(undeclared && base.observations.data ? [offer('declare-input', 'Read it from the table', `input ${undeclared}`)] : []),
    ];
  }

  /** @param {Listing} listing */
  const warningsOf = ({ warnings = [] }) => warnings.filter(({ unused }) => !unused || !sensorsUse(base.observations, unused));

  /** @param {Listing} listing */
  function accept(listing) {
    const chosen = chosenSpreads(listing);
    return [el('div', { class: 'remarks', tabindex: 0, role: 'group', 'aria-label': 'Remarks' },
      summary(listing),
      warningsOf(listing).map(({ line, message }) => el('p', { class: 'warning' }, el('strong', null, `Line ${line}: `), message)),
      chosen && el('p', { class: 'chosen' }, chosen))];
  }

  /** @param {Refusal} refusal */
  function showRefusal({ path, message }) {
    verdict.replaceChildren(el('p', { class: 'refusal' }, path ? `${path}: ${message}` : sentence(message)));
  }

  async function run() {
    const { listing, problem } = await check();
    if (problem) box.goTo(problem);
    if (!listing) return;
    if (listing.inputs && !base.observations.data) {
      unsent = { formulas, opened, text: box.input.value, needsTable: true };
      showRefusal({ code: 'invalid', message: 'an input is a column of a table. Close this, drop your table on the page, and come back: the text will be here' });
      return;
    }
    try {
      const experiment = structuredClone(base);
      // The run has a note of its own on unused parameters.
      const remarks = [...warningsOf(listing).map(({ message, unused }) => (unused ? '' : message)), chosenSpreads(listing)].filter(Boolean);
      await startAdapted(app, experiment, [...remarks, ...adoptListing(experiment, listing)]);
      unsent = null;
      runButton.closest('dialog')?.close();
    } catch (error) {
      showRefusal(/** @type {Refusal} */ (error));
    }
  }

  box.input.addEventListener('input', () => {
    unsent = { formulas, opened, text: box.input.value };
    clearTimeout(timer);
    timer = setTimeout(check, typingPause);
  });
  box.input.addEventListener('keydown', (event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && run());
  box.setText(openingText(formulas, opened));

  showDialog('Your equations', el('div', { id: 'equations-editor' },
    box.element,
    el('div', { class: 'beside' }, preview,
      el('div', null, guideList(guide), el('details', null, el('summary', null, 'Maps, shared noise, bounds, inputs'), guideList(furtherGuide)))),
    verdict,
    el('div', { class: 'dialog-actions' }, el('div', { class: 'examples' }, menu, undoButton), el('span', { class: 'help' }, 'Ctrl+Enter'), runButton)));
  check();
}

/** Says what each start without a spread was given, or nothing. @param {Listing} listing */
function chosenSpreads({ variables, start, chosen_sd: chosen }) {
  const most = 6;
  const starts = variables.filter((name) => entry(chosen, name) !== undefined).map((name) => `${name}(0) = ${entry(start, name)?.mean ?? 0} ± ${entry(chosen, name)}`);
  const others = starts.length > most ? ` and ${starts.length - most} more` : '';
  return starts.length > 0 ? `Where no spread is given, one is chosen: ${starts.slice(0, most).join(', ')}${others}.` : '';
}

/** @param {Listing} listing */
function summary({ variables, params, linear, bounds }) {
  /** @param {number} count @param {string} noun */
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;
  return el('p', { class: 'accepted' }, `${counted(variables.length, 'variable')}, ${counted(Object.keys(params).length, 'parameter')}. `,
    !linear ? 'Nonlinear, so the filters will differ.' : bounds ? 'Linear, within its bounds.' : 'Linear, so the Kalman filter is exact.');
}
