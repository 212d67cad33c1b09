// Drawing on a 2-D canvas in the theme's colours and type.
import { palette } from '../../theme.js';

/** @typedef {{x: number, y: number, width: number, height: number}} Rect */
/** @typedef {'disc' | 'diamond' | 'cross' | 'ring' | 'triangle' | 'square'} Shape */
/**
 * @typedef {object} TextStyle
 * @property {CanvasTextAlign} [align]
 * @property {string} [color]
 * @property {number} [size]
 * @property {boolean} [bold]
 * @property {number} [width] Longer text is cut to this width.
 * @property {boolean} [halo] Keeps text legible on top of lines.
 * @property {boolean} [upright] Reads from bottom to top.
 */

export const TURN = 2 * Math.PI;
/** @type {readonly number[]} */
export const SOLID = [];
const TYPE_SIZE = 12;

/** @param {number} x @param {number} low @param {number} high */
export const clamp = (x, low, high) => Math.min(high, Math.max(low, x));

/**
 * The Catmull-Rom curve through four evenly spaced values, a share s of the way from the second to the third.
 * @param {number} before @param {number} from @param {number} to @param {number} after @param {number} s
 */
export function cubic(before, from, to, after, s) {
  return from + 0.5 * s * (to - before + s * (2 * before - 5 * from + 4 * to - after + s * (3 * (from - to) + after - before)));
}

/** @param {Rect} rect @param {number} x @param {number} y @param {number} [margin] */
export function contains(rect, x, y, margin = 0) {
  return x >= rect.x - margin && x <= rect.x + rect.width + margin
    && y >= rect.y - margin && y <= rect.y + rect.height + margin;
}

/**
 * @param {Rect} rect @param {number} top @param {number} right @param {number} bottom @param {number} left
 * @returns {Rect}
 */
export function inset(rect, top, right, bottom, left) {
  return {
    x: rect.x + left,
    y: rect.y + top,
    width: Math.max(1, rect.width - left - right),
    height: Math.max(1, rect.height - top - bottom),
  };
}

export class Pen {
  /** @param {CanvasRenderingContext2D} ctx */
  constructor(ctx) {
    this.ctx = ctx;
    this.colors = palette();
    /** Type and line widths grow by this factor on a large screen and in presentation mode. */
    this.unit = 1;
    /** Seconds since the last painting, capped so that easing never jumps. */
    this.elapsed = 0;
    /** Set by whatever is still moving, to be painted again. */
    this.moving = false;
    /** Whether the run has leapt to another time since the last painting, so that scales should fit afresh. */
    this.jumped = false;
    /** Whether the run stands still, so that no new data will come to correct a scale. */
    this.resting = false;
    this.font = '';
  }

  /** @param {number} size @param {boolean} bold */
  useFont(size, bold) {
    const font = `${bold ? 600 : 400} ${(size * this.unit).toFixed(1)}px ${this.colors.font}`;
    if (font !== this.font) this.ctx.font = this.font = font;
  }

  /** @param {string} text @param {TextStyle} [style] */
  measure(text, { size = TYPE_SIZE, bold = false } = {}) {
    this.useFont(size, bold);
    return this.ctx.measureText(text).width;
  }

  /** Cuts text to a width, with an ellipsis. @param {string} text @param {number} width @param {TextStyle} [style] */
  shorten(text, width, style) {
    const full = this.measure(text, style);
    if (full <= width) return text;
    const letters = [...text];
    letters.length = Math.max(1, Math.floor(letters.length * Math.max(0, width) / full));
    while (letters.length > 1 && this.measure(`${letters.join('')}…`, style) > width) letters.pop();
    return `${letters.join('').trimEnd()}…`;
  }

  /** Writes one line, centred on y. @param {string} text @param {number} x @param {number} y @param {TextStyle} [style] */
  text(text, x, y, style = {}) {
    const { ctx } = this;
    const shown = style.width === undefined ? text : this.shorten(text, style.width, style);
    this.useFont(style.size ?? TYPE_SIZE, style.bold ?? false);
    ctx.textAlign = style.align ?? 'center';
    ctx.textBaseline = 'middle';
    if (style.upright) {
      ctx.save();
      ctx.translate(x, y);
      ctx.rotate(-TURN / 4);
      x = y = 0;
    }
    if (style.halo) {
      this.useStroke(this.colors.surface, 3.5, 0.9, SOLID);
      ctx.strokeText(shown, x, y);
    }
    ctx.globalAlpha = 1;
    ctx.fillStyle = style.color ?? this.colors.muted;
    ctx.fillText(shown, x, y);
    if (style.upright) ctx.restore();
  }

  /** Writes wrapped text in the middle of a rectangle. @param {string} text @param {Rect} rect @param {TextStyle} [style] */
  paragraph(text, rect, style = {}) {
    const width = Math.min(Math.max(0.8 * rect.width, Math.min(rect.width - 8, 200)), 440 * this.unit);
    const lines = [''];
    for (const word of text.split(' ')) {
      const longer = `${lines.at(-1)} ${word}`.trim();
      if (lines.at(-1) && this.measure(longer, style) > width) lines.push(word);
      else lines[lines.length - 1] = longer;
    }
    const leading = 1.35 * (style.size ?? TYPE_SIZE) * this.unit;
    const room = Math.max(1, Math.floor(rect.height / leading));
    if (lines.length > room) lines.push(lines.splice(room - 1).join(' '));
    const top = rect.y + (rect.height - (lines.length - 1) * leading) / 2;
    lines.forEach((line, i) => this.text(line, rect.x + rect.width / 2, top + i * leading, { ...style, width }));
  }

  /** @param {string} color @param {number} width @param {number} alpha @param {readonly number[]} dash */
  useStroke(color, width, alpha, dash) {
    const { ctx } = this;
    ctx.strokeStyle = color;
    ctx.lineWidth = width * this.unit;
    ctx.globalAlpha = alpha;
    ctx.lineJoin = 'round';
    ctx.setLineDash(dash.map((length) => length * this.unit));
  }

  /** Strokes the current path and starts a new one. @param {string} color */
  stroke(color, width = 1, alpha = 1, dash = SOLID) {
    this.useStroke(color, width, alpha, dash);
    this.ctx.stroke();
    this.ctx.beginPath();
  }

  /** Fills the current path and starts a new one. @param {string} color @param {CanvasFillRule} [rule] */
  fill(color, alpha = 1, rule = 'nonzero') {
    this.ctx.fillStyle = color;
    this.ctx.globalAlpha = alpha;
    this.ctx.fill(rule);
    this.ctx.beginPath();
  }

  /** @param {number} x0 @param {number} y0 @param {number} x1 @param {number} y1 */
  segment(x0, y0, x1, y1) {
    this.ctx.moveTo(x0, y0);
    this.ctx.lineTo(x1, y1);
  }

  /** @param {Rect} rect */
  box(rect) {
    this.ctx.rect(rect.x, rect.y, rect.width, rect.height);
  }

  /** Adds a shape's outline to the path. @param {Shape} shape @param {number} x @param {number} y @param {number} radius */
  outline(shape, x, y, radius) {
    const { ctx } = this;
    const r = radius * this.unit;
    if (shape === 'cross') {
      this.segment(x - 0.75 * r, y - 0.75 * r, x + 0.75 * r, y + 0.75 * r);
      this.segment(x - 0.75 * r, y + 0.75 * r, x + 0.75 * r, y - 0.75 * r);
    } else if (shape === 'diamond') {
      this.segment(x, y - r, x + r, y);
      ctx.lineTo(x, y + r);
      ctx.lineTo(x - r, y);
      ctx.closePath();
    } else if (shape === 'square') {
      ctx.rect(x - r, y - r, 2 * r, 2 * r);
    } else if (shape === 'triangle') {
      this.segment(x, y - r, x + r, y + 0.8 * r);
      ctx.lineTo(x - r, y + 0.8 * r);
      ctx.closePath();
    } else {
      ctx.moveTo(x + r, y);
      ctx.arc(x, y, r, 0, TURN);
    }
  }

  /** Paints the outlines added so far. @param {Shape} shape @param {string} color */
  finish(shape, color, alpha = 1) {
    if (shape === 'cross' || shape === 'ring' || shape === 'square') this.stroke(color, 1.4, alpha);
    else this.fill(color, alpha);
  }

  /**
   * Paints one shape with a rim that lifts it off whatever lies beneath.
   * @param {Shape} shape @param {number} x @param {number} y @param {number} radius @param {string} color
   */
  marker(shape, x, y, radius, color, alpha = 1) {
    this.outline(shape, x, y, radius);
    this.stroke(this.colors.surface, 3, alpha);
    this.outline(shape, x, y, radius);
    this.finish(shape, color, alpha);
  }

  /** @param {Rect} rect @param {() => void} paint */
  within(rect, paint) {
    this.ctx.save();
    this.box(rect);
    this.ctx.clip();
    this.ctx.beginPath();
    paint();
    this.ctx.restore();
    this.font = '';
  }
}
