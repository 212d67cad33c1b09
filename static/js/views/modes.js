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
/** @import { KeyItem } from './kit/panels.js' */
/** @import { Pen, Rect } from './kit/pen.js' */
/** @import { Shown } from './kit/surface.js' */

const AXIS_TITLE = 'Component';
const GAINED_OPACITY = 0.3;
/** One analysis adds little to a mode, so what it adds is drawn this many times larger. */
const MAGNIFICATIONS = [1, 2, 5, 10, 20, 50, 100];

/** The longest title that fits. @param {Pen} pen @param {Rect} rect @param {number} mode @param {FilterDetail} detail */
function titleOf(pen, rect, mode, { eigenvalues, turn }) {
  const name = `Mode ${mode + 1}`;
  const room = rect.width / pen.unit;
  const variance = eigenvalues ? `, variance ${formatNumber(eigenvalues[mode], 2)}` : '';
  const degrees = turn?.degrees?.[mode];
  if (degrees === undefined) return room > 165 ? name + variance : name;
  const angle = `${degrees.toFixed(degrees < 1 ? 1 : 0)}°`;
  if (room > 125) return `${name}${room > 260 ? variance : ''}, turned ${angle}`;
  return room > 66 ? `${name}, ${angle}` : angle;
}

export class Modes {
  range = new SteadyRange('symmetric', 0.04);
  /** The modes as drawn. They arrive a few times a second, and glide from one to the next. */
  values = new Float32Array(0);
  /** What a localised analysis added to them, magnified. @type {Float32Array | undefined} */
  gained;
  magnification = 1;

  /** @param {Layout} layout */
  constructor(layout) {
    this.layout = layout;
    this.tiles = new Tiles(layout);
  }

  /** Sets the turn to draw. Its magnification holds until it is well out, so as not to flicker. @param {FilterDetail | undefined} detail */
  setTurn(detail) {
    const gained = detail?.turn?.gained;
    if (!gained || gained.length !== detail.modes?.length) {
      this.gained = undefined;
      return;
    }
    const share = new Extent().addAll(gained).reach / new Extent().addAll(detail.modes).reach;
    const drawn = share * this.magnification;
    if (drawn < 0.2 || drawn > 1.3) this.magnification = MAGNIFICATIONS.findLast((factor) => factor * share <= 1) ?? 1;
    this.gained = Float32Array.from(gained, (value) => value * this.magnification);
  }

  /** The key to the turn on a ring or line. Maps label their own rows. @param {Pen} pen @returns {KeyItem[]} */
  key(pen) {
    if (!this.gained || this.layout.geometry === 'grid') return [];
    return [{ label: `Added by the analysis, ×${this.magnification}`, color: pen.colors.text, band: true }];
  }

  /** @param {Pen} pen @param {Rect} area @param {Shown} filter @param {FilterDetail | undefined} detail */
  paint(pen, area, filter, detail) {
    const { layout } = this;
    const modes = detail?.modes;
    if (filter.failed || !detail || !modes?.length) {
      drawNotice(pen, area, filter.failed ? `${filter.info.label} has failed.` : 'Waiting for the first modes…');
      return;
    }
    const extent = new Extent().addAll(modes);
    if (this.values.length !== modes.length || layout.geometry === 'grid') this.values = Float32Array.from(modes);
    else modes.forEach((value, i) => { this.values[i] = ease(pen, this.values[i], value, 0.004 * extent.reach); });
    this.range.fit(pen, layout.geometry === 'point' ? new Extent().add(1) : extent.add(0));

    const paint = layout.geometry === 'grid' ? this.paintMaps : layout.geometry === 'point' ? this.paintBars : this.paintTracks;
    paint.call(this, pen, area, modes.length / layout.size, filter.color).forEach((rect, i) => drawTitle(pen, rect, titleOf(pen, rect, i, detail)));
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
    const { layout, range, gained } = this;
    return arrangeTracks(pen, area, count, { layout, round: false, range, title: TITLE }).map((track, mode) => {
      const valueAt = (/** @type {number} */ site) => this.values[mode * layout.size + site];
      track.drawGrid(AXIS_TITLE);
      pen.within(track.rect, () => {
        track.band(() => 0, gained ? (site) => gained[mode * layout.size + site] : valueAt);
        pen.fill(gained ? pen.colors.text : color, gained ? GAINED_OPACITY : 0.2);
        track.trace(valueAt);
        pen.stroke(color, 2);
      });
      return track.rect;
    });
  }

  /** @param {Pen} pen @param {Rect} area @param {number} count @returns {Rect[]} */
  paintMaps(pen, area, count) {
    const { layout, tiles, gained } = this;
    /** @type {ColourScale} */
    const scale = { title: AXIS_TITLE, ramp: 'state', range: this.range };
    const layers = Array.from({ length: layout.layers ?? 1 }, (_, layer) => ({ name: layerName(layout, layer), field: this.values, layer }));
    const rows = gained ? [{ ...layers[0], name: layers[0].name || 'Mode' }, { name: `Added\u00a0×${this.magnification}`, field: gained, layer: 0 }] : layers;
    tiles.painted = [];
    return arrangeBlocks(pen, drawColourBars(pen, area, [scale]), tiles.grid, count, rows.map(({ name }) => name), ['']).map((block, mode) => {
      rows.forEach(({ field, layer }, row) => tiles.paint(pen, block.tile(row, 0), field, layer, scale, mode * layout.size));
      return block.rect;
    });
  }
}
