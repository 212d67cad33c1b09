// The Filters tab: a card for each filter, and one for the reference.
import { byId, el, icon, iconButton, setText, syncChildren } from '../dom.js';
import { sentence } from '../format.js';
import { swatch } from '../plots/swatch.js';
import { attachMenu, menuGroup, menuItem } from '../shell/menu.js';
import { filterStyle } from '../theme.js';
import { byImportance } from './form.js';

/** @import {Config, Experiment, FilterDescription, FilterSpec, Refusal} from '../types.js' */
/** @import {Form} from './form.js' */

/**
 * @param {Form} form
 * @param {Config} config
 */
export function renderFilters(form, config) {
  const { filters, reference } = config.current;
  const refusal = form.keep('filters refusal', () => el('p', { class: 'refusal', role: 'alert', id: 'filters-refusal', hidden: true }));
  refusal.hidden = true;
  const adder = methodMenu(form, 'add-filter', 'Add a filter', 'Put another method on the same truth and observations.',
    (experiment, method) => experiment.filters.push({ method }));
  adder.querySelector('button')?.toggleAttribute('disabled', isFull(form));

  syncChildren(byId('tab-filters'), [
    ...filters.map((filter, i) => card(form, config, filter, i)),
    reference && card(form, config, reference, filters.length),
    filters.length === 0 && form.note('No filter is running, so the picture shows the model alone. Add one to estimate its state from the observations.'),
    form.box('adders', 'adders', [
      adder,
      !reference && methodMenu(form, 'add-reference', 'Reference', 'Add a trusted filter, such as a large ensemble, for the others to be measured against.',
        (experiment, method) => (experiment.reference = { method })),
    ]),
    isFull(form) && form.note(`Up to ${form.app.catalog.max_filters} filters can be compared here.`),
    refusal,
  ]);
}

/** @param {Form} form */
function isFull(form) {
  const most = form.app.catalog.max_filters;
  return most > 0 && form.experiment.filters.length >= most;
}

/**
 * Changes the list of filters, and brings a new card, or a refusal, into sight.
 * @param {Form} form
 * @param {(experiment: Experiment) => unknown} change
 */
async function editList(form, change) {
  const count = form.experiment.filters.length;
  try {
    await form.app.edit(change);
    if (form.experiment.filters.length > count) byId('tab-filters').querySelector(`[data-filter="${count}"]`)?.scrollIntoView({ block: 'nearest' });
  } catch (error) {
    const refusal = byId('filters-refusal');
    refusal.textContent = sentence(/** @type {Refusal} */ (error).message);
    refusal.hidden = false;
    refusal.scrollIntoView({ block: 'nearest' });
  }
}

/** The methods of each family, under its title. @param {FilterDescription[]} methods */
function byFamily(methods) {
  return [...new Set(methods.map(({ family }) => family))].map((title) => ({ title, members: methods.filter(({ family }) => family === title) }));
}

/**
 * @param {Form} form
 * @param {string} id
 * @param {string} text
 * @param {string} help
 * @param {(experiment: Experiment, method: string) => unknown} add
 */
function methodMenu(form, id, text, help, add) {
  return form.keep(id, () => {
    const { catalog, session } = form.app;
    const button = el('button', { type: 'button', class: 'button', id, help, popovertarget: `${id}-menu` }, icon('plus'), text);
    const menu = el('div', { class: 'menu methods', id: `${id}-menu`, popover: true });
    attachMenu(menu, button, () => [el('p', { class: 'help' }, 'Each line says when to reach for the method.'), ...byFamily(catalog.filters).map(({ title, members }) =>
      menuGroup(title, members.map((method) => {
        const reason = session.config?.unsuitable[method.name];
        return menuItem({ ...method, help: reason ? `Does not suit this experiment. ${sentence(reason)}` : method.when, unavailable: Boolean(reason) },
          () => editList(form, (experiment) => add(experiment, method.name)));
      })))]);
    return el('div', null, button, menu);
  });
}

/**
 * @param {Form} form
 * @param {Config} config
 * @param {FilterSpec} filter
 * @param {number} index
 */
function card(form, config, filter, index) {
  const { app } = form;
  const { label, reference } = config.filters[index];
  const path = reference ? 'reference' : `filters.${index}`;
  const method = app.catalog.filters.find(({ name }) => name === filter.method);
  /** @param {(old: FilterSpec) => FilterSpec} change */
  const replace = (change) => app.edit((experiment) => {
    if (reference) experiment.reference = change(experiment.reference ?? filter);
    else experiment.filters[index] = change(experiment.filters[index]);
  });

  const { basic, advanced } = byImportance(method?.params ?? [], (spec) => {
    const at = `${path}.${spec.name}`;
    if (spec.name !== 'rank') return form.setting(at, { ...spec, live: spec.live && !reference });
    const lyapunov = form.keep(`${at} spectrum`, () => el('div', { 'data-slot': 'lyapunov' }));
    Object.assign(lyapunov.dataset, { rank: filter.rank, filter: index });
    const highest = Math.min(config.layout.size, spec.slider?.[1] ?? spec.max);
    return [form.setting(at, { ...spec, slider: [spec.min, Math.max(highest, spec.min + 1)], log: spec.log && highest > 100 }), lyapunov];
  });

  const methods = app.catalog.filters.map(({ name, title, family }) => ({ value: name, text: title, group: family, disabled: name in config.unsuitable && name !== filter.method }));
  const element = form.box(path, 'filter', [
    cardHeader(form, path, index, label, method?.help ?? ''),
    ...basic,
    form.fold(`${path} more`, 'More', [
      form.choice({ name: `${path}.method`, label: 'Method', help: 'Swap the method, keeping the settings that both share. Those that do not suit this experiment are greyed out.' },
        methods, filter.method, (name) => replace((old) => withMethod(old, method, app.catalog.filters.find((other) => other.name === name)))),
      form.text({ name: `${path}.label`, label: 'Label', help: 'Your own name for this filter in legends and files.', placeholder: 'Automatic' },
        filter.label ?? '', (text) => replace((old) => ({ ...old, label: text.trim() || undefined }))),
      ...advanced,
    ]),
  ]);
  element.dataset.filter = String(index);
  element.style.setProperty('--tint', filterStyle(index).color);
  return element;
}

/**
 * @param {FilterSpec} old
 * @param {FilterDescription | undefined} from
 * @param {FilterDescription | undefined} method
 * @returns {FilterSpec}
 */
function withMethod(old, from, method) {
  // A smoother's lag and a variational method's window share a key, but neither a default nor a range.
  const means = (/** @type {string} */ name) => from?.params?.find((spec) => spec.name === name)?.label;
  const shared = (method?.params ?? []).filter(({ name, label }) => name in old && (name !== 'lag' || label === means(name))).map(({ name }) => [name, old[name]]);
  return { ...Object.fromEntries(shared), method: method?.name ?? old.method, label: old.label };
}

/**
 * @param {Form} form
 * @param {string} path
 * @param {number} index
 * @param {string} label
 * @param {string} help
 */
function cardHeader(form, path, index, label, help) {
  const reference = path === 'reference';
  const title = form.keep(`${path} title ${help}`, () => el('h2', { help }));
  setText(title, label);
  const duplicate = !reference && form.keep(`${path} duplicate`, () => iconButton('copy', 'Duplicate', 'Add a copy, to compare two settings of this method.',
    () => editList(form, ({ filters }) => filters.push({ ...filters[index], label: undefined }))));
  const remove = form.keep(`${path} remove`, () => iconButton('close', 'Remove', 'Take this filter out of the comparison.',
    () => editList(form, (experiment) => (reference ? (experiment.reference = null) : experiment.filters.splice(index, 1)))));
  if (duplicate) Object.assign(duplicate, { disabled: isFull(form), ariaLabel: `Duplicate ${label}` });
  remove.ariaLabel = `Remove ${label}`;
  const tag = reference && !/reference/i.test(label) && form.keep('reference tag', () => el('span', { class: 'tag' }, 'reference'));
  return form.box(`${path} header`, 'filter-header', [swatch(filterStyle(index)), title, tag, duplicate, remove]);
}
