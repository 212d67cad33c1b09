// The box that holds the attractor: its size, its floor, and its numbered axes.
import { roundStep, tickLabel, ticksOf } from '../kit/axes.js';
import { principalAxes } from '../kit/ellipse.js';
import { clamp, contains } from '../kit/pen.js';
import { Extent, SteadyRange } from '../kit/range.js';
import { Layer } from './layer.js';

/** @import { Pen, Rect } from '../kit/pen.js' */
/** @import { Viewport } from './layer.js' */

/** Axes share one scale, unless that would make one of them more than this many times shorter than the longest. */
const FLATTEST = 1.6;

export class Cage {
  ranges = [0, 1, 2].map(() => new SteadyRange('free', 0.03, 8));
  centre = [0, 0, 0];
  /** The length along each axis that the picture draws as one unit. */
  halfWidth = [1, 1, 1];
  /** Half of the box's sides, in those units. */
  sides = [1, 1, 1];
  floor = new Layer('line', { order: 0, far: 0.3, near: 0 });
  /** The corner of the floor that is nearest the eye, and the one from which the upright axis rises. */
  #front = [0, 0, 0];
  #post = [0, 0, 0];

  /** @param {Pen} pen @param {Extent[]} extents */
  fit(pen, extents) {
    const halves = this.ranges.map((range, axis) => (range.fit(pen, extents[axis]).high - range.low) / 2);
    this.centre = this.ranges.map(({ low, high }) => (low + high) / 2);
    this.halfWidth = halfWidthsOf(this.ranges);
    this.sides = halves.map((half, axis) => half / this.halfWidth[axis]);
  }

  /**
   * The target and the scale at which the box fills a panel, whatever the yaw.
   * @param {Pen} pen @param {Rect} rect @param {number} pitch
   */
  framing(pen, rect, pitch) {
    const radius = Math.hypot(this.sides[0], this.sides[1]);
    const [rise, tilt] = [this.sides[2] * Math.cos(pitch), radius * Math.abs(Math.sin(pitch))];
    const above = 1.04 * rise + tilt * (0.3 + 0.7 * Math.abs(Math.sin(pitch)));
    const below = (rise + tilt) * (1 + 0.16 * radius * Math.cos(pitch));
    const labels = isRoomy(pen, rect) ? 1 : 0.4;
    const scale = Math.min((rect.width / 2 - 26 * labels * pen.unit) / radius, (rect.height - 8 * labels * pen.unit) / (above + below));
    const drop = (below - above + 8 * labels * pen.unit / scale) / 2;
    const target = [this.centre[0], this.centre[1], this.centre[2] - drop * this.halfWidth[2]];
    return { target, scale: Math.max(1, scale) };
  }

  /** @param {Pen} pen @param {number} yaw */
  build(pen, yaw) {
    const [x, y, z] = this.ranges;
    const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
    this.#front = [sin > 0 ? x.high : x.low, cos > 0 ? y.low : y.high, z.low];
    this.#post = [cos > 0 ? x.low : x.high, sin > 0 ? y.low : y.high, z.low];
    const { floor } = this;
    floor.restart(pen.colors.muted);
    for (const value of [x.low, x.high, ...ticksOf(x, 4).map((tick) => tick.value)]) {
      floor.moveTo([value, y.low, z.low], value === this.#front[0] ? 1 : 0.6);
      floor.lineTo([value, y.high, z.low], value === this.#front[0] ? 1 : 0.6);
    }
    for (const value of [y.low, y.high, ...ticksOf(y, 4).map((tick) => tick.value)]) {
      floor.moveTo([x.low, value, z.low], value === this.#front[1] ? 1 : 0.6);
      floor.lineTo([x.high, value, z.low], value === this.#front[1] ? 1 : 0.6);
    }
    floor.moveTo(this.#post);
    floor.lineTo([this.#post[0], this.#post[1], z.high]);
  }

  /** Numbers and names the three axes. @param {Pen} pen @param {Viewport} viewport @param {string[]} names */
  label(pen, { rect, lens }, names) {
    const u = pen.unit;
    const roomy = isRoomy(pen, rect);
    /** @type {Rect[]} */
    const taken = [];
    /** @param {string} text @param {number} x @param {number} y @param {import('../kit/pen.js').TextStyle} style */
    const write = (text, x, y, style) => {
      const half = Math.min(pen.measure(text, style), rect.width / 3) / 2;
      const inside = clamp(x, rect.x + half, rect.x + rect.width - half);
      if (!contains(rect, x, y) || taken.some((box) => contains({ ...box, x: box.x - half, width: box.width + 2 * half }, inside, y))) return;
      taken.push({ x: inside - half - 3 * u, y: y - 12 * u, width: 2 * half + 6 * u, height: 24 * u });
      pen.text(text, inside, y, { ...style, width: 2 * half + 1 });
    };
    for (const axis of [2, 0, 1]) {
      const range = this.ranges[axis];
      const point = [...(axis === 2 ? this.#post : this.#front)];
      /** @param {number} value */
      const place = (value) => {
        point[axis] = value;
        const { x, y } = lens.project(point);
        return { x, y };
      };
      const [start, end, middle] = [range.low, range.high, this.centre[axis]].map(place);
      const length = Math.hypot(end.x - start.x, end.y - start.y);
      if (length < 24 * u) continue;
      // Labels stand off at right angles to their edge, away from the box.
      const centre = lens.project(this.centre);
      let [nx, ny] = [(start.y - end.y) / length, (end.x - start.x) / length];
      if (nx * (middle.x - centre.x) + ny * (middle.y - centre.y) < 0) [nx, ny] = [-nx, -ny];
      const away = (roomy ? 27 + 10 * Math.abs(nx) : 9) * u;
      const title = { color: pen.colors.text, size: 13, bold: true };
      if (axis === 2) write(names[axis], end.x, Math.max(rect.y + 7 * u, end.y - 11 * u), title);
      else write(names[axis], middle.x + nx * away, Math.min(rect.y + rect.height - 7 * u, middle.y + ny * away), title);
      for (const { value, label } of roomy ? ticksOf(range, 4) : []) {
        const { x, y } = place(value);
        write(label, x + nx * (6 * u + pen.measure(label, { size: 11 }) / 2), y + ny * 10 * u, { size: 11 });
      }
    }
  }

  /** Draws three arms of round length in a corner, which give a close-up its directions and its scale. @param {Pen} pen @param {Viewport} viewport @param {string[]} names */
  drawCompass(pen, { rect, lens }, names) {
    const u = pen.unit;
    const arm = Math.min(30 * u, Math.min(rect.width, rect.height) / 7);
    const steps = this.halfWidth.map((half) => roundStep(arm / lens.scale * half));
    const lengths = steps.map((step) => tickLabel(step, step));
    const style = { size: 11, halo: true, color: pen.colors.text, width: 70 * u };
    const [x, y] = [rect.x + 1.3 * arm + 12 * u, rect.y + rect.height - 0.5 * arm - 27 * u];
    const tips = steps.map((step, axis) => ({ dx: lens.rows[axis] * step * lens.scale, dy: -lens.rows[3 + axis] * step * lens.scale }));
    for (const { dx, dy } of tips) pen.segment(x, y, x + dx, y + dy);
    pen.stroke(pen.colors.muted, 1.2);
    tips.forEach(({ dx, dy }, axis) => {
      const half = Math.min(style.width, pen.measure(names[axis], style)) / 2;
      // An arm that points at the eye is short, and its name would lie on the other's: it goes underneath.
      const shorter = axis < 2 && Math.abs(dx) < Math.abs(tips[1 - axis].dx) && dx * tips[1 - axis].dx > 0;
      const right = axis === 2 || shorter ? 0 : Math.sign(dx) * (half + 4 * u);
      const down = axis === 2 ? -8 * u : shorter ? Math.max(8 * u, tips[1 - axis].dy - dy + 12 * u) : 0;
      pen.text(names[axis], Math.max(rect.x + half + 3, x + dx + right), y + dy + down, style);
    });
    const caption = `Axis length: ${new Set(lengths).size === 1 ? lengths[0] : lengths.join(', ')}`;
    pen.text(caption, rect.x + 7 * u, rect.y + rect.height - 9 * u, { size: 11, halo: true, align: 'left', width: rect.width - 10 * u });
  }
}

/** Whether a panel has room for numbers on its axes. @param {Pen} pen @param {Rect} rect */
const isRoomy = (pen, rect) => Math.min(rect.width, 1.3 * rect.height) > 290 * pen.unit;

/** Angles from which points spread wide. @param {Float32Array} points Three numbers each. */
export function bestSide(points) {
  const halfWidth = halfWidthsOf([0, 1, 2].map((axis) => new Extent().addAll(points, axis, 3)));
  const count = points.length / 3;
  const mean = [0, 0, 0];
  points.forEach((value, i) => { mean[i % 3] += value / count; });
  const scatter = mean.map((_, i) => mean.map((__, j) => {
    let sum = 0;
    for (let at = 0; at < points.length; at += 3) sum += (points[at + i] - mean[i]) * (points[at + j] - mean[j]);
    return sum / (halfWidth[i] * halfWidth[j]);
  }));
  const [wide, deep] = principalAxes(scatter.slice(0, 2).map((row) => row.slice(0, 2)));
  const [along, across] = wide.direction;
  // An attractor that lies flat, like Rössler's, is seen from higher up.
  const flatness = deep.sd / Math.sqrt(scatter[2][2]);
  // Leaning towards the first axis costs little width, and gives the side that textbooks show.
  return { yaw: 0.62 * Math.atan(across / along) || 0, pitch: clamp(0.5 * flatness - 0.07, 0.1, 0.5) || 0.1 };
}

/** @param {{low: number, high: number}[]} intervals */
function halfWidthsOf(intervals) {
  const halves = intervals.map(({ low, high }) => (high - low) / 2);
  return halves.map((half) => Math.min(Math.max(...halves), FLATTEST * half));
}
