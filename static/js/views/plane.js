// Two variables against each other: the phase plane of a two-variable model, and the scatter of any model.
import { variableName } from '../format.js';
import { Chart } from './kit/axes.js';
import { Backdrop, backdropColor } from './kit/backdrop.js';
import { descentOnShow, guessOnShow, guessesUpTo, hindsightKey, pathOfGuess } from './kit/descent.js';
import { principalAxes, submatrix } from './kit/ellipse.js';
import { drawLoci, lociIn } from './kit/loci.js';
import { clouds, smoothedTrails } from './kit/needs.js';
import { TITLE, arrangeCharts, drawKey, drawKeyBeside, groupsOf, keyItemOf, labelPanel, scaleSetters } from './kit/panels.js';
import { SOLID, TURN, clamp, contains } from './kit/pen.js';
import { CycleWatch, MOST_MOVES, analysisKey, commonKey, freshObservation, hasMoves, observed, offspringOf, offspringRadius, weightRadius } from './kit/phases.js';
import { Extent, SteadyRange } from './kit/range.js';
import { addRelease } from './kit/release.js';
import { Surface } from './kit/surface.js';
import { addChoice, addLayoutChoice } from './kit/toolbar.js';
import { TRAIL, meanTrail, walkObservations, walkTrail } from './kit/trail.js';
import { AxisVariables } from './kit/variables.js';

/** @import { Readable } from '../hindsight.js' */
/** @import { App, Config } from '../types.js' */
/** @import { Interval } from './kit/axes.js' */
/** @import { Pen, Rect } from './kit/pen.js' */
/** @import { Moment, Shown } from './kit/surface.js' */
/** @typedef {{layout: string, camera: string, variables: number[]}} Options */

/** @type {Options} */
const phaseOptions = { layout: 'together', camera: 'whole', variables: [0, 1] };
/** @type {Options} */
const scatterOptions = { layout: 'apart', camera: 'follow', variables: [0, 1] };
/** @type {Options} */
const positionOptions = { layout: 'together', camera: 'whole', variables: [0, 1] };
/** A trail's opacity changes in this many steps. */
const SHADES = 12;

/** Marks shrink in a small panel. @param {Chart} chart */
const markScale = ({ rect }) => clamp(Math.min(rect.width, rect.height) / 180, 0.6, 1);

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export const createPhasePlane = (host, app, config) => new Plane(host, app, config, phaseOptions).surface;

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export const createScatter = (host, app, config) => new Plane(host, app, config, scatterOptions).surface;

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export function createPositions(host, app, config) {
  positionOptions.variables = [...config.sensors.plane ?? [0, 1]];
  return new Plane(host, app, config, positionOptions).surface;
}

/**
 * Widens one of two intervals, so that a unit is as long across a rectangle as up it.
 * @param {Interval[]} intervals @param {Rect} rect
 */
function toScale(intervals, { width, height }) {
  const sides = [width, height];
  const perPixel = Math.max(...intervals.map(({ low, high }, axis) => (high - low) / sides[axis]));
  return intervals.map(({ low, high }, axis) => ({ low: (low + high - perPixel * sides[axis]) / 2, high: (low + high + perPixel * sides[axis]) / 2 }));
}

class Plane {
  ranges = [new SteadyRange(), new SteadyRange()];
  cycle = new CycleWatch();
  /** Whether the axes measure from the truth, which keeps them still while the clouds travel. */
  centred = false;
  origin = [0, 0];
  /** @type {Float32Array | undefined} */
  fittedBackdrop;

  /** @param {HTMLElement} host @param {App} app @param {Config} config @param {Options} options */
  constructor(host, app, { layout, has_truth: hasTruth }, options) {
    this.session = app.session;
    this.options = options;
    const label = 'Two variables against each other, with the truth, the observations and the members of each filter.';
    const needs = (/** @type {Config} */ now) => ({ ...clouds(now, 8), ...(options.camera === 'whole' && smoothedTrails(now)), 'frame.filters.covariance': {} });
    this.surface = new Surface(host, app, { label, smooth: true, needs, paint: (moment) => this.paint(moment) });
    addLayoutChoice(this.surface, options);
    addChoice(this.surface, 'Camera', options, 'camera', {
      whole: ['Whole', 'See all the values that the two variables take.'],
      follow: ['Follow', `Measure from the ${hasTruth ? 'truth' : 'first estimate'}, close enough to see the clouds.`],
    });
    if (layout.size === 2) options.variables.sort((a, b) => a - b);
    this.axes = new AxisVariables(this.surface, layout, options.variables, layout.size > 2 && options !== positionOptions ? ['Across', 'Up'] : []);
    if (options === phaseOptions) addRelease(this.surface);
    this.backdrop = layout.geometry === 'point' && options !== positionOptions ? new Backdrop(this.surface) : null;
  }

  /** @param {Moment} moment */
  paint(moment) {
    const { pen, config, frame, pose, filters } = moment;
    const { axes, options } = this;
    const anchor = pose.truth ?? filters.find(({ failed }) => !failed)?.state.mean;
    const centred = Boolean(anchor) && options.camera === 'follow';
    if (axes.follow(frame) || centred !== this.centred) this.ranges = [new SteadyRange(), new SteadyRange()];
    if (!centred) this.backdrop?.update(config, axes.variables);
    if (this.cycle.turned(frame) || this.fittedBackdrop !== this.backdrop?.values) for (const range of this.ranges) range.release();
    this.fittedBackdrop = this.backdrop?.values;
    this.centred = centred;

    const origin = this.origin = axes.variables.map((variable) => (centred && anchor ? anchor[variable] : 0));
    const fitted = this.ranges.map((range, axis) => range.fit(pen, this.extent(moment, axis, origin[axis])));
    const groups = groupsOf(filters, options.layout);
    const key = [...commonKey(moment), ...(groups.length > 1 ? [] : filters.map(keyItemOf)), ...analysisKey(moment)];
    if (frame.phase ? filters.some((filter) => descentOnShow(moment, filter)) : !centred) key.push(...hindsightKey(moment));
    if (config.has_truth) key[0].shape = 'disc';
    const loci = lociIn(frame.observation?.loci, axes.variables);
    if (loci.length > 0) key.push({ label: 'Sensor', color: pen.colors.observation, shape: 'triangle' }, { label: 'Reading ±2σ', color: pen.colors.observation, width: 1.5 });
    const area = (groups.length > 1 ? drawKey : drawKeyBeside)(pen, moment.area, key);
    const cells = arrangeCharts(pen, area, groups.length, { aspect: 1.15, stretch: 1.7, title: groups.length > 1 ? TITLE : 0 });
    const [across, up] = options === positionOptions ? toScale(fitted, cells[0]) : fitted;
    const from = config.has_truth ? 'truth' : 'estimate';
    const [xTitle, yTitle] = axes.variables.map((variable) => variableName(config.layout, variable) + (centred ? ` − ${from}` : ''));
    const shifted = [across, up].map(({ low, high }, axis) => ({ low: low + origin[axis], high: high + origin[axis] }));

    groups.forEach((group, i) => {
      new Chart(cells[i], across, up).drawAxes(pen, { title: xTitle }, { title: yTitle }, cells[i]);
      const chart = new Chart(cells[i], shifted[0], shifted[1]);
      pen.within(cells[i], () => this.paintPanel(moment, chart, group.filters));
      labelPanel(pen, cells[i], group.only);
    });
    const weighted = filters.some(({ info }) => info.particles);
    const dots = filters.some(({ latest }) => latest.cloud) ? `Small dots are members${weighted ? ', with area by weight' : ''}. ` : '';
    this.surface.say(filters.length > 0 ? `${dots}Ellipses mark two standard deviations.` : '');
  }

  /** What one axis must hold, measured from origin. @param {Moment} moment @param {number} axis @param {number} origin */
  extent(moment, axis, origin) {
    const { frame, pose, filters } = moment;
    const variable = this.axes.variables[axis];
    const extent = new Extent().add((pose.truth?.[variable] ?? NaN) - origin);
    const framedByBackdrop = !this.centred && !frame.phase && Boolean(this.backdrop?.values.length);
    for (const { state } of framedByBackdrop ? [] : scaleSetters(filters)) {
      for (const { mean, sd } of [state, state.before ?? state]) if (mean && sd) extent.add(mean[variable] - origin, 2.3 * sd[variable]);
    }
    const observation = frame.phase && observed(frame, variable);
    if (observation) extent.add(observation.value - origin, observation.sd);
    if (this.centred && !frame.phase) extent.add(0, extent.reach);
    if (this.centred || frame.phase) return extent;
    for (const locus of lociIn(frame.observation?.loci, this.axes.variables)) extent.add(locus.origin[locus.variables.indexOf(variable)]);
    const prefix = pose.truth ? 'truth' : '0.mean';
    walkTrail(this.session.recent, moment, prefix, [variable], TRAIL.truth, (point) => extent.add(point[0]));
    return extent.addAll(this.backdrop?.values, axis, 2);
  }

  /** @param {Moment} moment @param {Chart} chart @param {Shown[]} filters */
  paintPanel(moment, chart, filters) {
    const { pen, frame, pose } = moment;
    const { variables } = this.axes;
    if (!this.centred && !frame.phase) {
      if (moment.config.current.model.next) this.drawIterates(pen, chart);
      else this.drawBackdrop(pen, chart);
      const table = this.session.recent;
      this.drawTrail(moment, chart, { table, prefix: 'truth', head: pose.truth, seconds: TRAIL.truth }, { color: pen.colors.truth, dash: SOLID, width: 2 });
      for (const { index, state: { mean: head }, color, dash, hindsight } of filters) {
        const seconds = hindsight ? Math.max(TRAIL.smoothed, meanTrail(moment)) : meanTrail(moment);
        this.drawTrail(moment, chart, { table, prefix: `${index}.mean`, head, seconds }, { color, dash, width: hindsight ? 1.1 : 2 });
        if (hindsight) this.drawTrail(moment, chart, { table: hindsight.best(table), prefix: 'mean', head, seconds }, { color, dash, width: 3.4 });
      }
    }
    for (const filter of filters) this.drawGuesses(moment, chart, filter);
    if (frame.phase) this.drawUncertainty(moment, chart);
    this.drawLoci(moment, chart);
    for (const filter of filters) this.drawCloud(pen, chart, filter);
    if (!frame.phase) this.drawObservations(moment, chart);
    for (const filter of filters) this.drawEstimate(pen, chart, filter);
    if (frame.phase) {
      const [x, y] = variables.map((variable) => observed(frame, variable));
      if (x && y) pen.marker('diamond', chart.x(x.value), chart.y(y.value), 8, pen.colors.observation);
    }
    if (pose.truth) pen.marker('disc', chart.x(pose.truth[variables[0]]), chart.y(pose.truth[variables[1]]), 4.5 * markScale(chart), pen.colors.truth);
  }

  /** While the run plays the latest reading stays, and fades for a second. @param {Moment} moment @param {Chart} chart */
  drawLoci({ pen, config, frame, pose }, chart) {
    const { variables } = this.axes;
    const observation = frame.phase ? freshObservation(frame) : frame.observation;
    if (!observation) return;
    const age = (pose.t - observation.t) / config.current.pace;
    drawLoci(pen, chart, variables, lociIn(observation.loci, variables), clamp(1 - age, 0.3, 1));
  }

  /** An observation of one variable alone lies along that variable's axis. @param {Moment} moment @param {Chart} chart */
  drawObservations(moment, chart) {
    const { pen } = moment;
    const { rect } = chart;
    walkObservations(this.session.recent, moment, this.axes.variables, (point, freshness, measured, then) => {
      // On axes that travel, each is measured from where their origin was when it was made.
      const [x, y] = this.origin.map((now, axis) => point[axis] + (this.centred ? now - then[axis] : 0));
      const edge = 6 * pen.unit;
      pen.outline('diamond', measured[0] ? chart.x(x) : rect.x + edge, measured[1] ? chart.y(y) : rect.y + rect.height - edge, (3 + 2 * freshness) * markScale(chart));
      pen.fill(pen.colors.observation, freshness ** 3);
    });
  }

  /** A map has no path between its steps, so its attractor is dust. @param {Pen} pen @param {Chart} chart */
  drawIterates(pen, chart) {
    const values = this.backdrop?.values ?? [];
    for (let at = 0; at < values.length; at += 2) pen.ctx.rect(chart.x(values[at]) - 0.7, chart.y(values[at + 1]) - 0.7, 1.4, 1.4);
    pen.fill(backdropColor(pen), 0.45);
  }

  /** @param {Pen} pen @param {Chart} chart */
  drawBackdrop(pen, chart) {
    const values = this.backdrop?.values ?? [];
    // Short strokes build up where the orbit returns often, as one long stroke would not.
    for (let at = 0; at < values.length; at += 2) {
      pen.ctx.lineTo(chart.x(values[at]), chart.y(values[at + 1]));
      if (at % 400 === 0 || at === values.length - 2) {
        pen.stroke(backdropColor(pen), 1 / pen.unit, 0.17);
        if (at < values.length - 2) pen.ctx.moveTo(chart.x(values[at]), chart.y(values[at + 1]));
      }
    }
  }

  /**
   * @param {Moment} moment @param {Chart} chart
   * @param {{table: Readable, prefix: string, head?: ArrayLike<number>, seconds: number}} path
   * @param {{color: string, dash: readonly number[], width: number}} style
   */
  drawTrail(moment, chart, { table, prefix, head, seconds }, { color, dash, width }) {
    if (!head) return;
    const { pen } = moment;
    const { variables } = this.axes;
    if (moment.config.current.model.next) {
      walkTrail(table, moment, prefix, variables, seconds, (point, freshness) => pen.marker('disc', chart.x(point[0]), chart.y(point[1]), 1.25 * width, color, freshness ** 2));
      return;
    }
    let shade = 0;
    walkTrail(table, moment, prefix, variables, seconds, (point, freshness) => {
      pen.ctx.lineTo(chart.x(point[0]), chart.y(point[1]));
      if (Math.ceil(freshness * SHADES) <= shade) return;
      pen.stroke(color, width, (shade / SHADES) ** 1.5, dash);
      pen.ctx.moveTo(chart.x(point[0]), chart.y(point[1]));
      shade = Math.ceil(freshness * SHADES);
    });
    pen.ctx.lineTo(chart.x(head[variables[0]]), chart.y(head[variables[1]]));
    pen.stroke(color, width, 1, dash);
  }

  /** @param {Moment} moment @param {Chart} chart @param {Shown} filter */
  drawGuesses(moment, chart, filter) {
    const descent = descentOnShow(moment, filter);
    if (!descent) return;
    guessesUpTo(guessOnShow(moment, descent)).forEach((guess, i, { length }) => {
      for (const [x, y] of pathOfGuess(moment, descent, guess, this.axes.variables)) moment.pen.ctx.lineTo(chart.x(x), chart.y(y));
      moment.pen.stroke(filter.color, i === length - 1 ? 3.4 : 1.1, 0.85);
    });
  }

  /** Shades one and two standard deviations of the observation: ellipses, or bands if only one variable was measured. @param {Moment} moment @param {Chart} chart */
  drawUncertainty({ pen, frame }, chart) {
    const [x, y] = this.axes.variables.map((variable) => observed(frame, variable));
    const { rect } = chart;
    const color = pen.colors.observation;
    for (const sds of [2, 1]) {
      if (x && y) pen.ctx.ellipse(chart.x(x.value), chart.y(y.value), sds * x.sd * chart.xScale, sds * y.sd * chart.yScale, 0, 0, TURN);
      else if (x) pen.ctx.rect(chart.x(x.value - sds * x.sd), rect.y - 2, 2 * sds * x.sd * chart.xScale, rect.height + 4);
      else if (y) pen.ctx.rect(rect.x - 2, chart.y(y.value + sds * y.sd), rect.width + 4, 2 * sds * y.sd * chart.yScale);
      pen.useStroke(color, 1, 0.5, SOLID);
      pen.ctx.stroke();
      pen.fill(color, 0.07);
    }
    if (x && !y) pen.segment(chart.x(x.value), rect.y, chart.x(x.value), rect.y + rect.height);
    if (y && !x) pen.segment(rect.x, chart.y(y.value), rect.x + rect.width, chart.y(y.value));
    pen.stroke(color, 2);
  }

  /** @param {Pen} pen @param {Chart} chart @param {Shown} filter */
  drawCloud(pen, chart, filter) {
    const { cloud, weights, before } = filter.state;
    if (!cloud) return;
    const { columns, stride } = this.axes;
    const x = (/** @type {ArrayLike<number>} */ points, /** @type {number} */ i) => chart.x(points[i * stride + columns[0]]);
    const y = (/** @type {ArrayLike<number>} */ points, /** @type {number} */ i) => chart.y(points[i * stride + columns[1]]);
    const count = cloud.length / stride;
    const offspring = offspringOf(filter);
    const forecast = before?.cloud;
    if (forecast && offspring) {
      offspring.forEach((copies, i) => copies === 0 && pen.outline('cross', x(forecast, i), y(forecast, i), 3));
      pen.stroke(pen.colors.muted, 1, 0.6);
      offspring.forEach((copies, i) => copies > 1 && pen.outline('ring', x(forecast, i), y(forecast, i), offspringRadius(copies)));
      pen.stroke(filter.color, 1.3, 0.85);
    } else if (forecast && hasMoves(filter)) {
      const moves = Math.min(count, MOST_MOVES);
      for (let i = 0; i < moves; i++) pen.segment(x(forecast, i), y(forecast, i), x(cloud, i), y(cloud, i));
      pen.stroke(filter.color, 1, 0.4);
      for (let i = 0; i < moves; i++) pen.outline('ring', x(forecast, i), y(forecast, i), 1.6);
      pen.stroke(filter.color, 1, 0.45);
    }
    const radius = (count > 150 ? 1.9 : count > 30 ? 2.3 : 3) * markScale(chart);
    for (let i = 0; i < count; i++) {
      pen.outline('disc', x(cloud, i), y(cloud, i), radius * (weights ? weightRadius(weights[i]) : 1));
      pen.fill(filter.color, count > 150 ? 0.5 : 0.7);
    }
  }

  /** Draws the mean and its ellipse; a mean outside the panel shows as a ring on the edge. @param {Pen} pen @param {Chart} chart @param {Shown} filter */
  drawEstimate(pen, chart, { state: { mean, covariance, before, cloud }, color, dash }) {
    if (!mean) return;
    const { variables: [across, up], columns } = this.axes;
    const [x, y] = [chart.x(mean[across]), chart.y(mean[up])];
    const { rect } = chart;
    if (covariance) {
      const [[xx, xy], [, yy]] = submatrix(covariance, columns);
      const mixed = -xy * chart.xScale * chart.yScale;
      const [long, short] = principalAxes([[xx * chart.xScale ** 2, mixed], [mixed, yy * chart.yScale ** 2]]);
      // Dashing an enormous ellipse would stall the canvas.
      if (long.sd < 5 * rect.width) pen.ctx.ellipse(x, y, 2 * long.sd, 2 * short.sd, Math.atan2(long.direction[1], long.direction[0]), 0, TURN);
      pen.useStroke(color, 1.8, 0.95, dash);
      pen.ctx.stroke();
      pen.fill(color, cloud ? 0.05 : 0.14);
    }
    if (before && !cloud) {
      pen.segment(chart.x(before.mean[across]), chart.y(before.mean[up]), x, y);
      pen.outline('ring', chart.x(before.mean[across]), chart.y(before.mean[up]), 4);
      pen.stroke(color, 1.5);
    }
    const edgeX = clamp(x, rect.x + 7, rect.x + rect.width - 7);
    const edgeY = clamp(y, rect.y + 7, rect.y + rect.height - 7);
    if (contains(rect, x, y)) pen.marker('disc', x, y, 5.5 * markScale(chart), color);
    else pen.marker('ring', edgeX, edgeY, 5, color);
  }
}
