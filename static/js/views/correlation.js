// What each filter believes about how one variable moves with all the others, in the model's own geometry.
import { variableName } from '../format.js';
import { Chart } from './kit/axes.js';
import { drawColourBars } from './kit/colours.js';
import { layerName } from './kit/grid.js';
import { TITLE, arrangeCharts, drawKey, drawNotice, labelPanel } from './kit/panels.js';
import { TURN, clamp } from './kit/pen.js';
import { Picker, placeName } from './kit/picker.js';
import { Surface } from './kit/surface.js';
import { Tiles, arrangeBlocks } from './kit/tiles.js';
import { arrangeTracks } from './kit/tracks.js';
import { focusOn } from './kit/variables.js';

/** @import { App, Config, Detail, Layout } from '../types.js' */
/** @import { ColourScale } from './kit/colours.js' */
/** @import { KeyItem } from './kit/panels.js' */
/** @import { Moment } from './kit/surface.js' */

const RANGE = { low: -1.08, high: 1.08 };
const TAPER_DASH = [5, 4];
/** The half-width of the Gaspari-Cohn taper, in units of a filter's `radius`. */
const HALF_WIDTH = 1.82;

/** The Gaspari-Cohn function, which falls from 1 to 0 as r goes from 0 to 2. @param {number} r */
function gaspariCohn(r) {
  if (r >= 2) return 0;
  if (r <= 1) return 1 + r * r * (-5 / 3 + r * (5 / 8 + r * (1 / 2 - r / 4)));
  return 4 - 2 / (3 * r) + r * (-5 + r * (5 / 3 + r * (5 / 8 + r * (r / 12 - 1 / 2))));
}

/** The half-width of a filter's taper in sites, or 0 if it has none. @param {Config} config @param {number} index */
function taperOf({ current, layout }, index) {
  const radius = (current.filters[index] ?? current.reference)?.radius;
  return layout.geometry !== 'point' && radius > 0 ? HALF_WIDTH * radius : 0;
}

/** @param {Layout} layout @param {number} a @param {number} b */
function distance({ geometry, size }, a, b) {
  return geometry === 'ring' ? Math.min(Math.abs(a - b), size - Math.abs(a - b)) : Math.abs(a - b);
}

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export const createCorrelation = (host, app, config) => new Correlation(host, app, config).surface;

class Correlation {
  /** Finds the variable at a pixel of the latest painting. @type {(x: number, y: number) => number} */
  locate = () => -1;

  /** @param {HTMLElement} host @param {App} app @param {Config} config */
  constructor(host, app, { layout }) {
    const session = this.session = app.session;
    const label = 'The correlation of one variable with all the others, as each filter estimates it.';
    const needs = { 'detail.filters.correlation': { bits: 10 } };
    this.surface = new Surface(host, app, { label, smooth: false, needs, paint: (moment) => this.paint(moment) });
    this.tiles = new Tiles(layout);
    this.picker = new Picker(this.surface, layout, {
      locate: (x, y) => (session.control ? this.locate(x, y) : -1),
      choose: (variable) => focusOn(app, [variable]),
      action: 'chooses the variable there',
    });
  }

  /** @param {Moment} moment */
  paint(moment) {
    const { pen, area, config: { layout }, filters } = moment;
    const { detail, control } = this.session;
    if (!detail || filters.length === 0) {
      this.locate = () => -1;
      drawNotice(pen, area, detail ? 'No filter is shown.' : 'Waiting for the first correlations…');
      return;
    }
    if (layout.geometry === 'grid') this.paintMaps(moment, detail);
    else if (layout.geometry === 'point') this.paintBars(moment, detail);
    else this.paintTracks(moment, detail);
    const { cursor } = this.picker;
    const offer = cursor < 0 || cursor === detail.variable ? 'Click another variable to choose it.' : `Choose ${placeName(layout, cursor)}.`;
    this.surface.say(`Correlation with ${placeName(layout, detail.variable)}. ${control ? offer : ''}`.trim());
  }

  /** @param {Moment} moment @param {Detail} detail */
  paintBars({ pen, area, config: { layout }, filters }, detail) {
    const ticks = Array.from({ length: layout.size }, (_, value) => ({ value, label: variableName(layout, value) }));
    const title = `Correlation with ${ticks[detail.variable].label}`;
    const cells = arrangeCharts(pen, area, filters.length, { aspect: 1.2, stretch: 1.6 });
    const charts = cells.map((cell) => new Chart(cell, { low: -0.6, high: layout.size - 0.4 }, RANGE));
    this.locate = (x, y) => {
      const at = charts.map((chart) => chart.valueAt(x, y)).find(Number.isFinite);
      return at === undefined ? -1 : clamp(Math.round(at), 0, layout.size - 1);
    };
    charts.forEach((chart, i) => {
      const { index, color } = filters[i];
      const { rect, xScale } = chart;
      chart.drawAxes(pen, { title: 'Variable', ticks, grid: false }, { title }, cells[i]);
      if (this.picker.cursor >= 0) pen.ctx.rect(chart.x(this.picker.cursor - 0.5), rect.y, xScale, rect.height);
      pen.fill(pen.colors.muted, 0.14);
      detail.filters[index]?.correlation?.forEach((value, variable) => {
        if (Number.isNaN(value)) return;
        pen.ctx.rect(chart.x(variable - 0.3), chart.y(0), 0.6 * xScale, -value * chart.yScale);
        pen.fill(variable === detail.variable ? pen.colors.muted : color, variable === detail.variable ? 0.4 : 0.9);
        const y = chart.y(0) + (value < 0 ? -9 : 10) * pen.unit;
        if (xScale > 36 * pen.unit) pen.text(value.toFixed(2).replace('-', '−'), chart.x(variable), y, { color: pen.colors.text });
      });
      pen.segment(rect.x, chart.y(0), rect.x + rect.width, chart.y(0));
      pen.stroke(pen.colors.muted);
      labelPanel(pen, rect, filters[i]);
    });
  }

  /** @param {Moment} moment @param {Detail} detail */
  paintTracks({ pen, area, config, filters }, { variable, filters: details }) {
    const { layout } = config;
    /** @type {KeyItem[]} */
    const key = [{ label: `Chosen: ${variableName(layout, variable)}`, color: pen.colors.text, shape: 'disc' }];
    if (filters.some(({ index }) => taperOf(config, index))) {
      key.push({ label: 'Localisation taper', color: pen.colors.text, dash: TAPER_DASH }, { label: 'Removed by the taper', color: pen.colors.muted, band: true });
    }
    const shape = { layout, round: layout.geometry === 'ring', range: RANGE, title: TITLE };
    const tracks = arrangeTracks(pen, drawKey(pen, area, key), filters.length, shape);
    this.locate = (x, y) => Math.max(...tracks.map((track) => track.locate(x, y)));
    tracks.forEach((track, i) => {
      const { index, color } = filters[i];
      const correlation = details[index]?.correlation;
      const halfWidth = taperOf(config, index);
      const taper = (/** @type {number} */ site) => (halfWidth ? gaspariCohn(distance(layout, site, variable) / halfWidth) : 1);
      /** @param {(site: number) => number} weight @param {string} ink @param {number} alpha */
      const drawBars = (weight, ink, alpha) => {
        correlation?.forEach((value, site) => pen.segment(track.place(site, 0).x, track.y, track.place(site, weight(site) * value).x, track.y));
        pen.stroke(ink, Math.max(1, 0.62 * track.pitch) / pen.unit, alpha);
      };
      track.drawGrid('Correlation');
      if (halfWidth) drawBars(() => 1, pen.colors.muted, 0.35);
      drawBars(taper, color, 0.95);
      track.trace(() => 0);
      pen.stroke(pen.colors.muted);
      if (halfWidth) track.trace(taper);
      pen.stroke(pen.colors.text, 1.4, 0.85, TAPER_DASH);
      pen.marker('disc', track.place(variable, 1).x, track.y, clamp(track.pitch / 2, 2.5, 4.5), pen.colors.text);
      const { cursor } = this.picker;
      if (cursor >= 0) pen.segment(track.place(cursor, -1).x, track.y, track.place(cursor, 1).x, track.y);
      pen.stroke(pen.colors.text, 1.5, 0.7);
      // The numbers keep away from the chosen site, where the bars are longest.
      track.drawLabels('Correlation', Math.abs(variable / layout.size - 0.5) > 0.25 ? layout.size / 2 : 0);
      labelPanel(pen, track.rect, filters[i]);
    });
  }

  /** @param {Moment} moment @param {Detail} detail */
  paintMaps({ pen, area, config, filters }, { variable, filters: details }) {
    const { layout } = config;
    const { tiles } = this;
    /** @type {ColourScale} */
    const scale = { title: 'Correlation', ramp: 'state', range: { low: -1, high: 1 } };
    const names = Array.from({ length: layout.layers ?? 1 }, (_, layer) => layerName(layout, layer));
    const tapered = filters.some(({ index }) => taperOf(config, index));
    const above = tapered ? drawKey(pen, area, [{ label: 'The localisation taper reaches zero', color: pen.colors.text, dash: TAPER_DASH }]) : area;
    const room = drawColourBars(pen, above, [scale]);
    const abreast = room.width / filters.length > 1.1 * room.height;
    tiles.painted = [];
    this.locate = (x, y) => tiles.locate(x, y);
    arrangeBlocks(pen, room, tiles.grid, filters.length, abreast ? [''] : names, abreast ? names : [''], true).forEach((block, i) => {
      const correlation = details[filters[i].index]?.correlation;
      for (let layer = 0; correlation && layer < names.length; layer++) {
        const tile = tiles.paint(pen, abreast ? block.tile(0, layer) : block.tile(layer, 0), correlation, layer, scale);
        const at = tiles.place({ ...tile, layer: tiles.grid.place(variable).layer }, variable);
        const reach = 2 * taperOf(config, filters[i].index) * tile.width / tiles.grid.columns;
        if (at && reach > 0 && reach < tile.width / 2) pen.within(tile, () => drawReach(pen, at, reach, tile, tiles.grid));
        if (at && tiles.place(tile, variable)) pen.marker('disc', at.x, at.y, 3, pen.colors.text);
      }
      labelPanel(pen, block.rect, filters[i]);
    });
    tiles.drawCursor(pen, this.picker.cursor);
  }
}

/**
 * A circle of sites, which comes in again at the far edge unless there are walls.
 * @param {Moment['pen']} pen @param {{x: number, y: number}} centre @param {number} radius Across.
 * @param {{width: number, height: number}} map @param {Tiles['grid']} grid
 */
function drawReach(pen, { x, y }, radius, { width, height }, { rows, columns, walled }) {
  const periods = walled ? [0] : [-1, 0, 1];
  for (const right of periods) {
    for (const down of periods) {
      pen.ctx.ellipse(x + right * width, y + down * height, radius, radius * (height / rows) / (width / columns), 0, 0, TURN);
      pen.stroke(pen.colors.text, 1.4, 0.9, TAPER_DASH);
    }
  }
}
