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
