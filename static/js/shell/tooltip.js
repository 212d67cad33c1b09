// Shows the data-help sentence of whatever is hovered, tapped or reached by keyboard.
import { byId, isShowing } from '../dom.js';

const delay = 450; // ms
const gap = 8; // px

export function mountTooltip() {
  const tooltip = byId('tooltip');
  /** @type {HTMLElement | SVGElement | null} */
  let owner = null;
  let timer = 0;

  function hide() {
    clearTimeout(timer);
    if (tooltip.matches(':popover-open')) tooltip.hidePopover();
  }

  /** @param {EventTarget | null} target */
  function aim(target) {
    const next = target instanceof Element ? target.closest('[data-help]') : null;
    if (next === owner) return;
    hide();
    owner = next instanceof HTMLElement || next instanceof SVGElement ? next : null;
    if (owner) timer = setTimeout(show, delay);
  }

  function show() {
    if (!owner?.dataset.help || !isShowing(owner)) return;
    tooltip.textContent = owner.dataset.help;
    tooltip.style.left = tooltip.style.top = '0';
    tooltip.showPopover();
    const { left, top } = position(owner, tooltip.offsetWidth, tooltip.offsetHeight);
    tooltip.style.left = `${Math.max(gap, Math.min(left, innerWidth - tooltip.offsetWidth - gap))}px`;
    tooltip.style.top = `${Math.max(gap, Math.min(top, innerHeight - tooltip.offsetHeight - gap))}px`;
  }

  addEventListener('pointerover', (event) => event.buttons === 0 && event.pointerType !== 'touch' && aim(event.target));
  addEventListener('focusin', ({ target }) => target instanceof Element && target.matches(':focus-visible') && aim(target));
  addEventListener('focusout', () => aim(null));
  addEventListener('click', (event) => {
    // A finger cannot hover, so tapping a label or a column's title asks for its help.
    const touched = event instanceof PointerEvent && event.pointerType === 'touch';
    if (touched && event.target instanceof Element && event.target.closest('label, th')) aim(event.target);
  });
  addEventListener('keydown', (event) => event.key === 'Tab' || hide());
  addEventListener('pointerdown', hide);
  addEventListener('wheel', hide, { passive: true });
  document.documentElement.addEventListener('pointerleave', (event) => event.pointerType === 'touch' || aim(null));
}

/**
 * Help for the side panel goes beside it, where it covers no other setting.
 * @param {Element} owner
 * @param {number} width
 * @param {number} height
 */
function position(owner, width, height) {
  const box = owner.getBoundingClientRect();
  const panel = owner.closest('#panel')?.getBoundingClientRect();
  if (panel && panel.left > width + 2 * gap) return { left: panel.left - width - gap, top: box.top };
  const fitsBelow = box.bottom + gap + height < innerHeight - gap && !owner.closest('#transport, #strip');
  return { left: box.left + (box.width - width) / 2, top: fitsBelow ? box.bottom + gap : box.top - gap - height };
}
