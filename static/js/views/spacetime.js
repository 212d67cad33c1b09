// Space-time diagrams of a one-dimensional model: the truth, each estimate, and each error.
import { formatTime } from '../format.js';
import { Chart, ticksOf } from './kit/axes.js';
import { drawColourBars } from './kit/colours.js';
import { CAPACITY, historyOf } from './kit/history.js';
import { EVERY_FRAME } from './kit/needs.js';
import { TITLE, arrangeCharts, drawNotice, drawTitle, keyItemOf, scaleSetters } from './kit/panels.js';
import { clamp } from './kit/pen.js';
import { isObserved } from './kit/phases.js';
import { SensorEditor } from './kit/picker.js';
import { Extent, SteadyRange } from './kit/range.js';
import { Raster } from './kit/raster.js';
import { Surface } from './kit/surface.js';
import { addChoice } from './kit/toolbar.js';
import { siteTitle } from './kit/tracks.js';

/** @import { App, Config } from '../types.js' */
/** @import { Interval } from './kit/axes.js' */
/** @import { ColourScale } from './kit/colours.js' */
/** @import { History } from './kit/history.js' */
/** @import { Rect } from './kit/pen.js' */
/** @import { Moment } from './kit/surface.js' */

const options = { show: 'both' };
/** Frames further apart than this share of the diagram leave a gap instead of a blur. */
const LONGEST_BRIDGE = 0.05;

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export const createSpacetime = (host, app, config) => new Spacetime(host, app, config).surface;

class Spacetime {
  raster = new Raster();
  stateRange = new SteadyRange('free', 0.02);
  errorRange = new SteadyRange('symmetric');
  /** @type {Chart[]} */
  charts = [];

  /** @param {HTMLElement} host @param {App} app @param {Config} config */
  constructor(host, app, config) {
    this.session = app.session;
    const label = 'Space-time diagrams of the truth, and of the estimate and error of each filter.';
    const needs = { 'frame.truth': { rate: EVERY_FRAME }, 'frame.filters.mean': {} };
    this.surface = new Surface(host, app, { label, smooth: false, needs, paint: (moment) => this.paint(moment) });
    if (config.has_truth && config.filters.length > 0) {
      addChoice(this.surface, 'Quantity', options, 'show', {
        both: ['Both', 'Each estimate, with its error beneath.'],
        estimate: ['Estimate', 'The mean of each filter.'],
        error: ['Error', 'The estimate minus the truth.'],
      });
    }
    this.editor = new SensorEditor(this.surface, config, (x, y) => {
      const site = this.charts.map((chart) => chart.valueAt(x, y, 3)).find(Number.isFinite);
      return site === undefined ? -1 : clamp(Math.round(site), 0, config.layout.size - 1);
    });
  }

  /** @param {Moment} moment */
  paint(moment) {
    const { pen, config, frame, filters } = moment;
    const history = historyOf(this.session);
    if (!history?.length) return;
    const show = config.has_truth && filters.length > 0 ? options.show : 'estimate';
    const symbol = config.layout.symbol ?? 'x';
    /** @type {ColourScale[]} */
    const [state, error] = [
      { title: `State ${symbol}`, ramp: 'state', range: this.stateRange },
      { title: 'Error', ramp: 'error', range: this.errorRange },
    ];
    // The diagram fills as the run starts, and scrolls from then on.
    const span = clamp(1.02 * (frame.t - history.t(0)), history.span / 4, history.span);
    const end = Math.max(frame.t, history.t(0) + span);
    const times = { low: end - span, high: end };
    this.fit(moment, history, times);

    const area = drawColourBars(pen, moment.area, show === 'estimate' ? [state] : [state, error]);
    const columns = config.has_truth ? [null, ...filters] : filters;
    if (columns.length === 0) drawNotice(pen, area, 'No filter is shown.');
    const cells = arrangeCharts(pen, area, columns.length, { aspect: show === 'both' ? 0.6 : 1, gap: 10 });
    this.charts = [];
    columns.forEach((filter, i) => {
      const cell = cells[i];
      const field = history.fields[filter ? 1 + filter.index : 0];
      drawTitle(pen, cell, filter ? keyItemOf(filter) : 'Truth');
      const scales = show === 'both' ? [state, error] : [show === 'error' && filter ? error : state];
      const height = (cell.height - (scales.length - 1) * TITLE * pen.unit / 3) / scales.length;
      scales.forEach((scale, row) => {
        const rect = { ...cell, y: cell.y + row * (cell.height - height), height };
        const sides = { left: cell.left, bottom: cell.bottom && row === scales.length - 1 };
        this.drawAxes(moment, rect, times, sides);
        if (!filter && scale === error) {
          pen.paragraph('Errors: each estimate minus the truth', rect);
        } else {
          this.resample(history, times, field, scale === error ? history.fields[0] : null);
          this.raster.paint(pen, rect, scale);
        }
      });
    });
    for (const chart of this.charts) this.drawSensors(moment, chart);
    this.surface.say(this.editor.hint);
  }

  /** @param {Moment} moment @param {History} history @param {Interval} times */
  fit({ pen, config, filters }, history, times) {
    const [truth] = history.fields;
    const states = new Extent();
    let [squares, count] = [0, 0];
    for (const field of [truth, ...scaleSetters(filters).map(({ index }) => history.fields[1 + index])]) {
      for (let row = history.length - 1; row >= 0 && history.t(row) >= times.low; row -= 4) {
        for (let at = history.start(row), end = at + history.sites; at < end; at++) {
          if (field === truth || !config.has_truth) states.add(field[at]);
          if (field === truth || Number.isNaN(field[at] - truth[at])) continue;
          squares += (field[at] - truth[at]) ** 2;
          count++;
        }
      }
    }
    this.stateRange.fit(pen, states);
    this.errorRange.fit(pen, new Extent().add(2.5 * Math.sqrt(squares / count)));
  }

  /**
   * Fills the raster with a field at even times, the newest on top.
   * @param {History} history @param {Interval} times @param {Float32Array} field @param {Float32Array | null} minus
   */
  resample(history, { low, high }, field, minus) {
    const { sites } = history;
    const values = this.raster.resize(sites, CAPACITY).fill(NaN);
    for (let line = 0, row = history.length - 1; line < CAPACITY; line++) {
      const t = high - (high - low) * (line + 0.5) / CAPACITY;
      while (row > 0 && history.t(row - 1) > t) row--;
      if (row === 0) break;
      const gap = history.t(row) - history.t(row - 1);
      if (t > history.t(row) || gap > LONGEST_BRIDGE * history.span) continue;
      const [later, earlier, share] = [history.start(row), history.start(row - 1), (history.t(row) - t) / gap];
      for (let site = 0; site < sites; site++) {
        const a = field[later + site] - (minus ? minus[later + site] : 0);
        const b = field[earlier + site] - (minus ? minus[earlier + site] : 0);
        values[line * sites + site] = a + share * (b - a);
      }
    }
  }

  /** @param {Moment} moment @param {Rect} rect @param {Interval} times @param {{left: boolean, bottom: boolean}} sides */
  drawAxes({ pen, config: { layout, calendar } }, rect, times, sides) {
    const chart = new Chart(rect, { low: -0.5, high: layout.size - 0.5 }, times);
    // Near the ends, ticks would run into those of the next diagram.
    const margin = 5 * pen.unit / chart.yScale;
    const ticks = ticksOf(times, rect.height / (48 * pen.unit)).filter(({ value }) => value > times.low + margin && value < times.high - margin);
    const title = calendar ? `Time since ${formatTime(0, calendar, 1)}` : 'Time';
    chart.drawAxes(pen, { title: siteTitle(layout), whole: true, grid: false }, { title, ticks, grid: false }, sides);
    this.charts.push(chart);
  }

  /** @param {Moment} moment @param {Chart} chart */
  drawSensors({ pen, config }, chart) {
    if (!isObserved(config)) return;
    const { sensors, cursor } = this.editor;
    const bottom = chart.rect.y + chart.rect.height;
    const radius = clamp(chart.xScale / 2.2, 1, 2.8);
    for (const site of sensors) pen.outline('triangle', chart.x(site), bottom + radius * pen.unit, radius);
    pen.fill(pen.colors.muted);
    if (cursor >= 0) pen.segment(chart.x(cursor), chart.rect.y, chart.x(cursor), bottom);
    pen.stroke(pen.colors.text, 1.5);
  }
}
