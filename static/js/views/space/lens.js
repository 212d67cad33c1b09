// The projection from the model's coordinates to a panel.

/** @import { Rect } from '../kit/pen.js' */

/** The eye's distance, in half-widths of the attractor. Zooming magnifies and never moves the eye, so nothing passes behind it. */
export const EYE_DISTANCE = 7;
/** What lies behind the target fades by this much per half-width, as a cue to depth. */
export const HAZE = 0.3;

export class Lens {
  /** Three rows that take an offset from the target to right, up and towards the eye, in half-widths. */
  rows = new Float32Array(9);
  target = [0, 0, 0];
  /** Pixels per half-width. */
  scale = 1;
  /** Where the target appears. */
  centreX = 0;
  centreY = 0;
  /** The latest point projected. */
  x = 0;
  y = 0;
  depth = 0;

  /**
   * @param {Rect} rect
   * @param {{yaw: number, pitch: number}} angles At zero yaw the first axis points right; the third always points up.
   * @param {number[]} halfWidth Along each axis, in the model's units.
   * @param {number[]} target @param {number} scale
   */
  aim(rect, { yaw, pitch }, halfWidth, target, scale) {
    const [cy, sy, cp, sp] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
    this.rows.set([cy, sy, 0, -sy * sp, cy * sp, cp, sy * cp, -cy * cp, sp]);
    for (let i = 0; i < 9; i++) this.rows[i] /= halfWidth[i % 3];
    this.target = target;
    this.scale = scale;
    this.centreX = rect.x + rect.width / 2;
    this.centreY = rect.y + rect.height / 2;
    return this;
  }

  /** Sets x, y and depth. @param {ArrayLike<number>} points @param {number} [at] Where the point starts. */
  project(points, at = 0) {
    const { rows, target } = this;
    const a = points[at] - target[0];
    const b = points[at + 1] - target[1];
    const c = points[at + 2] - target[2];
    this.depth = rows[6] * a + rows[7] * b + rows[8] * c;
    const scale = this.scale / Math.max(0.2, 1 - this.depth / EYE_DISTANCE);
    this.x = this.centreX + scale * (rows[0] * a + rows[1] * b + rows[2] * c);
    this.y = this.centreY - scale * (rows[3] * a + rows[4] * b + rows[5] * c);
    return this;
  }

  /** The opacity that haze leaves to the latest point. */
  get clarity() {
    return Math.min(1, Math.max(0.4, 1 + HAZE * this.depth));
  }
}
