// Saves a plot as a PNG that stands by itself: with its title and legend, on a solid background.
import { el } from '../dom.js';
import { clockText } from '../format.js';
import { filterStyle, palette } from '../theme.js';

/** @import {Dashboard} from '../app.js' */

/**
 * @param {Dashboard} app
 * @param {HTMLCanvasElement} source
 * @param {{id: string, title: string}} about
 */
export function savePicture(app, source, { id, title }) {
  const { config, frame } = app.session;
  if (!config) return;
  const { surface, text, font, scale } = palette();
  const unit = 14 * scale * devicePixelRatio;
  const canvas = el('canvas');
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));

  // The legend flows in rows under the title.
  context.font = `${unit}px ${font}`;
  let x = unit;
  let y = 3.2 * unit;
  const legend = config.filters.flatMap(({ label }, i) => {
    if (!app.isVisible(i)) return [];
    const width = context.measureText(label).width + 4 * unit;
    if (x > unit && x + width > source.width + unit) [x, y] = [unit, y + 1.5 * unit];
    x += width;
    return { label, x: x - width, y, ...filterStyle(i) };
  });

  const top = Math.round(y + unit);
  canvas.width = source.width + 2 * unit;
  canvas.height = source.height + top + unit;
  context.fillStyle = surface;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(source, Math.round(unit), top);
  context.fillStyle = text;
  context.textBaseline = 'middle';
  context.font = `600 ${1.1 * unit}px ${font}`;
  context.fillText(`${title}, ${clockText(config, frame?.t ?? config.start_time)}`, unit, 1.5 * unit, source.width);
  context.font = `${unit}px ${font}`;
  context.lineWidth = unit / 5;
  for (const entry of legend) {
    context.strokeStyle = entry.color;
    context.setLineDash(entry.dash.map((length) => (length * unit) / 14));
    context.beginPath();
    context.moveTo(entry.x, entry.y);
    context.lineTo(entry.x + 2 * unit, entry.y);
    context.stroke();
    context.fillText(entry.label, entry.x + 2.5 * unit, entry.y);
  }
  canvas.toBlob((blob) => blob && app.download(app.fileName(`-${id}.png`), blob));
}
