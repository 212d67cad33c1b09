// Paints the 3-D picture on a 2-D canvas: where there is no WebGL, and while three.js loads.
import { VERTEX, dotScale } from './layer.js';

/** @import { Pen } from '../kit/pen.js' */
/** @import { Layer, Viewport } from './layer.js' */

/** Opacity is rounded to this many levels, so that many vertices share one path. */
const SHADES = 12;

/** @param {Pen} pen @param {Layer[]} layers In order. @param {Viewport[]} viewports */
export function paintFlat(pen, layers, viewports) {
  for (const viewport of viewports) {
    pen.within(viewport.rect, () => {
      for (const layer of layers) {
        const opacity = layer.opacityIn(viewport);
        if (opacity > 0.01) painters[layer.kind](pen, layer, viewport, opacity);
      }
    });
  }
}

/** @type {Record<Layer['kind'], (pen: Pen, layer: Layer, viewport: Viewport, opacity: number) => void>} */
const painters = {
  line(pen, { data, count, color, width, dash }, { lens, rect }, opacity) {
    const { ctx } = pen;
    // Hairlines take the canvas's fast path.
    const thickness = width <= 1 ? 1 / (pen.unit * ctx.getTransform().a) : width;
    let shade = -1;
    let open = false;
    let length = 0;
    const flush = () => {
      if (open) pen.stroke(color, thickness, opacity * shade / SHADES, dash);
      open = false;
    };
    let [x, y] = [0, 0];
    for (let at = 0; at < count * VERTEX; at += VERTEX) {
      lens.project(data, at);
      const outside = Math.max(x, lens.x) < rect.x || Math.min(x, lens.x) > rect.x + rect.width
        || Math.max(y, lens.y) < rect.y || Math.min(y, lens.y) > rect.y + rect.height;
      const next = Math.round(SHADES * data[at + 3] * lens.clarity);
      if (next !== shade || outside || data[at + 4] === 0) flush();
      if (!outside && data[at + 4] !== 0) {
        if (!open) {
          ctx.moveTo(x, y);
          ctx.lineDashOffset = length;
        }
        ctx.lineTo(lens.x, lens.y);
        shade = next;
        open = true;
      }
      if (dash.length > 0) length += Math.hypot(lens.x - x, lens.y - y);
      x = lens.x;
      y = lens.y;
    }
    flush();
    ctx.lineDashOffset = 0;
  },

  dots(pen, { data, count, color, shape, rim }, viewport, opacity) {
    const { lens } = viewport;
    const scale = dotScale(viewport);
    for (let at = 0; at < count * VERTEX; at += VERTEX) {
      lens.project(data, at);
      const alpha = opacity * data[at + 3];
      if (rim) {
        pen.marker(shape, lens.x, lens.y, data[at + 4] * scale, color, alpha);
      } else {
        pen.outline(shape, lens.x, lens.y, data[at + 4] * scale);
        pen.finish(shape, color, alpha);
      }
    }
  },

  sheet(pen, { data, count, color }, { lens }, opacity) {
    for (let i = 0; i < count; i++) {
      lens.project(data, i * VERTEX);
      if (i % 3 === 0) pen.ctx.moveTo(lens.x, lens.y);
      else pen.ctx.lineTo(lens.x, lens.y);
    }
    pen.fill(color, opacity * data[3]);
  },
};
