// Where the close-up camera looks, and how much it takes in.
import { scaleSetters } from '../kit/panels.js';
import { clamp } from '../kit/pen.js';
import { observed } from '../kit/phases.js';
import { Extent, ease } from '../kit/range.js';

/** @import { Moment } from '../kit/surface.js' */

/** Clouds swell and shrink with every cycle, so a running close-up follows their size slowly: its time constant in seconds. */
const BREATH = 2.5;
/** Beyond this radius it would be no closer than the whole view. */
const WIDEST = 0.6;

export class CloseUp {
  target = [0, 0, 0];
  /** In half-widths of the attractor. */
  radius = NaN;
  #offset = [0, 0, 0];

  /** @param {Moment} moment @param {number[]} variables @param {number[]} halfWidth @param {boolean} running */
  follow({ pen, frame, pose, filters }, variables, halfWidth, running) {
    const setters = scaleSetters(filters);
    const anchor = pose.truth ?? setters[0]?.state.mean;
    if (!anchor) return;
    let squared = 0;
    this.target = variables.map((variable, axis) => {
      const extent = new Extent().add(0);
      // The forecast keeps setting the scale during the analysis, so that the cloud is seen to shrink.
      for (const { latest } of setters) {
        const { mean, sd } = latest.before ?? latest;
        if (mean && sd) extent.add(mean[variable] - (frame.truth ?? setters[0].latest.mean ?? anchor)[variable], 2 * sd[variable]);
      }
      const observation = frame.phase && observed(frame, variable);
      if (observation) extent.add(observation.value - anchor[variable], observation.sd);
      const middle = frame.phase ? (extent.low + extent.high) / 2 : 0;
      squared += (Math.max(extent.high - middle, middle - extent.low) / halfWidth[axis]) ** 2;
      this.#offset[axis] = ease(pen, this.#offset[axis], middle, 1e-3 * this.radius * halfWidth[axis]);
      return anchor[variable] + this.#offset[axis];
    });
    const wanted = Math.log(clamp(Math.sqrt(squared) * (frame.phase ? 0.8 : 1.05) || 0.2, 1e-5, frame.phase ? 1.5 : WIDEST));
    const present = Math.log(this.radius);
    const slowly = present + (wanted - present) * (1 - Math.exp(-pen.elapsed / (wanted > present + 0.7 ? BREATH / 5 : BREATH)));
    this.radius = Math.exp(running && !pen.jumped && !Number.isNaN(present) ? slowly : ease(pen, present, wanted, 2e-3));
  }
}
