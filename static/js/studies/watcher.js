// Starts a study on the server and follows it, also across a reload.
import { request } from '../http.js';

/** @import {Refusal} from '../types.js' */
/** @import {Order, Study} from './types.js' */

const pollInterval = 500; // ms
const storageKey = 'filterscope.study';

/**
 * @param {Order} order
 * @returns {Promise<Study>}
 */
async function place({ query = '', body = {} }) {
  return (await request(`api/studies${query}`, body)).json();
}

export class Watcher {
  /** @type {Study | null} */
  study = null;
  /** @type {Order | null} */
  order = null;
  /** Why the study on show is not being updated, if it is not. */
  trouble = '';

  #onChange;
  #timer = 0;
  #stopping = false;
  /** Counts requests, so that a late answer cannot replace a newer one. */
  #turn = 0;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /**
   * Rejects with a Refusal, and then leaves the study on show alone.
   * @param {Order} order
   */
  async start(order) {
    const study = await place(order);
    // This frees the server of the study left behind. Any other page that shows it takes it up again.
    if (this.study?.state === 'running' && this.study.id !== study.id) request(`api/studies/${this.study.id}/stop`, {}).catch(() => {});
    this.order = order;
    this.#turn++;
    this.#show(study);
    try {
      sessionStorage.setItem(storageKey, JSON.stringify({ id: study.id, order }));
    } catch {
      // With storage blocked or full, a reload forgets the study.
    }
  }

  async stop() {
    this.#stopping = true;
    try {
      const study = await (await request(`api/studies/${this.study?.id}/stop`, {})).json();
      this.#turn++;
      this.#show(study);
    } finally {
      this.#stopping = false;
    }
  }

  /** Picks up the study that this tab showed before a reload. */
  restore() {
    try {
      const { id, order } = JSON.parse(sessionStorage.getItem(storageKey) ?? '');
      this.order = order;
      this.#poll(id);
    } catch {
      // There was none.
    }
  }

  /** @param {string} id */
  async #poll(id) {
    const turn = ++this.#turn;
    try {
      let study = await (await request(`api/studies/${id}`)).json();
      // Equal studies share one job, so someone else may have stopped or left this one.
      const interrupted = study.state === 'stopped' && this.study?.state === 'running' && !this.#stopping;
      if (interrupted && this.order && turn === this.#turn) study = await place(this.order);
      if (turn === this.#turn) this.#show(study);
    } catch (error) {
      if (turn !== this.#turn || !this.study) return;
      const refusal = /** @type {Refusal} */ (error);
      if (refusal.code === 'offline') this.#timer = setTimeout(() => this.#poll(id), 4 * pollInterval);
      else this.study.state = 'stopped';
      this.trouble = refusal.message;
      this.#onChange();
    }
  }

  /** @param {Study} study */
  #show(study) {
    clearTimeout(this.#timer);
    if (study.state === 'running') this.#timer = setTimeout(() => this.#poll(study.id), pollInterval);
    this.study = study;
    this.trouble = '';
    this.#onChange();
  }
}
