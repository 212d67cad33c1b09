// One method's update: its picture, its numbers and a line on what it did.
import { el, setText } from '../dom.js';
import { sentence } from '../format.js';
import { axis } from './arrangement.js';
import { bell, dot, Figure, patch, path, peakOf, spreadOf, text, through, usualPeak } from './figure.js';

/** @import {Arrangement, Belief, Point, Update} from './types.js' */

/** @type {Record<string, (update: Update) => string>} */
const gists = {
  'kalman': () => 'The exact update of the members’ bell curve.',
  'enkf': () => 'Pulls each member towards its own noisy observation.',
  'etkf': () => 'Shifts and shrinks the members as one.',
  'enkf-n': ({ inflation = 1 }) => `An ETKF that first scales the spread, here by ${inflation.toFixed(2)}.`,
  'rhf': () => 'Takes the members’ own shape as the forecast.',
  'pf': ({ effective_size: size = 0 }) => `Copies the likeliest. Effective size: ${size.toFixed(1)}.`,
  'dlr-jmco': () => 'An EnKF of rank 1, on the cloud’s longest axis.',
};

/** The methods that have members, in their order. */
export const samplers = Object.keys(gists).slice(1);

/** @param {number} value */
const fixed = (value) => value.toFixed(2).replace(/^-(0\.00)$/, '$1').replace('-', '−');

/** The mean and spread of each variable. @param {Belief} belief */
export function numbersOf(belief) {
  return belief.mean.map((mean, i) => el('span', null, el('var', null, `${'xy'[i]} `), el('b', null, fixed(mean)), el('span', null, ` ± ${fixed(spreadOf(belief, i))}`)));
}

/** @param {Belief} belief @returns {Point[]} */
function pointsOf({ members }) {
  return members?.[0].map((x, j) => [x, members[1]?.[j] ?? 1]) ?? [];
}

/** What the picture might hide. @param {Update} update @param {boolean} bounded */
function caution({ posterior, parents, densities }, bounded) {
  const after = pointsOf(posterior);
  const clips = bounded && !parents && !densities; // the others are at 0 only if members were placed there
  const percent = bounded ? Math.round(100 * (posterior.negative ?? 0)) : 0;
  /** @type {[number, string][]} */
  const counts = [
    [percent, '% of x below 0'],
    [clips ? after.filter((point) => point.includes(0)).length : 0, ' clipped to 0'],
    [bounded ? after.filter((point) => Math.min(...point) < -1e-9).length : 0, ' below 0'],
    [after.filter((point) => Math.min(...point) < axis.low - 0.1 || Math.max(...point) > axis.high + 0.1).length, ' off the chart'],
  ];
  return counts.filter(([count]) => count > 0).map((parts) => parts.join('')).join(', ');
}

export class Panel {
  #figure = new Figure(() => this.#draw());
  #gist = el('p', { class: 'help' });
  #caution = el('p', { class: 'warning' });
  #numbers = el('p', { class: 'hand-numbers' });
  /** @type {{arrangement: Arrangement, update: Update, exact: Belief} | undefined} */
  #shown;

  /** @param {Update} update @param {string} [help] */
  constructor({ method, title }, help) {
    this.element = el('article', { class: 'hand-panel', 'data-method': method, 'aria-label': title },
      el('h3', { help }, title), this.#gist, this.#figure.element, this.#numbers, this.#caution);
  }

  /** @param {Arrangement} arrangement @param {Update} update @param {Belief} exact The Kalman filter's posterior. */
  show(arrangement, update, exact) {
    const { failure, method, posterior } = update;
    this.#shown = { arrangement, update, exact };
    setText(this.#gist, failure ? sentence(failure) : gists[method]?.(update) ?? '');
    setText(this.#caution, failure ? 'Failed' : caution(update, arrangement.bounded));
    patch(this.#numbers, failure ? [] : numbersOf(posterior));
    this.#draw();
  }

  #draw() {
    if (!this.#shown) return;
    const { arrangement, update, exact } = this.#shown;
    const figure = this.#figure;
    if (!figure.frame(arrangement.size === 1 ? [9, 12, 15, 12] : [4, 8, 17, 20])) return;
    const marks = update.failure ? [] : arrangement.size === 1 ? this.#onLine(update, exact) : this.#inPlane(update, exact);
    figure.draw(figure.backdrop(arrangement, arrangement.size === 2), marks, update.failure || arrangement.size === 2 ? [] : this.#spreadBar(update.posterior));
  }

  /** The members go from the top of the row to its floor. @param {Update} update @param {Belief} exact */
  #onLine(update, exact) {
    const figure = this.#figure;
    const { chart, top, bottom } = figure;
    const { prior, posterior, densities } = update;
    const peak = Math.max(usualPeak, peakOf(spreadOf(exact)));
    const marks = [];
    if (densities) {
      const curve = (/** @type {number[]} */ heights) => densities.points.map((x, i) => /** @type {Point} */ ([x, heights[i]]));
      // Members that nearly touch make a spike, which would flatten the rest.
      const tallest = Math.min(Math.max(peak, ...densities.posterior, ...densities.prior), 3 * peak);
      marks.push(figure.density('forecast faint', curve(densities.prior), tallest), figure.density('analysis faint', curve(densities.posterior), tallest));
    }
    if (!posterior.members) {
      marks.push(figure.density('forecast', bell(prior.mean[0], spreadOf(prior)), peak), figure.density('analysis', bell(posterior.mean[0], spreadOf(posterior)), peak));
    }
    return [...marks, ...this.#moves(update, ([x]) => [chart.x(x), top], ([x]) => [chart.x(x), bottom])];
  }

  /** @param {Belief} belief */
  #spreadBar(belief) {
    const { chart, bottom, unit } = this.#figure;
    const [from, mean, to] = [-1, 0, 1].map((z) => chart.x(belief.mean[0] + z * spreadOf(belief)));
    return [path('spread', `M${from} ${bottom + 10 * unit}H${to}M${mean} ${bottom + 7 * unit}v${6 * unit}`)];
  }

  /** @param {Update} update @param {Belief} exact */
  #inPlane(update, exact) {
    const figure = this.#figure;
    const { prior, posterior } = update;
    const at = (/** @type {Point} */ point) => figure.at(point);
    if (posterior.members) return [figure.ellipse('exact', exact), ...this.#moves(update, at, at)];
    const [from, to] = [prior, posterior].map(({ mean }) => at([mean[0], mean[1]]));
    return [figure.ellipse('forecast', prior), figure.ellipse('analysis', posterior), path('move', through([from, to])), dot('before', from, 2.5 * figure.unit), dot('after', to, 3.5 * figure.unit)];
  }

  /**
   * Each member before and after, joined by a line. Members that end at one place are drawn once, with their count.
   * @param {Update} update
   * @param {(point: Point) => Point} start
   * @param {(point: Point) => Point} end
   */
  #moves({ prior, posterior, parents, weights }, start, end) {
    const [before, after] = [pointsOf(prior).map(start), pointsOf(posterior)];
    const { unit } = this.#figure;
    const radius = (after.length > 30 ? 2.5 : 3.5) * unit;
    /** @type {Map<string, {at: Point, count: number}>} */
    const piles = new Map();
    for (const point of after) {
      const place = point.map((value) => value.toFixed(6)).join();
      piles.set(place, { at: end(point), count: (piles.get(place)?.count ?? 0) + 1 });
    }
    return [
      path('move', after.map((point, j) => through([before[parents?.[j] ?? j], end(point)])).join('')),
      ...before.map((at, j) => dot('before', at, weights ? Math.min(Math.max(0.7 * radius * Math.sqrt(weights[j] * weights.length), unit), 7 * unit) : 0.7 * radius)),
      ...[...piles.values()].sort((a, b) => a.count - b.count).flatMap(({ at, count }) =>
        (count === 1 ? [dot('after', at, radius)] : [dot('after', at, 6.5 * unit), text('count', String(count), [at[0], at[1] + 3.2 * unit])])),
    ];
  }
}
