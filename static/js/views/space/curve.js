// Trails pass through one point a time step, which looks like a polygon up close. This rounds them off.

/** @import { Layer } from './layer.js' */

/** A bend with a smaller cosine than this is a real corner, such as an analysis or a kick, and stays sharp. */
const SHARP = 0.75;
/** Each piece of a rounded segment turns by about this many radians. */
const FINEST = 0.05;
const MOST_PIECES = 8;
const between = [0, 0, 0];

/** @param {number[]} a @param {number[]} b */
const cosine = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export class Curve {
  /** @type {{at: number[], opacity: number, heading: number[], length: number}[]} */
  #points = [];

  /** @param {ArrayLike<number>} point */
  add(point, opacity = 1) {
    const at = [point[0], point[1], point[2]];
    const last = this.#points.at(-1)?.at ?? at;
    const step = at.map((value, axis) => value - last[axis]);
    const length = Math.sqrt(cosine(step, step));
    if (length > 0 || last === at) this.#points.push({ at, opacity, heading: step.map((value) => value / length), length });
  }

  /** Adds the curve to a layer as cubic pieces, and empties it. @param {Layer} layer */
  drawInto(layer) {
    const points = this.#points.splice(0);
    points.forEach(({ at, opacity, heading, length }, i) => {
      if (i > 0) {
        const from = points[i - 1];
        const [before, after] = [from, points[i + 1]].map((other) => (other && cosine(other.heading, heading) > SHARP ? other.heading : heading));
        const pieces = Math.min(MOST_PIECES, Math.ceil(Math.acos(Math.min(1, cosine(before, after))) / 2 / FINEST));
        for (let piece = 1; piece < pieces; piece++) {
          const s = piece / pieces;
          for (let axis = 0; axis < 3; axis++) {
            const bulge = (1 - s) * (before[axis] - heading[axis]) - s * (after[axis] - heading[axis]);
            between[axis] = from.at[axis] + length * s * (heading[axis] + (1 - s) * bulge / 2);
          }
          layer.lineTo(between, from.opacity + s * (opacity - from.opacity));
        }
      }
      layer.lineTo(at, opacity);
    });
  }
}
