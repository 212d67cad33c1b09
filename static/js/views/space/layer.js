// The pieces of a 3-D picture, in a form that both painters can draw.
import { SOLID } from '../kit/pen.js';

/** @import { Rect, Shape } from '../kit/pen.js' */
/** @import { Lens } from './lens.js' */

/**
 * One panel of the picture.
 * @typedef {object} Viewport
 * @property {Rect} rect
 * @property {Lens} lens
 * @property {number} only The one filter to show, or -1 for all.
 * @property {number} closeness From 0 for the whole attractor to 1 for a close-up.
 */

/** Numbers per vertex: x, y, z, opacity, and a dot's radius or whether a line joins the vertex before. */
export const VERTEX = 5;

/** Lines, dots or triangles of one style, in the model's own coordinates. */
export class Layer {
  data = new Float32Array(64 * VERTEX);
  count = 0;
  /** Changes whenever the vertices do. */
  version = 0;
  color = '#000000';
  dash = SOLID;

  /**
   * @param {'line' | 'dots' | 'sheet'} kind
   * @param {object} style
   * @param {number} style.order Higher layers cover lower ones.
   * @param {number} [style.owner] The filter that it belongs to.
   * @param {number} [style.width]
   * @param {Shape} [style.shape]
   * @param {boolean} [style.rim] Whether dots have a rim in the colour of the page.
   * @param {number} [style.far] Opacity in the whole view.
   * @param {number} [style.near] Opacity in a close-up.
   */
  constructor(kind, { order, owner = -1, width = 1, shape = 'disc', rim = false, far = 1, near = 1 }) {
    this.kind = kind;
    this.order = order;
    this.owner = owner;
    this.width = width;
    this.shape = shape;
    this.rim = rim;
    this.far = far;
    this.near = near;
  }

  /** @param {string} color */
  restart(color, dash = SOLID) {
    this.color = color;
    this.dash = dash;
    this.count = 0;
    this.version++;
  }

  /** @param {ArrayLike<number>} point @param {number} opacity @param {number} size */
  add(point, opacity, size) {
    if ((this.count + 1) * VERTEX > this.data.length) {
      const larger = new Float32Array(2 * this.data.length);
      larger.set(this.data);
      this.data = larger;
    }
    const at = this.count++ * VERTEX;
    for (let axis = 0; axis < 3; axis++) this.data[at + axis] = point[axis];
    this.data[at + 3] = opacity;
    this.data[at + 4] = size;
  }

  /** @param {ArrayLike<number>} point */
  moveTo(point, opacity = 1) {
    this.add(point, opacity, 0);
  }

  /** @param {ArrayLike<number>} point */
  lineTo(point, opacity = 1) {
    this.add(point, opacity, this.count > 0 ? 1 : 0);
  }

  /** How strongly the layer shows in a viewport; 0 if it is left out. @param {Viewport} viewport */
  opacityIn({ only, closeness }) {
    if (this.count === 0 || (only >= 0 && this.owner >= 0 && this.owner !== only)) return 0;
    return this.far + (this.near - this.far) * closeness;
  }
}

/** Dots grow a little in a close-up and shrink in a small panel. @param {Viewport} viewport */
export function dotScale({ rect, closeness }) {
  return (1 + 0.25 * closeness) * Math.min(1, 0.55 + Math.min(rect.width, rect.height) / 600);
}
