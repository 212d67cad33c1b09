// The ways into "Update by hand": the Lessons menu, and a link. The rest is fetched when it is opened.
import { menuGroup, menuItem } from '../shell/menu.js';

/** @import {App} from '../types.js' */

/** The key of the address's query that opens it. Its value is the link's format. */
export const linkKey = 'by-hand';

const offers = /** @type {const} */ ([
  { size: 1, title: 'One variable', help: 'Drag the members and the observation, and see each method’s update at once.' },
  { size: 2, title: 'Two variables', help: 'Observe one variable, and see how each method moves the other.' },
]);

const load = () => import('./index.js');

/** @param {App} app */
export function byHandMenu(app) {
  return menuGroup('Update by hand', offers.map(({ size, title, help }) =>
    menuItem({ name: `by-hand-${size}`, title, help }, () => app.attempt(load().then(({ open }) => open(app, size))))));
}

/** @param {App} app */
export function mountByHand(app) {
  function follow() {
    if (new URLSearchParams(location.search).has(linkKey)) app.attempt(load().then(({ openLink }) => openLink(app)));
  }
  addEventListener('popstate', follow);
  follow();
}
