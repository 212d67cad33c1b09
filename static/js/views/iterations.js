// One analysis of a method that iterates: each guess at the trajectory across its window, and the cost of each.
import { formatScore, formatTime, variableName } from '../format.js';
import { smoothedNeeds } from '../hindsight.js';
import { AXIS_BOTTOM, AXIS_LEFT, Chart, decadeTicks, ticksOf } from './kit/axes.js';
import { guessOnShow, guessesUpTo, holdGuess, pathOfGuess, replayGuesses, valueOfGuess } from './kit/descent.js';
import { ESTIMATES, TRAILS } from './kit/needs.js';
import { TITLE, drawKey, drawNotice, drawTitle, labelPanel } from './kit/panels.js';
import { SOLID, clamp, inset } from './kit/pen.js';
import { Extent, SteadyRange } from './kit/range.js';
import { Surface } from './kit/surface.js';
import { addButton, addChoice, addMenu, showInMenu } from './kit/toolbar.js';
import { siteTitle } from './kit/tracks.js';
import { AxisVariables } from './kit/variables.js';
import { windowOf } from './kit/window.js';

/** @import { App, Config, Descent } from '../types.js' */
/** @import { KeyItem } from './kit/panels.js' */
/** @import { Pen, Rect } from './kit/pen.js' */
/** @import { Moment, Shown } from './kit/surface.js' */
/** @import { Point, Window } from './kit/window.js' */

const options = { show: 'state' };
const chosenVariable = [0];
const FIRST_DASH = [5, 4];
/** Costs that span more than this factor get a logarithmic axis. */
const WIDE_COSTS = 30;

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export const createIterations = (host, app, config) => new Iterations(host, app, config).surface;

class Iterations {
  range = new SteadyRange('free', 0.1);
  endRange = new SteadyRange('free', 0.06);
  /** What the ranges were fitted to. */
  subject = '';
  guess = 0;

  /** @param {HTMLElement} host @param {App} app @param {Config} config */
  constructor(host, app, { filters, layout, has_truth: hasTruth }) {
    this.session = app.session;
    const label = 'Each guess at the trajectory across the window, with the truth and the observations, and the cost of each guess.';
    const needs = { ...ESTIMATES, ...TRAILS, ...smoothedNeeds('rmse', 4), 'frame.filters.descent': { rate: 2 } };
    const surface = this.surface = new Surface(host, app, { label, smooth: false, needs, paint: (moment) => this.paint(moment) });
    const iterating = filters.flatMap(({ label: name, iterates }, index) => (iterates ? [/** @type {[number, string]} */ ([index, name])] : []));
    // The last is the one that was just added, or that the others lead up to.
    this.filter = iterating[iterating.length - 1][0];
    this.menu = iterating.length > 1 ? addMenu(surface, 'filter', 'Method', iterating, (index) => { this.filter = index; }) : null;
    this.axes = new AxisVariables(surface, layout, chosenVariable, layout.size > 1 ? ['Variable'] : []);
    if (hasTruth) {
      addChoice(surface, 'Quantity', options, 'show', {
        state: ['State', 'The values themselves.'],
        error: ['Error', 'Take the truth off every curve, which magnifies what the guesses get wrong.'],
      });
    }
    this.buttons = [
      addButton(surface, 'earlier', 'Undo', () => holdGuess(Math.max(0, Math.ceil(this.guess) - 1))),
      addButton(surface, 'later', 'Iterate', () => holdGuess(Math.floor(this.guess) + 1)),
      addButton(surface, 'replay', 'Replay', replayGuesses),
    ];
  }

  /** @param {Moment} moment */
  paint(moment) {
    const { pen, config, frame } = moment;
    const iterating = moment.filters.filter(({ info }) => info.iterates);
    const filter = iterating.find(({ index }) => index === this.filter) ?? iterating[0];
    if (this.menu && filter) showInMenu(this.menu, filter.index);
    this.axes.follow(frame);
    const [variable] = this.axes.variables;
    const span = filter && !filter.failed ? windowOf(moment, this.session.recent, filter, variable) : null;
    const descent = span?.descent;
    this.guess = descent ? guessOnShow(moment, descent) : 0;
    const usable = Boolean(descent) && pen.resting;
    [this.guess > 0, this.guess < (descent?.costs.length ?? 0) - 1, true].forEach((possible, i) => this.buttons[i].setAttribute('aria-disabled', String(!usable || !possible)));
    this.surface.say(span && !frame.phase ? 'Press Next phase to follow one analysis.' : '');
    if (!span) return explainAbsence(moment, filter);

    const error = options.show === 'error' && span.truth.length > 1;
    const subject = `${filter.index} ${variable} ${error} ${pen.resting && span.end}`;
    if (subject !== this.subject) for (const range of [this.range, this.endRange]) range.release();
    this.subject = subject;

    const withEnds = ['ring', 'line'].includes(config.layout.geometry) && (!descent || Boolean(descent.ends));
    const [pathRect, endRect, costRect] = divide(pen, drawKey(pen, moment.area, key(moment, filter, span)), withEnds);
    this.drawPaths(moment, pathRect, filter, span, error);
    if (endRect) this.drawEnds(moment, endRect, filter, span, error);
    this.drawCosts(pen, costRect, filter, descent);
  }

  /** @param {Moment} moment @param {Rect} rect @param {Shown} filter @param {Window} span @param {boolean} error */
  drawPaths(moment, rect, { color }, { start, end, truth, earlier, newest, forecast, descent }, error) {
    const { pen, config: { layout, calendar } } = moment;
    /** @param {Point[]} points @returns {Point[]} */
    const shifted = (points) => points.map(([t, value]) => [t, value - (error ? interpolate(truth, t) : 0)]);
    /** @param {number} guess */
    const pathOf = (guess) => shifted(descent ? pathOfGuess(moment, descent, guess, this.axes.variables).map(([value], i) => [descent.t[i], value]) : forecast);
    const [truthPath, readings, [reading]] = [truth, earlier, newest ? [/** @type {Point} */ ([end, newest.value])] : []].map(shifted);

    const extent = new Extent();
    for (const points of [truthPath, readings, ...Array.from(descent?.costs ?? [0], (_, guess) => pathOf(guess))]) for (const [, value] of points) extent.add(value);
    if (reading) extent.add(reading[1], newest?.sd);
    const margin = 0.04 * (end - start);
    const chart = new Chart(rect, { low: start - margin, high: end + margin }, this.range.fit(pen, extent));
    const name = variableName(layout, this.axes.variables[0]);
    chart.drawAxes(pen, { title: calendar ? `Time since ${formatTime(0, calendar, 1)}` : 'Time' }, { title: error ? `${name} − truth` : name });
    drawTitle(pen, rect, 'Across the window');

    /** @param {Point[]} points */
    const trace = (points) => points.forEach(([t, value]) => pen.ctx.lineTo(chart.x(t), chart.y(value)));
    pen.within(rect, () => {
      trace(truthPath);
      pen.stroke(pen.colors.truth, 1.6);
      this.drawGuesses(pen, color, (guess) => trace(pathOf(guess)));
      for (const [t, value] of readings) pen.marker('diamond', chart.x(t), chart.y(value), 4.5, pen.colors.observation, 0.55);
      const [handle] = pathOf(this.guess);
      if (handle) pen.marker('disc', chart.x(handle[0]), chart.y(handle[1]), 5.5, color);
      if (!reading || !newest) return;
      pen.segment(chart.x(end), chart.y(reading[1] - newest.sd), chart.x(end), chart.y(reading[1] + newest.sd));
      pen.stroke(pen.colors.observation, 2);
      pen.marker('diamond', chart.x(end), chart.y(reading[1]), 8, pen.colors.observation);
    });
  }

  /** @param {Pen} pen @param {string} color @param {(guess: number) => void} trace */
  drawGuesses(pen, color, trace, boldest = 3.2) {
    guessesUpTo(this.guess).forEach((guess, i, { length }) => {
      trace(guess);
      if (i === length - 1) pen.stroke(color, boldest);
      else pen.stroke(color, i === 0 ? 1.5 : 1.1, i === 0 ? 0.9 : 0.45, i === 0 ? FIRST_DASH : SOLID);
    });
  }

  /** Every site at the window's end, where the newest observation lies. @param {Moment} moment @param {Rect} rect @param {Shown} filter @param {Window} span @param {boolean} error */
  drawEnds({ pen, config: { layout }, frame }, rect, { color, latest }, { end, observation, descent }, error) {
    const size = layout.size - (layout.estimated ?? 0);
    // Between analyses the frame's truth has moved on from the window's end, and the last guess stands in for it.
    const truth = frame.t - end < 1e-9 * Math.abs(end) ? frame.truth : undefined;
    /** @param {number} guess @param {number} site */
    const valueAt = (guess, site) => (descent?.ends ? valueOfGuess(descent.ends, descent, guess, site) : latest.mean?.[site] ?? NaN);
    const last = (descent?.costs.length ?? 1) - 1;
    const base = (/** @type {number} */ site) => (error ? truth?.[site] ?? valueAt(last, site) : 0);
    const readings = Array.from(observation?.index ?? [], (site, i) => [site, (observation?.value[i] ?? NaN) - base(site)]);

    const extent = new Extent();
    for (let site = 0; site < size; site++) for (const guess of [0, last]) extent.add(valueAt(guess, site) - base(site));
    for (const [, value] of readings) extent.add(value);
    const chart = new Chart(rect, { low: -0.8, high: size - 0.2 }, this.endRange.fit(pen, extent));
    const symbol = layout.symbol ?? 'x';
    chart.drawAxes(pen, { title: siteTitle(layout), whole: true }, { title: error ? `${symbol} − ${truth ? 'truth' : 'last guess'}` : symbol });
    drawTitle(pen, rect, 'At its end');

    /** @param {(site: number) => number} value */
    function trace(value) {
      for (let site = 0; site < size; site++) pen.ctx.lineTo(chart.x(site), chart.y(value(site) - base(site)));
    }
    pen.within(rect, () => {
      pen.ctx.rect(chart.x(this.axes.variables[0] - 0.5), rect.y, Math.max(2, chart.xScale), rect.height);
      pen.fill(pen.colors.muted, 0.15);
      if (truth) trace((site) => truth[site]);
      pen.stroke(pen.colors.truth, 1.3);
      this.drawGuesses(pen, color, (guess) => trace((site) => valueAt(guess, site)), 2.2);
      for (const [site, value] of readings) pen.outline('diamond', chart.x(site), chart.y(value), clamp(chart.xScale / 2, 2, 4));
      pen.fill(pen.colors.observation);
    });
  }

  /** @param {Pen} pen @param {Rect} rect @param {Shown} filter @param {Descent} [descent] */
  drawCosts(pen, rect, { color }, descent) {
    if (!descent) {
      new Chart(rect, { low: 0, high: 1 }, { low: 0, high: 1 }).drawAxes(pen, { title: 'Iteration', ticks: [] }, { title: 'Cost J', ticks: [] });
      drawTitle(pen, rect, 'Cost');
      pen.paragraph('The analysis will lower the cost, one iteration at a time.', rect);
      return;
    }
    const { costs } = descent;
    const { low, high } = new Extent().addAll(costs);
    const log = low > 0 && high > WIDE_COSTS * low;
    const heights = Array.from(costs, (cost) => (log ? Math.log10(cost) : cost));
    const up = log ? { low: Math.floor(Math.log10(low) - 0.1), high: Math.log10(high) + 0.3 } : { low: 0, high: 1.12 * high || 1 };
    const chart = new Chart(rect, { low: -0.5, high: Math.max(costs.length, 4) - 0.5 }, up);
    chart.drawAxes(pen, { title: 'Iteration', whole: true, grid: false }, { title: 'Cost J', ticks: (log ? decadeTicks : ticksOf)(up, rect.height / (48 * pen.unit)) });

    const reached = Math.floor(this.guess);
    drawTitle(pen, rect, reached === 0 ? `First guess: ${formatScore(costs[0])}` : `Iteration ${reached} of ${costs.length - 1}: ${formatScore(costs[reached])}`);
    const points = guessesUpTo(this.guess).map((guess) => [chart.x(guess), chart.y(valueOfGuess(heights, descent, guess, 0))]);
    for (const [x, y] of points) pen.ctx.lineTo(x, y);
    pen.stroke(color, 2);
    points.forEach(([x, y], i) => pen.marker('disc', x, y, i === points.length - 1 ? 5.5 : 3.2, color));
  }
}

/** @param {Moment} moment @param {Shown} [filter] */
function explainAbsence({ pen, area }, filter) {
  if (filter?.failed) labelPanel(pen, inset(area, TITLE * pen.unit, 0, 0, 0), filter);
  else if (!filter) drawNotice(pen, area, 'No method that iterates is shown.');
  else drawNotice(pen, area, filter.info.smooths ? 'There is no analysis to show yet. Press Next phase.' : 'A window of length 0 has no trajectory to fit. Give the method a longer one.');
}

/** @param {Moment} moment @param {Shown} filter @param {Window} span @returns {KeyItem[]} */
function key({ pen: { colors } }, { color, info }, { truth, earlier, newest, descent }) {
  /** @type {(KeyItem | false)[]} */
  const items = [
    truth.length > 0 && { label: 'Truth', color: colors.truth, width: 1.6 },
    Boolean(newest) && { label: 'New observation', color: colors.observation, shape: 'diamond', radius: 6 },
    earlier.length > 0 && { label: 'Already used', color: colors.observation, shape: 'diamond', radius: 3.5 },
    Boolean(descent) && { label: 'First guess', color, dash: FIRST_DASH, width: 1.5 },
    { label: descent ? info.label : `First guess of ${info.label}`, color, width: 3.2 },
  ];
  return items.filter((item) => item !== false);
}

/**
 * Divides the picture among the paths, the window's end if it is shown, and the costs.
 * @param {Pen} pen @param {Rect} area @param {boolean} withEnds
 * @returns {[Rect, Rect | null, Rect]}
 */
function divide(pen, area, withEnds) {
  /** The chart within some shares of the area. @param {number} left @param {number} right */
  const part = (left, right, top = 0, bottom = 1) => inset(area,
    top * area.height + TITLE * pen.unit, (1 - right) * area.width + 6, (1 - bottom) * area.height + AXIS_BOTTOM * pen.unit, left * area.width + AXIS_LEFT * pen.unit);
  if (area.width > 1.5 * area.height) return withEnds ? [part(0, 0.36), part(0.36, 0.76), part(0.76, 1)] : [part(0, 0.7), null, part(0.7, 1)];
  return withEnds ? [part(0, 1, 0, 0.55), part(0, 0.5, 0.55), part(0.5, 1, 0.55)] : [part(0, 1, 0, 0.6), null, part(0, 1, 0.6)];
}

/** @param {Point[]} points In order of time, at least two. @param {number} t */
function interpolate(points, t) {
  const after = points.findIndex(([time]) => time >= t);
  const i = after < 0 ? points.length - 1 : Math.max(1, after);
  const [[t0, from], [t1, to]] = [points[i - 1], points[i]];
  return from + (to - from) * (t - t0) / (t1 - t0 || 1);
}
