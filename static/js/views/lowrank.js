// Inside the low-rank filters: their modes, their eigenvalues, their rank, and the error that they cannot see.
import { AXIS_BOTTOM, AXIS_LEFT, Chart, decadeTicks } from './kit/axes.js';
import { TITLE, drawKey, drawNotice, drawTitle, keyItemOf } from './kit/panels.js';
import { inset } from './kit/pen.js';
import { Extent, SteadyRange } from './kit/range.js';
import { Surface } from './kit/surface.js';
import { addChoice, addMenu, showInMenu } from './kit/toolbar.js';
import { Modes } from './modes.js';

/** @import { App, Config } from '../types.js' */
/** @import { Axis, Interval } from './kit/axes.js' */
/** @import { Pen, Rect } from './kit/pen.js' */
/** @import { Moment, Shown } from './kit/surface.js' */

const options = { filter: '', part: 'modes', maps: 'turn' };
/** Eigenvalues this many decades under the largest are rounding errors. */
const DECADES = 8;
/** Narrower than this, the stage shows one part at a time. */
const ROOMY = 576;

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export const createLowRank = (host, app, config) => new LowRank(host, app, config).surface;

/** Titles a chart and returns the room inside its axes. @param {Pen} pen @param {Rect} area @param {string} title */
function titled(pen, area, title) {
  const rect = inset(area, TITLE * pen.unit + 4, 6, AXIS_BOTTOM * pen.unit, AXIS_LEFT * pen.unit);
  drawTitle(pen, rect, title);
  return rect;
}

/** @param {Config} config @param {Shown} filter */
function noteOn({ current }, { index }) {
  const localised = Number((current.filters[index] ?? current.reference)?.radius) > 0;
  return localised ? 'Each place is corrected by its own mix of the modes, which turns them.' : 'The analysis corrects only along the modes, so error outside them stays.';
}

class LowRank {
  eigenRange = new SteadyRange('free', 0.06);
  rankRange = new SteadyRange('positive', 0.1);

  /** @param {HTMLElement} host @param {App} app @param {Config} config */
  constructor(host, app, config) {
    this.session = app.session;
    const label = 'The leading modes of a low-rank filter, the eigenvalues of all filters, the rank over time, and the share of the error outside the subspace.';
    const needs = {
      'detail.filters.modes': { bits: 8 }, 'detail.filters.turn': { bits: 8 }, 'detail.filters.eigenvalues': {},
      'overview.*.rank': { bits: 12 }, 'overview.*.outside': { bits: 12 },
    };
    const surface = this.surface = new Surface(host, app, { label, smooth: false, needs, paint: (moment) => this.paint(moment) });
    const entries = config.filters.flatMap((info, index) => (info.low_rank ? [/** @type {[number, string]} */ ([index, info.label])] : []));
    this.menu = addMenu(surface, 'filter', 'Modes of', entries, (index) => { options.filter = config.filters[index].label; });
    this.parts = addChoice(surface, 'Part', options, 'part', {
      modes: ['Modes', 'The leading directions of the subspace.'],
      eigenvalues: ['Eigenvalues', 'The variance along each direction.'],
      history: ['Over time', 'The rank, and the error outside the subspace.'],
    });
    this.maps = addChoice(surface, 'Maps', options, 'maps', {
      turn: ['Turn', 'The first layer of each mode, and below it what the latest analysis added from outside the subspace.'],
      layers: ['Layers', 'Every layer of each mode.'],
    });
    this.modes = new Modes(config.layout);
  }

  /** @param {Moment} moment */
  paint(moment) {
    const { pen, filters } = moment;
    const lowRank = filters.filter(({ info }) => info.low_rank);
    const chosen = lowRank.find(({ info }) => info.label === options.filter) ?? lowRank[0];
    const roomy = moment.area.width > ROOMY * pen.unit;
    const own = chosen && this.session.detail?.filters[chosen.index];
    const modesShown = roomy || options.part === 'modes';
    this.parts.hidden = roomy;
    this.maps.hidden = !own?.turn?.gained || !modesShown || moment.config.layout.geometry !== 'grid';
    if (!chosen) {
      drawNotice(pen, moment.area, 'No low-rank filter is shown.');
      return;
    }
    showInMenu(this.menu, chosen.index);
    this.surface.say(roomy ? noteOn(moment.config, chosen) : '');
    const key = (roomy || options.part === 'eigenvalues' ? filters : options.part === 'modes' ? [chosen] : lowRank).map(keyItemOf);
    this.modes.setTurn(modesShown && (this.maps.hidden || options.maps === 'turn') ? own : undefined);
    const area = drawKey(pen, moment.area, [...key, ...this.modes.key(pen)]);
    const parts = {
      modes: (/** @type {Rect} */ rect) => this.modes.paint(pen, rect, chosen, own),
      eigenvalues: (/** @type {Rect} */ rect) => this.paintEigenvalues(moment, rect, lowRank),
      history: (/** @type {Rect} */ rect) => this.paintHistory(moment, rect, lowRank),
    };
    if (!roomy) {
      parts[/** @type {keyof typeof parts} */ (options.part)](area);
    } else if (area.width > 1.9 * area.height) {
      const [first, second] = [0.44 * area.width, 0.72 * area.width];
      parts.modes(inset(area, 0, area.width - first + 18 * pen.unit, 0, 0));
      parts.eigenvalues(inset(area, 0, area.width - second + 14 * pen.unit, 0, first));
      parts.history(inset(area, 0, 0, 0, second));
    } else {
      parts.modes(inset(area, 0, 0, 0.56 * area.height, 0));
      parts.eigenvalues(inset(area, 0.45 * area.height, area.width / 2, 0, 0));
      parts.history(inset(area, 0.45 * area.height, 0, 0, area.width / 2));
    }
  }

  /** @param {Moment} moment @param {Rect} area @param {Shown[]} lowRank */
  paintEigenvalues({ pen, filters }, area, lowRank) {
    const largestRank = Math.max(...lowRank.map(({ latest }) => latest.rank ?? 0));
    const spectra = filters.map(({ index }) => this.session.detail?.filters[index]?.eigenvalues?.subarray(0, Math.ceil(1.5 * largestRank + 3)) ?? []);
    const floor = Math.max(0, ...spectra.map((values) => values[0] ?? 0)) * 10 ** -DECADES;
    const extent = new Extent();
    for (const values of spectra) for (const value of values) if (value > floor) extent.add(Math.log10(value), 0.6);
    const rect = titled(pen, area, 'Eigenvalues');
    const count = Math.max(2, ...spectra.map(({ length }) => length));
    const chart = new Chart(rect, { low: 0.5, high: count + 0.5 }, this.eigenRange.fit(pen, extent));
    chart.drawAxes(pen, { title: 'Direction', whole: true }, { title: 'Variance', ticks: decadeTicks(chart.up, rect.height / (40 * pen.unit)) });
    pen.within(rect, () => filters.forEach(({ color, dash, info }, i) => {
      const points = Array.from(spectra[i]).filter((value) => value > floor).map((value, k) => [chart.x(k + 1), chart.y(Math.log10(value))]);
      for (const [x, y] of points) pen.ctx.lineTo(x, y);
      pen.stroke(color, 2, 1, dash);
      for (const [x, y] of info.low_rank || count < 8 ? points : []) pen.outline('disc', x, y, Math.min(3.5, 0.8 + chart.xScale / 4));
      pen.fill(color);
    }));
  }

  /** The rank above the share of the error that lies outside, over the whole run. @param {Moment} moment @param {Rect} area @param {Shown[]} lowRank */
  paintHistory(moment, area, lowRank) {
    const { pen, config, frame } = moment;
    const { overview } = this.session;
    const u = pen.unit;
    const times = { low: config.start_time, high: Math.max(frame.t, config.start_time + config.current.pace) };
    const whole = titled(pen, area, 'Rank');
    const height = config.has_truth ? (whole.height - (TITLE + 6) * u) / 2 : whole.height;
    const ranks = new Extent();
    for (const { index, latest } of lowRank) {
      const column = overview.column(`${index}.rank`);
      ranks.add(latest.rank ?? NaN);
      for (let row = 0; row < overview.length; row++) ranks.add(overview.value(row, column));
    }
    /** @param {Rect} rect @param {Interval} range @param {Axis} axis @param {string} name @param {boolean} bottom */
    const plot = (rect, range, axis, name, bottom) => {
      const chart = new Chart(rect, times, range);
      chart.drawAxes(pen, { title: 'Time' }, axis, { left: true, bottom });
      pen.within(rect, () => lowRank.forEach((filter) => this.drawSeries(pen, chart, filter, name)));
    };
    plot({ ...whole, height }, this.rankRange.fit(pen, ranks), { title: 'Rank k', whole: true }, 'rank', !config.has_truth);
    if (!config.has_truth) return;
    const lower = { ...whole, y: whole.y + whole.height - height, height };
    drawTitle(pen, lower, lower.width > 190 * u ? 'Error outside the subspace' : 'Error outside');
    const ticks = [0, 0.5, 1].map((value) => ({ value, label: `${100 * value}%` }));
    plot(lower, { low: -0.03, high: 1.03 }, { title: 'Share', ticks }, 'outside', true);
  }

  /** Draws a column of the overview, averaged over every few pixels. @param {Pen} pen @param {Chart} chart @param {Shown} filter @param {string} name */
  drawSeries(pen, chart, { index, color, dash }, name) {
    const { overview } = this.session;
    const column = overview.column(`${index}.${name}`);
    // Powers of two keep the same rows together as the run grows.
    const group = 2 ** Math.max(0, Math.ceil(Math.log2(3 * overview.length / chart.rect.width)));
    for (let first = 0; first < overview.length; first += group) {
      let [sum, time, count] = [0, 0, 0];
      for (let row = first; row < Math.min(overview.length, first + group); row++) {
        if (Number.isNaN(overview.value(row, column))) continue;
        sum += overview.value(row, column);
        time += overview.t(row);
        count++;
      }
      if (count > 0) pen.ctx.lineTo(chart.x(time / count), chart.y(sum / count));
    }
    pen.stroke(color, 2, 1, dash);
  }
}
