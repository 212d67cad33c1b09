// Releasing a tiny cloud round the truth, to see how the model stretches it.
import { roundStep } from './axes.js';
import { isObserved } from './phases.js';
import { rootMeanSquare } from './range.js';
import { addButton } from './toolbar.js';
import { stateSize } from './variables.js';

/** @import { App } from '../../types.js' */
/** @import { Surface } from './surface.js' */

/** The cloud's standard deviation, as a share of the size of the state. */
const TININESS = 1e-3;
const CLOUD = { method: 'free', members: 200, label: 'Cloud' };

/** Adds the button, which shows while the user controls a run without observations. @param {Surface} surface */
export function addRelease(surface) {
  const { app } = surface;
  const button = addButton(surface, 'release', 'Release a cloud', () => release(app));
  button.dataset.help = 'Start again from where the truth is now, with the members almost on top of it.';
  const offer = () => {
    const { config, control } = app.session;
    button.hidden = !control || !config?.has_truth || isObserved(config);
  };
  surface.cleanups.push(app.session.on('config', offer), app.session.on('hello', offer));
  offer();
}

/** @param {App} app */
function release(app) {
  const { config, frame, status } = app.session;
  if (!config || !frame?.truth) return;
  const mean = Array.from(frame.truth.subarray(0, stateSize(config.layout)), (value) => Number(value.toPrecision(6)));
  const variance = Number((roundStep(TININESS * rootMeanSquare(mean) || TININESS) ** 2).toPrecision(2));
  const { filters } = config.current;
  const experiment = { ...config.current, prior: { mean, variance }, filters: filters.length > 0 ? filters : [CLOUD] };
  app.attempt(app.start(experiment, { paused: false, speed: status?.speed }));
}
