// What can be plotted against time, and which of it suits a run.
import { variableName } from '../format.js';
import { filterStyle, palette } from '../theme.js';

/** @import {App, Config, FilterInfo} from '../types.js' */
/** @import {Curve, PlotOptions} from './time-plot.js' */
/** @import {KeyEntry} from './swatch.js' */

/**
 * @typedef {object} Subject
 * @property {string} id
 * @property {string} title
 * @property {string} help
 * @property {boolean} score Scores have a whole-run record and suit a logarithmic axis; variables do not.
 * @property {boolean} [free] Whether a score's axis need not start at zero.
 * @property {KeyEntry[]} key What the scoreboard does not explain.
 * @property {KeyEntry[]} legend Everything drawn, for a picture that stands alone.
 * @property {{among: {index: number, label: string}[], chosen: number}} [shading] Whose spread can be shaded, and whose is.
 * @property {Pick<PlotOptions, 'curves' | 'label' | 'guide'>} plot
 */

/**
 * @typedef {object} Score
 * @property {string} id Also its column.
 * @property {string} title
 * @property {string} label
 * @property {string} help
 * @property {(filter: FilterInfo, config: Config) => boolean} has
 * @property {number} [guide]
 * @property {boolean} [free]
 */

/** @type {Score['has']} */
const compared = (filter, config) => !filter.reference && config.current.reference != null;

/** @type {Score[]} */
const scores = [
  {
    id: 'rmse', title: 'Error and spread', label: 'Error', has: (_, config) => config.has_truth,
    help: 'Lines: how far each filter’s mean is from the truth. Shading: how far one of them believes it is. In a healthy filter the two are alike. A smoother’s bold line is its error with hindsight.',
  },
  {
    id: 'innovation', title: 'Innovations', label: 'Innovation', has: (_, config) => !config.has_truth || config.current.observations.mode !== 'none',
    help: 'How far each observation falls from the filter’s forecast of it. It needs no truth, so it works on real data.',
  },
  { id: 'spread', title: 'Spread', label: 'Spread', has: () => true, help: 'Each filter’s own idea of its error: the root of its mean variance. A smoother’s bold line is with hindsight.' },
  { id: 'mean_error', title: 'Mean against reference', label: 'Distance', has: compared, help: 'How far each filter’s mean is from the reference filter’s.' },
  { id: 'cov_error', title: 'Covariance against reference', label: 'Distance', has: compared, help: 'How far each filter’s covariance is from the reference filter’s.' },
  {
    id: 'ess', title: 'Effective sample size', label: 'Share', has: (filter) => filter.particles, guide: 1,
    help: 'The share of the particles that still count after weighting. Near 0, a few carry everything.',
  },
  {
    id: 'inflation', title: 'Chosen inflation', label: 'Factor', has: (filter) => Boolean(filter.inflates), guide: 1, free: true,
    help: 'The factor by which a self-tuning filter widened its forecast at each analysis. It rises when the observations surprise the filter.',
  },
  { id: 'rank', title: 'Rank', label: 'Rank', has: (filter) => filter.low_rank, help: 'The number of directions in which each low-rank filter keeps its uncertainty.' },
  {
    id: 'outside', title: 'Error outside the subspace', label: 'Share', has: (filter, config) => filter.low_rank && config.has_truth, guide: 1,
    help: 'The share of the squared error in directions that the low-rank filter does not carry, and so cannot correct.',
  },
];

/**
 * @param {App} app
 * @param {Config} config
 */
export function shownFilters(app, config) {
  return config.filters.map((filter, index) => ({ ...filter, index, ...filterStyle(index) })).filter(({ index }) => app.isVisible(index));
}

/**
 * @param {App} app
 * @param {Config} config
 * @param {number} shaded The filter whose spread is drawn under the errors. Several would merge into grey.
 * @returns {Subject[]}
 */
export function scoreSubjects(app, config, shaded) {
  return scores.filter(({ has }) => config.filters.some((filter) => has(filter, config))).map(({ id, title, help, label, guide, free, has }) => {
    const filters = shownFilters(app, config).filter((filter) => has(filter, config));
    /** @type {Curve[]} */
    const curves = filters.map((filter) => ({ ...filter, column: `${filter.index}.${id}` }))
      .flatMap((curve) => (id === 'spread' ? withHindsight(curve, curve, { column: id }) : curve));
    const key = curves.length > filters.length ? [smoothedKey()] : [];
    const subject = { id, title, help, score: true, free, key, legend: curves, plot: { curves, label, guide } };
    return id === 'rmse' && filters.length > 0 ? withSpread(subject, filters, shaded) : subject;
  });
}

const smoothedKey = () => ({ label: 'bold: smoothed', color: palette().muted });

/**
 * A smoother has two curves: a thin one for what it knew at the time, and a bold one for what it knows now.
 * @param {Curve} curve
 * @param {{index: number, smooths?: boolean}} filter
 * @param {{column: string, sd?: string}} columns Of its revised past.
 * @returns {Curve[]}
 */
function withHindsight(curve, { index, smooths }, columns) {
  if (!smooths) return [curve];
  return [{ ...curve, width: 1, thin: true }, { ...curve, ...columns, label: `${curve.label}, smoothed`, smoother: index, width: 2.6 }];
}

/**
 * Shades one filter's spread, and draws that filter's error boldest.
 * @param {Subject} subject
 * @param {ReturnType<typeof shownFilters>} filters
 * @param {number} shaded
 * @returns {Subject}
 */
function withSpread(subject, filters, shaded) {
  const chosen = filters.find(({ index }) => index === shaded) ?? filters[0];
  const place = filters.indexOf(chosen);
  const { color } = chosen;
  const smooths = filters.some((filter) => filter.smooths);
  /** @type {Curve[]} */
  const curves = [
    { ...chosen, column: `${chosen.index}.spread`, shape: 'area' },
    ...subject.plot.curves.map((curve, i) => ({ ...curve, width: i === place && !smooths ? 2.1 : 1.2 })).flatMap((curve, i) => withHindsight(curve, filters[i], { column: 'rmse' })),
  ];
  /** @type {KeyEntry[]} */
  const alone = [{ label: smooths ? 'smoothed' : 'error', color }, { label: 'spread', color, shape: 'area' }];
  const together = smooths ? [smoothedKey()] : [];
  return {
    ...subject,
    key: filters.length > 1 ? together : alone,
    legend: [...curves.slice(1), { label: `Spread of ${chosen.label}`, color, shape: 'area' }],
    shading: { among: filters, chosen: chosen.index },
    plot: { ...subject.plot, curves },
  };
}

/**
 * One variable with its truth, its observations and every filter's estimate.
 * @param {App} app
 * @param {Config} config
 * @param {number} variable
 * @returns {Subject}
 */
export function variableSubject(app, config, variable) {
  const { truth, observation, muted } = palette();
  const { layout, current, has_truth: twin } = config;
  const name = variableName(layout, variable);
  const estimated = variable >= layout.size - (layout.estimated ?? 0);
  const crowded = twin && (current.observations.mode === 'continuous' || current.observations.every < 3);

  /** @type {Curve} */
  const truthCurve = { label: estimated ? 'True value' : 'Truth', column: `truth.${variable}`, color: truth, width: 1.3 };
  /** @type {Curve} */
  const observed = { label: 'Observations', column: `obs.${variable}`, color: observation, shape: 'dot', width: crowded ? 3 : 5 };
  const estimates = shownFilters(app, config).flatMap((filter) => withHindsight(
    { ...filter, column: `${filter.index}.mean.${variable}`, sd: `${filter.index}.sd.${variable}` }, filter, { column: `mean.${variable}`, sd: `sd.${variable}` }));
  const weights = estimates.some(({ thin }) => thin) ? [{ label: 'At the time', color: muted, thin: true }, { label: 'Smoothed', color: muted }] : [];
  const measured = !estimated && config.sensors.direct && (!twin || current.observations.mode !== 'none');
  const others = [...(twin ? [truthCurve] : []), ...(measured ? [observed] : [])];
  const key = [...others, ...(estimates.length > 0 ? [/** @type {const} */ ({ label: '±2σ', color: muted, shape: 'area' })] : [])];
  return {
    id: `variable-${variable}`,
    title: estimated ? `Parameter ${name}` : `Variable ${name}`,
    help: `${name} over time, with each filter’s mean and a band of two standard deviations, which should hold the truth 19 times in 20.`,
    score: false,
    key: [...weights, ...key],
    legend: [...estimates, ...key],
    // A thick swarm of observations goes under the lines, and a sparse one over them.
    plot: { curves: crowded ? [...others.slice(1), ...estimates, ...others.slice(0, 1)] : [...estimates, ...others], label: name },
  };
}
