// The presenter's page tells what it shows, and viewers' pages show the same until they look around.
import { byId, el, setText } from '../dom.js';
import { readScene, regions, showScene } from './scene.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Scene} from './scene.js' */

/** Scenes are compared this often, in ms, so that no control has to report its changes. */
const interval = 200;

/** @param {Dashboard} app */
export function mountFollow(app) {
  mountPresenter(app);
  mountViewer(app);
}

/** @param {Dashboard} app */
function mountPresenter(app) {
  const { session } = app;
  let told = '';
  session.on('hello', () => (told = ''));
  setInterval(() => {
    if (!session.control || (session.status?.viewers ?? 0) < 2) return;
    const scene = readScene(app);
    if (JSON.stringify(scene) === told) return;
    told = JSON.stringify(scene);
    session.send({ type: 'present', scene }).catch(({ code }) => code === 'limit' && (told = ''));
  }, interval);
}

/** @param {Dashboard} app */
function mountViewer(app) {
  const { session } = app;
  /** The run that was last watched. It stays on offer after a fork. */
  let watched = '';
  /** @type {Scene | null} */
  let scene = null;
  let following = true;
  /** True from a tap until it is known what it did. */
  let touched = false;
  /** @type {Set<string>} */
  const tried = new Set();

  const button = el('button', { type: 'button', id: 'follow', class: 'button primary small', hidden: true,
    help: 'Show what the presenter shows, and keep up with them.',
    onclick() {
      if (session.control) location.hash = `watch=${watched}`;
      setFollowing(true);
    } });
  byId('stage-png').before(button);

  /** @param {boolean} on */
  function setFollowing(on) {
    following = on;
    tried.clear();
    button.hidden = !watched || (following && !session.control);
    setText(button, session.control ? 'Rejoin presenter' : 'Follow presenter');
    setText(/** @type {HTMLElement} */ (byId('watching').firstElementChild), following ? 'You are following the presenter.' : 'You are looking around.');
    keepUp();
  }

  function keepUp() {
    if (scene && following && !touched && !session.control && session.frame) showScene(app, scene, tried);
  }

  session.on('hello', ({ run, control }) => {
    // A lost connection changes nothing; coming to a run, or back from a fork, means to follow it.
    const arrived = !control && run !== watched;
    if (arrived || control) scene = null;
    if (arrived) watched = run;
    if (control && run === watched) watched = '';
    setFollowing(following || arrived || control);
  });
  session.on('scene', (message) => {
    scene = message.scene;
    setFollowing(following);
  });
  session.on('config', () => tried.clear());
  setInterval(keepUp, interval);

  // Whatever the viewer does that changes the scene is looking around.
  for (const type of ['click', 'keydown']) {
    addEventListener(type, (event) => {
      if (!event.isTrusted || session.control || !following) return;
      const before = JSON.stringify(readScene(app));
      touched = true;
      setTimeout(() => {
        touched = false;
        if (JSON.stringify(readScene(app)) !== before) setFollowing(false);
      });
    }, { capture: true });
  }
  for (const region of regions) {
    byId(region).addEventListener('change', (event) => event.isTrusted && !session.control && setFollowing(false), { capture: true });
  }
}
