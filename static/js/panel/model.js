// The Model tab: the system, what the filters get wrong about it, and where it starts.
import { describeModel } from '../catalog.js';
import { byId, syncChildren } from '../dom.js';
import { setPaths } from '../paths.js';
import { byImportance } from './form.js';
import { parseList } from './lists.js';

/** @import {Catalog, Config, Experiment, Spec} from '../types.js' */
/** @import {Form} from './form.js' */

/**
 * @param {Form} form
 * @param {Config} config
 */
export function renderModel(form, config) {
  const { app } = form;
  const { model } = config.current;
  const description = describeModel(app.catalog, model);

  const options = systems(app.catalog);
  syncChildren(byId('model-choice'), [
    form.choice({ name: 'model.name', label: 'System', help: 'The equations that the truth follows. Another system starts from a preset that suits it.' },
      description ? options : [...options, { value: model.name, text: 'Your equations' }], model.program ? `program ${model.program}` : model.name,
      (name) => app.start(options.find(({ value }) => value === name)?.experiment ?? { model: { name } })),
    description && form.note(description.help),
  ]);

  const { basic, advanced } = byImportance(description?.params ?? [], (spec) => form.setting(`model.params.${spec.name}`, spec, {
    apply: spec.name === 'size' && !model.program ? (size) => app.edit((experiment) => resize(experiment, size)) : undefined,
  }));
  syncChildren(byId('model-settings'), [
    ...basic,
    form.fold('model advanced', 'Advanced', advanced),
    config.has_truth && form.fold('model error', 'Model error', modelError(form, description?.params ?? typedParams(config.experiment))),
    form.fold('prior', 'Initial uncertainty', prior(form)),
  ]);
}

/**
 * The models to choose from, each with the experiment that it opens on.
 * @param {Catalog} catalog
 */
function systems({ programs, models, presets }) {
  return [
    ...programs.map(({ name, title, experiment }) => ({ value: `program ${name}`, text: title, experiment })),
    ...models.map(({ name, title }) => ({ value: name, text: title, experiment: presets.find(({ experiment }) => experiment.model.name === name)?.experiment })),
  ];
}

/**
 * Changes the number of variables, and with it the settings that count on that number.
 * @param {Experiment} experiment
 * @param {number} size
 */
function resize(experiment, size) {
  const { model, prior, observations, filters, reference } = experiment;
  model.params.size = size;
  if (!Number.isInteger(size) || size < 1 || size > 1e6) return; // the server words the refusal
  for (const key of /** @type {const} */ (['mean', 'variance'])) {
    const list = prior[key];
    if (list && list.length > 1) prior[key] = Array.from({ length: size }, (_, i) => list[Math.min(i, list.length - 1)]);
  }
  for (const ranked of [prior, ...filters, reference]) {
    if (ranked?.rank) ranked.rank = Math.min(ranked.rank, size);
  }
  observations.count &&= Math.min(observations.count, size);
  observations.indices &&= observations.indices.filter((index) => index < size);
}

/**
 * Typed equations declare no ranges, so each slider reaches to twice the starting value.
 * @param {Experiment} experiment
 * @returns {Spec[]}
 */
function typedParams({ model }) {
  return Object.entries(model.params ?? {}).filter(([name]) => !model.unknown?.[name]).map(([name, value]) => {
    const far = 2 * Number(value) || 1;
    return { name, label: name, help: '', kind: 'float', min: -Infinity, max: Infinity, slider: [Math.min(0, far), Math.max(0, far)], live: true };
  });
}

/**
 * @param {Form} form
 * @param {Spec[]} specs
 */
function modelError(form, specs) {
  const { model } = form.experiment;
  const fields = specs.filter((spec) => spec.live && spec.kind === 'float').map((spec) =>
    form.setting(`model.filter_params.${spec.name}`, { ...spec, help: 'The value that the filters believe, while the truth keeps its own.' },
      { value: model.filter_params?.[spec.name] ?? model.params[spec.name] }));
  if (fields.length === 0) return [];
  const wrong = Object.keys(model.filter_params ?? {}).length > 0;
  return [
    form.note('Give the filters a wrong model: these values are theirs alone.'),
    ...fields,
    wrong && form.action('match-truth', 'Match the truth again', 'Restart with the filters using the true model.',
      () => form.app.edit((experiment) => delete experiment.model.filter_params)),
  ];
}

/** @param {Form} form */
function prior(form) {
  const { app } = form;
  const { prior, model } = form.experiment;
  const size = app.session.config?.layout.size ?? 1;
  const rank = app.catalog.settings.find(({ name }) => name === 'prior.rank');
  const gaussian = Boolean(prior.mean ?? prior.variance);

  /**
   * @param {'mean' | 'variance'} key
   * @param {string} label
   */
  const list = (key, label) => form.text(
    { name: `prior.${key}`, label, help: `The ${key} of the first guess: one number for all variables, or one for each. Restarts the run.` },
    prior[key]?.join(', ') ?? '', (text) => app.edit((experiment) => setPaths(experiment, { [`prior.${key}`]: parseList(text) })));

  return [
    model.name !== 'equations' && form.choice(
      { name: 'prior', label: 'Distribution', help: 'What the filters know before the first observation. The truth is drawn from it too.' },
      [{ value: 'own', text: 'The model’s own' }, { value: 'gaussian', text: 'Gaussian' }], gaussian ? 'gaussian' : 'own',
      (choice) => app.edit((experiment) => (experiment.prior = choice === 'own' ? {} : { mean: [0], variance: [1] }))),
    gaussian && list('mean', 'Mean'),
    gaussian && list('variance', 'Variance'),
    !gaussian && rank && Boolean(prior.rank) && form.setting(rank.name, { ...rank, slider: [1, Math.max(2, Math.min(size, 64))] }),
  ];
}
