import { byId, el, setHelp, setText } from '../dom.js';
import { snippetForm } from '../embed/snippet.js';
import { request } from '../http.js';
import { encodeLink } from '../link.js';
import { site } from '../published/site.js';
import { copyBox, showDialog } from './dialog.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Status} from '../types.js' */

const quietZone = 4; // modules of white that scanners need around a QR code

/** @param {Dashboard} app */
export function mountShare(app) {
  const { session } = app;
  const dialog = /** @type {HTMLDialogElement} */ (byId('share-dialog'));
  const audience = el('p', { class: 'help', role: 'status' });

  /**
   * Shows the code and the link large enough for the back of a hall.
   * @param {string} url
   * @param {string[]} qr
   */
  function project(url, qr) {
    const canvas = el('canvas', { role: 'img', 'aria-label': 'QR code of the viewers’ link' });
    drawQr(canvas, qr);
    dialog.close();
    showDialog('Watch this run', el('div', { class: 'poster' }, canvas, el('p', null, url), audience));
  }

  /** @returns {Promise<{url: string, embeddable: boolean}>} */
  async function offerToWatch() {
    const { url, qr, reachable, embeddable } = await (await request(`api/runs/${session.run}/share`)).json();
    app.driver.keepAcrossReload();
    drawQr(/** @type {HTMLCanvasElement} */ (byId('qr')), qr);
    const row = copyBox('Viewers’ link', url);
    row.append(el('button', { type: 'button', class: 'button', id: 'project-link', onclick: () => project(url, qr) }, 'Enlarge'));
    byId('watch-link').replaceChildren(row);
    byId('unreachable').hidden = reachable;
    return { url, embeddable };
  }

  async function open() {
    const [fragment, { url, embeddable }] = await Promise.all([
      encodeLink(app.experiment()),
      site ? { url: location.origin + location.pathname, embeddable: true } : offerToWatch(),
    ]);
    const link = fragment && new URL(fragment, url).href;
    byId('experiment-link').replaceChildren(link
      ? copyBox('Experiment link', link)
      : el('p', { class: 'warning' }, 'These data are too large for a link. Send the file from File, Download as YAML.'));
    byId('embedding').hidden = !link;
    byId('unembeddable').hidden = embeddable;
    if (link) byId('snippet').replaceChildren(...snippetForm(app, link));
    dialog.showModal();
  }

  byId('share').addEventListener('click', () => (session.run ? app.attempt(open()) : app.toast('There is no run to share yet.')));
  byId('fork').addEventListener('click', () => app.attempt(app.start(app.experiment(), { speed: session.status?.speed })));
  session.on('status', (/** @type {Status} */ { viewers = 0 }) => {
    const badge = byId('viewers');
    const others = viewers - 1;
    badge.hidden = others < 1;
    setText(badge, String(others));
    setText(audience, others < 1 ? 'No one is watching yet' : `${others} watching`);
    setHelp(badge, `${others} other ${others === 1 ? 'page is' : 'pages are'} showing this run.`);
  });
}

/**
 * One pixel a module; the style sheet enlarges it.
 * @param {HTMLCanvasElement} canvas
 * @param {string[]} rows
 */
function drawQr(canvas, rows) {
  canvas.width = canvas.height = rows.length + 2 * quietZone;
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  context.fillStyle = '#fff';
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.fillStyle = '#000';
  rows.forEach((row, y) => [...row].forEach((bit, x) => bit === '1' && context.fillRect(x + quietZone, y + quietZone, 1, 1)));
}
