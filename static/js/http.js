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
  const response = await fetch(path, { ...options, signal }).catch(() => Promise.reject({ code: 'offline', message: 'the server did not answer' }));
  if (response.ok) return response;
  const answer = await response.json().catch(() => null);
  throw answer?.error ?? { message: `the server answered ${response.status} ${response.statusText}` };
}

/** Opens the socket that carries a run's messages. */
export function openSocket() {
  const address = new URL('ws', document.baseURI);
  address.protocol = address.protocol.replace('http', 'ws');
  return new WebSocket(address);
}
