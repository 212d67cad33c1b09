// The page's address after the #. docs/links.md gives the format.

/** @import {Draft} from './types.js' */
/** @typedef {{experiment?: Draft, watch?: string}} Destination */

// Browsers drop addresses past about two million characters, and Firefox past one.
const longestLink = 1_000_000;
const largestExperiment = 64 << 20;

/**
 * @param {Draft} experiment
 * @returns {Promise<string | null>} The fragment, or null if no browser would keep it.
 */
export async function encodeLink(experiment) {
  const packed = new Blob([JSON.stringify(experiment)]).stream().pipeThrough(new CompressionStream('deflate-raw'));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  if ((bytes.length * 4) / 3 > longestLink) return null;
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return `#v1=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

/**
 * @param {string} fragment With its #.
 * @returns {Promise<Destination>} Empty if the fragment names nothing.
 */
export async function decodeLink(fragment) {
  const [key, value] = [...new URLSearchParams(fragment.slice(1))][0] ?? ['', ''];
  if (key === 'watch') return { watch: value };
  if (key === 'preset') return { experiment: { preset: value } };
  if (key === 'v1') return { experiment: await unpack(value) };
  if (/^v\d+$/.test(key)) throw new Error(`this link has format ${key}, which needs a newer Filterscope`);
  return {};
}

/** @param {string} text */
async function unpack(text) {
  let size = 0;
  const bounded = new TransformStream({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > largestExperiment) controller.error();
      else controller.enqueue(chunk);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (letter) => letter.charCodeAt(0));
    return await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate-raw')).pipeThrough(bounded)).json();
  } catch {
    throw new Error(size > largestExperiment
      ? `this link unpacks to more than ${largestExperiment >> 20} MB`
      : 'this link is damaged; it may have been cut short when it was copied');
  }
}
