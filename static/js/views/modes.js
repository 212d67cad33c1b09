// A low-rank filter's leading directions, each in the model's own geometry.
import { formatNumber, variableName } from '../format.js';
import { Chart } from './kit/axes.js';
import { drawColourBars } from './kit/colours.js';
import { layerName } from './kit/grid.js';
import { TITLE, arrangeCharts, drawNotice, drawTitle } from './kit/panels.js';
import { Extent, SteadyRange, ease } from './kit/range.js';
import { Tiles, arrangeBlocks } from './kit/tiles.js';
import { arrangeTracks } from './kit/tracks.js';

/** @import { FilterDetail, Layout } from '../types.js' */
/** @import { ColourScale } from './kit/colours.js' */
/** @import { Pen, Rect } from './kit/pen.js' */
/** @import { Shown } from './kit/surface.js' */

const AXIS_TITLE = 'Component';

export class Modes {
  range = new SteadyRange('symmetric', 0.04);
  /** The modes as drawn. They arrive a few times a second, and glide from one to the next. */
  values = new Float32Array(0);

  /** @param {Layout} layout */
  constructor(layout) {
    this.layout = layout;
    this.tiles = new Tiles(layout);
  }

  /** @param {Pen} pen @param {Rect} area @param {Shown} filter @param {FilterDetail | undefined} detail */
  paint(pen, area, filter, detail) {
    const { layout } = this;
    const modes = detail?.modes;
    if (filter.failed || !modes?.length) {
      drawNotice(pen, area, filter.failed ? `${filter.info.label} has failed.` : 'Waiting for the first modes…');
      return;
    }
    const extent = new Extent().addAll(modes);
    if (this.values.length !== modes.length || layout.geometry === 'grid') this.values = Float32Array.from(modes);
    else modes.forEach((value, i) => { this.values[i] = ease(pen, this.values[i], value, 0.004 * extent.reach); });
    this.range.fit(pen, layout.geometry === 'point' ? new Extent().add(1) : extent.add(0));

    const titles = Array.from({ length: modes.length / layout.size }, (_, i) => `Mode ${i + 1}`);
    const variances = titles.map((_, i) => (detail?.eigenvalues ? `, variance ${formatNumber(detail.eigenvalues[i], 2)}` : ''));
    const paint = layout.geometry === 'grid' ? this.paintMaps : layout.geometry === 'point' ? this.paintBars : this.paintTracks;
    paint.call(this, pen, area, titles.length, filter.color).forEach((rect, i) => {
      drawTitle(pen, rect, titles[i] + (rect.width > 165 * pen.unit ? variances[i] : ''));
    });
  }

  /** @param {Pen} pen @param {Rect} area @param {number} count @param {string} color @returns {Rect[]} */
  paintBars(pen, area, count, color) {
    const { layout } = this;
    const ticks = Array.from({ length: layout.size }, (_, value) => ({ value, label: variableName(layout, value) }));
    return arrangeCharts(pen, area, count, { aspect: 1.5 }).map((cell, mode) => {
      const chart = new Chart(cell, { low: -0.6, high: layout.size - 0.4 }, this.range);
      chart.drawAxes(pen, { title: 'Variable', ticks, grid: false }, { title: AXIS_TITLE }, cell);
      for (const { value: variable } of ticks) {
        pen.ctx.rect(chart.x(variable - 0.3), chart.y(0), 0.6 * chart.xScale, -this.values[mode * layout.size + variable] * chart.yScale);
      }
      pen.fill(color, 0.9);
      return cell;
    });
  }

  /** @param {Pen} pen @param {Rect} area @param {number} count @param {string} color @returns {Rect[]} */
  paintTracks(pen, area, count, color) {
    const { layout, range } = this;
    return arrangeTracks(pen, area, count, { layout, round: false, range, title: TITLE }).map((track, mode) => {
      const valueAt = (/** @type {number} */ site) => this.values[mode * layout.size + site];
      track.drawGrid(AXIS_TITLE);
      pen.within(track.rect, () => {
        track.band(() => 0, valueAt);
        pen.fill(color, 0.2);
        track.trace(valueAt);
        pen.stroke(color, 2);
      });
      return track.rect;
    });
  }

  /** @param {Pen} pen @param {Rect} area @param {number} count @returns {Rect[]} */
  paintMaps(pen, area, count) {
    const { layout, tiles } = this;
    /** @type {ColourScale} */
    const scale = { title: AXIS_TITLE, ramp: 'state', range: this.range };
    const names = Array.from({ length: layout.layers ?? 1 }, (_, layer) => layerName(layout, layer));
    tiles.painted = [];
    return arrangeBlocks(pen, drawColourBars(pen, area, [scale]), tiles.grid, count, names, ['']).map((block, mode) => {
      names.forEach((_, layer) => tiles.paint(pen, block.tile(layer, 0), this.values, layer, scale, mode * layout.size));
      return block.rect;
    });
  }
}
