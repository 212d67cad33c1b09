// One variable: each filter's belief as a probability density.
import { variableName } from '../format.js';
import { Chart, ticksOf } from './kit/axes.js';
import { Backdrop } from './kit/backdrop.js';
import { clouds } from './kit/needs.js';
import { TITLE, arrangeCharts, drawKey, groupsOf, keyItemOf, labelPanel, scaleSetters } from './kit/panels.js';
import { SOLID, TURN, inset } from './kit/pen.js';
import { CycleWatch, MOST_MOVES, analysisKey, commonKey, freshObservation, hasMoves, observed, offspringOf, offspringRadius } from './kit/phases.js';
import { Extent, SteadyRange, ease } from './kit/range.js';
import { addRelease } from './kit/release.js';
import { Surface } from './kit/surface.js';
import { addLayoutChoice } from './kit/toolbar.js';
import { walkObservations } from './kit/trail.js';
import { AxisVariables } from './kit/variables.js';

/** @import { App, Config, Densities, Likelihood, Numbers } from '../types.js' */
/** @import { Interval } from './kit/axes.js' */
/** @import { Pen, Rect } from './kit/pen.js' */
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

/**
 * Reflects back what the kernels have spread beyond a variable's bounds.
 * @param {Float32Array} density @param {Interval} interval @param {(number | null)[]} bounds
 */
function foldAtBounds(density, { low, high }, bounds) {
  bounds.forEach((bound, side) => {
    if (bound === null) return;
    const wall = (bound - low) / (high - low) * (SAMPLES - 1);
    for (let i = 0; i < SAMPLES; i++) {
      if (side === 0 ? i >= wall : i <= wall) continue;
      const opposite = 2 * (side === 0 ? Math.ceil(wall) - 0.5 : Math.floor(wall) + 0.5) - i;
      if (opposite >= 0 && opposite < SAMPLES) density[opposite] += density[i];
      density[i] = 0;
    }
  });
}

/**
 * Samples a likelihood over an interval. It is no density, so its peak is given any height.
 * @param {Float32Array} curve @param {Interval} interval @param {Likelihood} likelihood @param {number} peak
 */
function sampleLikelihood(curve, interval, { low, high, values }, peak) {
  return curve.map((_, i) => {
    const at = (interval.low + (interval.high - interval.low) * i / (SAMPLES - 1) - low) / (high - low) * (values.length - 1);
    const [left = 0, right = 0] = [values[Math.floor(at)], values[Math.ceil(at)]];
    return peak * (left + (right - left) * (at - Math.floor(at)));
  });
}

/**
 * Fills a density from one that is constant within each of some even cells, so that it keeps its mass.
 * @param {Float32Array} density @param {Interval} interval @param {Densities} cells @param {Numbers} values
 */
function sampleCells(density, interval, { low, high }, values) {
  const cellsPerSample = (interval.high - interval.low) / (SAMPLES - 1) / (high - low) * values.length;
  for (let i = 0; i < SAMPLES; i++) {
    const from = (interval.low - low) / (high - low) * values.length + (i - 0.5) * cellsPerSample;
    const to = from + cellsPerSample;
    density[i] = 0;
    for (let cell = Math.max(0, Math.floor(from)); cell < Math.min(to, values.length); cell++) {
      density[i] += values[cell] * (Math.min(to, cell + 1) - Math.max(from, cell)) / cellsPerSample;
    }
  }
  return density;
}

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export const createDensity = (host, app, config) => new Density(host, app, config).surface;

class Density {
  across = new SteadyRange('free', 0.08);
  up = new SteadyRange('positive', 0.06);
  cycle = new CycleWatch();
  /** The depth of the strip of members beneath the curves, as a share of their height. It grows to show the analysis. */
  depth = NaN;
  scratch = new Float32Array(SAMPLES);

  /** @param {HTMLElement} host @param {App} app @param {Config} config */
  constructor(host, app, { layout, filters }) {
    this.session = app.session;
    const label = 'The probability density that each filter gives to one variable, with the truth and the observations.';
    const needs = (/** @type {Config} */ now) => clouds(now, 9);
    this.surface = new Surface(host, app, { label, smooth: true, needs, paint: (moment) => this.paint(moment) });
    addLayoutChoice(this.surface, options);
    this.axes = new AxisVariables(this.surface, layout, [0], layout.size > 1 ? ['Variable'] : []);
    addRelease(this.surface);
    this.backdrop = new Backdrop(this.surface);
    this.densities = filters.map(() => new Float32Array(SAMPLES));
  }

  /** @param {Moment} moment */
  paint(moment) {
    const { pen, config, frame, filters } = moment;
    if ([this.axes.follow(frame), this.cycle.turned(frame)].includes(true)) for (const range of [this.across, this.up]) range.release();
    this.backdrop.update(config, this.axes.variables);
    this.across.fit(pen, this.extent(moment));
    const peaks = new Extent();
    for (const filter of filters) {
      const own = this.ownDensities(filter);
      if (own) sampleCells(this.densities[filter.index], this.across, own, filter.latest.before ? own.posterior : own.prior);
      else this.sample(this.densities[filter.index], filter.state);
    }
    for (const filter of scaleSetters(filters)) {
      // Two members that nearly meet make a spike between them, which must not flatten the rest.
      const tallest = this.ownDensities(filter) ? 0.9 / (filter.latest.sd?.[this.axes.variables[0]] ?? 0) : Infinity;
      peaks.add(Math.min(tallest, Math.max(...this.densities[filter.index])));
    }
    const reading = frame.phase && observed(frame, this.axes.variables[0]);
    if (reading) peaks.add(Math.min(3 * peaks.high, 1 / (Math.sqrt(TURN) * reading.sd))); // a needle must not flatten the rest
    const { high } = this.up.fit(pen, peaks);

    const groups = groupsOf(filters, options.layout);
    const key = [...commonKey(moment), ...(groups.length > 1 ? [] : filters.map(keyItemOf))];
    const stepped = filters.find((filter) => this.ownDensities(filter));
    const analysed = filters.some(({ latest }) => latest.before);
    if (stepped) key.push({ label: 'Prior', color: pen.colors.muted, band: true }, { label: 'Likelihood', color: pen.colors.observation });
    if (analysed) key.push(stepped ? { label: 'Posterior', color: pen.colors.muted } : { label: 'Forecast', color: pen.colors.muted, band: true }, ...analysisKey(moment));
    if (freshObservation(frame)?.likelihood) key.push({ label: 'Likelihood, not to scale', color: pen.colors.observation });
    const cells = arrangeCharts(pen, drawKey(pen, moment.area, key), groups.length, { aspect: 1.6, title: groups.length > 1 ? TITLE : 0 });
    const title = variableName(config.layout, this.axes.variables[0]);
    const strips = Math.max(...groups.map((group) => group.filters.filter(({ state }) => state.cloud).length));
    if (stepped) this.surface.say(explainSteps(moment, stepped));
    else this.surface.say(strips > 0 ? 'The ticks below are members, and each curve smooths them.' : '');
    this.depth = ease(pen, this.depth, Math.min(0.6, 0.04 + strips * (frame.phase ? 0.2 : 0.04)), 1e-3);
    const ticks = ticksOf({ low: 0, high }, cells[0].height / (1 + this.depth) / (48 * pen.unit));
    groups.forEach((group, i) => {
      const chart = new Chart(cells[i], this.across, { low: -this.depth * high, high });
      chart.drawAxes(pen, { title }, { title: cells[i].height > 110 * pen.unit ? 'Probability density' : 'Density', ticks }, cells[i]);
      pen.within(cells[i], () => this.paintPanel(moment, chart, group.filters));
      labelPanel(pen, cells[i], group.only);
    });
  }

  /** The prior and posterior that a filter made of the variable, if it makes its own. @param {Shown} filter */
  ownDensities({ latest }) {
    return latest.densities?.find(({ variable }) => variable === this.axes.variables[0]);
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

  /** @param {Float32Array} density @param {{mean?: Numbers, sd?: Numbers, cloud?: Numbers, weights?: Numbers}} estimate */
  sample(density, { mean, sd, cloud, weights }) {
    const { variables: [variable], columns: [column], stride } = this.axes;
    density.fill(0);
    if (cloud && sd) addMembers(density, this.across, { values: cloud, column, stride, weights }, sd[variable]);
    else if (mean && sd) addGaussian(density, this.across, mean[variable], sd[variable], 1);
    if (cloud) foldAtBounds(density, this.across, this.session.config?.bounds?.[variable] ?? []);
    return density;
  }

  /** @param {Moment} moment @param {Chart} chart @param {Shown[]} filters */
  paintPanel(moment, chart, filters) {
    const { pen, frame, pose } = moment;
    const { variables } = this.axes;
    const floor = chart.y(0);
    const observation = frame.phase && observed(frame, variables[0]);
    const likelihood = freshObservation(frame)?.likelihood;
    if (likelihood) {
      drawDensity(pen, chart, sampleLikelihood(this.scratch, this.across, likelihood, 0.6 * this.up.high), pen.colors.observation, { width: 2, fill: 0.1 });
    } else if (observation) {
      addGaussian(this.scratch.fill(0), this.across, observation.value, observation.sd, 1);
      drawDensity(pen, chart, this.scratch, pen.colors.observation, { width: 2, fill: 0.1 });
    }
    for (const filter of filters) {
      const { index, state: { before }, color, dash } = filter;
      const own = this.ownDensities(filter);
      // In the analysis the shading stays with the forecast, and the line moves away from it.
      const fill = 0.2 / Math.sqrt(filters.length + 0.5);
      if (before) drawDensity(pen, chart, own ? sampleCells(this.scratch, this.across, own, own.prior) : this.sample(this.scratch, before), color, { width: 0, fill: own ? 0.25 : fill });
      drawDensity(pen, chart, this.densities[index], color, { width: own ? 1.8 : 2.6, dash, fill: before ? 0 : own ? 0.25 : fill / filters.length });
    }
    const beneath = inset(chart.rect, floor - chart.rect.y + 3, 0, 1, 0);
    filters.filter(({ state }) => state.cloud).forEach((filter, row, { length }) => {
      this.drawMembers(pen, chart, { ...beneath, y: beneath.y + row * beneath.height / length, height: beneath.height / length - 2 }, filter);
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

  /**
   * Draws each member as a tick. In the analysis, the forecast is along the top of the strip and the result along the bottom.
   * @param {Pen} pen @param {Chart} chart @param {Rect} strip @param {Shown} filter
   */
  drawMembers(pen, chart, { y, height }, filter) {
    const { state: { before, cloud = [], weights }, color } = filter;
    const { columns: [column], stride } = this.axes;
    const x = (/** @type {ArrayLike<number>} */ points, /** @type {number} */ i) => chart.x(points[i * stride + column]);
    const count = cloud.length / stride;
    const tick = Math.min(height, 9 * pen.unit);
    for (let i = 0; i < count; i++) pen.segment(x(cloud, i), y + height, x(cloud, i), y + height - Math.min(height, tick * Math.sqrt(weights?.[i] ?? 1)));
    pen.stroke(color, 1, 0.7);
    const forecast = before?.cloud;
    if (!forecast) return;
    for (let i = 0; hasMoves(filter) && i < Math.min(count, MOST_MOVES); i++) pen.segment(x(forecast, i), y, x(cloud, i), y + height - tick);
    pen.stroke(color, 1, 0.45);
    const offspring = offspringOf(filter) ?? [];
    const middle = y + (height - tick) / 2;
    offspring.forEach((copies, i) => copies === 0 && pen.outline('cross', x(forecast, i), middle, 3.5));
    pen.stroke(pen.colors.muted, 1, 0.6);
    offspring.forEach((copies, i) => copies > 1 && pen.outline('ring', x(forecast, i), middle, offspringRadius(copies)));
    pen.stroke(color, 1.2, 0.7);
  }
}

/** @param {Moment} moment @param {Shown} filter */
function explainSteps({ frame }, { info, latest }) {
  if (!latest.before) return `The prior of ${info.label} has the same probability between each two members.`;
  const alone = (frame.observation?.index.length ?? 0) > 1 ? ' The members also follow the other readings.' : '';
  return `The posterior of ${info.label} is its prior times this reading’s likelihood.${alone}`;
}

/**
 * @param {Pen} pen @param {Chart} chart @param {Float32Array} density @param {string} color
 * @param {{width: number, dash?: readonly number[], fill: number}} style The width of the outline, and the opacity inside it.
 */
function drawDensity(pen, chart, density, color, { width, dash = SOLID, fill }) {
  const { rect } = chart;
  density.forEach((value, i) => pen.ctx.lineTo(rect.x + rect.width * i / (SAMPLES - 1), Math.max(rect.y - 9, chart.y(value))));
  if (width > 0) {
    pen.useStroke(color, width, 1, dash);
    pen.ctx.stroke();
  }
  pen.ctx.lineTo(rect.x + rect.width, chart.y(0));
  pen.ctx.lineTo(rect.x, chart.y(0));
  pen.fill(color, fill);
}
