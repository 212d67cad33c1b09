// Equations in MathML, from the server's description of them.
import { el } from '../dom.js';

/** @import {MathNode} from './listing.js' */

const smallestFit = 0.72; // of the usual type size; anything wider scrolls

/**
 * A box of typeset equations, whose type shrinks to fit its width.
 * @param {string} label
 */
export function mathBox(label) {
  const element = el('div', { class: 'typeset', role: 'group', 'aria-label': label, tabindex: 0 });

  function fit() {
    element.style.setProperty('--fit', '1');
    const sheet = element.firstElementChild;
    if (sheet?.clientWidth) element.style.setProperty('--fit', String(Math.max(smallestFit, Math.min(1, (0.92 * element.clientWidth) / sheet.clientWidth))));
  }

  // The box's height follows the type size, so resizing it inside the observer's own call would be a loop.
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(element);
  return Object.assign(element, {
    /**
     * @param {MathNode[]} equations Each a left side, then the parts of the right.
     * @param {MathNode[]} [asides] Likewise, but they run on below and are not aligned.
     */
    show(equations, asides = []) {
      element.replaceChildren(el('div', null,
        equations.flatMap(({ children: [left, ...right] = [] }) => [math(left), el('div', null, right.map(math))]),
        asides.length > 0 && el('div', { class: 'asides' }, asides.map(({ children = [] }) => el('div', null, children.map(math))))));
      fit();
      document.fonts.ready.then(fit);
    },
  });
}

/** @param {MathNode} node */
function math(node) {
  const element = build({ tag: 'math', children: [node] });
  element.setAttribute('displaystyle', 'true');
  for (const sign of element.querySelectorAll('mo')) {
    if (sign.parentElement?.parentElement === element && sign.textContent !== ')') sign.setAttribute('form', 'infix');
    // Brackets that may stretch get wide margins, which only tall contents need.
    if (!sign.parentElement?.querySelector('mfrac')) sign.setAttribute('stretchy', 'false');
  }
  return element;
}

/** @param {MathNode} node */
function build({ tag, text, upright, children = [] }) {
  const element = document.createElementNS('http://www.w3.org/1998/Math/MathML', tag);
  if (upright) element.setAttribute('mathvariant', 'normal');
  element.append(...(text ? [text] : children.map(build)));
  return element;
}
