// A fit is one request, whose answer comes a line at a time. Aborting the request ends the fit.
import { request } from '../http.js';

/** @import {Experiment, Refusal} from '../types.js' */
/** @import {Progress, Result} from './types.js' */

/**
 * Resolves with a result, an error, or both if the server's time ran out.
 * @param {Experiment} experiment
 * @param {{keys: string[], filter: number, signal: AbortSignal, onProgress(progress: Progress): void}} order
 * @returns {Promise<{result?: Result, error?: Pick<Refusal, 'message'>}>}
 */
export async function runFit(experiment, { keys, filter, signal, onProgress }) {
  const query = new URLSearchParams([['filter', String(filter)], ...keys.map((key) => ['fit', key])]);
  try {
    for await (const line of lines(await request(`api/fit?${query}`, experiment, signal))) {
      const { progress, ...outcome } = JSON.parse(line);
      if (!progress) return outcome;
      onProgress(progress);
    }
  } catch (error) {
    if (!(error instanceof Error)) return { error: /** @type {Refusal} */ (error) };
  }
  return { error: { message: 'the answer broke off before the fit was done' } };
}

/** @param {Response} response */
async function* lines({ body }) {
  const reader = /** @type {ReadableStream<BufferSource>} */ (body).pipeThrough(new TextDecoderStream()).getReader();
  let pending = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const whole = (pending + chunk.value).split('\n');
    pending = whole.pop() ?? '';
    yield* whole;
  }
}
