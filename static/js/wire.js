// Reads the server's binary messages, whose layout docs/api.md gives.

const decoder = new TextDecoder();

/**
 * @param {ArrayBuffer} buffer
 * @returns {any} The header, with typed arrays in place of its references.
 */
export function decode(buffer) {
  const headerBytes = new DataView(buffer).getUint32(0, true);
  const start = 4 + headerBytes;

  /** @param {[string, number, number, number, number]} reference */
  function array([kind, offset, count, low, high]) {
    if (kind === 'f64') return new Float64Array(buffer, start + offset, count);
    if (kind === 'f32') return new Float32Array(buffer, start + offset, count);
    const levels = new Uint16Array(buffer, start + offset, count);
    const values = new Float32Array(count);
    const unit = (high - low) / 65535;
    for (let i = 0; i < count; i++) values[i] = low + unit * levels[i];
    return values;
  }

  /** @param {any} node */
  function resolve(node) {
    if (node.$) return array(node.$);
    for (const key of Object.keys(node)) {
      if (node[key] && typeof node[key] === 'object') node[key] = resolve(node[key]);
    }
    return node;
  }

  return resolve(JSON.parse(decoder.decode(new Uint8Array(buffer, 4, headerBytes))));
}
