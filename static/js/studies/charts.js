// A study's curves: a score along one axis, beside the same score against a cost: compute time or model runs.
import { el, setText, syncChildren } from '../dom.js';
import { formatScore } from '../format.js';
import { keyEntries } from '../plots/swatch.js';
import { onTheme, seriesStyle } from '../theme.js';
import { createPlot } from './plot.js';
import { showRuns } from './runs.js';
import { spanning, through } from './scales.js';

/** @import {App} from '../types.js' */
/** @import {Mark} from './plot.js' */
/** @import {Chart, Curve, Point, Score, Study} from './types.js' */

/** @type {Score[]} */
const COSTS = [{ key: 'seconds', label: 'Compute time per run (s)' }, { key: 'model_runs', label: 'Model runs per step' }];

/**
 * A labelled menu that hides while it offers no choice.
 * @param {string} label
 * @param {string} help
 * @param {() => void} onChange
 */
function picker(label, help, onChange) {
  const select = el('select', { 'aria-label': label, help, onchange: onChange });
  const element = el('label', null, label, select);
  let offered = '';
  return {
    element,
    /** Keeps the choice if it is still there, and returns it. @param {{key: string, label: string}[]} options */
    offer(options) {
      if (offered !== (offered = JSON.stringify(options))) {
        const before = select.value;
        select.replaceChildren(...options.map((option) => el('option', { value: option.key, selected: option.key === before }, option.label)));
      }
      element.hidden = options.length < 2;
      return select.value;
    },
    forget: () => void (select.replaceChildren(), offered = ''),
  };
}

/** @param {Point} point @param {Score} score */
function describe({ runs, diverged, collapsed, failed, scores }, score) {
  const trouble = [diverged > 0 && `${diverged} diverged`, collapsed > 0 && `${collapsed} collapsed`, failed > 0 && `${failed} failed`].filter(Boolean).join(' and ');
  const median = scores[score.key]?.median;
  return `${median == null ? 'no median' : `median ${formatScore(median)}`} of ${runs} ${runs === 1 ? 'run' : 'runs'}${trouble && `, of which ${trouble}`}`;
}

/** @param {App} app */
export function createCharts(app) {
  /** @type {Study | null} */
  let study = null;
  const scorePicker = picker('Score', 'What the vertical axes show.', render);
  const axisPicker = picker('Against', 'The setting along the horizontal axis.', render);
  const heldPicker = picker('With', 'The value of the other setting.', render);
  const costPicker = picker('Cost', 'What the second plot has along its horizontal axis.', render);
  const key = el('div', { class: 'key' });
  const [byValue, byCost] = [createPlot('Score against the setting'), createPlot('Score against cost')];
  const caption = el('p', { class: 'help' });
  const troubles = el('p', { class: 'help study-troubles' });
  const element = el('div', { class: 'study-charts' },
    el('div', { class: 'study-choices' }, scorePicker.element, axisPicker.element, heldPicker.element, costPicker.element), key,
    el('div', { class: 'study-plots' }, byValue.element, byCost.element), troubles, caption);

  /** @param {Study} study */
  function chooseChart({ axes, charts }) {
    const drawn = [...new Set(charts.map(({ axis }) => axis))];
    const axis = Number(axisPicker.offer(drawn.map((a) => ({ key: String(a), label: axes[a]?.label ?? 'Filter' }))));
    const along = charts.filter((chart) => chart.axis === axis);
    const held = heldPicker.offer(along.map((chart) => ({ key: chart.held, label: chart.held })));
    return along.find((chart) => chart.held === held) ?? along[0];
  }

  /**
   * @param {Study} study
   * @param {Chart} chart
   * @param {Score} score
   * @param {Score} cost
   */
  function draw({ id, axes, series }, chart, score, cost) {
    const axis = axes.at(chart.axis < 0 ? axes.length : chart.axis);
    const style = (/** @type {number} */ s) => seriesStyle(s, series[s].reference);
    /** @type {(curve: Curve, point: Point, x: number) => Mark} */
    const mark = (curve, point, x) => {
      const where = [axis && !curve.flat && `${axis.key} = ${axis.values[point.x]}`, chart.held].filter(Boolean).join(', ');
      const name = series[curve.series].label + (where && ` at ${where}`);
      const open = () => void app.attempt(showRuns(app, `api/studies/${id}/entries/${point.entry}`, name, score));
      return { point, x, y: point.scores[score.key], text: `${name}: ${describe(point, score)}.`, open };
    };
    const points = chart.curves.flatMap((curve) => curve.points);
    const up = spanning(points.flatMap((point) => Object.values(point.scores[score.key] ?? {})));
    const spent = (/** @type {Point} */ point) => point.scores[cost.key]?.median ?? NaN;
    byValue.draw({
      up, upTitle: score.label, across: through(axis?.values ?? series.map(({ label }) => label)), acrossTitle: axis?.label ?? 'Filter',
      lines: chart.curves.map((curve) => ({ ...style(curve.series), whiskers: false, marks: curve.points.map((point) => mark(curve, point, axis ? point.x : curve.series)) })),
    });
    byCost.draw({
      up, upTitle: score.label, across: spanning(points.map(spent).filter(Number.isFinite)), acrossTitle: cost.label,
      lines: chart.curves.map((curve) => ({
        ...style(curve.series), whiskers: true,
        marks: curve.points.slice(0, curve.flat ? 1 : undefined).filter((point) => spent(point) >= 0).map((point) => mark(curve, point, spent(point))),
      })),
    });
    syncChildren(key, keyEntries(series.map(({ label }, s) => ({ label, ...style(s) }))));
  }

  /** Counts, by filter, the chart's runs that went wrong. @type {(study: Study, chart: Chart) => string} */
  const countTroubles = ({ series }, chart) => chart.curves.flatMap((curve) => {
    const sum = (/** @type {'runs' | 'diverged' | 'collapsed' | 'failed'} */ count) => curve.points.slice(0, curve.flat ? 1 : undefined).reduce((total, point) => total + point[count], 0);
    const wrong = sum('diverged') + sum('collapsed') + sum('failed');
    return wrong > 0 ? [`${series[curve.series].label}, ${wrong} of ${sum('runs')}`] : [];
  }).join('; ');

  function render() {
    if (!study) return;
    const chosen = scorePicker.offer(study.scores);
    const chart = chooseChart(study);
    const { scores } = study;
    const spent = costPicker.offer(COSTS.filter(({ key }) => key === 'seconds' || scores.some((score) => score.key === key)));
    draw(study, chart, scores.find((score) => score.key === chosen) ?? scores[0], COSTS.find(({ key }) => key === spent) ?? COSTS[0]);
    const wrong = countTroubles(study, chart);
    setText(troubles, wrong && `Runs that diverged, collapsed or failed (hollow points; a cross if most failed): ${wrong}.`);
    const held = chart.held && heldPicker.element.hidden ? `With ${chart.held}. ` : '';
    setText(caption, `${held}${study.seeds > 1 ? `Medians over ${study.seeds} seeds, with the middle half of the runs shaded.` : 'One seed.'} Click a point to open its runs live.`);
  }

  onTheme(render);
  return {
    element,
    /** @param {Study} next */
    show(next) {
      const before = study;
      study = next;
      if (before?.id !== next.id) for (const each of [scorePicker, axisPicker, heldPicker]) each.forget();
      if (before?.id !== next.id || before.done !== next.done) render();
    },
  };
}
