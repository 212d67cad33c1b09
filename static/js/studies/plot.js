// One SVG plot of medians with their quartiles. Its points are buttons.
import { el, svg } from '../dom.js';
import { palette } from '../theme.js';

/** @import {Scale} from './scales.js' */
/** @import {Point, Quartiles} from './types.js' */

/** @typedef {{point: Point, x: number, y: Quartiles | undefined, text: string, open(): void}} Mark */
/** @typedef {{color: string, dash: number[], marks: Mark[], whiskers: boolean}} Line */
/** @typedef {{across: Scale, up: Scale, acrossTitle: string, upTitle: string, lines: Line[]}} Drawing */
/** @typedef {{x(value: number): number, y(value: number | null, otherwise?: number): number, left: number, right: number, top: number, bottom: number, unit: number}} Frame */

/** @type {(words: string, attributes: Record<string, string | number>) => SVGElement} */
const text = (words, attributes) => Object.assign(svg('text', attributes), { textContent: words });

/**
 * @param {Drawing} drawing
 * @param {Frame} frame
 */
function axes({ across, up, acrossTitle, upTitle }, { x, y, left, right, top, bottom, unit }) {
  const parts = [svg('path', { class: 'edge', d: `M${left} ${bottom}H${right}` })];
  for (const { value, label } of up.ticks) {
    parts.push(svg('path', { class: 'grid', d: `M${left} ${Math.round(y(value)) + 0.5}H${right}` }), text(label, { x: left - 7 * unit, y: y(value) + 4 * unit, 'text-anchor': 'end' }));
  }
  let free = 0;
  for (const { value, label } of across.ticks) {
    const half = (3.6 * label.length + 3) * unit;
    parts.push(svg('path', { class: 'edge', d: `M${x(value)} ${bottom}v${4 * unit}` }));
    if (x(value) - half < free) continue;
    parts.push(text(label, { x: x(value), y: bottom + 18 * unit, 'text-anchor': 'middle' }));
    free = x(value) + half;
  }
  return svg('g', { 'aria-hidden': 'true' }, ...parts,
    text(acrossTitle, { class: 'title', x: (left + right) / 2, y: bottom + 38 * unit, 'text-anchor': 'middle' }),
    text(upTitle, { class: 'title', transform: `translate(${14 * unit} ${(top + bottom) / 2}) rotate(-90)`, 'text-anchor': 'middle' }));
}

/**
 * The line and its intervals, broken wherever a point has no median.
 * @param {Line} line
 * @param {Frame} frame
 */
function curve({ color, dash, marks, whiskers }, { x, y, top, bottom, unit }) {
  /** @type {{x: number, median: number, low: number, high: number}[][]} */
  const stretches = [[]];
  for (const mark of marks) {
    if (mark.y?.median == null) stretches.push([]);
    else stretches.at(-1)?.push({ x: x(mark.x), median: y(mark.y.median), low: y(mark.y.low, bottom), high: y(mark.y.high, top) });
  }
  return stretches.filter((stretch) => stretch.length > 0).flatMap((stretch) => [
    whiskers || stretch.length === 1
      ? svg('path', { d: stretch.map((p) => `M${p.x} ${p.low}V${p.high}`).join(''), stroke: color, 'stroke-width': 2 * unit, opacity: 0.4 })
      : svg('polygon', { points: [...stretch.map((p) => [p.x, p.low]), ...stretch.toReversed().map((p) => [p.x, p.high])].join(' '), fill: color, opacity: 0.14 }),
    svg('polyline', { points: stretch.map((p) => [p.x, p.median]).join(' '), fill: 'none', stroke: color, 'stroke-width': 2 * unit, 'stroke-dasharray': dash.map((length) => length * unit).join(' ') || 'none' }),
  ]);
}

/**
 * A dot, hollow if some of its runs went wrong; or a cross at the top if most failed.
 * @param {Mark} mark
 * @param {string} color
 * @param {Frame} frame
 */
function button(mark, color, { x, y, top, unit }) {
  const { entry, diverged, collapsed, failed } = mark.point;
  const lost = mark.y?.median == null;
  const element = svg('g', {
    class: 'point', role: 'button', tabindex: -1, 'data-entry': entry, 'data-help': mark.text, 'aria-label': mark.text, stroke: color,
    transform: `translate(${x(mark.x)} ${y(mark.y?.median ?? null, top)}) scale(${unit})`,
  }, svg('circle', { class: 'halo', r: 11, fill: color }),
  lost ? svg('path', { d: 'M-4 -4l8 8m0 -8l-8 8' }) : svg('circle', { r: 3.75, fill: diverged + collapsed + failed > 0 ? palette().surface : color }));
  element.addEventListener('click', mark.open);
  element.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    mark.open();
  });
  return element;
}

/** @param {string} label */
export function createPlot(label) {
  const picture = svg('svg', { role: 'group', 'aria-label': label });
  const element = el('div', { class: 'study-plot' }, picture);
  /** @type {Drawing | null} */
  let shown = null;
  let pressed = false;
  const points = () => /** @type {SVGElement[]} */ ([...picture.querySelectorAll('.point')]);

  // The plot is one tab stop, and the arrow keys go from point to point.
  picture.addEventListener('keydown', (event) => {
    const move = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (!move) return;
    event.preventDefault();
    const all = points();
    all.at((all.findIndex((point) => point === document.activeElement) + move) % all.length)?.focus();
  });
  // Replacing a point between press and release would swallow the click.
  picture.addEventListener('pointerdown', () => {
    pressed = true;
    const release = new AbortController();
    for (const type of ['pointerup', 'pointercancel']) {
      addEventListener(type, () => {
        release.abort();
        pressed = false;
        if (stale) setTimeout(render);
      }, { signal: release.signal });
    }
  });
  let stale = false;

  function render() {
    const { clientWidth: width, clientHeight: height } = element;
    stale = pressed;
    if (!shown || pressed || width === 0) return;
    const { across, up, lines } = shown;
    const unit = palette().scale;
    const [left, right, top, bottom] = [64 * unit, width - 14 * unit, 12 * unit, height - 46.5 * unit];
    /** @type {Frame} */
    const frame = {
      left, right, top, bottom, unit,
      x: (value) => left + across.place(value) * (right - left),
      y: (value, otherwise = NaN) => (value == null ? otherwise : bottom - up.place(value) * (bottom - top)),
    };
    const focused = points().find((point) => point === document.activeElement)?.dataset.entry;
    picture.replaceChildren(axes(shown, frame), ...lines.toReversed().flatMap((line) => curve(line, frame)),
      ...lines.flatMap(({ marks, color }) => marks.filter((mark) => mark.y || mark.point.failed > 0).map((mark) => button(mark, color, frame))));
    points()[0]?.setAttribute('tabindex', '0');
    points().find((point) => point.dataset.entry === focused)?.focus();
  }

  new ResizeObserver(render).observe(element);
  return {
    element,
    /** @param {Drawing} drawing */
    draw(drawing) {
      shown = drawing;
      render();
    },
  };
}
