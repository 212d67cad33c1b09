// Readings as geometry: a bearing is a ray from its sensor, and a range a circle about it.
import { TURN } from './pen.js';

/** @import { Locus } from '../../types.js' */
/** @import { Chart } from './axes.js' */
/** @import { Pen } from './pen.js' */

/** @param {Locus[] | undefined} loci @param {number[]} variables Across and up. */
export const lociIn = (loci = [], variables) => loci.filter((locus) => locus.variables.every((variable) => variables.includes(variable)));

/**
 * Draws each locus with a band of two standard deviations, and the place of its sensor.
 * @param {Pen} pen @param {Chart} chart @param {number[]} variables @param {Locus[]} loci
 * @param {number} strength From 0 to 1, so that a reading fades with age.
 */
export function drawLoci(pen, chart, variables, loci, strength) {
  const color = pen.colors.observation;
  for (const locus of loci) {
    const { origin, shape, extent, deviation } = locus;
    const order = variables.map((variable) => locus.variables.indexOf(variable));
    /** @param {number} radius @param {number} angle @returns {[number, number]} */
    const pixel = (radius, angle) => {
      const point = [origin[0] + radius * Math.cos(angle), origin[1] + radius * Math.sin(angle)];
      return [chart.x(point[order[0]]), chart.y(point[order[1]])];
    };
    const [x, y] = pixel(0, 0);
    /** @param {number} radius */
    const circle = (radius) => {
      pen.ctx.moveTo(x + radius * chart.xScale, y);
      pen.ctx.ellipse(x, y, radius * chart.xScale, radius * chart.yScale, 0, 0, TURN);
    };
    if (shape === 'circle') {
      for (const side of [2, -2]) circle(Math.max(0, extent + side * deviation));
      pen.fill(color, 0.1 * strength, 'evenodd');
      circle(extent);
    } else {
      const [across, up] = [chart.across, chart.up].map(({ low, high }, axis) => Math.max(high - origin[order[axis]], origin[order[axis]] - low));
      const reach = 1.2 * Math.hypot(across, up);
      const opening = Math.min(2 * deviation, TURN / 2);
      pen.ctx.moveTo(x, y);
      for (let part = -4; part <= 4; part++) pen.ctx.lineTo(...pixel(reach, extent + opening * part / 4));
      pen.fill(color, 0.1 * strength);
      pen.segment(x, y, ...pixel(reach, extent));
    }
    pen.stroke(color, 1.5, strength);
    pen.marker('triangle', x, y, 6, color);
  }
}
