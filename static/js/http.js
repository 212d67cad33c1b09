// The page's two ways to the server. On a published site, workers stand in for it.
import { site } from './published/site.js';
import { WorkerSocket } from './published/socket.js';
import { fetchFromSite } from './published/requests.js';

/**
 * Calls the server: a GET, or a POST if there is a body. Rejects with a Refusal.
 * @param {string} path Relative to the page.
 * @param {Blob | object} [body] A file, or anything else as JSON.
 * @param {AbortSignal} [signal]
 */
export async function request(path, body, signal) {
  const options = body && {
    method: 'POST',
    headers: { 'Content-Type': body instanceof Blob ? 'application/yaml' : 'application/json' },
    body: body instanceof Blob ? body : JSON.stringify(body),
  };
  const response = await (site ? fetchFromSite : fetch)(path, { ...options, signal })
    .catch((/** @type {Error} */ error) => Promise.reject({ code: 'offline', message: site ? error.message : 'the server did not answer' }));
  if (response.ok) return response;
  const answer = await response.json().catch(() => null);
  throw answer?.error ?? { message: `the server answered ${response.status} ${response.statusText}` };
}

/**
 * Opens the socket that carries a run's messages.
 * @returns {WebSocket}
 */
export function openSocket() {
  if (site) return /** @type {any} */ (new WorkerSocket());
  const address = new URL('ws', document.baseURI);
  address.protocol = address.protocol.replace('http', 'ws');
  return new WebSocket(address);
}
