import { el } from '../dom.js';

const margin = 8; // px kept clear at the window's edges

/**
 * Makes a popover open beside its button, inside the window, with arrow keys between its items.
 * @param {HTMLElement} menu
 * @param {HTMLElement} button
 * @param {() => Element[]} content Asked for each time the menu opens.
 */
export function attachMenu(menu, button, content) {
  menu.addEventListener('beforetoggle', (event) => {
    if (event.newState !== 'open') return;
    menu.replaceChildren(...content());
    // The menu has a size only once it shows, which is before the next paint.
    requestAnimationFrame(() => {
      place(menu, button.getBoundingClientRect());
      /** @type {HTMLElement | null} */ (menu.querySelector('[aria-current="true"]') ?? menu.querySelector('button'))?.focus();
    });
  });
  menu.addEventListener('keydown', (event) => {
    const move = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!move) return;
    event.preventDefault();
    const items = [...menu.querySelectorAll('button')];
    items.at((items.findIndex((item) => item === document.activeElement) + move) % items.length)?.focus();
  });
}

/**
 * @param {HTMLElement} menu
 * @param {DOMRect} anchor
 */
function place(menu, anchor) {
  menu.style.left = menu.style.top = '0';
  const [above, below] = [anchor.top - 1.5 * margin, innerHeight - anchor.bottom - 1.5 * margin];
  // A long menu whose button is halfway down the window covers the button, where it would otherwise show only half of itself.
  const whole = innerHeight - 2 * margin;
  menu.style.maxHeight = `${Math.max(above, below) < 0.8 * whole ? whole : Math.max(above, below)}px`;
  menu.style.left = `${Math.max(margin, Math.min(anchor.left, innerWidth - menu.offsetWidth - margin))}px`;
  menu.style.top = `${menu.offsetHeight <= Math.ceil(below) ? anchor.bottom + margin / 2 : Math.max(margin, anchor.top - margin / 2 - menu.offsetHeight)}px`;
}

/**
 * An item that cannot be chosen stays focusable, so that its reason can be read out.
 * @param {{name: string, title: string, help: string, current?: boolean, unavailable?: boolean}} item
 * @param {() => unknown} onChoose
 */
export function menuItem({ name, title, help, current, unavailable }, onChoose) {
  const item = el('button', { type: 'button', 'data-item': name, 'aria-current': current && 'true', 'aria-disabled': unavailable && 'true', onclick: () => {
    if (unavailable) return;
    /** @type {HTMLElement | null} */ (item.closest('[popover]'))?.hidePopover();
    onChoose();
  } }, el('strong', null, title), el('span', null, help));
  return item;
}

/**
 * @param {string} title
 * @param {Element[]} items
 */
export function menuGroup(title, items) {
  return el('div', { role: 'group', 'aria-label': title }, el('h2', null, title), items);
}
