// The frame and the marks that the pictures share, as SVG whose colours come from the style sheet.
import { el, setText, svg } from '../dom.js';
import { palette } from '../theme.js';
import { Chart, ticksOf } from '../views/kit/axes.js';
import { principalAxes } from '../views/kit/ellipse.js';
import { axis } from './arrangement.js';

/** @import {Arrangement, Belief, Point} from './types.js' */
/** @typedef {[top: number, right: number, bottom: number, left: number]} Margins */

/** The top of a picture of densities, unless one is taller: that of a bell curve whose deviation is 0.9. */
export const usualPeak = 0.44;

/** @type {(name: string, d: string) => SVGElement} */
export const path = (name, d) => svg('path', { class: name, d });

/** @type {(points: Point[]) => string} */
export const through = (points) => points.map(([x, y], i) => `${i ? 'L' : 'M'}${x.toFixed(1)} ${y.toFixed(1)}`).join('');

/** @type {(name: string, words: string, at: Point, anchor?: string) => SVGElement} */
export const text = (name, words, [x, y], anchor = 'middle') => Object.assign(svg('text', { class: name, x, y, 'text-anchor': anchor }), { textContent: words });

/** @type {(name: string, at: Point, r: number) => SVGElement} */
export const dot = (name, [cx, cy], r) => svg('circle', { class: name, cx, cy, r });

/** @type {(belief: Belief, variable?: number) => number} */
export const spreadOf = ({ covariance }, variable = 0) => Math.sqrt(covariance[variable][variable]);

/** The height of a bell curve, finite even if it has no width. @param {number} deviation */
export const peakOf = (deviation) => 1 / (Math.sqrt(2 * Math.PI) * Math.max(deviation, 0.01));

/** @type {(mean: number, deviation: number) => Point[]} */
export const bell = (mean, deviation) => Array.from({ length: 101 }, (_, i) => (i - 50) / 12).map((z) => [mean + z * deviation, peakOf(deviation) * Math.exp(-z * z / 2)]);

/**
 * Makes a parent's children like these, changing only what differs. Laying out new ones would take most of a drag's time.
 * @param {Element} parent
 * @param {Element[]} wanted
 */
export function patch(parent, wanted) {
  while (parent.children.length > wanted.length) parent.lastElementChild?.remove();
  wanted.forEach((fresh, i) => {
    const old = parent.children[i];
    if (!old) return parent.append(fresh);
    if (old.isEqualNode(fresh)) return;
    if (old.tagName !== fresh.tagName || old.attributes.length !== fresh.attributes.length) return old.replaceWith(fresh);
    for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
    if (fresh.children.length + old.children.length > 0) patch(old, [...fresh.children]);
    else setText(old, fresh.textContent ?? '');
  });
}

/** A picture that is drawn again at each size. */
export class Figure {
  chart = new Chart({ x: 0, y: 0, width: 1, height: 1 }, axis, axis);
  unit = 1;
  #picture = svg('svg', { 'aria-hidden': 'true' });
  element = el('div', { class: 'hand-figure' }, this.#picture);
  #size = [0, 0];

  /** @param {() => void} onResize */
  constructor(onResize) {
    new ResizeObserver(() => {
      this.#size = [this.element.clientWidth, this.element.clientHeight];
      // In pixels: a size in percent has every label laid out again whenever the page is.
      this.#picture.style.cssText = `width: ${this.#size[0]}px; height: ${this.#size[1]}px`;
      onResize();
    }).observe(this.element);
  }

  /** Sets the chart's place. @param {Margins} margins @returns {boolean} Whether there is room to draw. */
  frame(margins) {
    this.unit = palette().scale;
    const [top, right, bottom, left] = margins.map((margin) => margin * this.unit);
    const [width, height] = [this.#size[0] - left - right, this.#size[1] - top - bottom];
    this.chart = new Chart({ x: left, y: top, width, height }, axis, axis);
    return width > 0 && height > 0;
  }

  get top() {
    return this.chart.rect.y;
  }

  get bottom() {
    return this.chart.rect.y + this.chart.rect.height;
  }

  /** @param {Point} point @returns {Point} */
  at([x, y]) {
    return [this.chart.x(x), this.chart.y(y)];
  }

  /** @param {SVGElement[]} behind @param {SVGElement[]} marks Lines end at the chart’s edge, and dots just beyond it. @param {SVGElement[]} [above] */
  draw(behind, marks, above = []) {
    const { x, y, width, height } = this.chart.rect;
    const clipped = (/** @type {number} */ rim, /** @type {SVGElement[]} */ parts) => {
      const box = { x: x - rim, y: y - rim, width: width + 2 * rim, height: height + 2 * rim };
      return svg('svg', { ...box, viewBox: Object.values(box).join(' ') }, ...parts);
    };
    const [lines, dots] = [true, false].map((isLine) => marks.filter((mark) => mark instanceof SVGPathElement === isLine));
    patch(this.#picture, [svg('g', {}, ...behind), clipped(1, lines), clipped(8 * this.unit, dots), ...above]);
  }

  /** The grid, the ground beyond a bound, and the observation. @param {Arrangement} arrangement @param {boolean} numbered */
  backdrop({ size, bounded, observed, error }, numbered) {
    const { chart, top, bottom, unit } = this;
    const [left, right] = [chart.x(axis.low), chart.x(axis.high)];
    const ticks = ticksOf(axis, Math.min(12, (right - left) / (size === 1 ? 60 : 45) / unit));
    const marks = ticks.flatMap(({ value, label }) => [
      path('grid', `M${chart.x(value)} ${top}V${bottom}${size === 2 ? `M${left} ${chart.y(value)}H${right}` : ''}`),
      ...(numbered ? [text('tick', label, [chart.x(value), bottom + (size === 1 ? 21 : 13) * unit])] : []),
      ...(numbered && size === 2 ? [text('tick', label, [left - 5 * unit, chart.y(value) + 4 * unit], 'end')] : []),
    ]);
    if (bounded) {
      const wall = `M${chart.x(0)} ${top}V${size === 2 ? `${chart.y(0)}H${right}` : bottom}`;
      marks.push(path('beyond', `${wall}V${bottom}H${left}V${top}z`), path('wall', wall));
    }
    const [from, to] = [Math.max(left, chart.x(observed - error)), Math.min(right, chart.x(observed + error))];
    marks.push(path('error-band', `M${from} ${top}H${to}V${bottom}H${from}z`), path('observed', `M${chart.x(observed)} ${top}V${bottom}`));
    return [...marks, path('edge', size === 2 ? `M${left} ${top}H${right}V${bottom}H${left}z` : `M${left} ${bottom}H${right}`)];
  }

  /** A density that stands on the chart's floor. @param {string} name @param {Point[]} curve @param {number} peak The density at the top. */
  density(name, curve, peak) {
    const { chart, bottom } = this;
    const ends = /** @type {Point[]} */ ([[curve[0][0], 0], ...curve, [curve[curve.length - 1][0], 0]]);
    return path(name, through(ends.map(([x, height]) => [chart.x(x), bottom - Math.min(height / peak, 1) * chart.rect.height])));
  }

  /** The contour at two standard deviations. @param {string} name @param {Belief} belief */
  ellipse(name, { mean, covariance }) {
    const [long, short] = principalAxes(structuredClone(covariance));
    const along = (/** @type {number} */ angle, /** @type {number} */ i) =>
      mean[i] + 2 * (long.sd * long.direction[i] * Math.cos(angle) + short.sd * short.direction[i] * Math.sin(angle));
    return path(name, `${through(Array.from({ length: 64 }, (_, k) => this.at([along(k * Math.PI / 32, 0), along(k * Math.PI / 32, 1)])))}z`);
  }
}
