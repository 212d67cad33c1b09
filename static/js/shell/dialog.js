import { el, icon } from '../dom.js';

/**
 * Shows a modal dialog, which is removed when it closes.
 * @param {string} title
 * @param {Element[]} content
 */
export function showDialog(title, ...content) {
  const close = el('button', { class: 'button quiet square', 'aria-label': 'Close' }, icon('close'));
  const dialog = el('dialog', { 'aria-label': title, closedby: 'any', onclose: () => dialog.remove() },
    el('form', { method: 'dialog' }, el('h2', null, title), close), el('section', null, content));
  document.body.append(dialog);
  dialog.showModal();
}

/**
 * Text to take away, with a button that copies it.
 * @param {string} label
 * @param {string} text
 * @param {number} [rows]
 */
export function copyBox(label, text, rows = 1) {
  const attributes = { readonly: true, 'aria-label': label, onfocus: () => box.select() };
  const box = rows > 1 ? el('textarea', { ...attributes, rows }, text) : el('input', { ...attributes, type: 'text', value: text });
  const button = el('button', { type: 'button', class: 'button', 'aria-live': 'polite', onclick: async () => {
    box.select();
    // The clipboard API is missing on plain HTTP, which is how a classroom is served.
    const copied = await (navigator.clipboard?.writeText(text).then(() => true, () => false) ?? false) || document.execCommand('copy');
    button.textContent = copied ? 'Copied' : 'Press Ctrl+C';
    setTimeout(() => (button.textContent = 'Copy'), 2500);
  } }, 'Copy');
  return el('div', { class: 'copy-box' }, box, button);
}
