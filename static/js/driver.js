// Decides which run the page shows: follows the address, keeps the address
// current, and finds the run again after a lost connection.
import { embed } from './embed/address.js';
import { decodeLink, encodeLink } from './link.js';
import { setPaths } from './paths.js';

/** @import {Draft, Experiment, Refusal, Session, StartOptions} from './types.js' */
/** @typedef {{paused?: boolean, speed?: number}} Playback */
/** @typedef {{kind: 'link' | 'full' | 'ended', message: string}} Obstacle */

const addressInterval = 400; // ms; Safari refuses more than 100 changes in 30 s
const fullRetry = 5000;
const sharedKey = 'filterscope.shared';

export class Driver {
  /** Told why there is no run to show, and null once there is one. @type {(obstacle: Obstacle | null) => void} */
  onObstacle = () => {};
  /** Told when a restart drops the recorded events, and whether Back restores them. @type {(restorable: boolean) => void} */
  onEventsCleared = () => {};

  #session;
  #fallback;
  /** Starts and edits take turns, so that each builds on the one before. */
  #queue = Promise.resolve();
  #retryTimer = 0;
  #addressTimer = 0;
  #addressedAt = -Infinity;
  /** The fragment that was last followed or written. */
  #fragment = location.hash;
  #newEntry = false;
  /** True until it is known whether the run that is starting needs a new entry in the history. */
  #starting = false;
  /** True while the address names something that is not running yet, and so must be left alone. */
  #arriving = true;

  /**
   * @param {Session} session
   * @param {Draft} fallback What an address without an experiment opens.
   */
  constructor(session, fallback) {
    this.#session = session;
    this.#fallback = fallback;
    session.on('connection', (state) => state === 'open' && this.#resume());
    session.on('config', () => this.#scheduleAddress());
    session.on('error', (/** @type {Refusal} */ refusal) => refusal.code === 'gone' && this.#resume());
    // Chromium sends no hashchange if the query changes too, as it does on leaving a lesson.
    addEventListener('popstate', () => {
      if (location.hash === this.#fragment) return;
      this.#fragment = location.hash;
      this.#arriving = true;
      if (session.connection === 'open') this.#resume();
    });
  }

  /**
   * Resolves once the new run's config has arrived.
   * @param {Draft} experiment
   * @param {StartOptions} [options]
   */
  start(experiment, { sameEntry, ...playback } = {}) {
    return this.#inTurn(async () => {
      await (sameEntry || this.#arriving ? this.#start(experiment, playback) : this.#startUndoably(experiment, playback));
      this.#arrived();
    });
  }

  /**
   * Restarts with the settings now in force, changed, and no events.
   * @param {(experiment: Experiment) => void} change
   */
  edit(change) {
    return this.#inTurn(() => {
      const { config } = this.#session;
      if (!config) throw { message: 'no experiment is running yet' };
      const experiment = structuredClone(config.current);
      delete experiment.events;
      change(experiment);
      return this.#startUndoably(experiment, this.playback());
    });
  }

  /**
   * Changes live settings. Before the first step and after the last there is no
   * run to mark, so it restarts with them.
   * @param {Record<string, unknown>} changes
   */
  set(changes) {
    const { frame, status, control } = this.#session;
    const over = status?.state === 'finished' || status?.state === 'failed';
    if (control && (over || (frame?.reached === 0 && status?.state === 'paused'))) return this.edit((experiment) => setPaths(experiment, changes));
    return this.#inTurn(() => this.#session.send({ type: 'set', changes }));
  }

  /** How the run is playing now, for a restart to carry on with. */
  playback() {
    const { status } = this.#session;
    return { paused: status?.state === 'paused', speed: status?.speed };
  }

  /** Makes a reload take this run up again, and not leave its viewers behind. */
  keepAcrossReload() {
    const { run, token, control } = this.#session;
    if (!control) return;
    try {
      sessionStorage.setItem(sharedKey, JSON.stringify({ run, token, fragment: location.hash }));
    } catch {
      // With storage blocked, a reload starts the experiment afresh.
    }
  }

  /** @returns {{run: string, token: string, fragment: string} | null} */
  #kept() {
    try {
      return JSON.parse(sessionStorage.getItem(sharedKey) ?? 'null');
    } catch {
      return null;
    }
  }

  /** @param {() => Promise<void>} action */
  #inTurn(action) {
    const done = this.#queue.then(action);
    this.#queue = done.catch(() => {});
    return done;
  }

  /**
   * @param {Draft} experiment
   * @param {Playback} playback
   */
  async #start(experiment, playback) {
    const session = this.#session;
    const before = session.config;
    await session.send({ type: 'start', experiment, ...playback });
    if (session.config?.epoch === before?.epoch) {
      await new Promise((resolve) => {
        const finish = () => resolve(stops.forEach((stop) => stop()));
        const stops = [session.on('connection', finish), session.on('config', ({ epoch }) => epoch !== before?.epoch && finish())];
      });
    }
  }

  /**
   * Starts so that the Back button returns to the previous preset, shared run or recorded events.
   * @param {Draft} experiment
   * @param {Playback} playback
   */
  async #startUndoably(experiment, playback) {
    const before = this.#session.config?.experiment;
    const clearing = this.#session.control && Boolean(before?.events?.length) && !experiment.events?.length;
    if (clearing) await this.#writeAddress(); // it may lack the latest event
    this.#starting = true;
    try {
      await this.#start(experiment, playback);
    } finally {
      this.#starting = false;
      this.#scheduleAddress();
    }
    const preset = this.#session.config?.experiment.preset;
    this.#newEntry ||= clearing || preset !== before?.preset || location.hash.startsWith('#watch=');
    // No one expects events to follow them to another preset.
    if (clearing && (!preset || preset === before?.preset)) this.onEventsCleared(location.hash !== '' && !embed);
  }

  #arrived() {
    this.#arriving = false;
    clearTimeout(this.#retryTimer);
    this.onObstacle(null);
    this.#scheduleAddress();
  }

  #resume() {
    clearTimeout(this.#retryTimer);
    this.#inTurn(() => (this.#arriving ? this.#followAddress() : this.#rejoin())).then(
      () => this.#arrived(),
      (/** @type {Refusal} */ { code, path, message }) => {
        if (code === 'offline') return; // the next connection tries again
        if (code === 'full') this.#retryTimer = setTimeout(() => this.#resume(), fullRetry);
        const kind = code === 'full' ? 'full' : code === 'gone' ? 'ended' : 'link';
        this.onObstacle({ kind, message: path ? `${path}: ${message}` : message });
      });
  }

  async #followAddress() {
    const { watch, experiment } = await decodeLink(location.hash);
    const session = this.#session;
    const kept = this.#kept();
    if (watch !== undefined) {
      // A presenter who follows their own viewers' link stays the presenter.
      const own = session.control && session.run === watch ? session : kept;
      if (own?.run === watch && (await this.#join(own))) return;
      return session.send({ type: 'join', run: watch });
    }
    if (!session.control && kept?.fragment === location.hash && (await this.#join(kept))) return;
    return this.#start(experiment ?? this.#fallback, embed?.playback ?? {});
  }

  async #rejoin() {
    const { run, token, control, config } = this.#session;
    // A class is not forked wholesale when its run is gone: each viewer is asked.
    if (!control) return this.#session.send({ type: 'join', run });
    if (await this.#join({ run, token })) return;
    return this.#start(config?.experiment ?? this.#fallback, this.playback());
  }

  /**
   * @param {{run: string, token: string}} credentials
   * @returns {Promise<boolean>} False if the server no longer has the run.
   */
  async #join({ run, token }) {
    try {
      await this.#session.send({ type: 'join', run, token });
      return true;
    } catch (error) {
      if (/** @type {Refusal} */ (error).code === 'offline') throw error;
      return false;
    }
  }

  #scheduleAddress() {
    clearTimeout(this.#addressTimer);
    this.#addressTimer = setTimeout(() => this.#writeAddress(), this.#addressedAt + addressInterval - performance.now());
  }

  async #writeAddress() {
    const { config, control, run } = this.#session;
    // A frame shares its history with the page around it, and a reload should bring back what its author chose.
    if (!config || !control || this.#arriving || embed) return;
    this.#addressedAt = performance.now();
    const fragment = await encodeLink(config.experiment);
    if (config !== this.#session.config || this.#arriving || this.#starting) return;
    const address = location.pathname + location.search + (fragment ?? '');
    if (this.#newEntry) history.pushState(null, '', address);
    else history.replaceState(null, '', address);
    this.#fragment = location.hash;
    this.#newEntry = false;
    if (fragment === null || this.#kept()?.run === run) this.keepAcrossReload();
  }
}
