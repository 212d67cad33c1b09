// Fetches and compiles a published site's engine once, and starts workers that run it.
// A worker takes a socket's messages as text, and requests as objects. internal/publish/engine is its side.
import { site } from './site.js';

/**
 * @typedef {{kind: 'ready' | 'end'} | {kind: 'stopped', data: string} | {kind: 'message', data: string | ArrayBuffer}
 *   | {kind: 'head', status: number, headers: Record<string, string>} | {kind: 'chunk', data: ArrayBuffer}} Report
 */

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;

/**
 * @param {(share: number) => void} [onProgress] Told how much has arrived, if this is the first call.
 * @returns {Promise<WebAssembly.Module>}
 */
export function loadEngine(onProgress) {
  return (compiled ??= compile(onProgress));
}

/** @param {(share: number) => void} [onProgress] */
async function compile(onProgress) {
  if (!site) throw new Error('this page has no engine');
  if (typeof WebAssembly === 'undefined') throw new Error('this browser has WebAssembly turned off, as Lockdown Mode does');
  const { engine, engine_bytes: size } = site;
  const { ok, status, body } = await fetch(engine);
  if (!ok || !body) throw new Error(`the host answered ${status} for ${engine}`);
  const reader = body.getReader();
  const chunks = [];
  let received = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push(next.value);
    received += next.value.length;
    onProgress?.(Math.min(1, received / size));
  }
  // Some hosts mark the file so that the browser unpacks it on the way.
  const gzipStart = 0x1f;
  const arrived = new Blob(chunks).stream();
  const unpacked = chunks[0]?.[0] === gzipStart ? arrived.pipeThrough(new DecompressionStream('gzip')) : arrived;
  const bytes = await new Response(unpacked).arrayBuffer().catch(() => Promise.reject(new Error(`${engine} is damaged on the host`)));
  return WebAssembly.compile(bytes);
}

/** A worker that runs the engine. */
export class EngineWorker {
  /** @type {(report: Report) => void} */
  onReport = () => {};

  /** @type {Worker | undefined} */
  #worker;
  #ended = false;

  constructor() {
    loadEngine().then((module) => this.#start(module)).catch((error) => this.#report({ kind: 'stopped', data: error.message }));
  }

  /** Call this after the report 'ready'. @param {string | object} message */
  post(message) {
    this.#worker?.postMessage(message);
  }

  end() {
    this.#ended = true;
    this.#worker?.terminate();
  }

  /** @param {WebAssembly.Module} module */
  #start(module) {
    if (this.#ended || !site) return;
    this.#worker = new Worker(site.worker);
    this.#worker.onmessage = ({ data }) => this.#report(data);
    this.#worker.onerror = ({ message }) => this.#report({ kind: 'stopped', data: message || 'its script did not arrive' });
    this.#worker.postMessage(module);
  }

  /** @param {Report} report */
  #report(report) {
    if (this.#ended) return;
    if (report.kind === 'stopped') this.end();
    this.onReport(report);
  }
}
