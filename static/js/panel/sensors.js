// The Observations tab's part for sensors that are formulas: how they read, and the numbers that tune them.
import { el, syncChildren } from '../dom.js';
import { mathBox } from '../own/math-box.js';
import { Ranges } from '../own/ranges.js';
import { sensorEquation } from '../own/sensor-spec.js';
import { editSensors } from '../own/sensors-editor.js';

/** @import {Config, Spec} from '../types.js' */
/** @import {Form} from './form.js' */

const mostSliders = 8;
const ranges = new Ranges();

/** @type {Record<string, string>} */
const helps = {
  variance: 'The square of a typical error.',
  dof: 'The fewer, the more outliers.',
  dispersion: 'The lower, the more the counts scatter beyond Poisson’s.',
  log_variance: 'About the square of a typical relative error.',
  correlation: 'The number of sites over which the correlation of the errors falls to 1/e.',
};

/**
 * @param {Form} form
 * @param {Config} config
 */
export function sensorFormulas(form, { sensors: { formulas, settings }, has_truth: twin, current: { observations } }) {
  const open = async () => editSensors(form.app);
  const part = form.keep('sensor formulas', () => el('div', { id: 'sensor-formulas' }));
  const typed = formulas.length > 0;
  const math = typed && form.keep('sensor math', () => mathBox('Sensors'));
  if (math && math.dataset.shown !== JSON.stringify(formulas)) {
    math.dataset.shown = JSON.stringify(formulas);
    math.show(formulas.map(sensorEquation));
  }
  syncChildren(part, [
    math,
    typed && !observations.sensors && el('p', { class: 'help' }, observations.matrix ? 'Here x is the sensor’s row of the matrix H, times the state.' : 'Here x is the variable at which each sensor stands.'),
    typed ? form.action('edit-sensors', 'Edit the sensors…', 'Change what they measure, or how they err.', open)
      : form.action('type-sensors', 'Type your own sensors…', 'Measure any formula, such as a range or a bearing, with errors that are counts, heavy-tailed or correlated.', open),
    ...(settings.length > mostSliders ? [] : settings.map((spec) => slider(form, spec, twin))),
  ]);
  return part;
}

/**
 * @param {Form} form
 * @param {Spec} spec
 * @param {boolean} twin A fit to data should use one value throughout.
 */
function slider(form, { name: path, label, min, max, default: value }, twin) {
  const [, sensor, key] = /^observations\.(?:sensors\.(.*)\.)?(\w+)$/.exec(path) ?? [];
  const { slider: [low, high] = [min, max] } = ranges.logarithmic(path, Number(value));
  const dotted = sensor?.includes('.'); // no path leads to it
  /** @type {Spec} */
  const spec = { name: path, label, help: helps[key], kind: 'float', min, max, slider: [Math.max(low, min), Math.min(high, max)], log: true, live: twin && !dotted };
  /** @param {number} x */
  const edit = (x) => form.app.edit(({ observations }) => Object.assign(observations.sensors?.[sensor] ?? {}, { [key]: x }));
  return form.setting(path, spec, { value, apply: dotted ? edit : undefined });
}
