// The stage view that sets each sensor's readings against what the filters predicted.
import { palette } from '../theme.js';
import { shownFilters } from './curves.js';
import { stackedPlots } from './stacked-plots.js';

/** @import {App, Config, PlottedSensor, StageView} from '../types.js' */
/** @import {Curve} from './time-plot.js' */

const shownAtFirst = 4;

/** @type {StageView} */
export const sensorsView = {
  id: 'sensors',
  title: 'Sensors',
  help: 'Each sensor’s readings, against what every filter predicted just before it saw them. A band should hold 19 readings in 20.',
  create: stackedPlots({
    noun: 'sensor',
    choices: ({ sensors: { plotted } }) => plotted.map(({ sensor, name }, place) => ({ id: sensor, name, first: place % Math.ceil(plotted.length / shownAtFirst) === 0 })),
    remark: ({ sensors: { plotted, count } }) => (plotted.length < count ? `${plotted.length} of ${count} sensors` : ''),
    subject: (app, config, id) => sensorSubject(app, config, /** @type {PlottedSensor} */ (config.sensors.plotted.find(({ sensor }) => sensor === id))),
  }),
};

/**
 * @param {App} app
 * @param {Config} config
 * @param {PlottedSensor} plotted
 */
function sensorSubject(app, config, { sensor, name, period, positive }) {
  const { observation, muted } = palette();
  const { dt, pace, observations } = config.current;
  const crowded = config.has_truth && pace / dt / (observations.mode === 'continuous' ? 1 : observations.every) > 20;
  /** @type {Curve} */
  const readings = { label: 'Readings', column: `reading.${sensor}`, color: observation, shape: 'dot', width: crowded ? 3.5 : 5.5 };
  const predictions = shownFilters(app, config).map((filter) => ({ ...filter, column: `${filter.index}.predicted.${sensor}`, sd: `${filter.index}.predicted_sd.${sensor}` }));
  const key = [readings, ...(predictions.length > 0 ? [/** @type {const} */ ({ label: 'Predicted ±2σ', color: muted, shape: 'area' })] : [])];
  return { title: `Sensor ${name}`, key, legend: [...predictions, ...key], plot: { curves: [...predictions, readings], label: name, period, floor: positive ? 0 : undefined } };
}
