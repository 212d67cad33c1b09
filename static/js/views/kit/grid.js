// Where the variables of a model on a grid lie: layer by layer, and row by row within a layer.

/** @import { Layout } from '../../types.js' */

export class Grid {
  /** @param {Layout} layout */
  constructor({ size, side = 1, layers = 1, walled = false }) {
    this.layers = layers;
    this.columns = side;
    /** The number of variables in one layer. */
    this.area = size / layers;
    this.rows = this.area / side;
    /** A map's width over its height. A very narrow grid is stretched. */
    this.aspect = Math.min(Math.max(side / this.rows, 1 / 4), 4);
    this.walled = walled;
  }

  /** @param {number} variable */
  place(variable) {
    return { layer: Math.floor(variable / this.area), row: Math.floor(variable / this.columns) % this.rows, column: variable % this.columns };
  }

  /** One step past an edge comes in at the other. @param {number} layer @param {number} row @param {number} column */
  variable(layer, row, column) {
    const { layers, rows, columns } = this;
    return (((layer + layers) % layers) * rows + (row + rows) % rows) * columns + (column + columns) % columns;
  }
}

/** A single layer needs no name. @param {Layout} layout @param {number} layer */
export function layerName({ layers = 1, layer_names: names }, layer) {
  if (names) return names[layer];
  if (layers === 1) return '';
  return layers === 2 ? ['Upper layer', 'Lower layer'][layer] : `Layer ${layer + 1}`;
}
