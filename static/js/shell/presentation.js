import { byId } from '../dom.js';
import { refreshTheme } from '../theme.js';

/** @import {Dashboard} from '../app.js' */

const stillness = 2500; // ms without a pointer movement before the controls fade again
const root = document.documentElement;

export function isPresenting() {
  return root.hasAttribute('data-presenting');
}

/** @param {Dashboard} app */
export function mountPresentation(app) {
  /** @param {boolean} on */
  function present(on) {
    root.toggleAttribute('data-presenting', on);
    app.showPage('live');
    refreshTheme();
    if (on) app.toast('Space plays and pauses. N steps through a cycle. Esc leaves.');
    else byId('present').focus();
  }
  byId('present').addEventListener('click', () => present(!isPresenting()));
  byId('leave-presentation').addEventListener('click', () => present(false));

  let timer = 0;
  function stir() {
    if (!isPresenting()) return;
    root.toggleAttribute('data-stirred', true);
    clearTimeout(timer);
    timer = setTimeout(() => root.removeAttribute('data-stirred'), stillness);
  }
  addEventListener('pointermove', stir);
  addEventListener('pointerdown', stir);
}
