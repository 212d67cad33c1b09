// One variable: each filter's belief as a probability density.
import { variableName } from '../format.js';
import { Chart } from './kit/axes.js';
import { Backdrop } from './kit/backdrop.js';
import { TITLE, arrangeCharts, drawKey, groupsOf, keyItemOf, labelPanel, scaleSetters } from './kit/panels.js';
import { SOLID, TURN } from './kit/pen.js';
import { CycleWatch, commonKey, observed } from './kit/phases.js';
import { Extent, SteadyRange } from './kit/range.js';
import { Surface } from './kit/surface.js';
import { addLayoutChoice } from './kit/toolbar.js';
import { walkObservations } from './kit/trail.js';
import { AxisVariables } from './kit/variables.js';

/** @import { App, Config, Numbers } from '../types.js' */
/** @import { Interval } from './kit/axes.js' */
/** @import { Pen } from './kit/pen.js' */
/** @import { Moment, Shown } from './kit/surface.js' */

const options = { layout: 'together' };
const SAMPLES = 321;

/**
 * Adds a Gaussian to a density that is sampled evenly over an interval. It is widened to one sample, so that none is missed.
 * @param {Float32Array} density @param {Interval} interval @param {number} centre @param {number} sd @param {number} mass
 */
function addGaussian(density, { low, high }, centre, sd, mass) {
  const spacing = (high - low) / (SAMPLES - 1);
  const width = Math.max(1, sd / spacing);
  const at = (centre - low) / spacing;
  const peak = mass / (Math.sqrt(TURN) * width * spacing);
  const last = Math.min(SAMPLES - 1, at + 4 * width);
  for (let i = Math.max(0, Math.ceil(at - 4 * width)); i <= last; i++) density[i] += peak * Math.exp(-0.5 * ((i - at) / width) ** 2);
}

/**
 * Adds a kernel estimate of the density of weighted members. The kernel has about half the width of
 * Silverman's rule, which is made for one hump and would merge two.
 * @param {Float32Array} density @param {Interval} interval
 * @param {{values: ArrayLike<number>, column: number, stride: number, weights?: Numbers}} members @param {number} sd
 */
function addMembers(density, interval, { values, column, stride, weights }, sd) {
  const count = values.length / stride;
  let [total, squares] = [0, 0];
  for (let i = 0; i < count; i++) {
    total += weights?.[i] ?? 1;
    squares += (weights?.[i] ?? 1) ** 2;
  }
  if (!(total > 0)) return;
  const width = 0.6 * sd * (total * total / squares) ** -0.2;
  for (let i = 0; i < count; i++) addGaussian(density, interval, values[i * stride + column], width, (weights?.[i] ?? 1) / total);
}

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export const createDensity = (host, app, config) => new Density(host, app, config).surface;

class Density {
  across = new SteadyRange('free', 0.08);
  up = new SteadyRange('positive', 0.06);
  cycle = new CycleWatch();
  scratch = new Float32Array(SAMPLES);

  /** @param {HTMLElement} host @param {App} app @param {Config} config */
  constructor(host, app, { layout, filters }) {
    this.session = app.session;
    const label = 'The probability density that each filter gives to one variable, with the truth and the observations.';
    this.surface = new Surface(host, app, { label, smooth: true, paint: (moment) => this.paint(moment) });
    addLayoutChoice(this.surface, options);
    this.axes = new AxisVariables(this.surface, layout, [0], layout.size > 1 ? ['Variable'] : []);
    this.backdrop = new Backdrop(this.surface);
    this.densities = filters.map(() => new Float32Array(SAMPLES));
    this.surface.say('Curves smooth the members, which are the ticks below. A filter without members has a Gaussian.');
  }

  /** @param {Moment} moment */
  paint(moment) {
    const { pen, config, frame, filters } = moment;
    if ([this.axes.follow(frame), this.cycle.turned(frame)].includes(true)) for (const range of [this.across, this.up]) range.release();
    this.backdrop.update(config, this.axes.variables);
    this.across.fit(pen, this.extent(moment));
    const peaks = new Extent();
    for (const { index, state, failed } of filters) if (!failed) peaks.addAll(this.sample(this.densities[index], state, state.weights));
    const { high } = this.up.fit(pen, peaks);

    const groups = groupsOf(filters, options.layout);
    const key = [...commonKey(moment), ...(groups.length > 1 ? [] : filters.map(keyItemOf))];
    if (filters.some(({ latest }) => latest.before)) key.push({ label: 'Forecast', color: pen.colors.muted, band: true });
    const cells = arrangeCharts(pen, drawKey(pen, moment.area, key), groups.length, { aspect: 1.6, title: groups.length > 1 ? TITLE : 0 });
    const title = variableName(config.layout, this.axes.variables[0]);
    groups.forEach((group, i) => {
      const chart = new Chart(cells[i], this.across, { low: -0.09 * high, high });
      chart.drawAxes(pen, { title }, { title: 'Probability density' }, cells[i]);
      pen.within(cells[i], () => this.paintPanel(moment, chart, group.filters));
      labelPanel(pen, cells[i], group.only);
    });
  }

  /** @param {Moment} moment */
  extent({ frame, pose, filters }) {
    const [variable] = this.axes.variables;
    const extent = new Extent().add(pose.truth?.[variable] ?? NaN);
    for (const { state } of scaleSetters(filters)) {
      for (const { mean, sd } of [state, state.before ?? state]) if (mean && sd) extent.add(mean[variable], 3 * sd[variable]);
    }
    const observation = frame.phase && observed(frame, variable);
    if (observation) extent.add(observation.value, 2 * observation.sd);
    return frame.phase ? extent : extent.addAll(this.backdrop.values);
  }

  /** @param {Float32Array} density @param {{mean?: Numbers, sd?: Numbers, cloud?: Numbers}} estimate @param {Numbers} [weights] */
  sample(density, { mean, sd, cloud }, weights) {
    const { variables: [variable], columns: [column], stride } = this.axes;
    density.fill(0);
    if (cloud && sd) addMembers(density, this.across, { values: cloud, column, stride, weights }, sd[variable]);
    else if (mean && sd) addGaussian(density, this.across, mean[variable], sd[variable], 1);
    return density;
  }

  /** @param {Moment} moment @param {Chart} chart @param {Shown[]} filters */
  paintPanel(moment, chart, filters) {
    const { pen, frame, pose } = moment;
    const { variables, columns: [column], stride } = this.axes;
    const floor = chart.y(0);
    const observation = frame.phase && observed(frame, variables[0]);
    if (observation) {
      addGaussian(this.scratch.fill(0), this.across, observation.value, observation.sd, 1);
      drawDensity(pen, chart, this.scratch, pen.colors.observation, 2, SOLID);
    }
    filters.forEach(({ index, state: { before, cloud, weights }, color, dash }, row) => {
      if (before) drawDensity(pen, chart, this.sample(this.scratch, before), color, 0, SOLID);
      drawDensity(pen, chart, this.densities[index], color, 2.4, dash);
      const height = (chart.rect.y + chart.rect.height - floor - 4) / filters.length;
      for (let i = 0; cloud && i < cloud.length / stride; i++) {
        const x = chart.x(cloud[i * stride + column]);
        if ((weights?.[i] ?? 1) > 0.05) pen.segment(x, floor + 2 + row * height, x, floor + 1 + (row + 1) * height);
      }
      pen.stroke(color, 1, 0.5);
    });
    if (pose.truth) {
      pen.segment(chart.x(pose.truth[variables[0]]), chart.rect.y, chart.x(pose.truth[variables[0]]), floor);
      pen.stroke(pen.colors.truth, 2);
    }
    if (observation) pen.marker('diamond', chart.x(observation.value), floor, 8, pen.colors.observation);
    if (frame.phase) return;
    walkObservations(this.session.recent, moment, variables, (point, freshness) => {
      pen.marker('diamond', chart.x(point[0]), floor, 4 + 3 * freshness, pen.colors.observation, freshness ** 4);
    });
  }
}

/**
 * @param {Pen} pen @param {Chart} chart @param {Float32Array} density @param {string} color
 * @param {number} width Of the outline; 0 for none.
 * @param {readonly number[]} dash
 */
function drawDensity(pen, chart, density, color, width, dash) {
  const { rect } = chart;
  density.forEach((value, i) => pen.ctx.lineTo(rect.x + rect.width * i / (SAMPLES - 1), Math.max(rect.y - 9, chart.y(value))));
  if (width > 0) {
    pen.useStroke(color, width, 1, dash);
    pen.ctx.stroke();
  }
  pen.ctx.lineTo(rect.x + rect.width, chart.y(0));
  pen.ctx.lineTo(rect.x, chart.y(0));
  pen.fill(color, 0.14);
}
