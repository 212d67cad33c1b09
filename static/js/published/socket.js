import { el } from '../dom.js';
import { sentence } from '../format.js';
import { showCurtain } from '../shell/curtain.js';
import { EngineWorker, loadEngine } from './engine.js';

/** As much of a WebSocket as a Session uses, with the engine at its other end. */
export class WorkerSocket {
  /** @type {number} */
  readyState = WebSocket.CONNECTING;
  onopen = () => {};
  /** @type {(event: {data: string | ArrayBuffer}) => void} */
  onmessage = () => {};
  onclose = () => {};

  #worker;

  constructor() {
    const bar = el('progress', { 'aria-label': 'Loading' });
    showCurtain('Loading Filterscope…', 'The filters run here, in your browser.', bar);
    loadEngine((share) => (bar.value = share)).catch(() => {}); // the worker reports it
    this.#worker = new EngineWorker();
    this.#worker.onReport = (report) => {
      if (report.kind === 'message') {
        this.onmessage(report);
      } else if (report.kind === 'ready') {
        this.readyState = WebSocket.OPEN;
        this.onopen();
      } else if (report.kind === 'stopped') {
        this.#explain(report.data);
      }
    };
  }

  /** @param {string} text */
  send(text) {
    this.#worker.post(text);
  }

  close() {
    this.#worker.end();
    this.readyState = WebSocket.CLOSED;
    this.onclose();
  }

  /**
   * The session is not told, since it would start the same run and stop the engine again.
   * @param {string} cause
   */
  #explain(cause) {
    const running = this.readyState === WebSocket.OPEN;
    this.readyState = WebSocket.CLOSED;
    showCurtain(running ? 'The run has stopped' : 'Filterscope could not load', sentence(cause), running
      ? el('a', { class: 'button primary', href: location.pathname }, 'Open the first experiment')
      : el('button', { type: 'button', class: 'button primary', onclick: () => location.reload() }, 'Try again'));
  }
}
