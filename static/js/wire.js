// Reads the server's update messages, whose layout docs/api.md gives.

const decoder = new TextDecoder();
const [constant, single, double, gapFlag] = [0, 32, 64, 128];

/**
 * @param {ArrayBuffer} buffer
 * @returns {any} The header, with typed arrays in place of its references.
 */
export function decode(buffer) {
  const data = new DataView(buffer);
  const headerBytes = data.getUint32(0, true);
  let at = 4 + headerBytes;
  return JSON.parse(decoder.decode(new Uint8Array(buffer, 4, headerBytes)), (_, node) => {
    if (!node?.['#']) return node;
    const [rows, columns] = node['#'];
    const values = new Float64Array(rows * columns);
    for (let column = 0; column < columns; column++) at = unpack(data, at, values, column, columns);
    return values;
  });
}

/**
 * Fills one column of a matrix.
 * @param {DataView} data @param {number} at
 * @param {Float64Array} values @param {number} column @param {number} columns
 * @returns {number} Where the next column starts.
 */
function unpack(data, at, values, column, columns) {
  const kind = data.getUint8(at++);
  const bits = kind & ~gapFlag;
  if (bits === single || bits === double) {
    for (let i = column; i < values.length; i += columns, at += bits / 8) values[i] = bits === single ? data.getFloat32(at, true) : data.getFloat64(at, true);
    return at;
  }
  const low = data.getFloat32(at, true);
  const unit = bits === constant ? 0 : data.getFloat32(at + 4, true);
  at += bits === constant ? 4 : 8;
  const top = 2 ** bits - 1;
  const gap = kind & gapFlag ? top : -1;
  for (let i = column, pending = 0, held = 0; i < values.length; i += columns, pending >>>= bits, held -= bits) {
    for (; held < bits; held += 8) pending |= data.getUint8(at++) << held;
    values[i] = (pending & top) === gap ? NaN : low + unit * (pending & top);
  }
  return at;
}

/** The parts that the page holds of the frame, or of the detail. */
export class Parts {
  /** @type {Map<string, any>} */
  #held = new Map();

  clear() {
    this.#held.clear();
  }

  /**
   * Takes in the parts that have changed, and builds a new message of all that are held.
   * @param {Record<string, any>} changed By dotted path; null withdraws one.
   * @param {any} message What it starts from, with an object for each filter.
   */
  assemble(changed, message) {
    for (const [path, value] of Object.entries(changed)) {
      if (value === null) this.#held.delete(path);
      else this.#held.set(path, value);
    }
    for (const [path, value] of this.#held) {
      const [first, ...rest] = path.split('.');
      if (first !== 'filters') place(message, [first, ...rest], value);
      else message.filters.forEach((/** @type {object} */ filter, /** @type {number} */ i) => place(filter, rest, value[i]));
    }
    return message;
  }
}

/** @param {any} object @param {string[]} keys @param {unknown} value */
function place(object, [key, ...rest], value) {
  if (value === null || value === undefined) return;
  if (rest.length === 0) object[key] = value;
  else place(object[key] ??= {}, rest, value);
}
