import { el } from '../dom.js';

/**
 * Fills a tab list, in which the arrow keys move as well.
 * @param {HTMLElement} list
 * @param {{id: string, title: string, help: string}[]} tabs
 * @param {(id: string) => void} onChoose
 */
export function fillTabs(list, tabs, onChoose) {
  const buttons = tabs.map(({ id, title, help }, i) =>
    el('button', { type: 'button', role: 'tab', 'data-tab': id, help, onclick: () => onChoose(id), onkeydown: (/** @type {KeyboardEvent} */ event) => {
      const next = { ArrowLeft: i - 1, ArrowRight: (i + 1) % tabs.length, Home: 0, End: -1 }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      buttons.at(next)?.focus();
      buttons.at(next)?.click();
    } }, title));
  list.replaceChildren(...buttons);
}

/**
 * @param {HTMLElement} list
 * @param {string} id
 */
export function selectTab(list, id) {
  for (const button of list.querySelectorAll('button')) {
    const selected = button.dataset.tab === id;
    button.setAttribute('aria-selected', String(selected));
    button.tabIndex = selected ? 0 : -1;
    if (selected && list.scrollWidth > list.clientWidth) list.scrollLeft = button.offsetLeft - (list.clientWidth - button.offsetWidth) / 2;
  }
}
