// A model on a grid: maps of the truth, and of each filter's estimate, error and spread.
import { drawColourBarsBeside } from './kit/colours.js';
import { layerName } from './kit/grid.js';
import { EVERY_FRAME } from './kit/needs.js';
import { drawNotice, drawTitle, labelPanel, scaleSetters } from './kit/panels.js';
import { clamp } from './kit/pen.js';
import { isObserved } from './kit/phases.js';
import { SensorEditor } from './kit/picker.js';
import { Extent, SteadyRange, rootMeanSquare } from './kit/range.js';
import { Surface } from './kit/surface.js';
import { Tiles, arrangeBlocks } from './kit/tiles.js';
import { addChoice } from './kit/toolbar.js';

/** @import { App, Config } from '../types.js' */
/** @import { ColourScale } from './kit/colours.js' */
/** @import { Moment, Shown } from './kit/surface.js' */
/** @import { Tile } from './kit/tiles.js' */
/** @typedef {'estimate' | 'error' | 'spread'} Quantity */

const options = { show: 'estimate', layers: 'both' };
const TITLES = { estimate: 'Estimate', error: 'Error', spread: 'Spread' };
/** Colour scales end at this many times the root mean square, since the extremes flicker. */
const REACH = { estimate: 2.3, error: 2.6, spread: 1.5 };

/** A map has a few hundred colours. An error is a small difference of two fields, so it needs them finer. */
function needs() {
  const field = { bits: ['error', 'all'].includes(options.show) ? 12 : 8, rate: EVERY_FRAME };
  return { 'frame.truth': field, 'frame.filters.mean': field, ...(['spread', 'all'].includes(options.show) && { 'frame.filters.sd': { bits: 8 } }) };
}

/** @param {Config['layout']} layout @returns {Record<string, [string, string]>} */
function layerChoices(layout) {
  const { layers = 1 } = layout;
  const alone = Array.from({ length: layers }, (_, layer) => [layer, [layerName(layout, layer).replace(' layer', ''), 'This layer alone, on a colour scale of its own.']]);
  return { ...Object.fromEntries(alone), both: [layers === 2 ? 'Both layers' : 'All layers', 'The layers together, on one colour scale.'] };
}

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export const createMaps = (host, app, config) => new Maps(host, app, config).surface;

class Maps {
  /** The state's scale while the field lies to one side of zero, as a temperature does. */
  offsetRange = new SteadyRange('free', 0.04);
  offset = false;
  ranges = { estimate: new SteadyRange('symmetric'), error: new SteadyRange('symmetric'), spread: new SteadyRange('positive') };

  /** @param {HTMLElement} host @param {App} app @param {Config} config */
  constructor(host, app, config) {
    const label = 'Maps of each layer: the truth, and the estimate, error and spread of each filter, with the sensors.';
    const surface = this.surface = new Surface(host, app, { label, smooth: false, needs, paint: (moment) => this.paint(moment) });
    if (!config.has_truth && options.show === 'error') options.show = 'estimate';
    if (config.filters.length > 0) {
      addChoice(surface, 'Quantity', options, 'show', {
        estimate: ['Estimate', 'The mean of each filter.'],
        ...(config.has_truth ? { error: ['Error', 'The estimate minus the truth.'] } : {}),
        spread: ['Spread', 'The standard deviation that each filter claims.'],
        all: ['All', 'All of these at once.'],
      });
    }
    const choices = layerChoices(config.layout);
    if (!(options.layers in choices)) options.layers = 'both';
    if (Object.keys(choices).length > 2) addChoice(surface, 'Layers', options, 'layers', choices);
    this.error = new Float32Array(config.layout.size);
    this.tiles = new Tiles(config.layout);
    /** @type {SensorEditor} */
    this.editor = new SensorEditor(surface, config, (x, y) => this.tiles.locate(x, y, this.editor.sensors));
  }

  /** One field, valid until the next call. @param {Moment} moment @param {Shown | null} filter The truth if null. @param {Quantity} quantity */
  field({ frame: { truth } }, filter, quantity) {
    if (!filter) return truth;
    const { mean, sd } = filter.latest;
    if (quantity !== 'error') return quantity === 'spread' ? sd : mean;
    if (!mean || !truth) return undefined;
    for (let i = 0; i < mean.length; i++) this.error[i] = mean[i] - truth[i];
    return this.error;
  }

  /** @param {Moment} moment @param {Quantity} quantity @param {number[]} layers Those shown, which are neighbours. @returns {ColourScale} */
  scale(moment, quantity, layers) {
    const { pen, config, filters } = moment;
    const { area } = this.tiles.grid;
    const [reach, span] = [new Extent(), new Extent()];
    for (const filter of quantity === 'estimate' && config.has_truth ? [null] : scaleSetters(filters)) {
      const shown = this.field(moment, filter, quantity)?.subarray(layers[0] * area, (layers[0] + layers.length) * area);
      if (shown) reach.add(REACH[quantity] * rootMeanSquare(shown));
      if (quantity === 'estimate') span.addAll(shown);
    }
    if (quantity !== 'estimate') return { title: TITLES[quantity], ramp: quantity, range: this.ranges[quantity].fit(pen, reach) };

    // The two thresholds keep a borderline field from flipping between the scales.
    const otherSide = Math.min(-span.low, span.high) / span.reach;
    this.offset = otherSide < (this.offset ? 0.25 : 0.05);
    const { symbol = '', layer_names: names, units } = config.layout;
    const title = `State ${names ? '' : symbol}`.trim() + (units?.state ? ` (${units.state})` : '');
    return { title, ramp: 'state', range: this.offset ? this.offsetRange.fit(pen, span) : this.ranges.estimate.fit(pen, reach) };
  }

  /** @param {Moment} moment */
  paint(moment) {
    const { pen, config, filters } = moment;
    const { layout } = config;
    /** @type {Quantity[]} */
    const offered = config.has_truth ? ['estimate', 'error', 'spread'] : ['estimate', 'spread'];
    const quantities = offered.filter((quantity) => (filters.length > 0 ? ['all', quantity].includes(options.show) : quantity === 'estimate'));
    const layers = Array.from({ length: layout.layers ?? 1 }, (_, layer) => layer).filter((layer) => ['both', String(layer)].includes(options.layers));
    const scales = new Map(offered
      .filter((quantity) => quantities.includes(quantity) || (quantity === 'estimate' && config.has_truth))
      .map((quantity) => [quantity, this.scale(moment, quantity, layers)]));
    const subjects = config.has_truth ? [null, ...filters] : filters;
    if (subjects.length === 0) drawNotice(pen, moment.area, 'No filter is shown.');

    const layerNames = layers.map((layer) => layerName(layout, layer));
    const stacked = quantities.length > 1;
    const [rows, columns] = stacked ? [quantities.map((quantity) => (quantity === 'estimate' ? 'State' : TITLES[quantity])), layerNames] : [layerNames, ['']];
    // Alone, the truth's layers stand side by side on a wide stage.
    const abreast = subjects.length === 1 && !stacked && moment.area.width > moment.area.height;
    const [down, across] = abreast ? [columns, rows] : [rows, columns];
    const area = drawColourBarsBeside(pen, moment.area, [...scales.values()], subjects.length * across.length / down.length * this.tiles.grid.aspect);
    this.tiles.painted = [];
    arrangeBlocks(pen, area, this.tiles.grid, subjects.length, down, across, !stacked).forEach((block, i) => {
      const filter = subjects[i];
      (filter ? quantities : [offered[0]]).forEach((quantity, row) => {
        const field = this.field(moment, filter, quantity);
        const scale = scales.get(quantity);
        layers.forEach((layer, at) => {
          const rect = stacked || abreast ? block.tile(row, at) : block.tile(at, 0);
          if (field && scale) this.drawSensors(moment, this.tiles.paint(pen, rect, field, layer, scale));
        });
      });
      if (filter) labelPanel(pen, block.rect, filter);
      else drawTitle(pen, block.rect, 'Truth');
    });
    this.tiles.drawCursor(pen, this.editor.cursor);
    this.surface.say(this.editor.hint);
  }

  /** @param {Moment} moment @param {Tile} tile */
  drawSensors({ pen, config }, tile) {
    if (!isObserved(config)) return;
    const { sensors } = this.editor;
    // A dense network gets small marks, so that the map stays in view.
    const spacing = tile.width / Math.sqrt(sensors.length);
    const radius = clamp(spacing / 12, 0.6, 3.2) / pen.unit;
    for (const variable of sensors) {
      const at = this.tiles.place(tile, variable);
      if (at && radius > 2) pen.outline('triangle', at.x, at.y, radius);
      else if (at) pen.ctx.rect(at.x - radius * 0.7, at.y - radius * 0.7, 1.4 * radius, 1.4 * radius);
    }
    if (radius > 2) {
      pen.useStroke(pen.colors.surface, 2, 0.8, []);
      pen.ctx.stroke();
    }
    pen.fill(pen.colors.text, radius > 2 ? 1 : clamp(spacing / 11, 0.2, 0.65));
  }
}
