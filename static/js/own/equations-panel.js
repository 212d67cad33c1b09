// The Model tab's part for typed equations: how they read, their parameters, and which of those are estimated.
import { el, syncChildren } from '../dom.js';
import { formatNumber } from '../format.js';
import { draftOf, startAdapted } from './adapt.js';
import { editEquations } from './equations-editor.js';
import { entry, formulaLines, readListing, rounded, shownSD, writeListing } from './listing.js';
import { mathBox } from './math-box.js';
import { Ranges } from './ranges.js';

/** @import {Form} from '../panel/form.js' */
/** @import {Config, ModelSpec} from '../types.js' */

export class EquationsPanel {
  #form;
  #ranges = new Ranges();
  #math = mathBox('Equations');
  #typesetFor = '';

  /** @param {Form} form */
  constructor(form) {
    this.#form = form;
    const claim = form.app.session.need();
    form.app.session.on('config', (/** @type {Config} */ { layout }) => claim.set(layout.estimated ? { 'frame.filters.mean': {}, 'frame.filters.sd': {} } : {}));
    form.app.session.on('detail', () => this.#showFindings()); // slow enough to read
  }

  /** Writes out what each filter now makes of each estimated parameter. */
  #showFindings() {
    const { app } = this.#form;
    const { config, frame } = app.session;
    if (!config || !frame) return;
    for (const list of app.slot('equations').querySelectorAll('.findings')) {
      const name = list.getAttribute('data-parameter') ?? '';
      const variable = config.layout.names?.indexOf(name) ?? -1;
      list.replaceChildren(...frame.filters.flatMap(({ mean, sd }, i) => [
        el('dt', null, config.filters[i].label),
        el('dd', null, mean && sd ? `${name} = ${formatNumber(mean[variable], 4)} ± ${formatNumber(sd[variable], 2)}` : 'failed'),
      ]));
    }
  }

  /** @param {Config} config */
  render(config) {
    const form = this.#form;
    const { model } = config.current;
    const slot = form.app.slot('equations');
    const open = async () => editEquations(form.app);
    if (model.name !== 'equations') {
      syncChildren(slot, [form.action('type-equations', 'Type your own equations…', 'Write a model as on paper, and watch the filters track it.', open)]);
      return;
    }
    this.#typeset(config);
    const names = Object.keys(model.params ?? {});
    // With data there is no truth, so an estimated parameter's own value plays no part.
    const adjustable = names.filter((name) => config.has_truth || !entry(model.unknown, name));
    syncChildren(slot, [
      this.#math,
      form.action('edit-equations', 'Edit the equations…', 'Change the variables, formulas, noise or first guess.', open),
      ...adjustable.map((name) => this.#slider(config, name)),
      names.length > 0 && form.box('estimation', 'estimation', [
        form.keep('estimation title', () => el('h2', null, 'Let the filters estimate')),
        form.box('estimation chips', 'chips', names.map((name) => this.#chip(model, name))),
        ...Object.keys(model.unknown ?? {}).map((name) => this.#unknown(model, name)),
      ]),
    ]);
  }

  /** @param {Config} config */
  async #typeset({ current }) {
    const formulas = JSON.stringify(formulaLines(current.model));
    if (formulas === this.#typesetFor) return;
    this.#typesetFor = formulas;
    this.#ranges.clear();
    const answer = await readListing(writeListing(current)).catch(() => null);
    if (formulas !== this.#typesetFor) return;
    if (!answer) this.#typesetFor = ''; // the next config tries again
    this.#math.show(answer?.listing?.math ?? [], answer?.listing?.definitions);
  }

  /**
   * @param {Config} config
   * @param {string} name
   */
  #slider({ current: { model }, has_truth: twin }, name) {
    const path = `model.params.${name}`;
    const value = Number(model.params[name]);
    const hidden = Boolean(entry(model.unknown, name));
    return this.#form.setting(path, {
      ...this.#ranges.linear(path, value),
      label: hidden ? `True ${name}` : name,
      help: hidden ? 'The value that the truth has and the filters must find.' : 'A parameter of your equations. Type a value to go past the slider’s ends.',
      live: twin, // a fit to data should use one value throughout
    });
  }

  /**
   * @param {ModelSpec} model
   * @param {string} name
   */
  #chip(model, name) {
    const { app } = this.#form;
    const chip = this.#form.keep(`estimate ${name}`, () => el('button', {
      type: 'button', class: 'button small', 'data-estimate': name,
      help: 'Hide this parameter from the filters, so that they must learn it from the observations. Restarts the run.',
      onclick: () => app.attempt(this.#toggle(name)),
    }, name));
    chip.setAttribute('aria-pressed', String(Boolean(entry(model.unknown, name))));
    return chip;
  }

  /** @param {string} name */
  async #toggle(name) {
    const { app } = this.#form;
    const experiment = draftOf(app);
    const { model } = experiment;
    const unknown = (model.unknown ??= {});
    const adding = !entry(unknown, name);
    if (adding) {
      const value = Number(model.params[name]);
      const sd = rounded(Math.abs(value) / 4, 2) || 1;
      // A twin's filters start one deviation off, or there would be nothing to learn.
      const mean = app.session.config?.has_truth ? rounded(value - (value < 0 ? -sd : sd), 3) : value;
      unknown[name] = { mean, variance: rounded(sd * sd, 6), noise: rounded(sd / 10 / Math.sqrt(experiment.duration), 1) };
      delete model.filter_params?.[name];
    } else {
      delete unknown[name];
    }
    delete experiment.preset;
    await startAdapted(app, experiment);
    if (adding) app.showView('variables');
  }

  /**
   * @param {ModelSpec} model
   * @param {string} name
   */
  #unknown(model, name) {
    const form = this.#form;
    const path = `model.unknown.${name}`;
    const { mean = 0, variance = 1, noise = 0 } = entry(model.unknown, name) ?? {};
    /** @param {number} sd */
    const setDoubt = (sd) => {
      if (sd < 0) throw new Error('a standard deviation cannot be negative');
      return form.app.edit((experiment) => Object.assign(experiment.model.unknown?.[name] ?? {}, { variance: rounded(sd * sd, 14) }));
    };
    return form.box(path, 'unknown', [
      form.keep(`${path} findings`, () => el('dl', { class: 'findings', 'data-parameter': name })),
      form.setting(`${path}.mean`, { ...this.#ranges.linear(`${path}.mean`, mean), label: `First guess of ${name}`, help: 'What the filters believe at the start.' }),
      form.setting(`${path}.variance`,
        { ...this.#ranges.logarithmic(`${path}.variance`, shownSD(variance)), label: 'Give or take', help: 'The standard deviation of that guess.' },
        { value: shownSD(variance), apply: setDoubt }),
      form.setting(`${path}.noise`, {
        ...this.#ranges.logarithmic(`${path}.noise`, noise), label: 'Wander',
        help: 'How far the filters think the parameter may move in one unit of time. Some keeps them learning; at 0 the estimate freezes.',
      }),
    ]);
  }
}
