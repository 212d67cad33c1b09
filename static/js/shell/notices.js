// Words over the picture: what the present phase means, and what has gone wrong with a filter.
import { byId, el, icon, iconButton, syncChildren } from '../dom.js';
import { sentence } from '../format.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config, Frame, Status} from '../types.js' */

// A filter on the edge recovers and relapses; its notice stays long enough to be read.
const lingering = 5000; // ms

/** @type {Record<string, string>} */
const ailments = { diverged: 'has lost the truth', collapsed: 'has collapsed', failed: 'has failed' };

const phases = {
  forecast: 'Each filter runs the model forward. With no new information, its uncertainty is carried along by the dynamics.',
  observation: 'A noisy measurement arrives. The filters have not used it yet.',
  analysis: 'Each filter weighs its forecast against the measurement, moves towards it and grows more certain.',
};
const resampling = ' Particles near it multiply; the others die.';

/** @param {Dashboard} app */
export function mountNotices(app) {
  const { session } = app;
  /** @type {Map<string, {element: HTMLElement, until: number}>} */
  const notices = new Map();
  /** @type {Set<string>} */
  const dismissed = new Set();
  let epoch = NaN;

  /**
   * @param {string} key
   * @param {string} headline
   * @param {string} text
   */
  function raise(key, headline, text) {
    if (dismissed.has(key)) return;
    const element = notices.get(key)?.element ?? el('div', { class: 'notice', 'data-notice': key },
      icon('alert'),
      el('p', null, el('strong', null, headline), ' ', text),
      iconButton('close', 'Dismiss', 'Hide this notice for the rest of the run.', () => {
        dismissed.add(key);
        notices.delete(key);
      }));
    notices.set(key, { element, until: Infinity });
  }

  /** @param {string} key */
  function lower(key) {
    const notice = notices.get(key);
    if (notice) notice.until = Math.min(notice.until, performance.now() + lingering);
  }

  session.on('config', (/** @type {Config} */ config) => {
    if (config.epoch === epoch) return;
    epoch = config.epoch;
    notices.clear();
    dismissed.clear();
  });

  session.on('status', (/** @type {Status} */ { state, message }) => {
    if (state === 'failed') raise('run', 'The run has stopped.', sentence(message));
    else notices.delete('run');
  });

  session.on('frame', (/** @type {Frame} */ frame) => {
    frame.filters.forEach(({ health }, i) => {
      for (const [state, words] of Object.entries(ailments)) {
        const key = `${i}-${state}`;
        if (health.state === state) raise(key, `${session.config?.filters[i].label} ${words}.`, `${sentence(health.message)} ${sentence(health.advice)}`);
        else if (health.state === 'ok') lower(key);
        else notices.delete(key);
      }
    });
    showPhase(frame);
  });

  // One at a time keeps the picture visible; the scoreboard marks every ailing filter.
  app.ticker.add((now) => {
    for (const [key, { until }] of notices) if (until < now) notices.delete(key);
    syncChildren(byId('notices'), [(notices.get('run') ?? notices.values().next().value)?.element]);
  });
}

/** @param {Frame} frame */
function showPhase({ phase, filters }) {
  const caption = byId('phase-caption');
  if (caption.dataset.phase === (phase ?? '')) return;
  caption.dataset.phase = phase ?? '';
  caption.hidden = !phase;
  if (!phase) return;
  caption.replaceChildren(
    el('ol', null, Object.keys(phases).map((name) => el('li', { 'aria-current': name === phase && 'step' }, name))),
    el('p', null, phases[phase], filters.some((filter) => filter.before?.offspring) && resampling));
}
