// Dotted paths into an experiment, as in "filters.0.rank".

/**
 * @param {any} experiment
 * @param {string} path
 * @returns {any}
 */
export function getPath(experiment, path) {
  return path.split('.').reduce((node, key) => node?.[key], experiment);
}

/**
 * Sets each path, making the objects on the way. Undefined removes a key.
 * @param {any} experiment
 * @param {Record<string, unknown>} changes
 */
export function setPaths(experiment, changes) {
  for (const [path, value] of Object.entries(changes)) {
    const keys = path.split('.');
    const last = keys.pop() ?? '';
    const parent = keys.reduce((node, key) => (node[key] ??= {}), experiment);
    if (value === undefined) delete parent[last];
    else parent[last] = value;
  }
}

/**
 * Whether two experiments hold the same, in whatever order of keys.
 * @param {any} a
 * @param {any} b
 * @returns {boolean}
 */
export function isSame(a, b) {
  if (!a || !b || typeof a !== 'object' || typeof b !== 'object') return a === b;
  return Object.keys({ ...a, ...b }).every((key) => isSame(a[key], b[key]));
}
