// Curves against model time, drawn by uPlot from one of the session's tables.
import uPlot from '../../vendor/uplot.js';
import { el, isShowing } from '../dom.js';
import { clockText, formatNumber, formatTime } from '../format.js';
import { alignedWith, smoothedNeeds } from '../hindsight.js';
import { palette, withAlpha } from '../theme.js';
import { drawGuide, drawMarks, drawStretches, nameAxis } from './annotations.js';
import { averageOver } from './average.js';
import { decadeRange, extent, steadyRange, widened } from './ranges.js';
import { swatch } from './swatch.js';
import { dateTicks, decades, roundSteps } from './ticks.js';

/** @import {Config, Session, Table} from '../types.js' */
/** @import {Range} from './ranges.js' */

/**
 * @typedef {object} Curve
 * @property {string} label
 * @property {string} column
 * @property {string} color
 * @property {number[]} [dash]
 * @property {'line' | 'dot' | 'area'} [shape] An area is a faint line, filled down to the axis.
 * @property {number} [width]
 * @property {boolean} [thin] Stands back behind a bolder curve of its colour.
 * @property {number} [smoother] The filter whose revised past has the columns, in place of the run's table.
 * @property {string} [sd] The column that gives the curve a ±2σ band.
 */

/**
 * @typedef {object} PlotOptions
 * @property {Curve[]} curves
 * @property {string} label Of the vertical axis.
 * @property {boolean} [whole] The whole run's averages, in place of the latest steps.
 * @property {'free' | 'zero' | 'log'} scale
 * @property {number} [guide] A level to mark.
 * @property {number} [period] Of values that wrap round. No line is drawn across the jump.
 * @property {number} [floor] A level that no band goes below.
 * @property {boolean} [timeAxis] False leaves it to the plot below.
 * @property {boolean} [labelled] Whether events and stretches are named.
 */

const recentSeconds = 12; // of playback at speed 1
const fastestRedraw = 30; // ms
const restPerWork = 8; // a slow machine redraws less often, and keeps its time for the main picture

export class TimePlot {
  #session;
  #options;
  #chart;
  #host;
  #observer;
  #claim;
  #readout = el('div', { class: 'plot-readout', hidden: true });
  /** Time, each curve, then the two edges of each band. @type {(number | null)[][]} */
  #data;
  /** @type {Range} */
  #times = [0, 1];
  /** @type {Range | null} */
  #values = null;
  /** The steps that one point stands for. */
  #stride = 1;
  #drawn = '';
  #restUntil = 0;

  /**
   * @param {HTMLElement} host Positioned, and sized by the style sheet.
   * @param {Session} session
   * @param {PlotOptions} options
   */
  constructor(host, session, options) {
    this.#host = host;
    this.#session = session;
    this.#options = options;
    const bands = options.curves.filter((curve) => curve.sd).length;
    this.#data = Array.from({ length: 1 + options.curves.length + 2 * bands }, () => []);
    this.#chart = new uPlot(this.#chartOptions(), /** @type {uPlot.AlignedData} */ (this.#data), host);
    this.#chart.over.append(this.#readout);
    this.#claim = session.need(host.clientHeight > 0 ? this.#needs() : {});
    this.#observer = new ResizeObserver(() => {
      this.#claim.set(host.clientHeight > 0 ? this.#needs() : {});
      if (host.clientHeight > 0) this.#chart.setSize(this.#size());
    });
    this.#observer.observe(host);
  }

  get canvas() {
    return this.#chart.ctx.canvas;
  }

  /** @param {number} now */
  draw(now) {
    const { config, overview, recent, hindsight } = this.#session;
    const table = this.#options.whole ? overview : recent;
    if (!config || now < this.#restUntil) return;
    const present = this.#session.pose(now)?.t ?? config.start_time;
    const state = `${table.version} ${hindsight.map(({ version }) => version)} ${this.#options.whole || present} ${this.#chart.width} ${config.marks.length} ${config.marks.at(-1)?.text}`;
    if (state === this.#drawn || !isShowing(this.#host)) return;
    this.#drawn = state;

    const began = performance.now();
    this.#times = this.#timeRange(config, table, present);
    this.#read(table);
    this.#thin(config);
    this.#fitValues();
    this.#chart.batch(() => this.#chart.setData(/** @type {uPlot.AlignedData} */ (this.#data)));
    this.#restUntil = now + Math.min(250, Math.max(fastestRedraw, restPerWork * (performance.now() - began)));
  }

  destroy() {
    this.#claim.release();
    this.#observer.disconnect();
    this.#chart.destroy();
  }

  /** The whole run's averages are wanted beside the latest steps too, to fill what those lack. */
  #needs() {
    const { curves, whole, scale } = this.#options;
    const bits = scale === 'free' ? 14 : 10;
    /** @param {string} column */
    const filtered = (column) => (whole ? { [`overview.${column}`]: { bits } } : { [`recent.${column}`]: { bits }, [`overview.${column}`]: { bits, rate: 0.5 } });
    return Object.assign({}, ...curves.flatMap(({ column, sd, smoother }) =>
      (sd ? [column, sd] : [column]).map((name) => (smoother === undefined ? filtered(name) : smoothedNeeds(name, bits)))));
  }

  /** A name as short as x or y is misread when turned on its side. */
  get #upright() {
    return this.#options.label.length < 3;
  }

  #size() {
    return { width: Math.max(120, this.#host.clientWidth), height: Math.max(48, this.#host.clientHeight) };
  }

  /**
   * @param {Config} config
   * @param {Table} table
   * @param {number} present
   * @returns {Range}
   */
  #timeRange({ start_time: start, end_time: end, has_truth: twin, current: { dt, pace } }, table, present) {
    const last = table.length > 0 ? table.t(table.length - 1) : start;
    const window = Math.max(recentSeconds * pace, 50 * dt);
    if (this.#options.whole) return [start, Math.max(last, end ?? start + window, start + dt)];
    const full = table.length > 0 && table.length === table.capacity;
    if (!twin && !full) return [start, Math.max(end ?? last, start + dt)];
    const held = full ? last - table.t(0) : Math.max(1, table.capacity - 1) * dt;
    const span = Math.max(dt, Math.min(twin ? window : Infinity, held, (end ?? Infinity) - start));
    const right = Math.max(start + span, present);
    return [right - span, right];
  }

  /**
   * Copies the rows in sight into the arrays that uPlot reads.
   * @param {Table} table
   */
  #read(table) {
    const { overview } = this.#session;
    // After a long jump back the table can start late. The whole run's averages fill what it lacks.
    const [from, to] = this.#times;
    const late = table !== overview && table.length > 0 && table.t(0) > from + 0.02 * (to - from);
    const count = this.#copy(table, late ? this.#copy(overview, 0, table.t(0)) : 0, Infinity);
    for (const column of this.#data) column.length = count;
  }

  /**
   * @param {Table} table
   * @param {number} to The first place to write.
   * @param {number} before The time at which to stop.
   * @returns {number} The next place to write.
   */
  #copy(table, to, before) {
    let first = 0;
    while (first + 1 < table.length && table.t(first + 1) <= this.#times[0]) first++;
    let count = 0;
    const [times, ...columns] = this.#data;
    for (; first + count < table.length && table.t(first + count) < before; count++) times[to + count] = table.t(first + count);

    const { curves, scale, floor = -Infinity } = this.#options;
    let band = curves.length;
    curves.forEach((curve, c) => {
      const valueAt = this.#reader(table, curve.column, curve.smoother);
      const values = columns[c];
      for (let i = 0; i < count; i++) {
        const value = valueAt(first + i);
        values[to + i] = Number.isFinite(value) && (scale !== 'log' || value > 0) ? value : null;
      }
      if (!curve.sd) return;
      const sdAt = this.#reader(table, curve.sd, curve.smoother);
      const [upper, lower] = [columns[band++], columns[band++]];
      for (let i = 0; i < count; i++) {
        const mean = values[to + i];
        const reach = 2 * sdAt(first + i);
        const known = mean !== null && Number.isFinite(reach);
        upper[to + i] = known ? mean + reach : null;
        lower[to + i] = known ? Math.max(floor, mean - reach) : null;
      }
    });
    return to + count;
  }

  /**
   * @param {Table} table @param {string} name @param {number} [smoother]
   * @returns {(row: number) => number} To be called with rising rows of the table.
   */
  #reader(table, name, smoother) {
    const { hindsight, recent } = this.#session;
    const revised = smoother === undefined ? undefined : hindsight[smoother];
    if (revised) return alignedWith(revised.best(recent, table !== recent), name, table);
    const column = table.column(name);
    return (row) => table.value(row, column);
  }

  /**
   * Averages scores that would draw a solid block. Continuous observations shake them at every step.
   * @param {Config} config
   */
  #thin({ has_truth: twin, current: { dt, observations } }) {
    const { whole, scale } = this.#options;
    const density = (this.#times[1] - this.#times[0]) / dt / this.#chart.width;
    const densest = observations.mode === 'continuous' ? 1 : 3; // steps to a pixel
    this.#stride = twin && !whole && scale !== 'free' && density > densest ? Math.round(3 * density) : 1;
    if (this.#stride > 1) averageOver(this.#data, this.#stride * dt);
  }

  #fitValues() {
    const { curves, scale, guide } = this.#options;
    const columns = this.#data.slice(1);
    const isLine = (/** @type {number} */ c) => c < curves.length && (curves[c].shape !== 'area' || scale === 'log');
    const lines = columns.filter((_, c) => isLine(c));
    if (guide !== undefined) lines.push([guide]);
    const core = extent(lines, scale === 'log');
    if (!core) return;
    this.#values = scale === 'log' ? decadeRange(core) : steadyRange(this.#values, widened(core, columns.filter((_, c) => !isLine(c))), scale === 'zero');
  }

  /** @returns {uPlot.Options} */
  #chartOptions() {
    const { curves, scale, guide, period, labelled = true, timeAxis = true } = this.#options;
    const zoom = palette().scale;
    const banded = curves.filter((curve) => curve.sd);
    const faintness = Math.min(0.2, 0.45 / Math.max(1, banded.length));
    /** @param {(chart: uPlot, config: Config) => void} draw */
    const withConfig = (draw) => (/** @type {uPlot} */ chart) => this.#session.config && draw(chart, this.#session.config);
    return {
      ...this.#size(),
      padding: [8 * zoom, 12 * zoom, timeAxis ? 0 : 6 * zoom, 0],
      pxAlign: false,
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
      scales: {
        x: { time: false, range: () => this.#times },
        y: { distr: scale === 'log' ? 3 : 1, range: () => this.#values ?? [scale === 'log' ? 0.1 : 0, 1] },
      },
      axes: [this.#timeAxis(), this.#valueAxis()],
      series: [
        {},
        ...curves.map((curve, c) => ({ ...series(curve), ...brokenAtWraps(c, period) })),
        // Where bands overlap, their edges still tell whose is whose.
        ...banded.flatMap((curve) => [0, 1].map(() => ({
          stroke: withAlpha(curve.color, 0.5), width: banded.length > 1 ? 0.7 * zoom : 0, spanGaps: true, pxAlign: false, points: { show: false },
          ...brokenAtWraps(curves.indexOf(curve), period),
        }))),
      ],
      bands: banded.map(({ color }, i) => ({ series: [curves.length + 2 * i + 1, curves.length + 2 * i + 2], fill: withAlpha(color, faintness) })),
      hooks: {
        drawAxes: [withConfig((chart, config) => drawStretches(chart, config, labelled))],
        draw: [withConfig((chart, config) => {
          drawMarks(chart, config, labelled);
          if (guide !== undefined) drawGuide(chart, guide);
          if (timeAxis) nameAxis(chart, config.calendar ? 'Date' : 'Time', 'time');
          if (this.#upright) nameAxis(chart, this.#options.label, 'value');
        })],
        setCursor: [withConfig((chart, config) => this.#showReadout(chart, config))],
      },
    };
  }

  /** @returns {uPlot.Axis} */
  #timeAxis() {
    const zoom = palette().scale;
    const calendar = this.#session.config?.calendar ?? null;
    const shown = this.#options.timeAxis !== false;
    return {
      ...axisStyle(),
      size: shown ? 22 * zoom : 0,
      space: 70 * zoom,
      incrs: roundSteps,
      ...(calendar && { splits: (chart, _axis, from, to) => dateTicks(calendar, from, to, chart.width / (100 * zoom)).ticks }),
      values: (chart, ticks, _axis, _space, interval) => {
        if (!shown) return [];
        if (calendar) return ticks.map(dateTicks(calendar, this.#times[0], this.#times[1], chart.width / (100 * zoom)).format);
        return ticks.map((t) => formatTime(t, null, interval));
      },
    };
  }

  /** @returns {uPlot.Axis} */
  #valueAxis() {
    const { font, scale: zoom } = palette();
    const log = this.#options.scale === 'log';
    return {
      ...axisStyle(),
      label: this.#upright ? '' : this.#options.label,
      labelFont: `600 ${13 * zoom}px ${font}`,
      labelSize: 20 * zoom,
      labelGap: 0,
      size: 40 * zoom,
      space: 22 * zoom,
      incrs: roundSteps,
      ...(log && { splits: (chart, _axis, low, high) => decades(low, high, chart.height / (30 * zoom)), filter: (_chart, ticks) => ticks }),
      values: (_chart, ticks) => ticks.map((value) => formatNumber(value, 5)),
    };
  }

  /**
   * @param {uPlot} chart
   * @param {Config} config
   */
  #showReadout({ cursor: { idx: row, left = -1 }, over }, config) {
    const t = row == null ? null : this.#data[0][row];
    this.#readout.hidden = t == null || left < 0;
    if (row == null || t == null || left < 0) return;
    const { curves } = this.#options;
    const entries = curves.flatMap((curve, c) => {
      const value = this.#data[c + 1][row];
      if (value === null || curve.shape === 'area') return [];
      // An area shares a row with the line of the same name, and a band with its mean.
      const area = curves.findIndex(({ label, shape }) => shape === 'area' && label === curve.label);
      const upper = curve.sd ? this.#data[1 + curves.length + 2 * curves.slice(0, c).filter(({ sd }) => sd).length][row] : null;
      const aside = area >= 0 ? `spread ${formatNumber(this.#data[area + 1][row])}` : upper !== null && `± ${formatNumber(upper - value, 2)}`;
      return [swatch(curve), el('span', null, curve.label), el('b', null, formatNumber(value)), el('i', null, aside)];
    });
    this.#readout.replaceChildren(el('strong', null, clockText(config, t), this.#stride > 1 && `, mean of ${this.#stride} steps`), ...entries);
    this.#readout.classList.toggle('left', left > over.clientWidth / 2);
  }
}

/**
 * Leaves a gap in a series wherever a curve jumps by more than half a period.
 * @param {number} curve
 * @param {number} [period]
 * @returns {uPlot.Series}
 */
function brokenAtWraps(curve, period) {
  if (!period) return {};
  return {
    spanGaps: false,
    gaps(chart) {
      /** @type {[number, number][]} */
      const gaps = [];
      const pixel = (/** @type {number} */ row) => chart.valToPos(chart.data[0][row], 'x', true);
      let last = { row: 0, value: NaN };
      /** @type {(number | null)[]} */ (chart.data[curve + 1]).forEach((value, row) => {
        if (value === null) return;
        if (Math.abs(value - last.value) > period / 2) gaps.push([pixel(last.row), pixel(row)]);
        last = { row, value };
      });
      return gaps;
    },
  };
}

/** @returns {uPlot.Axis} */
function axisStyle() {
  const { muted, grid, font, scale } = palette();
  return { stroke: muted, font: `${12 * scale}px ${font}`, gap: 4 * scale, grid: { stroke: grid, width: 1 }, ticks: { show: false } };
}

/**
 * @param {Curve} curve
 * @returns {uPlot.Series}
 */
function series({ color, dash = [], shape, thin, width = 1.8 }) {
  const zoom = palette().scale;
  const common = { stroke: thin ? withAlpha(color, 0.7) : color, spanGaps: true, pxAlign: false, points: { show: false } };
  if (shape === 'dot') return { ...common, paths: () => null, points: { show: true, size: width * zoom, width: 0, fill: color } };
  if (shape === 'area') return { ...common, stroke: withAlpha(color, 0.45), fill: withAlpha(color, 0.22), width: zoom };
  return { ...common, width: width * zoom, dash: dash.map((length) => length * zoom * devicePixelRatio) };
}
