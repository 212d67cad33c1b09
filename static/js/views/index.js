// The pictures on the stage, and which runs get which.
import { createAttractor } from './attractor.js';
import { createCorrelation } from './correlation.js';
import { createCurves } from './curves.js';
import { createDensity } from './density.js';
import { createHistogram } from './histogram.js';
import { createIterations } from './iterations.js';
import { historyOf } from './kit/history.js';
import { stateSize } from './kit/variables.js';
import { createLowRank } from './lowrank.js';
import { createMaps } from './maps.js';
import { createPhasePlane, createPositions, createScatter } from './plane.js';
import { createSpacetime } from './spacetime.js';

/** @import { App, Config, StageView, View } from '../types.js' */

/** @param {number} least @param {number} most @returns {(config: Config) => boolean} */
const hasVariables = (least, most) => ({ layout }) => layout.geometry === 'point' && stateSize(layout) >= least && stateSize(layout) <= most;

/** @param {string[]} geometries @returns {(config: Config) => boolean} */
const liesOn = (...geometries) => ({ layout }) => geometries.includes(layout.geometry);

/** @type {{id: string, title: string, help: string, suits(config: Config): boolean, create(host: HTMLElement, app: App, config: Config): View}[]} */
const VIEWS = [
  {
    id: 'position', title: 'Position', suits: ({ sensors }) => Boolean(sensors.plane), create: createPositions,
    help: 'The plane in which your sensors look, drawn to scale. A bearing is a ray from its sensor, and a range is a circle about it.',
  },
  {
    id: 'attractor', title: 'Attractor', suits: hasVariables(3, Infinity), create: createAttractor,
    help: 'The truth travels over the attractor, and each filter chases it with a cloud of members. A low-rank cloud is confined to the plane or line drawn through it.',
  },
  {
    id: 'attractor', title: 'Phase plane', suits: hasVariables(2, 2), create: createPhasePlane,
    help: 'One variable against the other: the paths of the truth and of each estimate, with the members around them.',
  },
  {
    id: 'attractor', title: 'Density', suits: hasVariables(1, 1), create: createDensity,
    help: 'How likely each filter thinks each value is. Two humps mean that it is keeping two possibilities open.',
  },
  {
    id: 'ring', title: 'Ring', suits: liesOn('ring'), create: createCurves,
    help: 'The state at every site of the ring, as distance from the centre. Thin lines are members.',
  },
  {
    id: 'profile', title: 'Profile', suits: liesOn('line'), create: createCurves,
    help: 'The state along the line, with each filter’s band of two standard deviations. Thin lines are members.',
  },
  {
    id: 'spacetime', title: 'Space-time', suits: liesOn('ring', 'line'), create: createSpacetime,
    help: 'The recent past, with place across and time upwards. Slanted stripes are travelling waves.',
  },
  {
    id: 'maps', title: 'Maps', suits: liesOn('grid'), create: createMaps,
    help: 'Each layer seen from above; opposite edges join unless the model has walls. Small marks are sensors.',
  },
  {
    id: 'iterations', title: 'Iterations', suits: ({ filters }) => filters.some(({ iterates }) => iterates), create: createIterations,
    help: 'One analysis of 4D-Var or the IEnKS. Each iteration moves the start of the window, so that the trajectory bends towards the new observation and the cost falls.',
  },
  {
    id: 'density', title: 'Density', suits: (config) => !hasVariables(1, 1)(config) && config.filters.some(({ densities }) => densities), create: createDensity,
    help: 'How likely each filter thinks each value of one variable is. Step by phases to see the prior, likelihood and posterior of the rank histogram filter.',
  },
  {
    id: 'scatter', title: 'Scatter', suits: ({ layout }) => layout.size > 1, create: createScatter,
    help: 'The members in any two variables. A tilted cloud means that observing one variable also corrects the other.',
  },
  {
    id: 'correlation', title: 'Correlation', suits: ({ layout, filters }) => layout.size > 1 && filters.length > 0, create: createCorrelation,
    help: 'How one variable moves with all the others in each filter. Small ensembles show false correlations far away, which localisation removes.',
  },
  {
    id: 'histogram', title: 'Rank histogram', suits: ({ has_truth: hasTruth, filters }) => hasTruth && filters.length > 0, create: createHistogram,
    help: 'Where the truth falls among the members: flat if the spread is right, U-shaped if it is too small, domed if it is too large.',
  },
  {
    id: 'lowrank', title: 'Low rank', suits: ({ filters }) => filters.some((filter) => filter.low_rank), create: createLowRank,
    help: 'The directions that a low-rank filter keeps, the variance along each, and how much of the true error lies outside them.',
  },
];

/**
 * The views that suit a run, the default first.
 * @param {Config} config
 * @returns {StageView[]}
 */
export function stageViews(config) {
  return VIEWS.filter(({ suits }) => suits(config)).map(({ id, title, help, create }) => ({
    id,
    title,
    help,
    create(host, app) {
      historyOf(app.session);
      return create(host, app, app.session.config ?? config);
    },
  }));
}
