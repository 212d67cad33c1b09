// Dividing a picture into panels, and saying what each one shows.
import { sentence } from '../../format.js';
import { AXIS_BOTTOM, AXIS_LEFT } from './axes.js';
import { SOLID, inset } from './pen.js';

/** @import { Pen, Rect, Shape } from './pen.js' */
/** @import { Shown } from './surface.js' */
/** @typedef {Rect & {left: boolean, bottom: boolean}} Cell Left and bottom say that no panel lies on that side. */
/** @typedef {{label: string, color: string, dash?: readonly number[], shape?: Shape, radius?: number, width?: number, band?: boolean}} KeyItem */
/** @typedef {{filters: Shown[], only: Shown | null}} Group The filters of one panel; only is set if it has one by design. */

/** Room above a panel for its title, before scaling. */
export const TITLE = 22;
/** A filter with more than this many times the median spread does not set a shared scale. */
const WIDEST = 5;

/**
 * Lays out equal cells, each with room for a title above it, in the grid that shows them largest.
 * @param {Pen} pen @param {Rect} area @param {number} count
 * @param {object} shape
 * @param {number} shape.aspect The best width over height.
 * @param {number} [shape.stretch] How far a cell may depart from that, as a factor.
 * @param {number} [shape.title]
 * @param {number} [shape.gap]
 * @returns {Cell[]}
 */
export function arrange(pen, area, count, { aspect, stretch = Infinity, title = TITLE, gap = 14 }) {
  const top = title * pen.unit;
  const across = gap * pen.unit;
  const down = across / 2;
  let best = { columns: 1, rows: count, width: 1, height: 1, size: -Infinity };
  for (let columns = 1; columns <= count; columns++) {
    const rows = Math.ceil(count / columns);
    const width = (area.width - (columns - 1) * across) / columns;
    const height = (area.height - (rows - 1) * down) / rows - top;
    const filled = count / (rows * columns);
    const size = Math.min(width / aspect, height) * (stretch > 1 ? Math.sqrt(filled) : 1 + filled / 100);
    if (size > best.size) best = { columns, rows, width, height, size };
  }
  const { columns, rows } = best;
  const width = Math.max(1, Math.min(best.width, best.height * aspect * stretch));
  const height = Math.max(1, Math.min(best.height, best.width / aspect * stretch));
  const x = area.x + (area.width - columns * (width + across) + across) / 2;
  const y = area.y + (area.height - rows * (height + top + down) + down) / 2 + top;
  return Array.from({ length: count }, (_, i) => ({
    x: x + (i % columns) * (width + across),
    y: y + Math.floor(i / columns) * (height + top + down),
    width,
    height,
    left: i % columns === 0,
    bottom: i + columns >= count,
  }));
}

/**
 * Lays out charts that share their axes, which are numbered along the outer edges only.
 * @param {Pen} pen @param {Rect} area @param {number} count @param {Parameters<typeof arrange>[3]} shape
 */
export function arrangeCharts(pen, area, count, shape) {
  return arrange(pen, inset(area, 4, 4, AXIS_BOTTOM * pen.unit, AXIS_LEFT * pen.unit), count, shape);
}

/** Splits the filters into panels: one for all, or one each. @param {Shown[]} filters @param {string} layout @returns {Group[]} */
export function groupsOf(filters, layout) {
  if (layout === 'apart' && filters.length > 1) return filters.map((only) => ({ only, filters: only.failed ? [] : [only] }));
  return [{ only: null, filters: filters.filter((filter) => !filter.failed) }];
}

/**
 * The filters that a shared scale must hold. One that has lost the truth, or is far wider than most, would shrink the others to dots.
 * @param {Shown[]} filters
 */
export function scaleSetters(filters) {
  const alive = filters.filter((filter) => !filter.failed);
  const healthy = alive.filter((filter) => filter.latest.health.state === 'ok');
  if (healthy.length < 3) return healthy.length > 0 ? healthy : alive;
  const spreads = healthy.map(({ latest }) => latest.scores.spread ?? 0);
  const median = [...spreads].sort((a, b) => a - b)[spreads.length >> 1];
  return healthy.filter((_, i) => spreads[i] <= WIDEST * median);
}

/** @param {Shown} filter @returns {KeyItem} */
export function keyItemOf({ info, color, dash, failed }) {
  return { label: failed ? `${info.label} (failed)` : info.label, color, dash };
}

/** @param {Pen} pen @param {KeyItem} item @param {number} x @param {number} y @param {number} width */
function drawSwatch(pen, item, x, y, width) {
  if (item.shape) {
    pen.outline(item.shape, x + width / 2, y, item.radius ?? 4.5);
    pen.finish(item.shape, item.color);
  } else if (item.band) {
    pen.ctx.rect(x, y - 5 * pen.unit, width, 10 * pen.unit);
    pen.fill(item.color, 0.3);
  } else {
    pen.segment(x, y, x + width, y);
    pen.stroke(item.color, item.width ?? 2.5, 1, item.dash ?? SOLID);
  }
}

/** Writes a title above a panel, after a sample of its line if it has one. @param {Pen} pen @param {Rect} rect @param {KeyItem | string} item */
export function drawTitle(pen, rect, item) {
  const u = pen.unit;
  const narrow = rect.width < 150 * u;
  const style = { bold: true, size: narrow ? 11 : 13, color: pen.colors.text };
  const swatch = typeof item === 'string' ? 0 : (narrow ? 12 : 24) * u;
  const lead = swatch && swatch + 5 * u;
  const label = pen.shorten(typeof item === 'string' ? item : item.label, rect.width + 2 * u - lead, style);
  const x = rect.x + (rect.width - lead - pen.measure(label, style)) / 2;
  const y = rect.y - TITLE * u / 2;
  if (typeof item !== 'string') drawSwatch(pen, item, x, y, swatch);
  pen.text(label, x + lead, y, { ...style, align: 'left' });
}

/** Titles a filter's panel, and says in it why it is empty if the filter failed. @param {Pen} pen @param {Rect} rect @param {Shown | null} filter */
export function labelPanel(pen, rect, filter) {
  if (!filter) return;
  drawTitle(pen, rect, keyItemOf(filter));
  if (filter.failed) drawNotice(pen, rect, sentence(filter.latest.health.message) || 'This filter failed.');
}

/** Veils a panel and writes a sentence on it. @param {Pen} pen @param {Rect} rect @param {string} text */
export function drawNotice(pen, rect, text) {
  pen.box(rect);
  pen.fill(pen.colors.surface, 0.85);
  pen.paragraph(text, rect, { color: pen.colors.text, size: rect.width < 200 ? 11 : 13 });
}

/**
 * Draws a key along the bottom of an area, and returns what is left above it.
 * @param {Pen} pen @param {Rect} area @param {KeyItem[]} items
 */
export function drawKey(pen, area, items) {
  const u = pen.unit;
  const gap = (area.width < 500 ? 10 : 18) * u;
  const leading = 17 * u;
  /** @param {number} limit The widest label. */
  const flow = (limit) => {
    /** @type {{width: number, entries: {item: KeyItem, swatch: number, x: number}[]}[]} */
    const rows = [];
    for (const item of items) {
      const swatch = (item.shape ? 10 : 22) * u;
      const width = swatch + 5 * u + Math.min(limit, pen.measure(item.label)) + gap;
      let row = rows.at(-1);
      if (!row || row.width + width > area.width + gap) rows.push(row = { width: 0, entries: [] });
      row.entries.push({ item, swatch, x: row.width });
      row.width += width;
    }
    return rows;
  };
  let limit = Math.min(280 * u, area.width - 30 * u);
  let rows = flow(limit);
  while (rows.length > Math.max(2, area.height / leading / 6) && limit > 60 * u) rows = flow(limit *= 0.8);

  rows.forEach((row, i) => {
    const left = area.x + (area.width - row.width + gap) / 2;
    const y = area.y + area.height - (rows.length - i - 0.5) * leading;
    for (const { item, swatch, x } of row.entries) {
      drawSwatch(pen, item, left + x, y, swatch);
      pen.text(item.label, left + x + swatch + 5 * u, y, { align: 'left', width: limit, color: pen.colors.text });
    }
  });
  return inset(area, 0, 0, rows.length * leading + 4 * u, 0);
}

/**
 * Like drawKey, but in a wide area it stands at the left, where a round picture leaves room.
 * @param {Pen} pen @param {Rect} area @param {KeyItem[]} items
 */
export function drawKeyBeside(pen, area, items) {
  const u = pen.unit;
  const leading = 21 * u;
  if (area.width < Math.max(1.9 * area.height, 640 * u) || items.length * leading > area.height) return drawKey(pen, area, items);
  const style = { size: 13, color: pen.colors.text };
  const width = Math.min(area.width / 5, Math.max(80 * u, ...items.map(({ label }) => pen.measure(label, style))));
  items.forEach((item, i) => {
    const y = area.y + (i + 0.9) * leading;
    drawSwatch(pen, item, area.x + 2 * u, y, 22 * u);
    pen.text(item.label, area.x + 31 * u, y, { ...style, align: 'left', width });
  });
  return inset(area, 0, 0, 0, width + 36 * u);
}
