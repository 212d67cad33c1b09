// Everything in the 3-D picture, rebuilt from each moment of the run.
import { backdropColor } from '../kit/backdrop.js';
import { clamp } from '../kit/pen.js';
import { freshObservation, observed } from '../kit/phases.js';
import { Extent } from '../kit/range.js';
import { TRAIL, walkObservations, walkTrail } from '../kit/trail.js';
import { Curve } from './curve.js';
import { FilterLayers, addEllipses, offsetPoint } from './filter-layers.js';
import { Layer, VERTEX } from './layer.js';

/** @import { FilterInfo, Table } from '../../types.js' */
/** @import { Pen } from '../kit/pen.js' */
/** @import { Moment } from '../kit/surface.js' */
/** @import { AxisVariables } from '../kit/variables.js' */

/** @param {Layer} layer @param {Extent[]} extents */
function measure({ data, count }, extents) {
  for (let at = 0; at < count * VERTEX; at += VERTEX) {
    for (let axis = 0; axis < 3; axis++) extents[axis].add(data[at + axis]);
  }
}

export class Scene {
  backdrop = new Layer('line', { order: 1, near: 0 });
  /** The backdrop of a map, which has no path between its steps. */
  iterates = new Layer('dots', { order: 1, far: 0.45, near: 0 });
  glow = new Layer('line', { order: 3, width: 8, far: 0.13, near: 0 });
  trail = new Layer('line', { order: 3, width: 2.4, near: 0 });
  /** In a close-up, earlier loops would cross the picture. */
  wake = new Layer('line', { order: 3, width: 2.4, far: 0, near: 0.7 });
  observations = new Layer('dots', { order: 8, shape: 'diamond', near: 0.9 });
  uncertainty = new Layer('line', { order: 8, width: 1.6 });
  truth = new Layer('dots', { order: 10, rim: true });
  /** @type {Float32Array} */
  #backdropValues = new Float32Array(0);
  #backdropExtents = [new Extent(), new Extent(), new Extent()];

  /** @param {FilterInfo[]} filters @param {Table} recent @param {AxisVariables} axes */
  constructor(filters, recent, axes) {
    this.recent = recent;
    this.axes = axes;
    this.filters = filters.map(({ smooths }, index) => new FilterLayers(index, Boolean(smooths)));
    this.layers = [this.backdrop, this.iterates, this.glow, this.trail, this.wake, this.observations, this.uncertainty, this.truth, ...this.filters.flatMap(({ all }) => all)];
  }

  /** Returns whether the points are new. @param {Pen} pen @param {Float32Array} values @param {boolean} jumps */
  setBackdrop(pen, values, jumps) {
    const backdrop = jumps ? this.iterates : this.backdrop;
    backdrop.color = backdropColor(pen);
    if (values === this.#backdropValues) return false;
    this.#backdropValues = values;
    backdrop.restart(backdrop.color);
    for (let at = 0; at < values.length; at += 3) {
      if (jumps) backdrop.add(values.subarray(at, at + 3), 1, 0.9);
      else backdrop.lineTo(values.subarray(at, at + 3));
    }
    measure(backdrop, this.#backdropExtents = [new Extent(), new Extent(), new Extent()]);
    return true;
  }

  /**
   * The backdrop's loops pile up in a small picture, so it is fainter there. A close-up shows it only when wide enough to make out its shape.
   * @param {Pen} pen @param {number} scale Pixels per half-width in the whole view. @param {number} closeRadius
   */
  shadeBackdrop(pen, scale, closeRadius) {
    this.backdrop.far = (pen.colors.dark ? 0.29 : 0.24) * clamp(scale / (160 * pen.unit), 0.3, 1);
    this.backdrop.near = 0.15 * clamp((closeRadius - 0.42) / 0.18, 0, 1);
  }

  /** @param {Moment} moment @param {{halfWidth: number[], closeRadius: number}} sizes */
  build(moment, sizes) {
    const { pen, pose, filters } = moment;
    const { variables } = this.axes;
    for (const layer of [this.glow, this.trail, this.wake, this.truth]) layer.restart(pen.colors.truth);
    const { truth } = pose;
    if (truth) {
      const curve = new Curve();
      const head = variables.map((variable) => truth[variable]);
      for (const [layer, seconds] of /** @type {const} */ ([[this.glow, TRAIL.mean], [this.trail, TRAIL.truth], [this.wake, TRAIL.closeUp]])) {
        walkTrail(this.recent, moment, 'truth', variables, seconds, (point, freshness) => curve.add(point, freshness ** 2));
        curve.add(head);
        curve.drawInto(layer);
      }
      this.truth.add(head, 1, 5);
    }
    this.#buildObservations(moment, sizes.closeRadius, sizes.halfWidth);
    this.filters.forEach((layers, index) => layers.build(filters.find((filter) => filter.index === index), moment, this.recent, this.axes, sizes));
  }

  /** @param {Moment} moment @param {number} closeRadius @param {number[]} halfWidth */
  #buildObservations(moment, closeRadius, halfWidth) {
    const { pen, frame, filters } = moment;
    const { variables } = this.axes;
    this.observations.restart(pen.colors.observation);
    this.uncertainty.restart(pen.colors.observation);
    if (!frame.phase) {
      walkObservations(this.recent, moment, variables, (point, freshness) => this.observations.add(point, freshness, 3 + 2 * freshness));
      return;
    }
    const standIn = frame.truth ?? filters.find(({ failed }) => !failed)?.latest.mean;
    const parts = variables.map((variable) => observed(frame, variable));
    if (!freshObservation(frame) || !standIn || !parts.some(Boolean)) return;
    const centre = parts.map((part, axis) => part?.value ?? standIn[variables[axis]]);
    const arms = parts.map((part, axis) => centre.map((_, other) => (other === axis ? part?.sd ?? 2 * closeRadius * halfWidth[axis] : 0)));
    this.observations.add(centre, 1, 7);
    addEllipses(this.uncertainty, centre, arms.filter((_, axis) => parts[axis]), 0.75);
    // Along a variable that was not measured, the observation could lie anywhere: a long line that fades out.
    arms.forEach((arm, axis) => {
      this.uncertainty.moveTo(offsetPoint(centre, -1, arm), parts[axis] ? 0.5 : 0);
      this.uncertainty.lineTo(centre, 0.5);
      this.uncertainty.lineTo(offsetPoint(centre, 1, arm), parts[axis] ? 0.5 : 0);
    });
  }

  /** What the whole view must hold, as of the last build. @param {Moment} moment */
  extents({ pose, filters }) {
    const extents = this.#backdropExtents.map(({ low, high }) => Object.assign(new Extent(), { low, high }));
    measure(this.trail, extents);
    this.axes.variables.forEach((variable, axis) => {
      if (pose.truth) extents[axis].add(pose.truth[variable]);
      else for (const { state } of filters) extents[axis].add(state.mean?.[variable] ?? NaN, state.sd?.[variable]);
    });
    if (!pose.truth) for (const layer of [this.observations, ...this.filters.map(({ trail }) => trail)]) measure(layer, extents);
    return extents;
  }
}
