// What the query of an embedded page asks for. docs/publishing.md gives the format.

/**
 * @typedef {object} Embed
 * @property {string} picture A view, 'curves', or '' for the run's own.
 * @property {string[]} controls Names of the playback controls, and paths of settings.
 * @property {Record<string, string[]>} choices The state of the picture's own buttons and menus.
 * @property {number[]} hidden Filters.
 * @property {string | null} theme Without one, the reader's own.
 * @property {{paused: boolean, speed?: number}} playback
 */

const choicePrefix = 'show.';

/**
 * @param {URLSearchParams} query
 * @returns {Embed}
 */
function read(query) {
  const speed = Number(query.get('speed'));
  const keys = [...query.keys()].filter((key) => key.startsWith(choicePrefix));
  return {
    picture: query.get('embed') ?? '',
    controls: (query.get('controls') ?? 'play').split(',').map((name) => name.trim()).filter(Boolean),
    choices: Object.fromEntries(keys.map((key) => [key.slice(choicePrefix.length), query.getAll(key)])),
    hidden: query.getAll('hide').map(Number),
    theme: query.get('theme'),
    playback: { paused: query.has('paused'), speed: speed > 0 ? speed : undefined },
  };
}

/**
 * @param {string} link To the experiment.
 * @param {Embed} embed
 */
export function embedAddress(link, { picture, controls, choices, hidden, theme, playback }) {
  const query = new URLSearchParams({ embed: picture, controls: controls.join() });
  if (theme) query.set('theme', theme);
  if (playback.paused) query.set('paused', '1');
  if (playback.speed && playback.speed !== 1) query.set('speed', String(playback.speed));
  for (const filter of hidden) query.append('hide', String(filter));
  for (const [name, values] of Object.entries(choices)) {
    for (const value of values) query.append(choicePrefix + name, value);
  }
  const address = new URL(link);
  address.search = String(query).replaceAll('%2C', ',');
  return address.href;
}

const query = new URLSearchParams(location.search);

/** Null unless this page is embedded. */
export const embed = query.has('embed') ? read(query) : null;
