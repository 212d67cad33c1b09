// The card that holds one step: where it is in the lesson, its text, and something to try.
import { el, icon, iconButton } from '../dom.js';
import { isPresenting } from '../shell/presentation.js';
import { renderText } from './text.js';

/** @import {Experiment, Lesson} from './types.js' */

/**
 * @typedef {object} Actions
 * @property {(step: number) => void} go
 * @property {(experiment: Experiment) => void} run
 * @property {() => void} close
 * @property {{title: string, open(): void} | null} sequel
 */

/**
 * @param {Lesson} lesson
 * @param {number} index
 * @param {Actions} actions
 */
export function createCard(lesson, index, { go, run, close, sequel }) {
  const step = lesson.steps[index];
  const last = index === lesson.steps.length - 1;
  const choices = (step.buttons ?? []).map(({ label, experiment }) =>
    ({ experiment, button: el('button', { type: 'button', class: 'button small', onclick: () => run(experiment) }, label) }));
  const again = el('button', { type: 'button', class: 'button quiet', id: 'lesson-again', onclick: () => run(step.experiment),
    help: 'Run this step’s own experiment from the start, without any changes.' }, icon('restart'), 'Reset');
  const text = el('div', { class: 'lesson-text' });
  const exercise = el('div', { class: 'lesson-text' });
  const refusal = el('p', { class: 'refusal', role: 'alert' });
  const heading = el('h3', { id: 'lesson-step', tabindex: -1 }, step.title);

  const body = el('div', { class: 'lesson-body', tabindex: 0, role: 'group', 'aria-labelledby': 'lesson-step' },
    heading, refusal, text,
    (step.try || choices.length > 0) && el('div', { class: 'lesson-try' }, el('h4', null, 'Try it'), exercise),
    choices.length > 0 && el('div', { class: 'lesson-choices' }, choices.map(({ button }) => button)));
  const fold = iconButton('down', 'Show the text', 'Fold the text away to see more of the page, or bring it back.',
    () => fold.setAttribute('aria-expanded', String(!element.classList.toggle('folded'))));
  fold.classList.add('lesson-fold');
  fold.setAttribute('aria-expanded', 'true');

  const element = el('section', { id: 'lesson', class: 'card', 'aria-labelledby': 'lesson-title' },
    el('div', { class: 'lesson-head' },
      el('h2', { id: 'lesson-title' }, lesson.title),
      iconButton('close', 'Close the lesson', 'Put the lesson away and keep the run.', close), fold),
    el('nav', { class: 'lesson-progress', 'aria-label': 'Steps' }, lesson.steps.map(({ title }, i) =>
      el('button', { type: 'button', 'aria-label': `Step ${i + 1}`, 'aria-current': i === index && 'step', help: title, onclick: () => go(i) }))),
    body,
    el('div', { class: 'lesson-foot' },
      el('button', { type: 'button', class: 'button', id: 'lesson-back', disabled: index === 0, onclick: () => go(index - 1) }, 'Back'),
      again,
      el('button', { type: 'button', class: 'button primary', id: 'lesson-next', help: last && sequel?.title,
        onclick: () => (last ? (sequel?.open ?? close)() : go(index + 1)) }, !last ? 'Next' : sequel ? 'Next lesson' : 'Finish')));

  /** No one scrolls a projector, so there the type shrinks a little until the step fits. */
  function fit() {
    for (const size of isPresenting() ? [1, 0.94, 0.88, 0.82, 0.76] : [1]) {
      body.style.setProperty('--fit', String(size));
      if (body.scrollHeight <= body.clientHeight) return;
    }
  }
  const resizes = new ResizeObserver(fit);
  resizes.observe(element);
  document.fonts.addEventListener('loadingdone', fit);

  let drawnFor = '';
  return {
    element,
    heading,
    refusal,
    destroy() {
      resizes.disconnect();
      document.fonts.removeEventListener('loadingdone', fit);
    },
    /** A viewer reads along, since any step or choice of their own would take them off the class's run. @param {boolean} steerable */
    setSteerable(steerable) {
      element.classList.toggle('lesson-watched', !steerable);
      for (const button of element.querySelectorAll(':is(.lesson-progress, .lesson-choices) > button')) button.toggleAttribute('disabled', !steerable);
    },
    /**
     * Brings the card in line with the run.
     * @param {(experiment: Experiment) => boolean} isRunning
     * @param {string[]} labels
     */
    update(isRunning, labels) {
      for (const { button, experiment } of choices) button.setAttribute('aria-pressed', String(isRunning(experiment)));
      again.classList.toggle('lesson-strayed', !isRunning(step.experiment));
      const look = JSON.stringify([labels, document.documentElement.dataset.theme]);
      if (look === drawnFor) return;
      drawnFor = look;
      text.replaceChildren(...renderText(step.text, labels));
      exercise.replaceChildren(...renderText(step.try ?? [], labels));
    },
  };
}
