/** @typedef {Node | string | number | null | undefined | false} Child */

/**
 * Builds an element. Children are nodes or text, never HTML. An attribute named
 * `onclick` or the like is a listener, true is an empty attribute, and false or
 * null is none. `help` gives the element a tooltip and an accessible description.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, any> | null} [attributes]
 * @param {(Child | Child[])[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (value == null || value === false) continue;
    if (typeof value === 'function') element.addEventListener(name.slice(2), value);
    else if (name === 'help') setHelp(element, value);
    else element.setAttribute(name, value === true ? '' : String(value));
  }
  for (const child of children.flat()) {
    if (child != null && child !== false) element.append(child instanceof Node ? child : String(child));
  }
  return element;
}

/**
 * Sets the sentence shown when an element is hovered or focused.
 * @param {HTMLElement} element
 * @param {string} text
 */
export function setHelp(element, text) {
  element.dataset.help = text;
  element.setAttribute('aria-description', text);
}

/**
 * Sets text only if it differs, which spares a layout on most frames.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Finds an element of the page's template.
 * @param {string} id
 */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * Whether an element is laid out. Safari has no checkVisibility before 17.4.
 * @param {Element} element
 */
export function isShowing(element) {
  return element.getClientRects().length > 0;
}

let lastId = 0;

/** Returns an id for tying a label to its control. */
export function uniqueId() {
  return `control-${++lastId}`;
}

/**
 * Builds a row of buttons of which one is pressed.
 * @template {string} T
 * @param {string} label
 * @param {{value: T, text: string, help?: string}[]} options
 * @param {T} value
 * @param {(value: T) => void} onChange
 */
export function segmented(label, options, value, onChange) {
  const buttons = options.map((option) =>
    el('button', { type: 'button', 'data-value': option.value, help: option.help, onclick: () => {
      setValue(option.value);
      onChange(option.value);
    } }, option.text));
  /** @param {T} chosen */
  const setValue = (chosen) => buttons.forEach((button, i) => button.setAttribute('aria-pressed', String(options[i].value === chosen)));
  setValue(value);
  return Object.assign(el('div', { class: 'segmented', role: 'group', 'aria-label': label }, buttons), { setValue });
}

/**
 * Builds an SVG element, whose attributes are all plain.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {Element[]} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {string} name One of web/icons.templ. */
export function icon(name) {
  return svg('svg', { class: 'icon', 'aria-hidden': 'true' }, svg('use', { href: `#icon-${name}` }));
}

/**
 * @param {string} name
 * @param {string} label
 * @param {string} help
 * @param {() => unknown} onclick
 */
export function iconButton(name, label, help, onclick) {
  return el('button', { type: 'button', class: 'button quiet square small', 'aria-label': label, help, onclick }, icon(name));
}

/**
 * Makes these the parent's children without moving those already in order,
 * since moving an element takes its focus and ends a drag.
 * @param {Element} parent
 * @param {(Element | null | undefined | false)[]} children
 */
export function syncChildren(parent, children) {
  const wanted = children.filter((child) => child instanceof Element);
  for (const child of [...parent.children]) {
    if (!wanted.includes(child)) child.remove();
  }
  wanted.forEach((child, i) => {
    if (parent.children[i] !== child) parent.insertBefore(child, parent.children[i] ?? null);
  });
}
