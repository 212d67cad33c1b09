import { byId, el, setHelp, setText } from '../dom.js';
import { request } from '../http.js';
import { encodeLink } from '../link.js';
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

  async function open() {
    const [fragment, response] = await Promise.all([encodeLink(app.experiment()), request(`api/runs/${session.run}/share`)]);
    const { url, qr, reachable } = await response.json();
    app.driver.keepAcrossReload();
    drawQr(/** @type {HTMLCanvasElement} */ (byId('qr')), qr);
    const row = copyBox('Viewers’ link', url);
    row.append(el('button', { type: 'button', class: 'button', id: 'project-link', onclick: () => project(url, qr) }, 'Enlarge'));
    byId('watch-link').replaceChildren(row);
    byId('unreachable').hidden = reachable;
    byId('experiment-link').replaceChildren(fragment
      ? copyBox('Experiment link', new URL(fragment, url).href)
      : el('p', { class: 'warning' }, 'These data are too large for a link. Send the file from File, Download as YAML.'));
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
