// What a fit found, and whether the model fits.
import { el } from '../dom.js';
import { formatNumber } from '../format.js';
import { autocorrelationPlot, innovationPlot, profilePlot } from './figures.js';

/** @import {Calendar} from '../types.js' */
/** @import {Estimate, Result} from './types.js' */

/** @param {number} value */
export const likelihoodText = (value) => (Math.abs(value) < 1e7 ? value.toFixed(2).replace('-', '−') : formatNumber(value, 5));

/** @param {Result} result */
export function summary({ log_likelihood: now, start_log_likelihood: start, sampling_error: error, keys }) {
  const figure = `Log-likelihood ${likelihoodText(now)}${error > 0 ? ` ± ${formatNumber(error, 2)}` : ''}`;
  return keys.length === 0 || start === null ? figure : `${figure}, from ${likelihoodText(start)}`;
}

/** @param {Estimate} estimate */
function intervalText({ value, low, high, profile }) {
  if (!profile) return 'no interval';
  if (low === null && high === null) return 'any value';
  // Enough digits to tell the ends apart.
  const digits = Math.min(10, Math.max(3, 2 + Math.ceil(Math.log10(Math.abs(value) / ((high ?? Infinity) - (low ?? -Infinity)))) || 3));
  if (low === null) return `95%: up to ${formatNumber(high, digits)}`;
  return high === null ? `95%: from ${formatNumber(low, digits)}` : `95%: ${formatNumber(low, digits)} to ${formatNumber(high, digits)}`;
}

/** @param {Result} result */
export function estimates({ keys, parameters, warnings }) {
  // The page calls a setting by its label.
  const worded = (/** @type {string} */ words) => keys.toSorted((a, b) => b.length - a.length).reduce((all, key) => all.split(key).join(`“${parameters[key].label}”`), words);
  return [
    ...warnings.map((warning) => el('p', { class: 'warning' }, worded(warning))),
    ...keys.map((key) => {
      const estimate = parameters[key];
      const { label, rounded, start, remark, determined, profile } = estimate;
      return el('article', { 'data-key': key },
        el('header', null, el('h4', null, label),
          el('p', null, el('span', { class: 'help' }, formatNumber(start, 4), ' → '), el('b', null, formatNumber(rounded, 7))),
          el('p', { class: 'help' }, intervalText(estimate))),
        remark && el('p', { class: determined ? 'help' : 'warning' }, worded(remark)),
        profile && profilePlot(estimate, profile));
    }),
    ...(keys.some((key) => parameters[key].profile)
      ? [el('p', { class: 'help' }, 'Each curve is the best log-likelihood at that value, less the best of all. The shaded 95% interval is where it stays above the dashes.')] : []),
  ];
}

/**
 * @param {Result} result
 * @param {Calendar | null} calendar
 */
export function verdict({ check, keys, notes }, calendar) {
  if (!check) return [el('p', { class: 'help' }, 'The fit ended before the model could be checked.')];
  return [
    el('p', { id: 'fit-verdict', 'data-fits': String(check.fits) }, el('span', { class: 'help' }, keys.length > 0 ? 'With the fitted values' : 'With the settings as they are'), check.verdict),
    check.findings.length > 0 && el('ul', null, check.findings.map((finding) => el('li', null, finding))),
    ...check.sensors.map((sensor) => el('article', null,
      el('header', null, el('h4', null, sensor.name), el('p', { class: 'help' }, `${sensor.count} readings, mean ${formatNumber(Number(sensor.mean.toFixed(2)))}, size ${formatNumber(sensor.rms)}`)),
      el('div', { class: 'pair' }, innovationPlot(sensor, calendar), sensor.autocorrelation.length > 0 && autocorrelationPlot(sensor)))),
    el('p', { class: 'help' }, 'An innovation is a reading less its forecast, here in the standard deviations that the filter expected. If the model fits, about 95% of the dots and bars stay in the shaded bands.'),
    notes.length > 0 && el('details', { class: 'help' }, el('summary', null, notes.length === 1 ? 'A note on this run' : `${notes.length} notes on this run`), el('ul', null, notes.map((note) => el('li', null, note)))),
  ].filter((element) => element !== false);
}
