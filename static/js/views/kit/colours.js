// Colour scales, and the bars that number them.
import { ticksOf } from './axes.js';
import { inset } from './pen.js';

/** @import { Interval } from './axes.js' */
/** @import { Pen, Rect } from './pen.js' */
/** @typedef {'state' | 'error' | 'spread'} RampName */
/** @typedef {{title: string, ramp: RampName, range: Interval}} ColourScale */

// Zero fades into the page in either theme, so that what matters is what stands out.
// Each pair of hues stays distinct under the common forms of colour blindness.
const RAMPS = {
  light: {
    state: ['#12356b', '#2f74b5', '#93c2df', '#f7f5f0', '#f4b482', '#d3592f', '#7c1420'],
    error: ['#0b4f4a', '#2a968b', '#a3d8cf', '#f7f6f4', '#d6b5dd', '#9b54ab', '#521763'],
    spread: ['#fbf8ee', '#f6dc96', '#eba04f', '#c95a49', '#812c63', '#2e1650'],
  },
  dark: {
    state: ['#c4ecff', '#4fa6e6', '#245189', '#171d28', '#87391f', '#e8823a', '#ffe3a8'],
    error: ['#bdf7e8', '#36b8a2', '#1a5c58', '#171d28', '#5d3474', '#b76bd3', '#f5d4ff'],
    spread: ['#171d28', '#412465', '#8c3470', '#d5594f', '#f5a54a', '#fdf0b5'],
  },
};

export const LEVELS = 256;
/** @type {Map<string, number[]>} */
const parsed = new Map();
/** @type {Map<string[], Uint32Array>} */
const tables = new Map();

/** Red, green and blue of any CSS colour, from 0 to 255. @param {string} color */
export function channelsOf(color) {
  let channels = parsed.get(color);
  if (!channels) {
    const probe = document.createElement('canvas').getContext('2d', { willReadFrequently: true });
    if (!probe) return [0, 0, 0];
    probe.fillStyle = color;
    probe.fillRect(0, 0, 1, 1);
    parsed.set(color, channels = [...probe.getImageData(0, 0, 1, 1).data.subarray(0, 3)]);
  }
  return channels;
}

/** @param {Pen} pen @param {RampName} name */
const stopsOf = (pen, name) => RAMPS[pen.colors.dark ? 'dark' : 'light'][name];

/** A ramp as LEVELS pixels, ready to copy into an image. @param {Pen} pen @param {RampName} name */
export function pixelsOf(pen, name) {
  const stops = stopsOf(pen, name);
  let table = tables.get(stops);
  if (!table) {
    const bytes = new Uint8ClampedArray(4 * LEVELS).fill(255);
    for (let level = 0; level < LEVELS; level++) {
      const at = (level + 0.5) / LEVELS * (stops.length - 1);
      const from = channelsOf(stops[Math.floor(at)]);
      const to = channelsOf(stops[Math.ceil(at)]);
      for (let c = 0; c < 3; c++) bytes[4 * level + c] = from[c] + (to[c] - from[c]) * (at % 1);
    }
    tables.set(stops, table = new Uint32Array(bytes.buffer));
  }
  return table;
}

/** Paints a ramp along a rectangle's longer side: rightwards or upwards. @param {Pen} pen @param {Rect} rect @param {RampName} ramp */
function fillBar(pen, rect, ramp) {
  const { x, y, width, height } = rect;
  const gradient = width > height ? pen.ctx.createLinearGradient(x, 0, x + width, 0) : pen.ctx.createLinearGradient(0, y + height, 0, y);
  stopsOf(pen, ramp).forEach((stop, j, all) => gradient.addColorStop(j / (all.length - 1), stop));
  pen.ctx.globalAlpha = 1;
  pen.ctx.fillStyle = gradient;
  pen.ctx.fillRect(x, y, width, height);
  pen.box(rect);
  pen.stroke(pen.colors.grid, 1 / pen.unit);
}

/**
 * Like drawColourBars, but where pictures leave room at the side the bars stand there, one above the other.
 * @param {Pen} pen @param {Rect} area @param {ColourScale[]} scales
 * @param {number} aspect The width over the height of the pictures together.
 */
export function drawColourBarsBeside(pen, area, scales, aspect) {
  const u = pen.unit;
  const column = 84 * u;
  const wanted = aspect * (area.height - 40 * u) + 70 * u;
  const width = Math.min(wanted, area.width - column);
  const slot = (area.height - 20 * u) / scales.length;
  // Bars underneath would cost the maps about a twelfth of their size.
  if (width < 0.92 * wanted || slot < 80 * u) return drawColourBars(pen, area, scales);
  const left = area.x + (area.width - width - column) / 2;
  const x = left + width + 14 * u;
  const height = Math.min(slot - 40 * u, 220 * u);
  scales.forEach(({ title, ramp, range }, i) => {
    const y = area.y + 20 * u + (i + 0.5) * slot - height / 2;
    pen.text(title, x, y - 15 * u, { align: 'left', color: pen.colors.text, width: column - 14 * u });
    fillBar(pen, { x, y, width: 9 * u, height }, ramp);
    for (const { value, label } of ticksOf(range, height / (44 * u))) {
      const at = y + height * (range.high - value) / (range.high - range.low);
      pen.segment(x + 9 * u, at, x + 12 * u, at);
      pen.stroke(pen.colors.muted);
      pen.text(label, x + 16 * u, at, { size: 11, align: 'left' });
    }
  });
  return { ...area, x: left, width };
}

/**
 * Draws colour bars along the bottom of an area, and returns what is left above them.
 * @param {Pen} pen @param {Rect} area @param {ColourScale[]} scales
 */
export function drawColourBars(pen, area, scales) {
  const u = pen.unit;
  const slot = Math.min(area.width / scales.length, 420 * u);
  const titleBeside = slot > 300 * u;
  const height = (titleBeside ? 30 : 45) * u;
  const y = area.y + area.height - 24 * u;
  scales.forEach(({ title, ramp, range }, i) => {
    const lead = titleBeside ? Math.min(slot / 2, pen.measure(title) + 10 * u) : 0;
    const width = Math.min(slot - 28 * u - lead, 240 * u);
    const x = area.x + area.width / 2 + (i + 0.5 - scales.length / 2) * slot - (width - lead) / 2;
    const color = pen.colors.text;
    if (titleBeside) pen.text(title, x - 10 * u, y + 4 * u, { align: 'right', color, width: lead });
    else pen.text(title, x + width / 2, y - 9 * u, { color, width: slot - 6 });

    fillBar(pen, { x, y, width, height: 8 * u }, ramp);
    for (const { value, label } of ticksOf(range, width / (62 * u))) {
      const at = x + width * (value - range.low) / (range.high - range.low);
      pen.segment(at, y + 8 * u, at, y + 11 * u);
      pen.stroke(pen.colors.muted);
      pen.text(label, at, y + 19 * u, { size: 11 });
    }
  });
  return inset(area, 0, 0, height, 0);
}
