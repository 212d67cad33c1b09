// Each filter's scores so far. Its rows are also the legend, and hide or show a filter everywhere.
import { el, setHelp, setText } from '../dom.js';
import { formatDuration, formatNumber, formatScore, sentence } from '../format.js';
import { filterStyle, onTheme } from '../theme.js';
import { presentFigures } from './present.js';
import { swatch } from './swatch.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config, FilterFrame, ScoreName} from '../types.js' */
/** @typedef {{title: string, help: string, best?: (...values: number[]) => number, format?: (value: number) => string}} Column */
/** @typedef {ScoreName | 'mean_now' | 'rmse_now' | 'spread_now'} ColumnName */

const refreshInterval = 250; // ms

/** Most filters make the same whole number at every step. @param {number} runs */
const formatRuns = (runs) => (Number.isInteger(runs) ? String(runs) : formatScore(runs));

/** @type {Record<ColumnName, Column>} */
const columns = {
  rmse: { title: 'RMSE', best: Math.min, help: 'Root-mean-square error of the mean against the truth, averaged over time. Lower is better.' },
  spread: { title: 'Spread', help: 'The filter’s own idea of its error, averaged over time. In a healthy filter it is close to the RMSE.' },
  step_seconds: { title: 'Cost/step', format: formatDuration, help: 'The computing time that one step of this filter takes.' },
  model_runs: { title: 'Model runs', format: formatRuns, help: 'How many states the model advances in a mean step of this filter. With a costly model, that is the whole cost.' },
  rmse_analysis: { title: 'Analysis', best: Math.min, help: 'The RMSE just after each observation is used.' },
  rmse_smoothed: { title: 'Smoothed', best: Math.min, help: 'The RMSE at the observation times, once later observations have revised them. Analysis is the same without hindsight.' },
  crps: { title: 'CRPS', best: Math.min, help: 'Continuous ranked probability score: it judges the whole distribution, not only its mean. Lower is better.' },
  mean_error: { title: 'Mean vs ref', best: Math.min, help: 'How far the mean is from the reference filter’s.' },
  cov_error: { title: 'Cov. vs ref', best: Math.min, help: 'How far the covariance is from the reference filter’s, relative to its size.' },
  innovation: { title: 'Innovation', best: Math.min, help: 'How far the observations fall from the filter’s forecasts of them. Lower is better.' },
  log_likelihood: { title: 'Log-lik.', best: Math.max, help: 'The log-likelihood of all observations so far under the filter’s forecasts. Higher is better.' },
  mean_now: { title: 'Mean', help: 'The filter’s best guess at this moment.' },
  rmse_now: { title: 'Error', help: 'How far the filter’s mean is from the truth at this moment, as a root mean square.' },
  spread_now: { title: 'Spread', help: 'The filter’s standard deviation at this moment, as a root mean square over the variables.' },
};

/**
 * The two scores that always show, and those that the last column can.
 * @param {Config} config
 * @returns {{fixed: ScoreName[], optional: ScoreName[]}}
 */
function scoresFor({ has_truth: twin, current, filters }) {
  /** @type {ScoreName[]} */
  const smoothed = filters.some(({ smooths }) => smooths) ? ['rmse_smoothed'] : [];
  /** @type {ScoreName[]} */
  const compared = current.reference ? ['mean_error', 'cov_error'] : [];
  return twin
    ? { fixed: ['rmse', 'spread'], optional: [...smoothed, 'step_seconds', 'model_runs', ...compared, 'rmse_analysis', 'crps', 'innovation', 'log_likelihood'] }
    : { fixed: ['log_likelihood', 'innovation'], optional: ['step_seconds', 'model_runs', 'spread', ...compared] };
}

/**
 * Halfway through a cycle, the question is what this one update does, which a mean over time hides.
 * @param {Config} config
 * @returns {ColumnName[] | null}
 */
function presentColumns({ has_truth: twin, layout }) {
  if (layout.size === 1) return ['mean_now', 'spread_now'];
  return twin ? ['rmse_now', 'spread_now'] : null;
}

/** @param {Dashboard} app */
export function createScoreboard(app) {
  const { session } = app;
  const head = el('tr');
  const body = el('tbody');
  const note = el('p', { class: 'help' });
  const card = el('div', { class: 'card', id: 'scoreboard' }, el('table', { 'aria-label': 'Scores' }, el('thead', null, head), body), note);
  /** @type {ColumnName[]} */
  let shown = [];
  let inCycle = false;
  /** @type {ScoreName | undefined} */
  let wanted;
  let builtFor = '';
  let refreshedAt = -Infinity;
  /** @type {unknown} */
  let refreshedFrom = null;

  function build() {
    const { config } = session;
    if (!config) return;
    const { fixed: usual, optional } = scoresFor(config);
    const present = inCycle && presentColumns(config);
    const fixed = present || usual;
    const last = optional.find((score) => score === wanted) ?? optional[0];
    shown = [...fixed, last];
    refreshedFrom = null;
    const shape = JSON.stringify([config.filters, fixed, optional]);
    if (shape !== builtFor) {
      const menu = el('select', { 'aria-label': 'Last column', onchange: () => {
        wanted = /** @type {ScoreName} */ (menu.value);
        build();
      } }, optional.map((score) => el('option', { value: score, selected: score === last }, columns[score].title)));
      head.replaceChildren(el('th', { scope: 'col' }, 'Filter', el('span', { class: 'period' }, present ? 'now' : config.has_truth ? 'time means' : 'so far')),
        ...fixed.map((score) => el('th', { scope: 'col', help: columns[score].help }, columns[score].title)), el('th', { scope: 'col' }, menu));
      body.replaceChildren(...config.filters.map(({ label }, i) => createRow(app, label, i)));
      card.style.setProperty('--rows', String(config.filters.length));
      card.style.setProperty('--letters', String(Math.max(0, ...config.filters.map(({ label }) => label.length))));
      builtFor = shape;
    }
    setHelp(/** @type {HTMLElement} */ (head.querySelector('select')), columns[last].help);
    body.querySelectorAll('button').forEach((button, i) => {
      button.firstElementChild?.replaceWith(swatch(filterStyle(i)));
      button.setAttribute('aria-pressed', String(app.isVisible(i)));
    });
  }

  /** @param {number} now */
  function refresh(now) {
    const { config, frame } = session;
    if (!config || !frame || frame === refreshedFrom || now - refreshedAt < refreshInterval) return;
    if (Boolean(frame.phase) !== inCycle) {
      inCycle = !inCycle;
      build();
    }
    [refreshedAt, refreshedFrom] = [now, frame];
    const burnIn = config.current.burn_in;
    const early = burnIn > 0 && frame.t <= config.start_time + burnIn;
    /** @type {Partial<Record<ColumnName, number | null>>[]} */
    const figures = frame.filters.map((filter) => ({ ...filter.scores, ...(inCycle && presentFigures(config, frame, filter)) }));
    shown.forEach((score, c) => {
      const values = figures.map((figure) => figure[score] ?? NaN);
      const rivals = values.filter((value, i) => Number.isFinite(value) && !config.filters[i].reference && frame.filters[i].health.state !== 'failed');
      const best = rivals.length > 1 && !early ? columns[score].best?.(...rivals) : undefined;
      values.forEach((value, i) => {
        const cell = body.rows[i].cells[c + 1];
        setText(cell, (columns[score].format ?? formatScore)(value));
        cell.classList.toggle('best', value === best);
      });
    });
    frame.filters.forEach((filter, i) => showHealth(body.rows[i], filter));
    const provisional = `Early figures: scoring starts after a burn-in of ${formatNumber(burnIn)}.`;
    setText(note, config.filters.length === 0 ? 'No filter is running. Add one in the Filters tab.' : early && !shown.includes('spread_now') ? provisional : '');
  }

  session.on('config', build);
  onTheme(build);
  app.ticker.add(refresh);
  return card;
}

/**
 * @param {Dashboard} app
 * @param {string} label
 * @param {number} index
 */
function createRow(app, label, index) {
  const toggle = el('button', { type: 'button', help: `${label}: hide or show it in every plot.`, onclick: () => app.setVisible(index, !app.isVisible(index)) },
    swatch(filterStyle(index)), el('span', null, label));
  return el('tr', null, el('th', { scope: 'row' }, el('div', null, toggle, el('span', { class: 'tag ailing', hidden: true }))), el('td'), el('td'), el('td'));
}

/**
 * @param {HTMLTableRowElement} row
 * @param {FilterFrame} filter
 */
function showHealth(row, { health }) {
  const tag = /** @type {HTMLElement} */ (row.querySelector('.tag'));
  tag.hidden = health.state === 'ok';
  if (tag.hidden) return;
  setText(tag, health.state);
  setHelp(tag, `${sentence(health.message)} ${sentence(health.advice)}`);
}
