// One sentence for a first visit: what the picture is, and where to learn more.
import { byId, el, iconButton } from '../dom.js';

/** @import {Dashboard} from '../app.js' */

const storageKey = 'filterscope.welcomed';
const firstLesson = 'butterfly-effect';

/** @param {Dashboard} app */
export function mountWelcome(app) {
  const { session, catalog } = app;
  if (wasDismissed()) return;
  const link = el('a', { href: `?lesson=${firstLesson}`, onclick(/** @type {Event} */ event) {
    event.preventDefault();
    dismiss();
    app.openLesson(firstLesson);
  } }, 'Start the first lesson');
  const band = el('div', { id: 'welcome', hidden: true },
    el('p', null, 'Each colour is a filter, chasing a hidden chaotic truth that it sees only through noisy observations. ', link),
    iconButton('close', 'Dismiss the introduction', 'Do not show this sentence again.', dismiss));
  byId('stage').prepend(band);
  // The sentence is about the first picture, and a class that watches has a teacher to explain it.
  session.on('config', () => (band.hidden = !session.control || session.config?.experiment.preset !== catalog.default));

  function dismiss() {
    band.remove();
    try {
      localStorage.setItem(storageKey, 'yes');
    } catch {
      // With storage blocked, it comes back at the next visit.
    }
  }
}

function wasDismissed() {
  try {
    return localStorage.getItem(storageKey) !== null;
  } catch {
    return false;
  }
}
