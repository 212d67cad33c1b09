// Ticks, and rectangular charts with labelled axes.
import { contains } from './pen.js';

/** @import { Pen, Rect } from './pen.js' */
/** @typedef {{low: number, high: number}} Interval */
/** @typedef {{value: number, label: string}} Tick */
/** @typedef {{title: string, ticks?: Tick[], whole?: boolean, grid?: boolean}} Axis */

/** Room beside and beneath a chart for ticks and title, before scaling. */
export const AXIS_LEFT = 54;
export const AXIS_BOTTOM = 36;

/** The round number (1, 2 or 5 times a power of ten) nearest to x. @param {number} x */
export function roundStep(x) {
  const power = 10 ** Math.floor(Math.log10(x));
  const lead = x / power;
  return power * (lead < 1.5 ? 1 : lead < 3.2 ? 2 : lead < 7.1 ? 5 : 10);
}

/** Writes a multiple of step with just the digits that step needs. @param {number} value @param {number} step */
export function tickLabel(value, step) {
  if (Math.abs(value) < step / 2) return '0';
  const place = Math.floor(Math.log10(step) + 1e-9);
  const digits = Math.min(12, Math.max(0, Math.floor(Math.log10(Math.abs(value)) + 1e-9) - place));
  const plain = place >= -3 && Math.abs(value) < 1e5;
  const text = plain ? value.toFixed(Math.max(0, -place)) : value.toExponential(digits).replace('e+', 'e');
  return text.replaceAll('-', '−');
}

/** About count round ticks, and at least two. @param {Interval} interval @param {number} count @returns {Tick[]} */
export function ticksOf({ low, high }, count, whole = false) {
  if (!(high > low) || !Number.isFinite(high - low)) return [];
  let step = roundStep((high - low) / Math.max(2, count));
  if (Math.floor(high / step) - Math.ceil(low / step) < 1) step = roundStep(step / 2.2);
  if (whole) step = Math.max(1, step);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.min(50, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length }, (_, i) => ({ value: (first + i) * step, label: tickLabel((first + i) * step, step) }));
}

/** Ticks for an axis that holds base-ten logarithms. @param {Interval} interval @param {number} count */
export function decadeTicks(interval, count) {
  return ticksOf(interval, count, true).map(({ value }) => ({ value, label: tickLabel(10 ** value, 10 ** value) }));
}

/** A rectangle with a linear scale along each side. */
export class Chart {
  /** @param {Rect} rect @param {Interval} across @param {Interval} up */
  constructor(rect, across, up) {
    this.rect = rect;
    this.across = across;
    this.up = up;
    this.xScale = rect.width / (across.high - across.low);
    this.yScale = rect.height / (up.high - up.low);
  }

  /** @param {number} value */
  x(value) {
    return this.rect.x + (value - this.across.low) * this.xScale;
  }

  /** @param {number} value */
  y(value) {
    return this.rect.y + (this.up.high - value) * this.yScale;
  }

  /** The value across at a pixel, or NaN outside the chart. @param {number} x @param {number} y */
  valueAt(x, y, margin = 0) {
    return contains(this.rect, x, y, margin) ? this.across.low + (x - this.rect.x) / this.xScale : NaN;
  }

  /**
   * Draws the grid, and the numbers and title on the sides asked for.
   * @param {Pen} pen @param {Axis} across @param {Axis} up @param {{left: boolean, bottom: boolean}} [sides]
   */
  drawAxes(pen, across, up, sides = { left: true, bottom: true }) {
    const { x, y, width, height } = this.rect;
    const u = pen.unit;
    const xTicks = across.ticks ?? ticksOf(this.across, width / (80 * u), across.whole);
    const yTicks = up.ticks ?? ticksOf(this.up, height / (48 * u), up.whole);
    const crisp = (/** @type {number} */ at) => Math.round(at - 0.5) + 0.5;
    if (across.grid ?? true) for (const { value } of xTicks) pen.segment(crisp(this.x(value)), y, crisp(this.x(value)), y + height);
    if (up.grid ?? true) for (const { value } of yTicks) pen.segment(x, crisp(this.y(value)), x + width, crisp(this.y(value)));
    pen.stroke(pen.colors.grid, 1 / u, 0.7);
    pen.ctx.rect(crisp(x), crisp(y), Math.round(width), Math.round(height));
    pen.stroke(pen.colors.grid, 1 / u);

    if (sides.bottom) {
      let free = x - 7 * u;
      for (const { value, label } of xTicks) {
        const half = Math.min(pen.measure(label), across.ticks ? width / xTicks.length : Infinity) / 2;
        if (this.x(value) - half < free || this.x(value) + half > x + width + 9 * u) continue;
        pen.text(label, this.x(value), y + height + 11 * u, { width: 2 * half + 1 });
        free = this.x(value) + half + 4 * u;
      }
      pen.text(across.title, x + width / 2, y + height + 27 * u, { color: pen.colors.text, width: width + 8 * u });
    }
    if (sides.left) {
      let widest = 0;
      for (const { value, label } of yTicks) {
        pen.text(label, x - 5 * u, this.y(value), { align: 'right' });
        widest = Math.max(widest, pen.measure(label));
      }
      const offset = Math.max((AXIS_LEFT - 10) * u, Math.min(widest + 13 * u, x - 6 * u));
      pen.text(up.title, x - offset, y + height / 2, { color: pen.colors.text, upright: true, width: height + 20 * u });
    }
  }
}
