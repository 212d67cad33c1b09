// Whether each filter's uncertainty is honest: its rank histogram, and its effective sample size.
import { formatNumber } from '../format.js';
import { Chart } from './kit/axes.js';
import { TITLE, arrangeCharts, drawKey, drawNotice, drawTitle, keyItemOf, labelPanel } from './kit/panels.js';
import { Extent, SteadyRange } from './kit/range.js';
import { Surface } from './kit/surface.js';

/** @import { App, Numbers, Table } from '../types.js' */
/** @import { Rect } from './kit/pen.js' */
/** @import { Moment, Shown } from './kit/surface.js' */

/** Room above each histogram for its verdict and its effective sample size, before scaling. */
const CAPTION = 36;
const FLAT_DASH = [5, 4];
/** Counts in each bin, on average, before a shape is put into words. */
const ENOUGH = 10;
/** Taller bars are cut off and numbered, or a filter that has lost the truth would flatten all the others. */
const TALLEST = 3;

/** @param {Numbers} counts */
const total = (counts) => Array.from(counts).reduce((sum, count) => sum + count, 0);

/** Puts a rank histogram's shape into words, from the mean and the variance of the truth's position. @param {Numbers} counts */
function verdictOf(counts) {
  const bins = counts.length;
  const sum = total(counts);
  if (sum < ENOUGH * bins) return 'Too few counts to judge';
  let [mean, square] = [0, 0];
  counts.forEach((count, bin) => {
    const position = (bin + 0.5) / bins - 0.5;
    mean += position * count / sum;
    square += position * position * count / sum;
  });
  const width = square / ((1 - 1 / bins ** 2) / 12);
  if (Math.abs(mean) > 0.12) return `Sloped: estimates too ${mean > 0 ? 'low' : 'high'}`;
  if (width > 1.2) return 'U-shaped: too confident';
  return width < 0.8 ? 'Domed: too cautious' : 'About flat: spread fits error';
}

/** The last number in a column of a table. @param {Table} table @param {string} name */
function latestOf(table, name) {
  const column = table.column(name);
  for (let row = table.length - 1; row >= 0; row--) if (!Number.isNaN(table.value(row, column))) return table.value(row, column);
  return NaN;
}

/** @param {HTMLElement} host @param {App} app */
export const createHistogram = (host, app) => new Histogram(host, app).surface;

class Histogram {
  range = new SteadyRange('positive', 0.05);

  /** @param {HTMLElement} host @param {App} app */
  constructor(host, app) {
    this.session = app.session;
    const label = 'The rank histogram and the effective sample size of each filter.';
    const needs = { 'detail.filters.rank_histogram': {}, 'recent.*.ess': { bits: 12 } };
    this.surface = new Surface(host, app, { label, smooth: false, needs, paint: (moment) => this.paint(moment) });
  }

  /** @param {Moment} moment */
  paint(moment) {
    const { pen, config, frame, filters } = moment;
    if (filters.length === 0) {
      drawNotice(pen, moment.area, 'No filter is shown.');
      return;
    }
    const histograms = filters.map(({ index }) => this.session.detail?.filters[index]?.rank_histogram).map((counts) => (counts && total(counts) > 0 ? counts : null));
    const peaks = new Extent().add(1.8);
    for (const counts of histograms) if (counts) peaks.add(Math.min(TALLEST, Math.max(...counts) * counts.length / total(counts)));
    this.range.fit(pen, peaks);

    const area = drawKey(pen, moment.area, [{ label: 'Expected if the spread is right', color: pen.colors.text, dash: FLAT_DASH }]);
    const cramped = area.width * area.height / filters.length < 32000 * pen.unit ** 2;
    const caption = cramped ? CAPTION / 2 : CAPTION;
    const cells = arrangeCharts(pen, area, filters.length, { aspect: 1.5, stretch: 1.8, title: TITLE + caption });
    const ticks = [0, 50, 100].map((value) => ({ value, label: `${value}%` }));
    const early = frame.t <= config.start_time + config.current.burn_in && config.current.burn_in > 0;
    this.surface.say(early ? 'Early counts: they start afresh when the burn-in ends.' : 'If a filter’s spread is right, the truth falls at every place among its members equally often.');
    cells.forEach((cell, i) => {
      const filter = filters[i];
      const counts = histograms[i];
      const chart = new Chart(cell, { low: -6, high: 106 }, this.range);
      chart.drawAxes(pen, { title: cell.width > 170 ? 'Members below the truth' : 'Below truth', ticks, grid: false }, { title: cell.height > 110 ? 'Count ÷ expected' : 'Ratio' }, cell);
      const head = { ...cell, y: cell.y - caption * pen.unit, height: caption * pen.unit };
      if (filter.failed) {
        labelPanel(pen, { ...head, height: head.height + cell.height }, filter);
        return;
      }
      drawTitle(pen, head, keyItemOf(filter));
      this.drawSampleSize(moment, { ...head, y: cell.y - CAPTION / 2 * pen.unit }, filter);
      if (!counts) {
        drawNotice(pen, cell, 'No counts yet.');
        return;
      }
      if (!cramped) pen.text(early ? 'Too early to judge' : verdictOf(counts), cell.x + cell.width / 2, head.y + 6 * pen.unit, { color: pen.colors.text, width: cell.width + 8 });
      const [width, flat] = [100 / counts.length, total(counts) / counts.length];
      const gap = Math.min(1, width * chart.xScale / 8);
      counts.forEach((count, bin) => pen.ctx.rect(chart.x(bin * width) + gap, chart.y(0), width * chart.xScale - 2 * gap, -Math.min(cell.height, count / flat * chart.yScale)));
      pen.fill(filter.color, 0.85);
      pen.segment(cell.x, chart.y(1), cell.x + cell.width, chart.y(1));
      pen.stroke(pen.colors.text, 1.4, 0.9, FLAT_DASH);
      const peak = Math.max(...counts) / flat;
      const style = { size: 11, halo: true, color: pen.colors.text };
      if (peak > this.range.high) pen.text(`↑ up to ${formatNumber(peak, 2)}`, cell.x + cell.width / 2, cell.y + 9 * pen.unit, style);
    });
  }

  /** Writes the effective sample size, over a bar that shows it as a share of the members. @param {Moment} moment @param {Rect} rect @param {Shown} filter */
  drawSampleSize({ pen, config: { current } }, { x, y, width }, { index, info, color }) {
    const u = pen.unit;
    const members = (current.filters[index] ?? current.reference)?.members;
    const share = info.particles ? latestOf(this.session.recent, `${index}.ess`) : NaN;
    let text = members ? `${members} members of equal weight` : 'Gaussian, without members';
    if (width < 170 * u) text = members ? `${members} members` : 'Gaussian';
    if (members && share >= 0) {
      text = `${width < 130 * u ? 'ESS' : width < 210 * u ? 'Effective' : 'Effective sample size'} ${Math.round(share * members)} of ${members}`;
      pen.ctx.rect(x, y + 13 * u, width, 3 * u);
      pen.fill(color, 0.2);
      pen.ctx.rect(x, y + 13 * u, width * share, 3 * u);
      pen.fill(color);
    }
    pen.text(text, x + width / 2, y + 5 * u, { width: width + 8, size: width < 170 * u ? 11 : 12 });
  }
}
