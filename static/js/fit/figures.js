// The three small plots of a fit, as SVG whose colours come from the style sheet.
import { el, svg } from '../dom.js';
import { formatNumber, formatTime } from '../format.js';
import { spanning } from '../studies/scales.js';
import { ticksOf } from '../views/kit/axes.js';

/** @import {Scale} from '../studies/scales.js' */
/** @import {Calendar} from '../types.js' */
/** @import {Estimate, Pair, Profile, SensorCheck} from './types.js' */
/** @typedef {{x(value: number): number, y(value: number): number, left: number, right: number, top: number, bottom: number, unit: number}} Frame */

/** @type {(words: string, attributes: Record<string, string | number>) => SVGElement} */
const text = (words, attributes) => Object.assign(svg('text', attributes), { textContent: words });

/** @type {(low: number, high: number, ticks: Scale['ticks']) => Scale} */
const linear = (low, high, ticks) => ({ place: (value) => (value - low) / (high - low || 1), ticks });

/** @type {(...values: number[]) => Scale['ticks']} */
const ticksAt = (...values) => values.map((value) => ({ value, label: formatNumber(value, 2) }));

/** @type {(name: string, x: Pair, y: Pair) => SVGElement} */
const box = (name, x, y) => svg('rect', { class: name, x: Math.min(...x), y: Math.min(...y), width: Math.abs(x[1] - x[0]), height: Math.abs(y[1] - y[0]) });

/** @type {(pairs: Pair[], frame: Frame, size: number, name?: string) => SVGElement} */
const dots = (pairs, { x, y, unit }, size, name = '') =>
  svg('path', { class: `dots ${name}`, 'stroke-width': size * unit, d: pairs.map((pair) => `M${x(pair[0]).toFixed(1)} ${y(pair[1]).toFixed(1)}h.01`).join('') });

/**
 * A plot that is drawn again at each size.
 * @param {{label: string, across: Scale, up: Scale, acrossTitle?: string, upTitle: string}} axes
 * @param {(frame: Frame) => SVGElement[]} marks
 */
function figure({ label, across, up, acrossTitle = '', upTitle }, marks) {
  const picture = svg('svg', { role: 'img', 'aria-label': label });
  const element = el('div', { class: 'fit-plot' }, picture);
  new ResizeObserver(() => {
    const { clientWidth: width, clientHeight: height } = element;
    if (width === 0) return;
    const unit = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
    const [left, right, top, bottom] = [44 * unit, width - 8 * unit, 12 * unit, height - (acrossTitle ? 34 : 20) * unit];
    const x = (/** @type {number} */ value) => left + across.place(value) * (right - left);
    const y = (/** @type {number} */ value) => bottom - up.place(value) * (bottom - top);
    const parts = up.ticks.flatMap((tick) => [
      svg('path', { class: 'grid', d: `M${left} ${y(tick.value)}H${right}` }), text(tick.label, { x: left - 5 * unit, y: y(tick.value) + 4 * unit, 'text-anchor': 'end' }),
    ]);
    let free = 0;
    for (const tick of across.ticks) {
      const half = (3.3 * tick.label.length + 4) * unit;
      if (x(tick.value) - half < free || x(tick.value) + half > width + 4 * unit) continue;
      parts.push(svg('path', { class: 'edge', d: `M${x(tick.value)} ${bottom}v${3 * unit}` }), text(tick.label, { x: x(tick.value), y: bottom + 15 * unit, 'text-anchor': 'middle' }));
      free = x(tick.value) + half;
    }
    picture.replaceChildren(...parts, svg('path', { class: 'edge', d: `M${left} ${bottom}H${right}` }),
      text(upTitle, { transform: `translate(${10 * unit} ${(top + bottom) / 2}) rotate(-90)`, 'text-anchor': 'middle' }),
      text(acrossTitle, { x: (left + right) / 2, y: height - 3 * unit, 'text-anchor': 'middle' }),
      ...marks({ x, y, left, right, top, bottom, unit }));
  }).observe(element);
  return element;
}

/**
 * Cuts a line off where it falls below a floor.
 * @param {Pair[]} line
 * @param {number} floor
 * @returns {Pair[]}
 */
function above(line, floor) {
  return line.flatMap(([x, y], i) => (y >= floor ? [[x, y]] : [line[i - 1], line[i + 1]]
    .filter((next) => next?.[1] > floor)
    .map((next) => /** @type {Pair} */ ([x + (next[0] - x) * (floor - y) / (next[1] - y), floor]))));
}

/**
 * Fills in a smooth profile, which is nearly straight between its points once its fall is taken to the power of a half.
 * @param {Pair[]} points
 * @returns {Pair[]}
 */
function filledIn(points) {
  const root = (/** @type {number} */ fall) => Math.sqrt(Math.max(-fall, 0));
  const pieces = 6;
  const logarithmic = points[0][0] > 0 && points[points.length - 1][0] > 6 * points[0][0];
  return points.flatMap(([x, y], i) => {
    const next = points[i + 1];
    if (!next) return [[x, y]];
    const between = (/** @type {number} */ share) => (logarithmic ? x * (next[0] / x) ** share : x + (next[0] - x) * share);
    return Array.from({ length: pieces }, (_, k) => /** @type {Pair} */ ([between(k / pieces), -((root(y) + (root(next[1]) - root(y)) * k / pieces) ** 2)]));
  });
}

/**
 * @param {Estimate} estimate
 * @param {Profile} profile
 */
export function profilePlot({ label, value, low, high, truth }, { points, curve, cutoff }) {
  const floor = -2.2 * cutoff;
  const line = above(curve ?? filledIn(points), floor);
  const ceiling = Math.min(Math.max(0.25, ...points.map(([, height]) => height + 0.1)), 2);
  const across = spanning([value, ...line.map(([x]) => x)]);
  const within = (/** @type {number} */ x) => across.place(x) >= 0 && across.place(x) <= 1;
  const axes = { label: `Profile of the log-likelihood over ${label}`, across, up: linear(floor, ceiling, ticksAt(0, -cutoff)), upTitle: 'Log-lik.' };
  return figure(axes, (frame) => {
    const { x, y, left, right, top, bottom, unit } = frame;
    return [
      box('band', [low === null ? left : Math.max(x(low) || left, left), high === null ? right : Math.min(x(high), right)], [top, bottom]),
      svg('path', { class: 'rule', d: `M${left} ${y(-cutoff)}H${right}` }),
      ...(truth !== undefined && within(truth)
        ? [svg('path', { class: 'truth', d: `M${x(truth)} ${top}V${bottom}` }), text('truth', { x: x(truth), y: top - 3 * unit, 'text-anchor': 'middle' })] : []),
      ...(curve ? [dots(points.filter(([at, height]) => within(at) && height >= floor && height <= ceiling), frame, 4, 'faint')] : []),
      svg('polyline', { class: 'line', points: line.map((pair) => [x(pair[0]), y(pair[1])]).join(' ') }),
      dots([[value, curve?.find(([at]) => at >= value)?.[1] ?? 0]], frame, 8),
    ];
  });
}

/**
 * @param {SensorCheck} sensor
 * @param {Calendar | null} calendar
 */
export function innovationPlot({ name, innovations }, calendar) {
  const reach = Math.max(3.5, ...innovations.map(([, z]) => 1.05 * Math.abs(z)));
  const [first, last] = [innovations[0][0], innovations[innovations.length - 1][0]];
  const times = ticksOf({ low: first, high: last }, 5);
  const ticks = calendar ? times.map(({ value }) => ({ value, label: formatTime(value, calendar, (last - first) / 10) })) : times;
  const up = linear(-reach, reach, reach < 9 ? ticksAt(-2, 0, 2) : ticksOf({ low: -reach, high: reach }, 3));
  const axes = { label: `Standardised innovations of ${name} over time`, across: linear(first, last, ticks), up, acrossTitle: 'Time', upTitle: 'Innovation' };
  return figure(axes, (frame) => [
    box('expected', [frame.left, frame.right], [frame.y(-1.96), frame.y(1.96)]),
    dots(innovations, frame, innovations.length > 500 ? 2 : 3.5),
  ]);
}

/** @param {SensorCheck} sensor */
export function autocorrelationPlot({ name, autocorrelation, band }) {
  const largest = Math.max(1.5 * band, ...autocorrelation.map(Math.abs));
  const reach = [0.1, 0.2, 0.5].find((limit) => limit > largest) ?? 1;
  const lags = autocorrelation.length;
  const across = linear(0, lags + 1, ticksAt(1, ...[5, 10, 15, 20].filter((lag) => lag <= lags)));
  const axes = { label: `Autocorrelation of the innovations of ${name}`, across, up: linear(-reach, reach, ticksAt(-reach, 0, reach)), acrossTitle: 'Lag', upTitle: 'Autocorrelation' };
  return figure(axes, ({ x, y, left, right }) => [
    box('expected', [left, right], [y(-Math.min(band, reach)), y(Math.min(band, reach))]),
    ...autocorrelation.map((correlation, i) => box('bar', [x(i + 0.7), x(i + 1.3)], [y(0), y(correlation)])),
  ]);
}
