// Play, step, speed and the timeline.
import { byId, el, setText } from '../dom.js';
import { clockText, formatNumber } from '../format.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config, Status} from '../types.js' */

const speeds = [0.02, 0.05, 0.1, 0.25, 0.5, 1, 2, 4, 10, 30, 100];
const stateNames = { running: 'Running', paused: 'Paused', seeking: 'Seeking…', finished: 'Finished', failed: 'Stopped' };
const readoutInterval = 100; // ms; digits that change faster cannot be read

const speedMenu = /** @type {HTMLSelectElement} */ (byId('speed'));

/** @param {number} by How many places to move in the speed menu. */
export function nudgeSpeed(by) {
  if (speedMenu.matches(':disabled') || !speedMenu.options[speedMenu.selectedIndex + by]) return;
  speedMenu.selectedIndex += by;
  speedMenu.dispatchEvent(new Event('change'));
}

/** @param {Dashboard} app */
export function mountTransport(app) {
  const { session } = app;

  /** @param {Parameters<typeof session.send>[0]} message */
  const send = (message) => app.attempt(session.send(message));
  /** @param {object} [changes] */
  const restart = (changes) => app.attempt(app.start({ ...app.experiment(), ...changes }, app.driver.playback()));

  const actions = {
    play() {
      const state = session.status?.state;
      if (state === 'finished' || state === 'failed') restart();
      else send({ type: state === 'running' ? 'pause' : 'play' });
    },
    step: () => send({ type: 'step' }),
    phase: () => send({ type: 'phase' }),
    kick: () => send({ type: 'kick' }),
    restart: () => restart(),
    reseed: () => restart({ seed: app.experiment().seed + 1 }),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener('click', action);
  speedMenu.addEventListener('change', () => send({ type: 'speed', speed: Number(speedMenu.value) }));

  function showState() {
    const { status, config, control, connection } = session;
    const online = connection === 'open';
    const over = status?.state === 'finished' || status?.state === 'failed';
    const slowed = status?.state === 'running' && status.slowed;
    byId('playback').toggleAttribute('disabled', !online || !control || !config);
    byId('step').toggleAttribute('disabled', over);
    byId('phase').toggleAttribute('disabled', over || config?.current.observations.mode === 'none');
    byId('kick').toggleAttribute('disabled', over || !config?.has_truth);
    byId('watching').hidden = control || !config;
    byId('transport').dataset.state = !online ? 'offline' : slowed ? 'slowed' : status?.state;
    byId('play').setAttribute('aria-label', status?.state === 'running' ? 'Pause' : over ? 'Play again' : 'Play');
    setText(byId('state'), !online ? 'Offline' : slowed ? 'Slowed' : status ? stateNames[status.state] : '');
    byId('state').dataset.help = slowed ? 'This run cannot be computed at the chosen speed. The numbers are the same; they come later.' : '';
  }
  for (const topic of /** @type {const} */ (['hello', 'config', 'status', 'connection'])) session.on(topic, showState);
  session.on('status', (/** @type {Status} */ { speed }) => showSpeed(speed));
  showSpeed(1);
  mountTimeline(app);
}

/** @param {number} speed */
function showSpeed(speed) {
  if (![...speedMenu.options].some((option) => Number(option.value) === speed)) {
    const offered = [...new Set([...speeds, speed])].sort((a, b) => a - b);
    speedMenu.replaceChildren(...offered.map((value) => el('option', { value }, `${formatNumber(value)}×`)));
  }
  speedMenu.value = String(speed);
}

/** @param {Dashboard} app */
function mountTimeline(app) {
  const { session } = app;
  const slider = /** @type {HTMLInputElement} */ (byId('scrub'));
  let held = false;
  let seeking = false;
  let shownAt = -Infinity;

  const fill = () => slider.style.setProperty('--filled', (slider.valueAsNumber / Number(slider.max)).toFixed(3));

  // One seek is under way at a time; when it is answered, the next goes to where the thumb is by then.
  async function seek() {
    slider.valueAsNumber = Math.min(slider.valueAsNumber, session.frame?.reached ?? 0);
    fill();
    if (seeking) return;
    seeking = true;
    if (session.status?.state === 'running') await app.attempt(session.send({ type: 'pause' }));
    for (let step = -1; step !== slider.valueAsNumber;) {
      step = slider.valueAsNumber;
      await Promise.all([app.attempt(session.send({ type: 'seek', step })), new Promise((resolve) => setTimeout(resolve, readoutInterval))]);
    }
    seeking = false;
  }
  slider.addEventListener('input', seek);
  slider.addEventListener('pointerdown', () => (held = true));
  for (const type of ['pointerup', 'pointercancel']) addEventListener(type, () => (held = false));

  session.on('config', (/** @type {Config} */ config) => {
    byId('marks').replaceChildren(...config.marks.map(({ step, t, text }) => {
      const mark = el('span', { 'data-help': `${clockText(config, t)}: ${text}` });
      mark.style.setProperty('--step', String(step));
      return mark;
    }));
  });

  app.ticker.add((now) => {
    const { frame, config, status } = session;
    if (!frame || !config || now - shownAt < readoutInterval) return;
    shownAt = now;
    const time = clockText(config, frame.t);
    setText(byId('clock'), time);
    setText(byId('stage-clock'), time);
    if (held || seeking || status?.state === 'seeking') return;
    const planned = config.end_time === null || status?.state === 'finished' ? 0 : Math.round((config.end_time - config.start_time) / config.current.dt);
    const last = String(Math.max(1, frame.reached, planned, config.marks.at(-1)?.step ?? 0));
    if (slider.max === last && slider.valueAsNumber === frame.step && slider.ariaValueText === time) return;
    slider.max = last;
    slider.valueAsNumber = frame.step;
    slider.ariaValueText = time;
    byId('marks').style.setProperty('--steps', last);
    fill();
  });
}
