// Says what each phase of a cycle means while the user steps through them, and moves between them.
import { byId, el, setText } from '../dom.js';
import { formatScore } from '../format.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config, Frame, Session} from '../types.js' */
/** @typedef {NonNullable<Frame['phase']>} Phase */

/** @type {Phase[]} */
const phases = ['forecast', 'observation', 'analysis'];

/** @param {Dashboard} app */
export function mountPhases(app) {
  const { session } = app;
  const caption = byId('phase-caption');
  const [words, figures] = [el('span', { class: 'phase-words' }), el('span', { class: 'phase-figures' })];
  let moving = false;
  const pills = phases.map((phase) => el('button', { type: 'button', 'data-phase': phase, help: `Go to the ${phase} of this cycle.`, async onclick() {
    if (moving) return;
    moving = true;
    await app.attempt(moveWithinCycle(session, phase));
    moving = false;
    show();
  } }, phase));
  caption.append(el('div', { role: 'group', 'aria-label': 'Phases' }, pills), el('p', null, figures, ' ', words));

  function show() {
    const { config, frame, control } = session;
    // Going back passes through the step before, which has no phase.
    if (!frame?.phase && moving) return;
    caption.toggleAttribute('hidden', !frame?.phase);
    if (!config || !frame?.phase) return;
    pills.forEach((pill, i) => {
      pill.disabled = !control;
      if (phases[i] === frame.phase) pill.setAttribute('aria-current', 'step');
      else pill.removeAttribute('aria-current');
    });
    setText(words, explain(config, frame));
    setText(figures, costsOf(config, frame) || figuresOf(config, frame));
  }
  session.on('frame', show);
}

/** @param {Config} config @param {Frame} frame */
function explain(config, { phase, filters }) {
  if (phase === 'forecast') return 'Each filter runs the model forward, and the dynamics carry its uncertainty along.';
  if (phase === 'observation') return 'A noisy measurement arrives. The filters have not used it yet.';
  const updating = config.filters.filter(({ method }) => method !== 'free');
  const weighing = updating.filter(({ particles }) => particles).length;
  const resampled = filters.some((filter) => filter.before?.offspring);
  const fate = resampled ? 'those near it multiply, and the others die' : 'those near it gain weight';
  if (updating.length === 0) return 'No filter here uses the measurement, so nothing changes.';
  if (updating.every(({ iterates }) => iterates)) return 'Each iteration moves the start of the window, so that the trajectory ends nearer the measurement.';
  if (weighing === updating.length) return `No particle moves towards the measurement: ${fate}.`;
  if (weighing > 0) return `Kalman-type filters move towards the measurement. Particles do not: ${fate}.`;
  return `${updating.length < config.filters.length ? 'Each filter but a free run' : 'Each filter'} weighs its forecast against the measurement, and moves towards it.`;
}

/** How far the first method that iterates has lowered its cost. @param {Config} config @param {Frame} frame */
function costsOf(config, { phase, filters }) {
  const index = filters.findIndex(({ descent }) => descent);
  const costs = filters[index]?.descent?.costs ?? [];
  if (phase !== 'analysis' || costs.length < 2) return '';
  const iterations = `${costs.length - 1}\u00a0iteration${costs.length > 2 ? 's' : ''}`;
  return `${config.filters[index].label}: cost ${formatScore(costs[0])}\u00a0→\u00a0${formatScore(costs[costs.length - 1])} in ${iterations}.`;
}

/**
 * With one variable and one filter, the whole update is three pairs of numbers.
 * @param {Config} config
 * @param {Frame} frame
 */
function figuresOf({ layout }, { phase, step, observation, filters }) {
  if (layout.size !== 1) return '';
  const [only] = filters.length === 1 ? filters : [];
  const forecast = only?.before ?? only;
  const read = phase !== 'forecast' && observation?.step === step && observation.value.length === 1;
  /** @param {string} name @param {ArrayLike<number>} [mean] @param {ArrayLike<number>} [sd] */
  const pair = (name, mean, sd) => (mean && sd ? [`${name}\u00a0${formatScore(mean[0])}\u00a0±\u00a0${formatScore(sd[0])}`] : []);
  return [
    ...pair('Forecast', forecast?.mean, forecast?.sd),
    ...(read ? pair('Reading', observation.value, observation.sd) : []),
    ...(phase === 'analysis' ? pair('Analysis', only?.mean, only?.sd) : []),
  ].join(' · ');
}

/**
 * An earlier phase is reached by replaying the cycle's last step, which gives the same numbers.
 * @param {Session} session
 * @param {Phase} phase
 */
async function moveWithinCycle(session, phase) {
  const { frame } = session;
  if (!frame?.phase) return;
  if (phases.indexOf(phase) < phases.indexOf(frame.phase)) {
    await sendUntil(session, { type: 'seek', step: frame.step - 1 }, (shown) => !shown.phase && shown.step === frame.step - 1);
    await advancePhases(session, undefined, phase);
  } else {
    await advancePhases(session, frame.phase, phase);
  }
}

/**
 * Steps on through the phases, showing each.
 * @param {Session} session
 * @param {string | undefined} from Anything but a phase is the start of a cycle.
 * @param {string | undefined} to
 */
export async function advancePhases(session, from, to) {
  const place = (/** @type {string | undefined} */ name) => phases.findIndex((phase) => phase === name);
  for (const phase of phases.slice(place(from) + 1, place(to) + 1)) await sendUntil(session, { type: 'phase' }, (frame) => frame.phase === phase);
}

/**
 * Resolves when the message's effect is on screen, or when it no longer can be.
 * @param {Session} session
 * @param {Parameters<Session['send']>[0]} message
 * @param {(frame: Frame) => boolean} isWanted
 */
async function sendUntil(session, message, isWanted) {
  const epoch = session.config?.epoch;
  /** @type {(() => void)[]} */
  let stops = [];
  const shown = new Promise((finish) => {
    stops = [
      session.on('frame', (frame) => isWanted(frame) && finish(null)),
      session.on('status', ({ state }) => ['finished', 'failed'].includes(state) && finish(null)),
      session.on('connection', finish),
      session.on('config', (config) => config.epoch !== epoch && finish(null)),
    ];
  });
  try {
    await session.send(message);
    await shown;
  } finally {
    for (const stop of stops) stop();
  }
}
