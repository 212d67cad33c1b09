// What the marks mean, and how to move them.
import { el, svg } from '../dom.js';
import { dot, path } from './figure.js';

/** @type {(words: string, ...marks: SVGElement[]) => HTMLElement} */
const entry = (words, ...marks) => el('span', null, svg('svg', { viewBox: '0 0 24 14', 'aria-hidden': 'true' }, ...marks), words);

/** @param {1 | 2} size */
export function createKey(size) {
  const hump = 'M0 13C8 13 8 1 12 1S16 13 24 13';
  const ring = 'M2 7a10 6 0 1 0 20 0a10 6 0 1 0-20 0';
  const own = size === 1
    ? [entry('Forecast', path('forecast filled', hump)), entry('Mean ± spread', path('spread', 'M2 7H22M12 4v6'))]
    : [entry('Forecast, to 2 spreads', path('forecast filled', ring)), entry('Kalman update, likewise', path('exact', ring)), entry('Regression of y on x', path('regression', 'M0 12 24 2'))];
  return [
    entry('Likelihood', path('likelihood', hump)), ...own,
    entry('A member’s move', path('move', 'M3 7H20'), dot('before', [3, 7], 2.5), dot('after', [20, 7], 3.5)),
    el('p', null, 'Drag, or use Tab and the arrows. Click to add a member.'),
  ];
}
