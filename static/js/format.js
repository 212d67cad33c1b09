/** @import {Calendar, Config, Layout} from './types.js' */

/**
 * Writes a number to a few significant digits, or a dash if there is none.
 * @param {number | null | undefined} x
 * @param {number} [digits]
 */
export function formatNumber(x, digits = 3) {
  if (x == null || !Number.isFinite(x)) return '–';
  const size = Math.abs(x);
  let text;
  if (size !== 0 && (size < 1e-3 || size >= 1e6)) text = x.toExponential(Math.max(0, digits - 2)).replace(/\.0+e/, 'e').replace('e+', 'e');
  else if (size >= 10 ** digits) text = x.toFixed(0);
  else text = String(Number(x.toPrecision(digits)));
  return text.replaceAll('-', '−');
}

/**
 * Like formatNumber, but keeps trailing zeros so that a changing figure keeps its width.
 * @param {number | null | undefined} x
 */
export function formatScore(x) {
  if (x == null || !(Math.abs(x) >= 1e-3 && Math.abs(x) < 999.5)) return formatNumber(x);
  return x.toPrecision(Math.abs(x) < 0.01 ? 2 : 3).replace('-', '−');
}

/** @param {number | null | undefined} seconds */
export function formatDuration(seconds) {
  if (seconds == null || !(seconds > 0)) return '–';
  if (seconds < 995e-6) return `${formatNumber(seconds * 1e6, 2)} µs`;
  if (seconds < 0.995) return `${formatNumber(seconds * 1e3, 2)} ms`;
  return `${formatNumber(seconds, 2)} s`;
}

/**
 * Writes a model time, as a UTC date if the data are dated.
 * @param {number} t
 * @param {Calendar | null} calendar
 * @param {number} resolution The smallest difference in t that should show.
 */
export function formatTime(t, calendar, resolution) {
  if (!calendar) return t.toFixed(Math.min(8, Math.max(0, Math.ceil(-Math.log10(resolution) - 1e-9)))).replace('-', '−');
  const date = new Date(Math.round(calendar.origin + t * calendar.unit_seconds) * 1000);
  if (Number.isNaN(date.getTime())) return formatNumber(t);
  const seconds = resolution * calendar.unit_seconds;
  return date.toISOString().slice(0, seconds >= 86400 ? 10 : seconds >= 60 ? 16 : 19).replace('T', ' ');
}

/**
 * Writes a time as the run's clock shows it.
 * @param {Config} config
 * @param {number} t
 */
export function clockText({ calendar, current }, t) {
  return (calendar ? '' : 't = ') + formatTime(t, calendar, current.dt);
}

/**
 * @param {Layout} layout
 * @param {number} index
 */
export function variableName(layout, index) {
  return layout.names?.[index] ?? `${layout.symbol ?? 'x'}${index}`;
}

/**
 * Gives the server's lower-case clauses a capital and a full stop.
 * @param {string | undefined} text
 */
export function sentence(text) {
  if (!text) return '';
  // A leading name such as "dt" or "dlr-pf" keeps its spelling.
  const capital = /^(a|[a-z]{3,}|an|no|it|at|in|to)[ ,]/.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
  return /[.?!]$/.test(capital) ? capital : `${capital}.`;
}
