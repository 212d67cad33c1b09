// The page's end of the websocket: the latest of everything that the server has said.
import { Hindsight } from './hindsight.js';
import { openSocket } from './http.js';
import { Motion } from './motion.js';
import { Subscription } from './subscription.js';
import { Table } from './table.js';
import { Parts, decode } from './wire.js';

/** @import {Config, Detail, Frame, Refusal, Rows, Status} from './types.js' */
/** @import {Needs} from './subscription.js' */
/** @typedef {'config' | 'status' | 'scene' | 'frame' | 'detail' | 'rows' | 'hello' | 'connection' | 'error'} Topic */

const firstRetry = 250; // ms
const slowestRetry = 4000;

/** @type {Refusal} */
const offline = { code: 'offline', path: '', message: 'the server is not connected; try again when it is back' };

export class Session {
  /** @type {Config | null} */
  config = null;
  /** @type {Status | null} */
  status = null;
  /** @type {Frame | null} */
  frame = null;
  /** @type {Detail | null} */
  detail = null;
  recent = new Table();
  overview = new Table();
  /** By filter, for those that smooth. @type {Hindsight[]} */
  hindsight = [];
  control = false;
  run = '';
  token = '';
  /** @type {'connecting' | 'open' | 'reconnecting'} */
  connection = 'connecting';

  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Map<Topic, Set<(message: any) => void>>} */
  #listeners = new Map();
  /** @type {Map<number, {resolve: () => void, reject: (refusal: Refusal) => void}>} */
  #unanswered = new Map();
  #lastId = 0;
  #retry = firstRetry;
  #motion = new Motion(this);
  #subscription = new Subscription((needs) => this.send({ type: 'subscribe', needs }));
  #parts = { frame: new Parts(), detail: new Parts() };
  #newRun = false;
  #serverEpoch = NaN;

  constructor() {
    // A page kept for the Back button would keep its socket too, and its run would play to no one.
    addEventListener('pagehide', () => this.#socket?.close());
  }

  /** Opens the socket, and opens it again whenever it closes. */
  connect() {
    const socket = (this.#socket = openSocket());
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => {
      this.#subscription.renew();
      this.#setConnection('open');
    };
    socket.onmessage = ({ data }) => this.#receive(typeof data === 'string' ? JSON.parse(data) : decode(data));
    socket.onclose = () => {
      for (const { reject } of this.#unanswered.values()) reject(offline);
      this.#unanswered.clear();
      this.#setConnection('reconnecting');
      // The random part keeps a whole class from coming back in the same instant.
      setTimeout(() => this.connect(), this.#retry * (0.5 + Math.random() / 2));
      this.#retry = Math.min(1.5 * this.#retry, slowestRetry);
    };
  }

  /**
   * Listens until the returned function is called.
   * @param {Topic} topic
   * @param {(message: any) => void} listener
   */
  on(topic, listener) {
    const listeners = this.#listeners.get(topic) ?? new Set();
    this.#listeners.set(topic, listeners.add(listener));
    return () => void listeners.delete(listener);
  }

  /**
   * @param {{type: string} & Record<string, unknown>} message
   * @returns {Promise<void>} Rejects with a Refusal.
   */
  send(message) {
    return new Promise((resolve, reject) => {
      if (this.#socket?.readyState !== WebSocket.OPEN) return reject(offline);
      const id = ++this.#lastId;
      this.#unanswered.set(id, { resolve, reject });
      this.#socket.send(JSON.stringify({ ...message, id }));
    });
  }

  /**
   * Asks for arrays of the frame or the detail, or for columns of a table, until the claim is released.
   * @param {Needs} [needs]
   */
  need(needs = {}) {
    return this.#subscription.claim().set(needs);
  }

  /**
   * The frame to draw now, between the last two. At rest it is `frame` itself,
   * so a view can compare by identity and skip its work.
   * @param {number} now As from performance.now().
   */
  pose(now) {
    return this.#motion.pose(now);
  }

  /** @param {any} message */
  #receive(message) {
    switch (message.type) {
      case 'ok':
      case 'error':
        return this.#answer(message);
      case 'hello':
        this.#newRun ||= message.run !== this.run;
        this.run = message.run;
        this.control = Boolean(message.control);
        this.token = message.token ?? '';
        this.#retry = firstRetry;
        // The server starts afresh with whoever joins.
        this.#parts.frame.clear();
        this.#parts.detail.clear();
        break;
      case 'config':
        this.#configure(message);
        break;
      case 'status':
        this.status = message;
        break;
      case 'scene':
        break;
      case 'update':
        if (!this.#newRun && message.epoch === this.#serverEpoch) this.#update(message);
        return;
      default:
        return;
    }
    this.#emit(message.type, message);
  }

  /** @param {Config} config */
  #configure(config) {
    const restarted = this.#newRun || config.epoch !== this.#serverEpoch;
    this.#newRun = false;
    this.#serverEpoch = config.epoch;
    // Two runs can have the same epoch, so the page counts its own.
    config.epoch = (this.config?.epoch ?? 0) + Number(restarted);
    if (restarted) {
      this.frame = this.detail = null;
      this.#parts.frame.clear();
      this.#parts.detail.clear();
      this.#motion.clear();
      this.recent.reset();
      this.overview.reset();
      this.hindsight = [];
    }
    // An empty list may arrive as null.
    config.true_params ??= [];
    config.tracked ??= [];
    config.focus ??= [];
    config.filters ??= [];
    config.marks ??= [];
    config.unsuitable ??= {};
    config.experiment.filters ??= [];
    config.current.filters ??= [];
    // A table's text is sent only once.
    const data = config.same_table ? this.config?.experiment.observations.data : config.experiment.observations.data;
    if (data) config.experiment.observations.data = config.current.observations.data = data;
    this.config = config;
  }

  /** @param {{rows?: Record<string, Rows>, frame?: object, detail?: object}} update */
  #update({ rows, frame, detail }) {
    const { epoch, filters } = /** @type {Config} */ (this.config);
    for (const [name, added] of Object.entries(rows ?? {})) this.#table(name).add(added);
    if (detail) this.detail = this.#parts.detail.assemble(detail, { epoch, filters: filters.map(() => ({})) });
    if (frame) {
      const whole = this.#parts.frame.assemble(frame, { epoch, filters: filters.map(() => ({ scores: {} })) });
      this.frame = whole;
      this.#motion.aim(whole, performance.now(), this.status?.state === 'running');
    }
    if (rows) this.#emit('rows', rows);
    if (frame) this.#emit('frame', this.frame);
    if (detail) this.#emit('detail', this.detail);
  }

  /** @param {string} name A smoother's table has the filter's number after a dot. */
  #table(name) {
    if (name === 'recent' || name === 'overview') return this[name];
    const [kind, filter] = name.split('.');
    const hindsight = (this.hindsight[Number(filter)] ??= new Hindsight(Number(filter)));
    return hindsight[/** @type {'smoothed' | 'smoothed_overview' | 'pending'} */ (kind)];
  }

  /** @param {{type: string, id: number} & Refusal} message */
  #answer({ type, id, code, path, message }) {
    const asker = this.#unanswered.get(id);
    this.#unanswered.delete(id);
    if (type === 'ok') asker?.resolve();
    else if (asker) asker.reject({ code, path: path ?? '', message });
    else this.#emit('error', { code, path, message });
  }

  /** @param {Session['connection']} connection */
  #setConnection(connection) {
    this.connection = connection;
    this.#emit('connection', connection);
  }

  /**
   * @param {Topic} topic
   * @param {unknown} message
   */
  #emit(topic, message) {
    for (const listener of [...(this.#listeners.get(topic) ?? [])]) {
      try {
        listener(message);
      } catch (error) {
        reportError(error); // one broken view must not starve the others
      }
    }
  }
}
