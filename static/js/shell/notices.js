// Words under the picture about what has gone wrong with a filter, or with the run.
import { byId, el, icon, iconButton, setText } from '../dom.js';
import { sentence } from '../format.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config, Frame, Status} from '../types.js' */
/** @typedef {{headline: string, message: string, advice: string, filter: number, until: number}} Notice */

// A filter on the edge recovers and relapses; its notice stays long enough to be read.
const lingering = 5000; // ms

const ailments = { diverged: 'has diverged', collapsed: 'has collapsed', failed: 'is out of the run' };

/** @param {Dashboard} app */
export function mountNotices(app) {
  const { session } = app;
  /** In the order of showing. @type {Map<string, Notice>} */
  const notices = new Map();
  /** @type {Set<string>} */
  const dismissed = new Set();
  let showing = '';
  let epoch = NaN;

  const [headline, words] = [el('strong'), el('span')];
  const next = el('button', { type: 'button', class: 'button small', help: 'Show the next notice.', onclick() {
    const notice = notices.get(showing);
    if (notice && notices.delete(showing)) notices.set(showing, notice);
  } });
  const dismiss = iconButton('close', 'Dismiss', 'Hide this notice for the rest of the run.', () => dismissed.add(showing));
  const band = el('div', { class: 'notice', hidden: true }, icon('alert'), el('p', null, headline, ' ', words), next, dismiss);
  const partial = el('p', { id: 'partial-plots', class: 'help', hidden: true });
  byId('notices').append(partial, band);

  session.on('config', (/** @type {Config} */ config) => {
    if (config.epoch === epoch) return;
    epoch = config.epoch;
    notices.clear();
    dismissed.clear();
  });

  session.on('status', (/** @type {Status} */ { state, message }) => {
    if (state === 'failed') notices.set('run', { headline: 'The run has stopped.', message: sentence(message), advice: '', filter: -1, until: Infinity });
    else notices.delete('run');
  });

  // A twin's plots scroll as it plays, but a table's are taken to show all of it.
  function notePartialPlots() {
    const { config, recent } = session;
    partial.hidden = Boolean(config?.has_truth) || recent.length === 0 || recent.step(0) === 0;
    if (partial.hidden) return;
    setText(partial, `Only part of your data is plotted, at most ${recent.capacity.toLocaleString('en-GB')} steps. Go back on the timeline to see earlier ones, or download the estimates as CSV from File.`);
  }
  for (const topic of /** @type {const} */ (['config', 'rows'])) session.on(topic, notePartialPlots);

  session.on('frame', (/** @type {Frame} */ frame) => frame.filters.forEach(({ health }, filter) => {
    for (const [state, verdict] of Object.entries(ailments)) {
      const key = `${filter}-${state}`;
      const old = notices.get(key);
      if (health.state === state) {
        const advice = sentence(health.advice);
        // The figures in a message change with every frame, and text that flickers cannot be read.
        const message = old?.advice === advice ? old.message : sentence(health.message);
        notices.set(key, { headline: `${session.config?.filters[filter].label} ${verdict}.`, message, advice, filter, until: Infinity });
      } else if (health.state !== 'ok') {
        notices.delete(key);
      } else if (old) {
        old.until = Math.min(old.until, performance.now() + lingering);
      }
    }
  }));

  // One at a time leaves room for the picture; the scoreboard marks every ailing filter.
  app.ticker.add((now) => {
    for (const [key, { until }] of notices) if (until < now) notices.delete(key);
    const due = [...notices].filter(([key, { filter }]) => !dismissed.has(key) && app.isVisible(filter));
    const [key, notice] = due.find(([key]) => key === 'run') ?? due[0] ?? [];
    band.toggleAttribute('hidden', !notice);
    if (!key || !notice) return;
    showing = key;
    setText(headline, notice.headline);
    setText(words, `${notice.message} ${notice.advice}`);
    setText(next, `${due.length - 1} more`);
    next.toggleAttribute('hidden', due.length < 2 || key === 'run');
  });
}
