// Naming variables, and choosing which of them the server's clouds hold.
import { variableName } from '../../format.js';
import { addMenu, showInMenu } from './toolbar.js';

/** @import { App, Frame, Layout } from '../../types.js' */
/** @import { Surface } from './surface.js' */

const FOCUS_SIZE = 3;

/** The number of variables that are not estimated parameters. @param {Layout} layout */
export const stateSize = (layout) => layout.size - (layout.estimated ?? 0);

/** Asks for clouds of these variables, in this order, keeping as many of the present ones as fit. @param {App} app @param {number[]} variables */
export function focusOn(app, variables) {
  const present = app.session.config?.focus ?? [];
  return app.attempt(app.session.send({ type: 'focus', variables: [...new Set([...variables, ...present])].slice(0, FOCUS_SIZE) }));
}

/** The variables on a view's axes, with a menu for each. Only the run's controller can bring new ones into the clouds. */
export class AxisVariables {
  /** Whether a choice has been made since the last painting. The next one then adds to it. */
  #unpainted = false;

  /**
   * @param {Surface} surface @param {Layout} layout
   * @param {number[]} wanted Kept by the caller between runs, and changed in place.
   * @param {string[]} labels Of the menus; none for fixed axes.
   */
  constructor(surface, layout, wanted, labels) {
    this.app = surface.app;
    this.wanted = wanted;
    /** The variable on each axis. */
    this.variables = [...wanted];
    /** Where each of them is in a row of a cloud. */
    this.columns = [...wanted];
    /** The length of such a row. */
    this.stride = wanted.length;
    // Among the many sites of a field, those in focus are the ones that the user last looked at.
    const focus = this.app.session.config?.focus ?? [];
    const lost = (/** @type {number} */ variable) => (layout.geometry === 'point' ? variable >= layout.size : !focus.includes(variable));
    if (wanted.some(lost)) wanted.forEach((_, axis) => { wanted[axis] = focus[axis]; });
    this.menus = labels.map((label, axis) => {
      const entries = Array.from({ length: layout.size }, (_, v) => /** @type {[number, string]} */ ([v, variableName(layout, v)]));
      return addMenu(surface, `axis-${axis}`, label, entries, (variable) => this.choose(axis, variable));
    });
    this.ask();
  }

  /** @param {number} axis @param {number} variable */
  choose(axis, variable) {
    const { wanted, app: { session } } = this;
    if (!session.control && !session.config?.focus.includes(variable)) {
      this.app.toast('Only the presenter can bring another variable into the clouds. Fork the run to choose your own.');
      this.menus[axis].value = String(this.variables[axis]);
      return;
    }
    if (!this.#unpainted) wanted.splice(0, wanted.length, ...this.variables);
    this.#unpainted = true;
    const other = wanted.indexOf(variable);
    if (other >= 0) wanted[other] = wanted[axis];
    wanted[axis] = variable;
    this.ask();
  }

  /** Has the wanted variables brought into the clouds, if this page may. */
  ask() {
    const { config, control } = this.app.session;
    if (control && !this.wanted.every((variable) => config?.focus.includes(variable))) focusOn(this.app, this.wanted);
  }

  /** Settles on variables that a frame's clouds hold. Returns whether they changed. @param {Frame} frame */
  follow(frame) {
    const focus = Array.from(frame.focus);
    const spare = focus.filter((variable) => !this.wanted.includes(variable));
    const before = this.variables.join();
    this.variables = this.wanted.map((variable) => (focus.includes(variable) ? variable : spare.shift() ?? focus[0]));
    this.columns = this.variables.map((variable) => focus.indexOf(variable));
    this.stride = focus.length;
    this.#unpainted = false;
    this.menus.forEach((menu, axis) => showInMenu(menu, this.variables[axis]));
    return before !== this.variables.join();
  }
}
