// One filter in 3-D: its mean and trail, its cloud, its subspace, and what the analysis did to it.
import { descentOnShow, guessOnShow, guessesUpTo, pathOfGuess } from '../kit/descent.js';
import { principalAxes, submatrix } from '../kit/ellipse.js';
import { TURN } from '../kit/pen.js';
import { MOST_MOVES, hasMoves, offspringOf, offspringRadius, weightRadius } from '../kit/phases.js';
import { TRAIL, meanTrail, walkTrail } from '../kit/trail.js';
import { Curve } from './curve.js';
import { Layer } from './layer.js';

/** @import { Table } from '../../types.js' */
/** @import { Moment, Shown } from '../kit/surface.js' */
/** @import { AxisVariables } from '../kit/variables.js' */

/** Half the side of a subspace's patch in the whole view, in half-widths of the attractor. */
const FAR_PATCH = 0.17;
const RING_POINTS = 40;
const point = [0, 0, 0];

/** The point centre + s·a + t·b, valid until the next call. @param {number[]} centre @param {number} s @param {number[]} a */
export function offsetPoint(centre, s, a, t = 0, b = a) {
  for (let axis = 0; axis < 3; axis++) point[axis] = centre[axis] + s * a[axis] + t * b[axis];
  return point;
}

/** Adds the three principal ellipses of an ellipsoid. @param {Layer} layer @param {number[]} centre @param {number[][]} arms */
export function addEllipses(layer, centre, arms, opacity = 1) {
  arms.forEach((a, i) => {
    for (const b of arms.slice(i + 1)) {
      layer.moveTo(offsetPoint(centre, 1, a), opacity);
      for (let k = 1; k <= RING_POINTS; k++) {
        layer.lineTo(offsetPoint(centre, Math.cos(TURN * k / RING_POINTS), a, Math.sin(TURN * k / RING_POINTS), b), opacity);
      }
    }
  });
}

/** @param {ArrayLike<number>} cloud @param {number} member @param {AxisVariables} axes */
function memberOf(cloud, member, { columns, stride }) {
  for (let axis = 0; axis < 3; axis++) point[axis] = cloud[member * stride + columns[axis]];
  return point;
}

/**
 * Directions that span a subspace of rank one or two, each one half-width long and at right angles as drawn.
 * @param {Shown} filter @param {AxisVariables} axes @param {number[]} halfWidth
 */
function subspaceOf({ state: { rank, basis, covariance } }, axes, halfWidth) {
  if (!rank || rank > 2) return [];
  let spanning = covariance ? principalAxes(submatrix(covariance, axes.columns)).map(({ direction }) => direction) : [];
  if (basis) spanning = [0, 1].map((row) => axes.variables.map((variable) => basis[row * basis.length / rank + variable]));
  /** @param {number[]} a @param {number[]} b */
  const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis] / halfWidth[axis] ** 2, 0);
  /** @type {number[][]} */
  const arms = [];
  for (const direction of spanning.slice(0, rank)) {
    const arm = arms.length > 0 ? [...offsetPoint(direction, -dot(direction, arms[0]), arms[0])] : direction;
    const length = Math.sqrt(dot(arm, arm));
    if (length > 0) arms.push(arm.map((value) => value / length));
  }
  return arms;
}

/** A subspace drawn as a ruled square or a line, at one size. */
class Patch {
  /** @param {{owner: number, far: number, near: number}} style */
  constructor(style) {
    this.sheet = new Layer('sheet', { ...style, order: 2 });
    this.rules = new Layer('line', { ...style, order: 2, width: 1.1 });
  }

  /** @param {number[]} centre @param {number[][]} arms @param {number} size */
  build(centre, [a, b], size) {
    if (!a) return;
    if (!b) {
      this.rules.moveTo(offsetPoint(centre, -1.6 * size, a));
      this.rules.lineTo(offsetPoint(centre, 1.6 * size, a));
      return;
    }
    for (const [s, t] of [[-1, -1], [1, -1], [1, 1], [-1, -1], [1, 1], [-1, 1]]) this.sheet.add(offsetPoint(centre, s * size, a, t * size, b), 0.09, 0);
    for (let s = -1; s <= 1; s += 0.5) {
      const opacity = Math.abs(s) === 1 ? 0.65 : 0.2;
      for (const [u, v] of [[a, b], [b, a]]) {
        this.rules.moveTo(offsetPoint(centre, s * size, u, -size, v), opacity);
        this.rules.lineTo(offsetPoint(centre, s * size, u, size, v), opacity);
      }
    }
  }
}

export class FilterLayers {
  /** @param {number} owner @param {boolean} smooths */
  constructor(owner, smooths) {
    const width = smooths ? 1.1 : 2;
    this.farPatch = new Patch({ owner, far: 1, near: 0 });
    this.nearPatch = new Patch({ owner, far: 0, near: 1 });
    this.trail = new Layer('line', { owner, order: 4, width, near: 0 });
    this.wake = new Layer('line', { owner, order: 4, width, far: 0, near: 0.7 });
    this.smoothed = new Layer('line', { owner, order: 4, width: 3.4, near: 0 });
    this.smoothedWake = new Layer('line', { owner, order: 4, width: 3.4, far: 0, near: 0.85 });
    this.guess = new Layer('line', { owner, order: 5, width: 3.4 });
    this.oldGuesses = new Layer('line', { owner, order: 4, width: 1.1 });
    this.dashed = [this.trail, this.wake, this.smoothed, this.smoothedWake, this.guess];
    this.moves = new Layer('line', { owner, order: 5, width: 1.1, far: 0 });
    this.ellipsoid = new Layer('line', { owner, order: 5, width: 1.4 });
    this.cloud = new Layer('dots', { owner, order: 6 });
    this.dead = new Layer('dots', { owner, order: 5, shape: 'cross', far: 0 });
    this.multiplied = new Layer('dots', { owner, order: 7, shape: 'ring', far: 0 });
    this.mean = new Layer('dots', { owner, order: 9, rim: true });
    const patches = [this.farPatch, this.nearPatch].flatMap(({ sheet, rules }) => [sheet, rules]);
    this.all = [...patches, ...this.dashed, this.oldGuesses, this.moves, this.ellipsoid, this.cloud, this.dead, this.multiplied, this.mean];
  }

  /**
   * @param {Shown | undefined} filter Undefined if hidden.
   * @param {Moment} moment @param {Table} recent @param {AxisVariables} axes
   * @param {{halfWidth: number[], closeRadius: number}} sizes
   */
  build(filter, moment, recent, axes, { halfWidth, closeRadius }) {
    for (const layer of this.all) layer.restart(filter?.color ?? layer.color, this.dashed.includes(layer) ? filter?.dash : undefined);
    const estimate = filter?.state.mean;
    if (!filter || !estimate) return;
    const mean = axes.variables.map((variable) => estimate[variable]);
    this.mean.add(mean, 1, 5);

    const forecast = filter.latest.before?.mean;
    if (descentOnShow(moment, filter)) this.#buildGuesses(filter, moment, axes);
    else this.#buildTrails(filter, moment, recent, axes, mean);

    const arms = subspaceOf(filter, axes, halfWidth);
    this.farPatch.build(mean, arms, FAR_PATCH);
    this.nearPatch.build(mean, arms, 0.55 * closeRadius);

    const { covariance } = filter.state;
    if (filter.state.cloud) {
      this.#buildCloud(filter, filter.state.cloud, axes);
    } else if (covariance) {
      const semiAxes = principalAxes(submatrix(covariance, axes.columns)).map(({ sd, direction }) => direction.map((value) => 2 * sd * value));
      addEllipses(this.ellipsoid, mean, semiAxes, 0.8);
      if (forecast) {
        this.moves.moveTo(axes.variables.map((variable) => forecast[variable]));
        this.moves.lineTo(mean);
      }
    }
  }

  /** @param {Shown} filter @param {Moment} moment @param {Table} recent @param {AxisVariables} axes @param {number[]} head */
  #buildTrails({ index, latest: { before }, hindsight }, moment, recent, { variables }, head) {
    const curve = new Curve();
    for (const [layer, seconds] of /** @type {const} */ ([[this.trail, meanTrail(moment)], [this.wake, TRAIL.closeUp]])) {
      walkTrail(recent, moment, `${index}.mean`, variables, seconds, (past, freshness, row) => {
        if (recent.t(row) < moment.pose.t) curve.add(past, freshness);
      });
      if (before) curve.add(variables.map((variable) => before.mean[variable]));
      curve.add(head);
      curve.drawInto(layer);
    }
    const revised = hindsight?.best(recent);
    if (!revised) return;
    for (const [layer, seconds] of /** @type {const} */ ([[this.smoothed, TRAIL.smoothed], [this.smoothedWake, TRAIL.closeUp]])) {
      walkTrail(revised, moment, 'mean', variables, seconds, (past, freshness) => curve.add(past, freshness));
      if (!before) curve.add(head);
      curve.drawInto(layer);
    }
  }

  /** @param {Shown} filter @param {Moment} moment @param {AxisVariables} axes */
  #buildGuesses({ latest: { descent } }, moment, { variables }) {
    if (!descent) return;
    guessesUpTo(guessOnShow(moment, descent)).forEach((guess, i, { length }) => {
      const layer = i === length - 1 ? this.guess : this.oldGuesses;
      pathOfGuess(moment, descent, guess, variables).forEach((at, k) => (k > 0 ? layer.lineTo(at, 0.85) : layer.moveTo(at, 0.85)));
    });
  }

  /** @param {Shown} filter @param {ArrayLike<number>} cloud @param {AxisVariables} axes */
  #buildCloud(filter, cloud, axes) {
    const { weights, before } = filter.latest;
    const count = cloud.length / axes.stride;
    const radius = count > 150 ? 1.8 : count > 30 ? 2.1 : 2.7;
    for (let i = 0; i < count; i++) {
      this.cloud.add(memberOf(cloud, i, axes), count > 150 ? 0.65 : 0.75, radius * (weights ? weightRadius(weights[i]) : 1));
    }
    if (!before?.cloud) return;
    const offspring = offspringOf(filter);
    if (offspring) {
      for (let i = 0; i < offspring.length; i++) {
        if (offspring[i] === 0) this.dead.add(memberOf(before.cloud, i, axes), 0.45, 2.8);
        if (offspring[i] > 1) this.multiplied.add(memberOf(before.cloud, i, axes), 0.8, offspringRadius(offspring[i]));
      }
    } else if (hasMoves(filter)) {
      for (let i = 0; i < Math.min(count, MOST_MOVES); i++) {
        this.moves.moveTo(memberOf(before.cloud, i, axes), 0.08);
        this.moves.lineTo(memberOf(cloud, i, axes), 0.5);
      }
    }
  }
}
