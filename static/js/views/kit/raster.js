// Fields of numbers painted as images.
import { LEVELS, pixelsOf } from './colours.js';

/** @import { ColourScale } from './colours.js' */
/** @import { Grid } from './grid.js' */
/** @import { Pen, Rect } from './pen.js' */

/** A buffer of numbers that is painted through a colour scale. One serves any number of panels in turn. */
export class Raster {
  #canvas = document.createElement('canvas');
  #image = new ImageData(1, 1);
  #pixels = new Uint32Array(this.#image.data.buffer);
  #values = new Float32Array(1);
  #halfway = new Float32Array(0);

  /** Returns the buffer to fill, top row first. NaN stays clear. @param {number} width @param {number} height */
  resize(width, height) {
    if (this.#image.width !== width || this.#image.height !== height) {
      this.#canvas.width = width;
      this.#canvas.height = height;
      this.#image = new ImageData(width, height);
      this.#pixels = new Uint32Array(this.#image.data.buffer);
      this.#values = new Float32Array(width * height);
    }
    return this.#values;
  }

  /**
   * Fills the buffer with one layer of a field, row 0 at the bottom, enlarged by cubic interpolation.
   * @param {ArrayLike<number>} field @param {number} start @param {Grid} grid @param {number} factor
   */
  enlarge(field, start, { rows, columns, walled }, factor) {
    const width = columns * factor;
    const height = rows * factor;
    const values = this.resize(width, height);
    if (this.#halfway.length !== rows * width) this.#halfway = new Float32Array(rows * width);
    const wide = this.#halfway;
    for (let x = 0; x < width; x++) {
      const [a, b, c, d, wa, wb, wc, wd] = cubicStencil((x + 0.5) / factor - 0.5, columns, walled);
      for (let row = 0, at = start; row < rows; row++, at += columns) {
        wide[row * width + x] = wa * field[at + a] + wb * field[at + b] + wc * field[at + c] + wd * field[at + d];
      }
    }
    for (let y = 0; y < height; y++) {
      const [a, b, c, d, wa, wb, wc, wd] = cubicStencil((y + 0.5) / factor - 0.5, rows, walled);
      const at = (height - 1 - y) * width;
      for (let x = 0; x < width; x++) {
        values[at + x] = wa * wide[a * width + x] + wb * wide[b * width + x] + wc * wide[c * width + x] + wd * wide[d * width + x];
      }
    }
  }

  /** @param {Pen} pen @param {Rect} rect @param {ColourScale} scale */
  paint(pen, rect, { ramp, range }) {
    const table = pixelsOf(pen, ramp);
    const values = this.#values;
    const pixels = this.#pixels;
    const { low } = range;
    const gain = LEVELS / (range.high - low);
    for (let i = 0; i < values.length; i++) {
      const level = (values[i] - low) * gain;
      pixels[i] = level >= LEVELS ? table[LEVELS - 1] : level >= 0 ? table[level | 0] : level < 0 ? table[0] : 0;
    }
    // A canvas in main memory takes new pixels without waiting for the graphics card.
    this.#canvas.getContext('2d', { willReadFrequently: true })?.putImageData(this.#image, 0, 0);
    pen.ctx.globalAlpha = 1;
    pen.ctx.drawImage(this.#canvas, rect.x, rect.y, rect.width, rect.height);
  }
}

const stencil = new Float64Array(8);

/** The four sites around a position on an axis, then their Catmull-Rom weights. @param {number} position @param {number} sites @param {boolean} walled */
function cubicStencil(position, sites, walled) {
  const base = Math.floor(position);
  const s = position - base;
  for (let i = 0; i < 4; i++) stencil[i] = walled ? Math.min(Math.max(base - 1 + i, 0), sites - 1) : (base - 1 + i + 2 * sites) % sites;
  stencil[4] = s * (s * (2 - s) - 1) / 2;
  stencil[5] = (s * s * (3 * s - 5) + 2) / 2;
  stencil[6] = s * (s * (4 - 3 * s) + 1) / 2;
  stencil[7] = s * s * (s - 1) / 2;
  return stencil;
}
