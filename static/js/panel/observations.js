// The Observations tab: what is measured, when and how well.
import { byId, syncChildren } from '../dom.js';
import { sensorNames, takesCommonVariance } from '../own/sensor-spec.js';
import { byImportance } from './form.js';
import { parseList, parseStretches, splitWords } from './lists.js';
import { sensorFormulas } from './sensors.js';

/** @import {Config, ObservationSpec, Spec} from '../types.js' */
/** @import {Form} from './form.js' */

const prefix = 'observations.';

/**
 * Says whether a setting of a twin experiment has any effect, given the others.
 * @param {string} key
 * @param {ObservationSpec} observations
 */
function applies(key, observations) {
  const { mode, network } = observations;
  switch (key) {
    case 'mode': return true;
    case 'time_unit': case 'date_order': case 'decimal': return false;
    case 'every': return mode === 'discrete';
    case 'variance': return mode !== 'none' && takesCommonVariance(observations);
    case 'network': return mode !== 'none' && sensorNames(observations).length === 0;
    case 'count': return mode !== 'none' && (network === 'equidistant' || network === 'moving');
    case 'speed': return mode !== 'none' && network === 'moving';
    default: return mode !== 'none';
  }
}

/**
 * @param {Form} form
 * @param {Config} config
 */
export function renderObservations(form, config) {
  const { app } = form;
  const { observations } = config.current;
  // A user's table is described by the editor in the data slot.
  const specs = !config.has_truth ? [] : app.catalog.settings.filter(({ name }) => name.startsWith(prefix) && applies(name.slice(prefix.length), observations));

  const { basic, advanced } = byImportance(specs, (spec) => {
    if (spec.name === 'observations.network') return network(form, config, spec);
    if (spec.name === 'observations.count') return form.setting(spec.name, { ...spec, slider: [1, Math.max(2, config.layout.size)], log: config.layout.size > 200 });
    return form.setting(spec.name, spec);
  });
  const gaps = config.has_truth && observations.mode !== 'none' && form.text(
    { name: 'observations.gaps', label: 'Gaps', placeholder: 'None', help: 'Stretches of model time in which nothing is observed, written like “5 to 8, 12 to 14”. Restarts the run.' },
    observations.gaps?.map((gap) => gap.join(' to ')).join(', ') ?? '',
    (text) => app.edit((experiment) => (experiment.observations.gaps = parseStretches(text))));

  // Formulas lead once there are some; until then their button waits below the usual settings.
  const formulas = observations.mode !== 'none' && sensorFormulas(form, config);
  const typed = config.sensors.formulas.length > 0;
  syncChildren(byId('observation-settings'), [typed && formulas, ...basic, gaps, !typed && formulas, form.fold('observations advanced', 'Advanced', advanced)]);
}

/**
 * A new network starts from the sensors that are there now.
 * @param {Form} form
 * @param {Config} config
 * @param {Spec} spec
 */
function network(form, config, spec) {
  const { app } = form;
  const { observations } = config.current;

  /** @param {string} choice */
  function apply(choice) {
    const sensors = [...(app.session.frame?.sensors ?? [0])];
    const count = observations.network === 'all' ? Math.ceil(sensors.length / 2) : sensors.length;
    /** @type {Record<string, unknown>} */
    const changes = { [spec.name]: choice };
    if (choice === 'list') changes['observations.indices'] = sensors;
    else if (choice !== 'all') changes['observations.count'] = Math.max(1, count);
    return app.set(changes);
  }

  const choices = spec.choices?.filter((choice) => choice !== 'moving' || config.layout.geometry !== 'point' || observations.network === choice);
  return [form.setting(spec.name, { ...spec, choices }, { apply }), observations.network === 'list' ? sensorList(form, config) : null];
}

/**
 * @param {Form} form
 * @param {Config} config
 */
function sensorList(form, { layout: { names }, current }) {
  /** @param {string} text */
  const parse = (text) => splitWords(text).flatMap((word) => {
    if (names?.includes(word)) return names.indexOf(word);
    if (names && !/^\d+$/.test(word)) throw new Error(`“${word}” is not a variable; use ${names.join(', ')}`);
    return parseList(word);
  });
  const help = `The variables that are measured, by ${names ? 'name' : 'number, counting from 0'}. Takes effect at once.`;
  const field = form.text({ name: 'observations.indices', label: 'Sensors at', help },
    current.observations.indices?.map((index) => names?.[index] ?? index).join(', ') ?? '',
    (text) => form.app.set({ 'observations.indices': parse(text) }));
  field.classList.add('live');
  return field;
}
