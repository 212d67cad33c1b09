// Colours for canvases. The neutral ones come from the tokens in base.css.
import { embed } from './embed/address.js';

/** @typedef {Record<'background' | 'surface' | 'text' | 'muted' | 'grid' | 'truth' | 'observation' | 'font', string> & {scale: number, dark: boolean}} Palette */

// The first four hues are Okabe and Ito's, which stay apart under colour blindness.
// Each filter also has its own dash, so colour is never the only cue.
const filterColors = {
  light: ['#0a72c4', '#d9590a', '#008f6b', '#c2509b', '#5b45c9', '#1596b0', '#8a5a2b', '#6d8a00'],
  dark: ['#5ab4ff', '#ff9152', '#35d0a0', '#f08fcb', '#a898ff', '#6fe3f2', '#d2a679', '#b5d94c'],
};
const dashes = [[], [9, 3], [3, 3], [10, 3, 2, 3], [15, 4], [6, 5], [8, 3, 2, 3, 2, 3], [2, 2, 6, 2]];
const referenceColors = { light: '#6b7a90', dark: '#93a3ba' };
const referenceDash = [1.5, 3];

const root = document.documentElement;
const prefersDark = matchMedia('(prefers-color-scheme: dark)');
/** @type {Set<() => void>} */
const listeners = new Set();
/** @type {Palette | null} */
let cached = null;
let referenceIndex = -1;

/** The present palette: the same object until the theme or the type size changes. */
export function palette() {
  if (cached) return cached;
  const style = getComputedStyle(root);
  /** @param {string} name */
  const token = (name) => style.getPropertyValue(name).trim();
  cached = {
    background: token('--bg'),
    surface: token('--surface'),
    text: token('--text'),
    muted: token('--muted'),
    grid: token('--grid'),
    truth: token('--truth'),
    observation: token('--observation'),
    font: token('--font'),
    scale: parseFloat(style.fontSize) / 16,
    dark: root.dataset.theme === 'dark',
  };
  return cached;
}

/**
 * @param {number} index The filter's place in config.filters.
 * @returns {{color: string, dash: number[]}}
 */
export function filterStyle(index) {
  return seriesStyle(index, index === referenceIndex);
}

/**
 * The style of a filter that is not of the live run.
 * @param {number} index
 * @param {boolean} [reference]
 */
export function seriesStyle(index, reference) {
  const theme = palette().dark ? 'dark' : 'light';
  if (reference) return { color: referenceColors[theme], dash: referenceDash };
  return { color: filterColors[theme][index % dashes.length], dash: dashes[index % dashes.length] };
}

/**
 * Gives the reference filter a style of its own, however many filters come before it.
 * @param {number} index -1 if there is none.
 */
export function setReferenceIndex(index) {
  referenceIndex = index;
}

/**
 * @param {string} color As #rrggbb.
 * @param {number} opacity
 */
export function withAlpha(color, opacity) {
  return color + Math.round(opacity * 255).toString(16).padStart(2, '0');
}

/**
 * Calls back whenever the palette changes, until the returned function is called.
 * @param {() => void} listener
 */
export function onTheme(listener) {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Reads the tokens again and has everything redrawn. */
export function refreshTheme() {
  cached = null;
  for (const listener of [...listeners]) listener();
}

/** Switches between light and dark. Going back to the system's choice follows the system again. */
export function toggleTheme() {
  const dark = !palette().dark;
  try {
    if (dark === prefersDark.matches) localStorage.removeItem('filterscope.theme');
    else localStorage.setItem('filterscope.theme', dark ? 'dark' : 'light');
  } catch {
    // With storage blocked, the choice lasts until the page is closed.
  }
  apply(dark);
}

/** @param {boolean} dark */
function apply(dark) {
  root.dataset.theme = dark ? 'dark' : 'light';
  refreshTheme();
}

function wantsDark() {
  if (embed?.theme) return embed.theme === 'dark';
  try {
    const chosen = localStorage.getItem('filterscope.theme');
    return chosen ? chosen === 'dark' : prefersDark.matches;
  } catch {
    return prefersDark.matches;
  }
}

apply(wantsDark());
prefersDark.addEventListener('change', () => apply(wantsDark()));
document.fonts.addEventListener('loadingdone', refreshTheme);
addEventListener('resize', () => {
  if (cached && cached.scale !== parseFloat(getComputedStyle(root).fontSize) / 16) refreshTheme();
});
