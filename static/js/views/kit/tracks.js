// Where a value at a site is drawn: round a ring, or along a line. Both offer the same methods.
import { Chart, ticksOf } from './axes.js';
import { arrange, arrangeCharts } from './panels.js';
import { TURN, clamp, cubic } from './pen.js';

/** @import { Layout } from '../../types.js' */
/** @import { Interval } from './axes.js' */
/** @import { Cell } from './panels.js' */
/** @import { Pen, Rect } from './pen.js' */
/** @typedef {RingTrack | LineTrack} Track */

/** The hole in the middle of a ring, as a share of its radius. */
const HOLE = 0.26;
/** Beyond this many sites, straight segments look smooth already. */
const MOST_CURVED = 160;

/** What a site is called on an axis. @param {Layout} layout */
export const siteTitle = ({ geometry }) => (geometry === 'line' ? 'Cell' : 'Site');

/**
 * Lays out tracks that share a scale.
 * @param {Pen} pen @param {Rect} area @param {number} count
 * @param {{layout: Layout, round: boolean, range: Interval, title: number}} shape
 * @returns {Track[]}
 */
export function arrangeTracks(pen, area, count, { layout, round, range, title }) {
  if (round) return arrange(pen, area, count, { aspect: 1, stretch: 1.15, title, gap: 14 }).map((cell) => new RingTrack(pen, cell, layout, range));
  return arrangeCharts(pen, area, count, { aspect: 1.7, title }).map((cell) => new LineTrack(pen, cell, layout, range));
}

class RingTrack {
  /** The latest point placed. */
  x = 0;
  y = 0;

  /** @param {Pen} pen @param {Cell} rect @param {Layout} layout @param {Interval} range */
  constructor(pen, rect, { size }, range) {
    this.pen = pen;
    this.rect = rect;
    this.size = size;
    this.range = range;
    this.centreX = rect.x + rect.width / 2;
    this.centreY = rect.y + rect.height / 2;
    const half = Math.min(rect.width, rect.height) / 2;
    this.roomy = half > 80 * pen.unit;
    this.rim = Math.max(4, half - (this.roomy ? 21 : 4) * pen.unit);
    this.outer = Math.max(3, this.rim - (this.roomy ? 7 : 4) * pen.unit);
    /** Pixels between neighbouring sites. */
    this.pitch = TURN * this.outer * 0.7 / size;
  }

  /** @param {number} value */
  #radius(value) {
    const share = (value - this.range.low) / (this.range.high - this.range.low);
    return this.outer * clamp(HOLE + (1 - HOLE) * share, HOLE / 2, 1.02);
  }

  /** Sites run clockwise from the top. @param {number} site @param {number} radius */
  #polar(site, radius) {
    this.x = this.centreX + radius * Math.sin(TURN * site / this.size);
    this.y = this.centreY - radius * Math.cos(TURN * site / this.size);
    return this;
  }

  /** @param {number} site @param {number} value */
  place(site, value) {
    return this.#polar(site, this.#radius(value));
  }

  /** Where a site's sensor is marked. @param {number} site */
  edge(site) {
    return this.#polar(site, this.rim);
  }

  /** Adds a triangle that points from the rim at a site. @param {number} site @param {number} radius */
  outlineSensor(site, radius) {
    const { ctx, unit } = this.pen;
    const aside = radius * unit / this.rim * this.size / TURN;
    ctx.moveTo(this.#polar(site, this.rim - radius * unit).x, this.y);
    for (const side of [-aside, aside]) ctx.lineTo(this.#polar(site + side, this.rim + 0.8 * radius * unit).x, this.y);
  }

  /** The site at a pixel, or -1. @param {number} x @param {number} y */
  locate(x, y) {
    const [right, up] = [x - this.centreX, this.centreY - y];
    const radius = Math.hypot(right, up);
    if (radius < this.outer * HOLE || radius > this.rim + 18) return -1;
    return Math.round(this.size * (1 + Math.atan2(right, up) / TURN)) % this.size;
  }

  /** Adds a curve through all sites to the path. @param {(site: number) => number} valueAt */
  trace(valueAt) {
    const { size, pen: { ctx } } = this;
    const parts = size > MOST_CURVED ? 1 : Math.ceil(MOST_CURVED / size);
    let [before, from, to] = [size - 1, 0, 1 % size].map(valueAt);
    ctx.moveTo(this.place(0, from).x, this.y);
    for (let site = 0; site < size; site++) {
      const after = valueAt((site + 2) % size);
      for (let part = 1; part <= parts; part++) ctx.lineTo(this.place(site + part / parts, cubic(before, from, to, after, part / parts)).x, this.y);
      before = from;
      from = to;
      to = after;
    }
    ctx.closePath();
  }

  /** Adds the area between two curves, to be filled by the even-odd rule. @param {(site: number) => number} lowAt @param {(site: number) => number} highAt */
  band(lowAt, highAt) {
    this.trace(lowAt);
    this.trace(highAt);
  }

  #levels() {
    return ticksOf(this.range, this.outer / (40 * this.pen.unit));
  }

  #siteTicks() {
    return ticksOf({ low: 0, high: this.size * 0.96 }, this.outer > 110 ? 8 : 4, true);
  }

  drawGrid() {
    const { pen } = this;
    for (const radius of [this.rim, ...this.#levels().map(({ value }) => this.#radius(value))]) {
      pen.outline('ring', this.centreX, this.centreY, radius / pen.unit);
    }
    for (const { value } of this.#siteTicks()) pen.segment(this.#polar(value, this.outer * HOLE).x, this.y, this.edge(value).x, this.y);
    pen.stroke(pen.colors.grid, 1.2 / pen.unit);
  }

  /** Drawn last, since they lie among the curves. @param {string} title @param {number} [spoke] The site along which values are numbered. */
  drawLabels(title, spoke = 0) {
    const { pen } = this;
    const style = { size: 11, halo: true };
    let free = 0;
    for (const { value, label } of this.#levels()) {
      if (this.#radius(value) < free) continue;
      pen.text(label, this.place(spoke, value).x - 3, this.y, { ...style, align: 'right' });
      free = this.#radius(value) + 13 * pen.unit;
    }
    if (!this.roomy) return;
    for (const { value, label } of this.#siteTicks()) {
      const x = this.#polar(value, this.rim + 8 * pen.unit + pen.measure(label, style) / 2).x;
      pen.text(value === 0 ? 'site 0' : label, x, this.#polar(value, this.rim + 13 * pen.unit).y, { size: 11 });
    }
    const hole = 1.1 * HOLE * this.outer;
    const middle = { x: this.centreX - hole, y: this.centreY - hole, width: 2 * hole, height: 2 * hole };
    if (title.split(' ').every((word) => pen.measure(word, style) < 2 * hole - 8)) pen.paragraph(title, middle, { ...style, color: pen.colors.text });
  }
}

class LineTrack {
  x = 0;
  y = 0;

  /** @param {Pen} pen @param {Cell} rect @param {Layout} layout @param {Interval} range */
  constructor(pen, rect, layout, range) {
    this.pen = pen;
    this.rect = rect;
    this.layout = layout;
    this.size = layout.size;
    this.range = range;
    this.chart = new Chart(rect, { low: -0.8, high: layout.size - 0.2 }, range);
    this.pitch = this.chart.xScale;
  }

  /** @param {number} site @param {number} value */
  place(site, value) {
    const { rect } = this;
    this.x = this.chart.x(site);
    this.y = clamp(this.chart.y(value), rect.y - rect.height, rect.y + 2 * rect.height);
    return this;
  }

  /** @param {number} site */
  edge(site) {
    this.x = this.chart.x(site);
    this.y = this.rect.y + this.rect.height - 5 * this.pen.unit;
    return this;
  }

  /** @param {number} site @param {number} radius */
  outlineSensor(site, radius) {
    this.pen.outline('triangle', this.edge(site).x, this.y, radius);
  }

  /** @param {number} x @param {number} y */
  locate(x, y) {
    const site = this.chart.valueAt(x, y, 5);
    return Number.isNaN(site) ? -1 : clamp(Math.round(site), 0, this.size - 1);
  }

  /** @param {(site: number) => number} valueAt */
  trace(valueAt) {
    this.pen.ctx.moveTo(this.place(0, valueAt(0)).x, this.y);
    for (let site = 1; site < this.size; site++) this.pen.ctx.lineTo(this.place(site, valueAt(site)).x, this.y);
  }

  /** @param {(site: number) => number} lowAt @param {(site: number) => number} highAt */
  band(lowAt, highAt) {
    this.trace(lowAt);
    for (let site = this.size - 1; site >= 0; site--) this.pen.ctx.lineTo(this.place(site, highAt(site)).x, this.y);
  }

  /** @param {string} title */
  drawGrid(title) {
    this.chart.drawAxes(this.pen, { title: siteTitle(this.layout), whole: true }, { title }, this.rect);
  }

  drawLabels() {}
}
