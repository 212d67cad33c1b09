// Builds the panel's controls and keeps them between renders, so that a new
// config never takes away the focus, a drag or a refused entry.
import { el, syncChildren } from '../dom.js';
import { choiceField, numberField, switchField, textField } from '../fields.js';
import { getPath, setPaths } from '../paths.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Caption, Field} from '../fields.js' */
/** @import {Refusal, Spec} from '../types.js' */

/** @type {Record<string, string>} */
const choiceNames = { rk4: 'Runge–Kutta 4', 'tamed-euler': 'Tamed Euler', all: 'Every variable', equidistant: 'Evenly spaced', list: 'Chosen by hand' };

/** Builds a field again, in another form. @type {WeakMap<Element, (form: Form) => Field>} */
const recipes = new WeakMap();

export class Form {
  /** @type {Map<string, HTMLElement>} */
  #kept = new Map();
  /** @type {Map<string, HTMLElement>} */
  #previous = new Map();
  /** What a kept control does now. @type {WeakMap<Element, (value: any) => unknown>} */
  #handlers = new WeakMap();

  /** @param {Dashboard} app */
  constructor(app) {
    this.app = app;
  }

  /** The settings in force. */
  get experiment() {
    return this.app.session.config?.current ?? this.app.experiment();
  }

  /**
   * Runs a render. Controls that it does not ask for are forgotten.
   * @param {() => void} build
   */
  render(build) {
    this.#previous = this.#kept;
    this.#kept = new Map();
    build();
    this.#previous.clear();
  }

  /** Drops refused entries, which belong to the settings that they were refused against. */
  clearRefusals() {
    for (const element of this.#kept.values()) /** @type {Partial<Field>} */ (element).setRefusal?.('');
  }

  /**
   * @template {HTMLElement} T
   * @param {string} key
   * @param {() => T} create
   */
  keep(key, create) {
    const element = /** @type {T | undefined} */ (this.#previous.get(key)) ?? create();
    this.#kept.set(key, element);
    return element;
  }

  /**
   * @param {string} key
   * @param {string} className
   * @param {(Element | false | null | undefined)[]} children
   */
  box(key, className, children) {
    const box = this.keep(key, () => el('div', { class: className }));
    syncChildren(box, children);
    return box;
  }

  /**
   * Settings that are folded away, or nothing if there are none.
   * @param {string} key
   * @param {string} title
   * @param {(Element | false | null | undefined)[]} children
   */
  fold(key, title, children) {
    if (!children.some(Boolean)) return null;
    const details = this.keep(key, () => el('details', { 'data-fold': key }, el('summary', null, title)));
    syncChildren(details, [details.firstElementChild, ...children]);
    return details;
  }

  /** @param {string} text */
  note(text) {
    return this.keep(`note ${text}`, () => el('p', { class: 'help' }, text));
  }

  /**
   * @param {string} id
   * @param {string} text
   * @param {string} help
   * @param {() => Promise<unknown>} act
   */
  action(id, text, help, act) {
    return this.keep(id, () => el('button', { type: 'button', class: 'button small', id, help, onclick: () => this.app.attempt(act()) }, text));
  }

  /**
   * The control for a setting of the catalog. A live one is sent to the run; any other restarts it.
   * @param {string} path
   * @param {Spec} spec
   * @param {{value?: unknown, apply?: (value: any) => unknown}} [options]
   */
  setting(path, spec, { value = getPath(this.experiment, path) ?? spec.default, apply } = {}) {
    apply ??= (x) => (spec.live ? this.app.set({ [path]: x }) : this.app.edit((experiment) => setPaths(experiment, { [path]: x })));
    const caption = { ...spec, help: `${spec.help} ${spec.live ? 'Takes effect at once.' : 'Restarts the run.'}` };
    const options = spec.choices?.map((name) => ({ value: name, text: choiceNames[name] ?? name[0].toUpperCase() + name.slice(1) })) ?? [];
    const field = this.#field(path, spec, value, apply, (onChange) => {
      if (spec.kind === 'bool') return switchField(caption, Boolean(value), onChange);
      if (spec.kind === 'choice') return choiceField(caption, options, String(value), onChange);
      return numberField(caption, spec.choices?.find((word) => word === value) ?? Number(value), onChange);
    });
    field.classList.toggle('live', Boolean(spec.live));
    return field;
  }

  /**
   * @param {Caption & {placeholder?: string}} caption Its name is the setting's path.
   * @param {string} value
   * @param {(text: string) => unknown} apply
   */
  text(caption, value, apply) {
    return this.#field(caption.name, caption, value, apply, (onChange) => textField(caption, value, onChange));
  }

  /**
   * @param {Caption} caption Its name is the setting's path.
   * @param {Parameters<typeof choiceField>[1]} options
   * @param {string} value
   * @param {(choice: string) => unknown} apply
   */
  choice(caption, options, value, apply) {
    return this.#field(caption.name, [caption, options], value, apply, (onChange) => choiceField(caption, options, value, onChange));
  }

  /**
   * A second control for the setting of another form's field.
   * @param {Element} field
   */
  copyOf(field) {
    return recipes.get(field)?.(this);
  }

  /**
   * @param {string} path
   * @param {unknown} shape The control is rebuilt when this changes.
   * @param {unknown} value
   * @param {(value: any) => unknown} apply
   * @param {(onChange: (value: any) => unknown) => Field} create
   * @returns {Field}
   */
  #field(path, shape, value, apply, create) {
    const field = this.keep(path + JSON.stringify(shape), () => create(async (entry) => {
      try {
        await this.#handlers.get(field)?.(entry);
      } catch (error) {
        throw { message: this.explain(/** @type {Refusal} */ (error), path) };
      }
    }));
    this.#handlers.set(field, apply);
    recipes.set(field, (form) => form.#field(path, shape, value, apply, create));
    field.dataset.path = path;
    field.setValue(value);
    return field;
  }

  /**
   * Words a refusal, naming the setting at fault if it is not the one just changed.
   * @param {Refusal} refusal
   * @param {string} changed
   */
  explain({ path, message }, changed) {
    if (!path || `${path}.`.startsWith(`${changed}.`)) return message;
    const [, index] = /^filters\.(\d+)/.exec(path) ?? [];
    const owner = changed.startsWith(`filters.${index}.`) ? undefined : this.app.session.config?.filters[Number(index)]?.label;
    const label = [...this.#kept.values()].find((element) => element.dataset.path === path)?.querySelector('label')?.firstChild?.textContent;
    return `${[owner, label].filter(Boolean).join(', ') || path}: ${message}`;
  }
}

/**
 * Splits settings into those shown at once and those folded away.
 * @param {Spec[]} specs
 * @param {(spec: Spec) => Element | (Element | null)[]} build
 */
export function byImportance(specs, build) {
  return {
    basic: specs.filter((spec) => !spec.advanced).flatMap(build),
    advanced: specs.filter((spec) => spec.advanced).flatMap(build),
  };
}
