// What a table may leave open: asked as a question, and then kept as a setting that can be changed.
import { el } from '../dom.js';
import { sentence } from '../format.js';

/** @import {Form} from '../panel/form.js' */
/** @import {Option, Plan} from './data-plan.js' */
/** @typedef {(change: () => unknown) => Promise<void>} Choose Makes a choice, then reads the file again. */

const units = ['second', 'minute', 'hour', 'day', 'week', 'month', 'year'];

/**
 * The server gives the answers that fit the file. Any without a wording here is the name of a sheet or a column.
 * @type {{option: Option, label?: string, question: string, wording: Record<string, string>}[]}
 */
const questions = [
  { option: 'sheet', label: 'Sheet', question: 'Which sheet holds the data?', wording: {} },
  { option: 'time', question: 'Which column holds the time?', wording: { row: 'None: count the rows' } },
  { option: 'names_from', label: 'Rows of one time', question: 'What are the rows that share a time?', wording: { none: 'Readings of one thing' } },
  { option: 'values_from', label: 'Values in', question: 'Which column holds the values?', wording: {} },
  { option: 'months', label: 'Months', question: 'How should the months be read?', wording: { joined: 'As one monthly series', separate: 'As a series each' } },
  {
    option: 'date_order', label: 'Date order', question: 'Which comes first in these dates?',
    wording: { 'day-first': 'Day first', 'month-first': 'Month first', 'year-first': 'Year first' },
  },
  {
    option: 'time_unit', label: 'One unit of time', question: 'How long is one unit of the model’s time?',
    wording: { ...Object.fromEntries(units.map((unit) => [unit, `${unit === 'hour' ? 'An' : 'A'} ${unit}`])), none: 'They are plain numbers' },
  },
  { option: 'decimal', label: 'Decimal mark', question: 'Which mark sets off the decimals?', wording: { point: 'Point, as in 1,234.5', comma: 'Comma, as in 1.234,5' } },
];

/**
 * @param {typeof questions[number]} question
 * @param {string[]} answer
 */
function worded({ option, wording }, answer) {
  if (Object.hasOwn(wording, answer[0])) return wording[answer[0]];
  return option === 'names_from' ? `A series for each ${answer.join(' and ')}` : answer.join(', ');
}

/**
 * @param {Form} form
 * @param {Plan} plan
 * @param {Choose} choose
 */
export function openQuestion(form, plan, choose) {
  const { problem, answers } = plan.preview;
  const asked = questions.find(({ option }) => option === problem?.path);
  if (!problem || !answers || !asked) return null;
  plan.offered.set(asked.option, answers);
  // The server's advice names a key of the experiment file, for which the buttons stand here.
  const cause = sentence(problem.message.replace(new RegExp(`(, so say .*|[;:] (or )?set ${asked.option}.*)$`), ''));
  return form.keep(problem.message, () => el('div', { class: 'question', role: 'group', 'aria-label': asked.question },
    el('p', { role: 'alert' }, el('strong', null, asked.question), ' ', cause),
    el('div', { class: 'chips' }, answers.map((answer) => el('button', {
      type: 'button', class: 'button', 'data-answer': answer.join(','), onclick: () => choose(() => plan.answer(asked.option, answer)),
    }, worded(asked, answer))))));
}

/**
 * @param {Form} form
 * @param {Plan} plan
 * @param {Choose} choose
 */
export function answeredQuestions(form, plan, choose) {
  return questions.map((asked) => {
    const { option, label, question, wording } = asked;
    const given = plan.options[option];
    if (!given || !label) return null;
    const usual = (option === 'sheet' ? plan.preview.sheets ?? [] : Object.keys(wording)).map((value) => [value]);
    const answers = new Map([...usual, ...(plan.offered.get(option) ?? []), given].map((answer) => [answer.join('\n'), answer]));
    if (option === 'names_from') plan.offered.set(option, [...answers.values()]); // so that what was worked out can be chosen again
    return answers.size > 1 && form.choice({ name: option, label, help: question },
      [...answers].map(([value, answer]) => ({ value, text: worded(asked, answer) })), given.join('\n'),
      (value) => choose(() => plan.answer(option, answers.get(value))));
  });
}

/**
 * Shown only where a code was found, suspected or refused.
 * @param {Form} form
 * @param {Plan} plan
 * @param {Choose} choose
 */
export function missingCodes(form, plan, choose) {
  const { notes, problem } = plan.preview;
  const given = plan.options.missing;
  if (!given && ![...notes, problem?.message ?? ''].some((text) => /\b(as|under) missing\b/.test(text))) return null;
  /** @param {string} text */
  const codesIn = (text) => text.split(/[\s;]+|,(?!\d)/).filter((code) => code !== '' && code !== 'none');
  return form.text(
    { name: 'missing', label: 'Missing values', placeholder: 'The usual codes', help: 'The codes that mark a gap, such as “-99.99 MM”, or “none”.' },
    given ? given.join(' ') || 'none' : '',
    (text) => void choose(() => plan.answer('missing', text.trim() === '' ? undefined : codesIn(text))));
}
