// Covers the picture when there is no run to show, and says why.
import { byId, el } from '../dom.js';
import { sentence } from '../format.js';

/** @import {Dashboard} from '../app.js' */

/**
 * @param {string} title
 * @param {string} text
 * @param {Element} [action]
 */
export function showCurtain(title, text, action) {
  const curtain = byId('curtain');
  curtain.replaceChildren(el('h2', null, title), el('p', null, text), action ?? '');
  curtain.hidden = false;
}

/** @param {Dashboard} app */
export function mountCurtain(app) {
  const { session, catalog } = app;

  /**
   * @param {string} text
   * @param {import('../types.js').Draft} experiment
   */
  const offer = (text, experiment) => el('button', { type: 'button', class: 'button primary', onclick: () => app.attempt(app.start(experiment)) }, text);

  app.driver.onObstacle = (obstacle) => {
    byId('curtain').hidden = true;
    if (obstacle?.kind === 'full') {
      showCurtain('The server is full', `${sentence(obstacle.message)} This page keeps trying.`);
    } else if (obstacle?.kind === 'ended') {
      showCurtain('This shared run has ended', 'Ask the presenter for a new link, or go on by yourself.',
        offer(session.config ? 'Run this experiment myself' : 'Start a run of my own', app.experiment()));
    } else if (obstacle) {
      showCurtain('This link cannot be opened', sentence(obstacle.message), offer('Open the first experiment', { preset: catalog.default }));
    }
  };

  session.on('connection', (state) => {
    if (state !== 'reconnecting') return;
    const afterRestart = session.control ? 'your run starts again from its beginning, with its kicks and changes' : 'a shared run needs a new link';
    showCurtain('Reconnecting…', `The server does not answer, and the page keeps trying. If the server has restarted, ${afterRestart}.`);
  });
}
