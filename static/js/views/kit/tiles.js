// Maps of a model on a grid, in blocks.
import { Grid } from './grid.js';
import { arrange } from './panels.js';
import { clamp, contains, inset } from './pen.js';
import { Raster } from './raster.js';

/** @import { Layout } from '../../types.js' */
/** @import { ColourScale } from './colours.js' */
/** @import { Pen, Rect } from './pen.js' */
/** @typedef {Rect & {layer: number}} Tile */

const GAP = 4;
/** Room for the labels of rows, and of columns, before scaling. */
const MARGIN = 17;
const RULER = 14;

/** Names a map's lower or left edge, and numbers its ends. @param {Pen} pen @param {Rect} rect @param {number} points @param {boolean} upright */
function drawRuler(pen, { x, y, width, height }, points, upright) {
  const side = upright ? height : width;
  const u = pen.unit;
  /** @param {string} text @param {number} along @param {CanvasTextAlign} align */
  const write = (text, along, align) => pen.text(text, upright ? x - 8 * u : x + along, upright ? y + height - along : y + height + 9 * u, { size: 10.5, align, upright });
  write(upright ? 'Row' : 'Column', side / 2, 'center');
  if (side < 84 * u) return;
  write('0', 2, 'left');
  write(String(points - 1), side - 2, 'right');
}

/**
 * Lays out equal blocks of maps, and labels the rows and columns of each.
 * @param {Pen} pen @param {Rect} area @param {Grid} grid @param {number} count
 * @param {string[]} rows @param {string[]} columns A single column has no label.
 * @param {boolean} [numbered] Numbers the outer edges where there is room.
 */
export function arrangeBlocks(pen, area, grid, count, rows, columns, numbered = false) {
  const u = pen.unit;
  const margin = MARGIN * u;
  const ruler = numbered && area.width > 500 * u ? RULER * u : 0;
  const room = inset(area, 0, 0, ruler, margin + ruler);
  const title = columns.length > 1 ? 22 + MARGIN - 4 : 22;
  const cells = arrange(pen, room, count, { aspect: columns.length / rows.length * grid.aspect, stretch: 1, title, gap: columns.length > 1 ? 14 : 8 });
  return cells.map((cell) => {
    const pitch = cell.width / columns.length;
    const drop = pitch / grid.aspect;
    const side = Math.max(1, pitch - GAP);
    /** @param {number} row @param {number} column @returns {Rect} */
    const tile = (row, column) => ({ x: cell.x + column * pitch + GAP / 2, y: cell.y + row * drop + GAP / 2, width: side, height: Math.max(1, drop - GAP) });
    const style = { size: side < 80 ? 10 : 12, width: pitch };
    /** @param {string} label */
    const brief = (label) => (pen.measure(label, style) > pitch ? label.split(' ')[0] : label);
    if (cell.left) rows.forEach((label, row) => pen.text(brief(label), cell.x - ruler - 8 * u, cell.y + (row + 0.5) * drop, { ...style, upright: true }));
    if (columns.length > 1) columns.forEach((label, column) => pen.text(brief(label), cell.x + (column + 0.5) * pitch, cell.y - 6 * u, style));
    if (ruler && side > 44 * u) {
      if (cell.left) rows.forEach((_, row) => drawRuler(pen, tile(row, 0), grid.rows, true));
      if (cell.y === cells.at(-1)?.y) columns.forEach((_, column) => drawRuler(pen, tile(rows.length - 1, column), grid.columns, false));
    }
    const lift = (title - 22) * u;
    return { rect: { ...cell, y: cell.y - lift, height: cell.height + lift }, tile };
  });
}

/** Paints maps, and remembers where they are so that a pixel can be traced back to a variable. */
export class Tiles {
  /** @type {Tile[]} */
  painted = [];
  #raster = new Raster();

  /** @param {Layout} layout */
  constructor(layout) {
    this.grid = new Grid(layout);
  }

  /** @param {Pen} pen @param {Rect} rect @param {ArrayLike<number>} field @param {number} layer @param {ColourScale} scale */
  paint(pen, rect, field, layer, scale, start = 0) {
    const { grid } = this;
    const factor = clamp(Math.round(rect.width / grid.columns / 2), 1, Math.max(1, Math.floor(160 / Math.sqrt(grid.area))));
    this.#raster.enlarge(field, start + layer * grid.area, grid, factor);
    this.#raster.paint(pen, rect, scale);
    pen.box(rect);
    pen.stroke(pen.colors.muted, 1 / pen.unit, 0.35);
    const tile = { ...rect, layer };
    this.painted.push(tile);
    return tile;
  }

  /** Where a variable lies on a map, or null if it is in another layer. @param {Tile} tile @param {number} variable */
  place(tile, variable) {
    const { grid } = this;
    const { layer, row, column } = grid.place(variable);
    if (layer !== tile.layer) return null;
    return { x: tile.x + (column + 0.5) * tile.width / grid.columns, y: tile.y + tile.height - (row + 0.5) * tile.height / grid.rows };
  }

  /**
   * The variable at a pixel, or -1.
   * @param {number} x @param {number} y
   * @param {number[]} [magnets] Variables that are hit from a few pixels away, since a cell may be tiny.
   */
  locate(x, y, magnets = []) {
    const { grid } = this;
    const tile = this.painted.find((rect) => contains(rect, x, y));
    if (!tile) return -1;
    const row = Math.min(grid.rows - 1, Math.floor((tile.y + tile.height - y) / tile.height * grid.rows));
    const column = Math.min(grid.columns - 1, Math.floor((x - tile.x) / tile.width * grid.columns));
    const under = grid.variable(tile.layer, row, column);
    if (magnets.includes(under)) return under;
    return magnets.find((variable) => {
      const at = this.place(tile, variable);
      return at && Math.hypot(at.x - x, at.y - y) < 4.5;
    }) ?? under;
  }

  /** Rings a variable on every map of its layer. @param {Pen} pen @param {number} variable */
  drawCursor(pen, variable) {
    for (const tile of this.painted) {
      const at = this.place(tile, variable);
      if (at) pen.marker('ring', at.x, at.y, 6, pen.colors.text);
    }
  }
}
