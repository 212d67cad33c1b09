// Saves a plot as a PNG that stands by itself: with its title and legend, on a solid background.
import { el } from '../dom.js';
import { clockText } from '../format.js';
import { palette } from '../theme.js';

/** @import {Dashboard} from '../app.js' */
/** @import {KeyEntry} from './swatch.js' */

/**
 * @param {Dashboard} app
 * @param {HTMLCanvasElement} source
 * @param {{id: string, title: string}} about
 * @param {KeyEntry[]} [entries] None for a picture that draws its own key.
 */
export function savePicture(app, source, { id, title }, entries = []) {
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
  const legend = entries.map((entry) => {
    const width = context.measureText(entry.label).width + 4 * unit;
    if (x > unit && x + width > source.width + unit) [x, y] = [unit, y + 1.5 * unit];
    x += width;
    return { ...entry, x: x - width, y };
  });

  const top = Math.round(legend.length > 0 ? y + unit : 2.5 * unit);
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
  for (const entry of legend) {
    drawSample(context, entry, unit);
    context.fillText(entry.label, entry.x + 2.5 * unit, entry.y);
  }
  canvas.toBlob((blob) => blob && app.download(app.fileName(`-${id}.png`), blob));
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {KeyEntry & {x: number, y: number}} entry
 * @param {number} unit Half the sample's width.
 */
function drawSample(context, { color, dash = [], thin, shape, x, y }, unit) {
  context.save();
  context.fillStyle = context.strokeStyle = color;
  context.beginPath();
  if (shape === 'area') {
    context.globalAlpha = 0.3;
    context.fillRect(x, y - unit / 2, 2 * unit, unit);
  } else if (shape === 'dot') {
    context.arc(x + 1.5 * unit, y, unit / 4, 0, 2 * Math.PI);
    context.fill();
  } else {
    context.lineWidth = unit / (thin ? 12 : 5);
    context.setLineDash(dash.map((length) => (length * unit) / 14));
    context.moveTo(x, y);
    context.lineTo(x + 2 * unit, y);
    context.stroke();
  }
  context.restore();
}
