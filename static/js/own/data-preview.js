// The first rows of a table, under each column's use.
import { el, svg } from '../dom.js';
import { parseNumber } from '../fields.js';
import { formatNumber } from '../format.js';

/** @import {Form} from '../panel/form.js' */
/** @import {Column, Plan, Summary} from './data-plan.js' */

const mostColumns = 40;
const shownRows = 4;

/**
 * @param {Form} form
 * @param {Plan} plan
 * @param {(change: () => unknown) => Promise<void>} choose Makes a choice, then reads the file again.
 */
export function previewTable(form, plan, choose) {
  const { columns } = plan.preview;
  const cards = columns.slice(0, mostColumns).map((column, i) => columnCard(form, plan, choose, column, i));
  const others = columns.slice(mostColumns);
  const used = others.filter(({ name }) => plan.targets.has(name)).length;
  return form.box('columns', 'columns', [...cards, others.length > 0 && form.note(`${others.length} more columns, of which ${used} are used.`)]);
}

/**
 * @param {Form} form
 * @param {Plan} plan
 * @param {(change: () => unknown) => Promise<void>} choose
 * @param {Column} column
 * @param {number} place
 */
function columnCard(form, plan, choose, { name, heading, cells }, place) {
  const { times } = plan;
  const time = times.includes(name);
  const target = plan.targets.get(name);
  const summary = time ? undefined : plan.summaries.get(name);
  // A prefix keeps a variable called "time" apart from the time.
  const uses = [
    { value: 'time', text: 'Time' },
    ...(time || times.length === 0 ? [] : [{ value: 'part', text: 'Part of the time' }]),
    ...(plan.walks ? [{ value: `=${name}`, text: 'Measured' }] : plan.measurable.map((variable) => ({ value: `=${variable}`, text: `Measures ${variable}` }))),
    { value: 'ignore', text: 'Ignored' },
  ];

  /** @param {string} use */
  const setUse = (use) => choose(async () => {
    const others = times.filter((other) => other !== name);
    if (use === 'time' || use === 'part') return plan.answer('time', use === 'part' ? [...others, name] : [name]);
    if (time) await plan.answer('time', others.length > 0 ? others : ['row']);
    if (use === 'ignore') plan.targets.delete(name);
    else plan.targets.set(name, use.slice(1));
  });

  /** @param {number} variance */
  function setVariance(variance) {
    if (!(variance > 0)) throw new Error('use a number above 0');
    plan.variances.set(name, variance);
  }

  const card = form.box(`column ${place}`, 'column', [
    form.keep(`heading ${place} ${name}`, () => el('h3', { title: name }, heading)),
    form.keep(`cells ${place} ${cells}`, () => el('ol', null, cells.slice(0, shownRows).map((cell) => el('li', null, cell || '\u00a0')))),
    plan.summaries.size > 0 && form.keep(`sketch ${place} ${time} ${summary?.sketch}`, () => el('div', { class: 'sketch' }, summary && sketch(summary))),
    form.choice({ name: `use.${place}`, label: 'Use', help: 'What this column holds: the time, or measurements of a variable.' },
      uses, time ? 'time' : target ? `=${target}` : 'ignore', setUse),
    Boolean(target && plan.preview.span && plan.needsVariance(name)) && form.text({ name: `variance.${place}`, label: 'Error variance', help: 'The square of a typical measurement error in this column.' },
      String(plan.variance(name)), (text) => setVariance(parseNumber(text))),
  ]);
  card.dataset.use = time ? 'time' : target ? 'value' : 'none';
  return card;
}

/** @param {Summary} summary */
function sketch({ sketch: values, min, max, count }) {
  const points = values.map((value, i) => `${(100 * i) / Math.max(1, values.length - 1)},${1 + 28 * ((max - value) / (max - min) || 0)}`);
  return [
    svg('svg', { viewBox: '0 0 100 30', preserveAspectRatio: 'none', 'aria-hidden': 'true' }, svg('polyline', { points: points.join(' ') })),
    el('p', null, `${count.toLocaleString('en')} ${count === 1 ? 'value' : 'values'}, ${formatNumber(min)} to ${formatNumber(max)}`),
  ];
}
