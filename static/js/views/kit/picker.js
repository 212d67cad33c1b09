// Choosing a variable in a picture, by pointer or keyboard, and switching sensors with it.
import { variableName } from '../../format.js';
import { Grid, layerName } from './grid.js';

/** @import { Config, Layout } from '../../types.js' */
/** @import { Surface } from './surface.js' */

/** Names a variable by its place. @param {Layout} layout @param {number} variable */
export function placeName(layout, variable) {
  if (layout.geometry !== 'grid') return variableName(layout, variable);
  const { layer, row, column } = new Grid(layout).place(variable);
  const name = layerName(layout, layer);
  const where = `column ${column}, row ${row}`;
  if (layout.layer_names) return `${where} of ${name}`;
  return name ? `${where} of the ${name.toLowerCase()}` : where;
}

export class Picker {
  /** The variable under the pointer or the keyboard's cursor, or -1. */
  cursor = -1;
  #last = 0;

  /**
   * @param {Surface} surface @param {Layout} layout
   * @param {object} handlers
   * @param {(x: number, y: number) => number} handlers.locate The variable at a pixel, or -1.
   * @param {(variable: number) => void} handlers.choose
   * @param {string} handlers.action What Enter does.
   */
  constructor(surface, layout, { locate, choose, action }) {
    const { canvas } = surface;
    /** @param {number} cursor */
    const point = (cursor) => {
      if (cursor >= 0) this.#last = cursor;
      if (cursor !== this.cursor) surface.invalidate();
      this.cursor = cursor;
      canvas.classList.toggle('pickable', cursor >= 0);
    };
    canvas.addEventListener('pointermove', (event) => point(event.pointerType === 'touch' ? -1 : locate(event.offsetX, event.offsetY)));
    canvas.addEventListener('pointerleave', () => point(-1));
    canvas.addEventListener('blur', () => point(-1));
    canvas.addEventListener('focus', () => canvas.matches(':focus-visible') && point(this.#last));
    canvas.addEventListener('click', (event) => {
      const variable = locate(event.offsetX, event.offsetY);
      if (variable >= 0) choose(this.#last = variable);
    });
    const layers = layout.geometry === 'grid' ? ', Page Up and Page Down change layer' : '';
    surface.onKeys(`Arrow keys move a cursor${layers}, and Enter ${action}.`, ({ key }) => {
      const next = key === 'Enter' ? this.#last : moved(layout, this.#last, key);
      if (next < 0) return false;
      point(next);
      if (key === 'Enter') choose(next);
      return true;
    });
  }
}

/** Where a key takes the cursor, or -1 if it is not a key for that. @param {Layout} layout @param {number} from @param {string} key */
function moved(layout, from, key) {
  const { geometry, size } = layout;
  const across = Number(key === 'ArrowRight') - Number(key === 'ArrowLeft');
  const up = Number(key === 'ArrowUp') - Number(key === 'ArrowDown');
  const down = Number(key === 'PageDown') - Number(key === 'PageUp');
  if (geometry !== 'grid') return across + up === 0 ? -1 : (from + across + up + size) % size;
  if (across + up + down === 0) return -1;
  const grid = new Grid(layout);
  const { layer, row, column } = grid.place(from);
  return grid.variable(layer + down, row + up, column + across);
}

/** Adds and removes sensors where the user points. */
export class SensorEditor {
  /** The list last sent, until a frame shows it: quick clicks must build on each other. @type {number[] | null} */
  #sent = null;
  #unanswered = 0;

  /** @param {Surface} surface @param {Config} config @param {(x: number, y: number) => number} locate */
  constructor(surface, { layout }, locate) {
    this.surface = surface;
    this.session = surface.app.session;
    this.layout = layout;
    this.picker = new Picker(surface, layout, {
      locate: (x, y) => (this.editable ? locate(x, y) : -1),
      choose: (variable) => this.#toggle(variable),
      action: 'adds or removes a sensor there',
    });
    surface.cleanups.push(this.session.on('frame', () => {
      if (this.#unanswered === 0) this.#sent = null;
    }));
  }

  get editable() {
    const { control, config } = this.session;
    return control && Boolean(config?.has_truth) && config?.current.observations.mode !== 'none';
  }

  /** The variables that carry a sensor. */
  get sensors() {
    return this.#sent ?? Array.from(this.session.frame?.sensors ?? []);
  }

  get cursor() {
    return this.editable ? this.picker.cursor : -1;
  }

  /** What a click would do, or '' if nothing. */
  get hint() {
    if (!this.editable) return '';
    const { cursor, sensors } = this;
    if (cursor < 0) return `${sensors.length} of ${this.layout.size} variables observed. Click to add or remove a sensor.`;
    return `${sensors.includes(cursor) ? 'Remove the' : 'Add a'} sensor at ${placeName(this.layout, cursor)}.`;
  }

  /** @param {number} variable */
  async #toggle(variable) {
    if (!this.editable) return;
    const { sensors } = this;
    const indices = sensors.includes(variable) ? sensors.filter((other) => other !== variable) : [...sensors, variable].sort((a, b) => a - b);
    this.#sent = indices;
    this.#unanswered++;
    this.surface.invalidate();
    if (!await this.surface.app.attempt(this.session.send({ type: 'set', changes: { 'observations.indices': indices } }))) this.#sent = null;
    this.#unanswered--;
    this.surface.invalidate();
  }
}
