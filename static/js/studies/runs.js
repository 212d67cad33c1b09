// The runs behind one point, each of which can be opened live.
import { el } from '../dom.js';
import { formatScore, sentence } from '../format.js';
import { request } from '../http.js';
import { showDialog } from '../shell/dialog.js';

/** @import {App} from '../types.js' */
/** @import {Row, Score} from './types.js' */

/**
 * @param {App} app
 * @param {string} path The entry's address.
 * @param {string} title
 * @param {Score} score
 */
export async function showRuns(app, path, title, score) {
  /** @type {Row[]} */
  const rows = await (await request(path)).json();
  // A failed run ranks as the worst.
  const worst = score.key === 'log_likelihood' ? -Number.MAX_VALUE : Number.MAX_VALUE;
  const ranked = rows.toSorted((a, b) => (a.scores?.[score.key] ?? worst) - (b.scores?.[score.key] ?? worst));
  const middle = ranked[Math.floor((rows.length - 1) / 2)];
  const refusal = el('p', { class: 'refusal', role: 'alert' });

  /** @param {Row} row */
  async function open({ seed }) {
    try {
      await app.start(await (await request(`${path}/seeds/${seed}`)).json());
      refusal.closest('dialog')?.close();
      app.showPage('live');
      app.toast(`This is the study’s run with seed ${seed}. Its scores reach the study’s when it ends.`);
    } catch (error) {
      refusal.textContent = sentence(/** @type {Error} */ (error).message);
    }
  }

  /** @param {Row} row */
  const tags = (row) => [
    row === middle && rows.length > 2 && el('span', { class: 'tag' }, rows.length % 2 ? 'median' : 'next to the median'),
    (row.diverged || row.collapsed || row.status !== 'ok') && el('span', { class: 'tag ailing', help: row.failure && sentence(row.failure) }, row.diverged ? 'diverged' : row.collapsed ? 'collapsed' : 'failed'),
  ];
  showDialog(title,
    el('table', { class: 'study-runs' },
      el('thead', null, el('tr', null, el('th', null, 'Seed'), el('th', { colspan: 3 }, score.label))),
      el('tbody', null, rows.map((row) => el('tr', null,
        el('th', { scope: 'row' }, row.seed), el('td', null, formatScore(row.scores?.[score.key])), el('td', null, tags(row)),
        el('td', null, el('button', {
          type: 'button', class: row === middle ? 'button small primary' : 'button small', autofocus: row === middle,
          'data-seed': row.seed, 'aria-label': `Open live: seed ${row.seed}`, onclick: () => open(row),
        }, 'Open live')))))),
    refusal);
}
