// What a page is showing, read from its own controls. A view that offers its choices
// as rows of buttons or as menus is followed with no code of its own.
import { byId } from '../dom.js';

/** @import {App, LessonPlace} from '../types.js' */

/**
 * @typedef {object} Scene
 * @property {string} view
 * @property {Record<string, string[]>} choices The chosen values of each control.
 * @property {number[]} hidden Filters.
 * @property {LessonPlace | null} lesson
 */

/** The parts of the page whose controls belong to a scene. */
export const regions = ['view', 'curves'];

/** @returns {[string, HTMLElement][]} Each under a name that is the same on every page. */
function controls() {
  return regions.flatMap((region) => [...byId(region).querySelectorAll('select, .segmented')].map((control) =>
    /** @type {[string, HTMLElement]} */ ([`${region}: ${control.getAttribute('data-menu') ?? control.getAttribute('aria-label')}`, control])));
}

/** @param {HTMLElement} button */
const valueOf = ({ dataset }) => dataset.value ?? dataset.variable ?? '';
/** @param {HTMLElement} button */
const isPressed = (button) => button.getAttribute('aria-pressed') === 'true';

/** @param {HTMLElement} control */
function chosenIn(control) {
  return control instanceof HTMLSelectElement ? [control.value] : [...control.querySelectorAll('button')].filter(isPressed).map(valueOf);
}

/**
 * @param {App} app
 * @returns {Scene}
 */
export function readScene(app) {
  return {
    view: byId('view').firstElementChild?.getAttribute('data-view') ?? '',
    choices: Object.fromEntries(controls().map(([name, control]) => [name, chosenIn(control)])),
    hidden: [...(app.session.config?.filters ?? []).keys()].filter((filter) => !app.isVisible(filter)),
    lesson: app.lessonPlace(),
  };
}

/**
 * Works the page's controls until it shows a scene, as far as the run allows.
 * @param {App} app
 * @param {Partial<Scene>} scene From another page, so any part may be missing.
 * @param {Set<string>} tried Keeps a choice that did not take from being made again and again.
 */
export function showScene(app, { view = '', choices = {}, hidden = [], lesson = null }, tried) {
  app.showLesson(lesson);
  app.showView(view);
  app.session.config?.filters.forEach((_, filter) => {
    if (app.isVisible(filter) === hidden.includes(filter)) app.setVisible(filter, !hidden.includes(filter));
  });
  for (const [name, control] of controls()) {
    const [present, wanted] = [chosenIn(control), choices[name]];
    const attempt = `${name} ${present}`;
    if (!Array.isArray(wanted) || String(present) === String(wanted) || tried.has(attempt)) continue;
    tried.add(attempt);
    choose(control, wanted);
  }
}

/** @param {HTMLElement} control @param {string[]} wanted */
function choose(control, wanted) {
  if (control instanceof HTMLSelectElement) {
    if (![...control.options].some(({ value }) => value === wanted[0])) return;
    control.value = wanted[0];
    control.dispatchEvent(new Event('change'));
    return;
  }
  // Press before releasing, since a row keeps its last button down. A press may rebuild the row.
  for (const press of [true, false]) {
    for (const button of [...control.querySelectorAll('button')]) {
      if (wanted.includes(valueOf(button)) === press && isPressed(button) !== press) button.click();
    }
  }
}
