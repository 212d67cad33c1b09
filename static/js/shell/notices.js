// Words under the picture about what has gone wrong with a filter or the run, and the experiment's notes.
import { byId, el, icon, iconButton, setText } from '../dom.js';
import { sentence } from '../format.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config, Frame, Status} from '../types.js' */
/** @typedef {{headline: string, message: string, advice: string, output?: string, filter: number, until: number}} Notice */

// A filter on the edge recovers and relapses; its notice stays long enough to be read.
const lingering = 5000; // ms
// The figures in a message change with every frame, and text that flickers cannot be read.
const rewriting = 1000; // ms

const NOTE = 'note ';
const WARNING = 'warning ';
const aboutTheStep = /\bintegrator\b|\bshorter dt\b/;
const ailments = { diverged: 'has diverged', collapsed: 'has collapsed', failed: 'is out of the run' };

/** @param {Dashboard} app */
export function mountNotices(app) {
  const { session } = app;
  /** @type {Map<string, Notice>} */
  const notices = new Map();
  /** @type {Set<string>} */
  const dismissed = new Set();
  let showing = '';
  let epoch = NaN;
  let written = -Infinity;
  let chosen = '';

  const [headline, words] = [el('strong'), el('span')];
  const printed = el('samp', { tabindex: 0, hidden: true });
  const next = el('button', { type: 'button', class: 'button small', help: 'Show the next notice.', onclick() {
    const keys = due().map(([key]) => key);
    chosen = keys[(keys.indexOf(showing) + 1) % keys.length];
  } });
  const timeStep = el('button', { type: 'button', id: 'show-time-step', class: 'button small', help: 'Go to the integrator and the time step.', onclick() {
    const field = byId('tab-run').querySelector('[data-path="dt"]');
    if (field) app.reveal(field);
  } }, 'Time step…');
  const dismiss = iconButton('close', 'Dismiss', 'Hide this notice for the rest of the run.', () => dismissed.add(showing));
  const band = el('div', { class: 'notice', hidden: true }, icon('alert'), el('p', null, headline, ' ', words, printed), timeStep, next, dismiss);
  const partial = el('p', { id: 'partial-plots', class: 'help', hidden: true });
  byId('notices').append(partial, band);

  session.on('config', (/** @type {Config} */ config) => {
    if (config.epoch !== epoch) {
      notices.clear();
      [showing, chosen] = ['', ''];
      // A note that has been read stays dismissed while the settings are tuned, which restarts the run.
      for (const key of dismissed) if (!config.notes.includes(key.slice(NOTE.length))) dismissed.delete(key);
    }
    epoch = config.epoch;
    for (const key of notices.keys()) if (key.startsWith(NOTE) && !config.notes.includes(key.slice(NOTE.length))) notices.delete(key);
    for (const message of config.notes) notices.set(NOTE + message, { headline: 'Note.', message, advice: '', filter: -1, until: Infinity });
  });

  session.on('status', (/** @type {Status} */ { state, message }) => {
    // Any further lines are a program's own.
    const [cause, ...lines] = (message ?? '').split('\n');
    const output = lines.map((line) => line.replace(/^ {4}/, '')).join('\n');
    if (state === 'failed') notices.set('run', { headline: 'The run has stopped.', message: output ? sentence(cause).slice(0, -1) : sentence(cause), advice: '', output, filter: -1, until: Infinity });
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
    const label = session.config?.filters[filter].label;
    if (health.warning) notices.set(WARNING + filter, { headline: `A warning from “${label}”.`, message: sentence(health.warning), advice: '', filter, until: Infinity });
    else notices.delete(WARNING + filter);
    for (const [state, verdict] of Object.entries(ailments)) {
      const key = `${filter}-${state}`;
      const old = notices.get(key);
      if (health.state === state) {
        const headline = `The filter “${label}” ${verdict}.`;
        notices.set(key, { headline, message: sentence(health.message), advice: sentence(health.advice), filter, until: Infinity });
      } else if (health.state !== 'ok') {
        notices.delete(key);
      } else if (old) {
        old.until = Math.min(old.until, performance.now() + lingering);
      }
    }
  }));

  /** The run's own trouble comes first, then the filters' health and their warnings, then the notes. */
  function due() {
    const urgency = (/** @type {string} */ key) => Number(key === 'run') - Number(key.startsWith(WARNING)) - 2 * Number(key.startsWith(NOTE));
    return [...notices].filter(([key, { filter }]) => !dismissed.has(key) && app.isVisible(filter)).sort(([a], [b]) => urgency(b) - urgency(a));
  }

  // One at a time leaves room for the picture; the scoreboard marks every ailing filter.
  app.ticker.add((now) => {
    for (const [key, { until }] of notices) if (until < now) notices.delete(key);
    const waiting = due();
    const [key, notice] = waiting.find(([key]) => key === 'run' || key === chosen) ?? waiting[0] ?? [];
    band.toggleAttribute('hidden', !notice);
    if (!key || !notice) return;
    if (key !== showing || notice.headline !== headline.textContent || now - written > rewriting) {
      [showing, written] = [key, now];
      band.classList.toggle('mild', key.startsWith(NOTE) || key.startsWith(WARNING));
      setText(headline, notice.headline);
      setText(words, `${notice.message} ${notice.advice}`);
      showOutput(printed, notice.output ?? '');
      timeStep.hidden = !session.control || !aboutTheStep.test(words.textContent ?? '');
    }
    setText(next, `${waiting.length - 1} more`);
    next.toggleAttribute('hidden', waiting.length < 2 || key === 'run');
  });
}

/** Opens on the last line, where the error usually is. @param {HTMLElement} box @param {string} text */
function showOutput(box, text) {
  if (box.textContent === text) return;
  box.textContent = text;
  box.hidden = !text;
  box.scrollTop = box.scrollHeight;
}
