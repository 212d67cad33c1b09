import { el, svg } from '../dom.js';

/**
 * How something is drawn.
 * @typedef {{color: string, dash?: number[], thin?: boolean, shape?: 'line' | 'dot' | 'area'}} Sample
 */

/** @typedef {Sample & {label: string}} KeyEntry */

/**
 * A sample of how something is drawn.
 * @param {Sample} sample
 */
export function swatch({ color, dash = [], thin, shape = 'line' }) {
  const drawn = {
    line: () => svg('path', { d: 'M0 6h24', stroke: color, 'stroke-width': thin ? 1.2 : 3, 'stroke-dasharray': dash.join(' ') || 'none' }),
    dot: () => svg('circle', { cx: 12, cy: 6, r: 3.5, fill: color }),
    area: () => svg('rect', { width: 24, height: 12, rx: 2, fill: color, opacity: 0.3 }),
  }[shape]();
  return svg('svg', { class: `swatch ${shape}`, viewBox: shape === 'dot' ? '7 0 10 12' : '0 0 24 12', 'aria-hidden': 'true' }, drawn);
}

/** @param {KeyEntry[]} entries */
export function keyEntries(entries) {
  return entries.map((entry) => el('span', null, swatch(entry), entry.label));
}
