// Turns a lesson's parsed text into elements. Every string goes in as text, never as HTML.
import { el } from '../dom.js';
import { filterStyle } from '../theme.js';

/** @import {Block, Span} from './types.js' */

/** @type {typeof import('../../vendor/temml.js').default | undefined} */
let temml;

/** Fetches the typesetter, which a visitor who opens no lesson never needs. */
export async function loadTypesetter() {
  // Without it, equations show as their TeX.
  temml ??= await import('../../vendor/temml.js').then((module) => module.default, () => undefined);
}

/**
 * @param {Block[]} blocks
 * @param {string[]} labels The run's filters. A label in bold gets its filter's colour.
 */
export function renderText(blocks, labels) {
  /** @type {HTMLElement[]} */
  const elements = [];
  for (const { kind, spans } of blocks) {
    if (kind === 'equation') {
      // One that is too wide scrolls, so the keyboard must be able to reach it.
      elements.push(el('div', { class: 'lesson-equation', tabindex: 0, role: 'group', 'aria-label': 'Equation' }, typeset(spans[0].text, true)));
      continue;
    }
    const content = keepPunctuation(spans).map((run) =>
      (run.length === 1 ? renderSpan(run[0], labels) : el('span', { class: 'lesson-unbroken' }, run.map((span) => renderSpan(span, labels)))));
    if (kind === 'paragraph') elements.push(el('p', null, content));
    else if (elements.at(-1) instanceof HTMLUListElement) elements.at(-1)?.append(el('li', null, content));
    else elements.push(el('ul', null, el('li', null, content)));
  }
  return elements;
}

/**
 * Groups each formula with the punctuation after it, which a browser would let start a line.
 * @param {Span[]} spans
 */
function keepPunctuation(spans) {
  /** @type {Span[][]} */
  const runs = [];
  spans.forEach((span, i) => {
    const marks = spans[i - 1]?.kind === 'math' && span.kind === 'plain' ? /^[.,;:!?)]+/.exec(span.text)?.[0] ?? '' : '';
    if (marks) runs.at(-1)?.push({ kind: 'plain', text: marks });
    runs.push([{ ...span, text: span.text.slice(marks.length) }]);
  });
  return runs;
}

/** @param {Span} span @param {string[]} labels */
function renderSpan({ kind, text }, labels) {
  if (kind === 'math') return typeset(text, false);
  if (kind === 'plain') return text;
  const element = el(kind === 'emphasis' ? 'em' : kind, null, text);
  if (kind === 'strong' && labels.includes(text)) {
    element.className = 'lesson-filter';
    element.style.setProperty('--tint', filterStyle(labels.indexOf(text)).color);
  }
  return element;
}

/** @param {string} tex @param {boolean} displayMode */
function typeset(tex, displayMode) {
  if (!temml) return el('code', null, tex);
  const host = el('span');
  try {
    // Untrusted TeX can make no link, picture, class or style.
    temml.render(tex, host, { displayMode, throwOnError: true, trust: false, maxSize: [10, 100], wrap: 'none' });
    return host;
  } catch (error) {
    return el('span', { class: 'refusal' }, el('code', null, tex), ` (${/** @type {Error} */ (error).message.trim().split(' at position')[0]})`);
  }
}
