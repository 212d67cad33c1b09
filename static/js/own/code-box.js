// A text box with line numbers that can point at a place in its text.
import { el } from '../dom.js';

/**
 * A textarea can draw neither numbers nor marks, so an unseen copy of its text lies behind it and does both.
 * @param {string} label
 */
export function codeBox(label) {
  const input = el('textarea', { 'aria-label': label, spellcheck: 'false', autocapitalize: 'off', autocomplete: 'off', autocorrect: 'off', autofocus: true });
  const copy = el('div', { class: 'code-copy', 'aria-hidden': 'true' });

  /** @param {{line: number, column: number}} [place] */
  function mark(place) {
    input.setAttribute('aria-invalid', String(Boolean(place)));
    copy.replaceChildren(...input.value.split('\n').map((text, i) => {
      if (place?.line !== i + 1) return el('div', null, text || ' ');
      const letters = [...text];
      const rest = letters.slice(place.column - 1).join('');
      const [word] = /^[\p{L}\p{M}\p{N}_]+|^./u.exec(rest) ?? [' '];
      return el('div', { class: 'at-fault' }, letters.slice(0, place.column - 1).join(''), el('mark', null, word), rest.slice(word.length));
    }));
  }

  input.addEventListener('input', () => mark());
  return {
    element: el('div', { class: 'code-box' }, el('div', null, copy, input)),
    input,
    mark,
    /** @param {string} text */
    setText(text) {
      input.value = text;
      input.setSelectionRange(0, 0);
      mark();
    },
    /** @param {{line: number, column: number}} place */
    goTo({ line, column }) {
      const lines = input.value.split('\n');
      const offset = [...lines.slice(0, line - 1), [...(lines[line - 1] ?? '')].slice(0, column - 1).join('')].join('\n').length;
      input.focus();
      input.setSelectionRange(offset, offset);
      copy.children[line - 1]?.scrollIntoView({ block: 'nearest' });
    },
  };
}
