import { onTheme } from './theme.js';

/** @import {Session} from './types.js' */

const wakefulness = 1200; // ms of full frame rate after anything happens; longer than any glide
const dozeInterval = 250;

/** The one drawing loop. It runs at the screen's rate only while something may be moving. */
export class Ticker {
  /** @type {((now: number) => unknown)[]} */
  #painters = [];
  #awakeUntil = 0;
  #doze = 0;
  #requested = false;

  /** @param {Session} session */
  constructor(session) {
    const wake = () => this.wake();
    for (const topic of /** @type {const} */ (['config', 'status', 'frame', 'detail', 'rows'])) session.on(topic, wake);
    for (const type of ['pointermove', 'pointerdown', 'click', 'wheel', 'keydown', 'input', 'resize']) {
      addEventListener(type, wake, { capture: true, passive: true });
    }
    onTheme(wake);
  }

  /** @param {(now: number) => unknown} painter Returns true to be called again at once. */
  add(painter) {
    this.#painters.push(painter);
    this.wake();
  }

  wake() {
    this.#awakeUntil = performance.now() + wakefulness;
    this.#request();
  }

  #request() {
    clearTimeout(this.#doze);
    if (this.#requested) return;
    this.#requested = true;
    requestAnimationFrame((now) => this.#tick(now));
  }

  /** @param {number} now */
  #tick(now) {
    this.#requested = false;
    let moving = now < this.#awakeUntil;
    for (const painter of this.#painters) {
      try {
        if (painter(now) === true) moving = true;
      } catch (error) {
        reportError(error);
      }
    }
    if (moving) this.#request();
    else this.#doze = setTimeout(() => this.#request(), dozeInterval);
  }
}
