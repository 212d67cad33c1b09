// Answers the page's requests on a published site. Each has a worker to itself, so none holds up the live run.
import { EngineWorker } from './engine.js';
import { site } from './site.js';

/** Each takes memory, which phones are short of. Two leave room for quick requests beside a long one. */
const mostWorkers = 2;
/** Milliseconds for which a cancelled request may go on, since its worker would take about as long to replace. */
const grace = 500;

/** @type {EngineWorker[]} */
const idle = [];
/** @type {(() => void)[]} */
const waiting = [];
let busy = 0;

/**
 * Behaves as fetch does with a server.
 * @param {string} path
 * @param {{method?: string, headers?: Record<string, string>, body?: Blob | string, signal?: AbortSignal}} options
 * @returns {Promise<Response>}
 */
export async function fetchFromSite(path, { method = 'GET', headers = {}, body = '', signal }) {
  const file = site?.answers[path];
  if (file) return fetch(file, { signal });
  const request = { method, path, type: headers['Content-Type'] ?? '', body: new Uint8Array(await new Blob([body]).arrayBuffer()) };
  if (busy < mostWorkers) busy++;
  else await new Promise((resolve) => waiting.push(() => resolve(null)));
  if (!signal?.aborted) return ask(request, signal);
  passTurn();
  throw signal.reason;
}

function passTurn() {
  const next = waiting.shift();
  if (next) next();
  else busy--;
}

/**
 * Resolves when the answer begins; its body follows as a stream.
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
function ask(request, signal) {
  return new Promise((resolve, reject) => {
    const rested = idle.pop();
    const worker = rested ?? new EngineWorker();
    /** Null once no one listens. @type {ReadableStreamDefaultController<Uint8Array> | null} */
    let listener = null;
    let deadline = 0;
    const body = new ReadableStream({ start: (controller) => void (listener = controller), cancel: abandon });

    /** @param {boolean} reusable */
    function finish(reusable) {
      clearTimeout(deadline);
      signal?.removeEventListener('abort', abandon);
      worker.onReport = () => {};
      listener = null;
      if (reusable) idle.push(worker);
      else worker.end();
      passTurn();
    }

    /** @param {unknown} error */
    function fail(error) {
      reject(error);
      listener?.error(error);
      listener = null;
    }

    function abandon() {
      if (!listener) return;
      fail(signal?.reason);
      deadline = setTimeout(() => finish(false), grace);
    }

    signal?.addEventListener('abort', abandon);
    worker.onReport = (report) => {
      if (report.kind === 'ready') {
        worker.post(request);
      } else if (report.kind === 'head') {
        resolve(new Response(body, report));
      } else if (report.kind === 'chunk') {
        listener?.enqueue(new Uint8Array(report.data));
      } else if (report.kind === 'end') {
        listener?.close();
        finish(true);
      } else if (report.kind === 'stopped') {
        fail(new Error(`the computing stopped: ${report.data}`));
        finish(false);
      }
    };
    if (rested) worker.post(request);
  });
}
