// Sliders for numbers whose range nobody has declared.

/** @import {Spec} from '../types.js' */
/** @typedef {Omit<Spec, 'label' | 'help'>} Slider */

/** Each range is made around a value, and kept while later values suit it, so that no slider moves under the hand. */
export class Ranges {
  /** @type {Map<string, [number, number]>} */
  #kept = new Map();

  /**
   * From zero to about twice the value.
   * @param {string} name
   * @param {number} value
   * @returns {Slider}
   */
  linear(name, value) {
    const far = Number((2 * value).toPrecision(2));
    const slider = this.#keep(name, value, far === 0 ? [-1, 1] : [Math.min(0, far), Math.max(0, far)]);
    return { name, kind: 'float', min: -Infinity, max: Infinity, slider };
  }

  /**
   * Two decades either side of the value.
   * @param {string} name
   * @param {number} value
   * @returns {Slider}
   */
  logarithmic(name, value) {
    const decade = Math.round(Math.log10(value));
    const slider = this.#keep(name, value, value > 0 ? [Number(`1e${decade - 2}`), Number(`1e${decade + 2}`)] : [0, 1]);
    return { name, kind: 'float', min: 0, max: Infinity, slider, log: true };
  }

  /** For another model, whose names may mean other things. */
  clear() {
    this.#kept.clear();
  }

  /**
   * @param {string} name
   * @param {number} value
   * @param {[number, number]} fresh
   */
  #keep(name, value, fresh) {
    const kept = this.#kept.get(name);
    const range = kept && kept[0] <= value && value <= kept[1] ? kept : fresh;
    this.#kept.set(name, range);
    return range;
  }
}
