// The guesses of a method that iterates, and which of them is on show. All views share that, so it outlasts a change of view.
import { clamp } from './pen.js';
import { reducedMotion } from './range.js';

/** @import { Descent } from '../../types.js' */
/** @import { KeyItem } from './panels.js' */
/** @import { Moment, Shown } from './surface.js' */

/** The first iterations do nearly all the work, so the later ones pass more quickly. Times are in ms. */
const [SLOW_ITERATIONS, SLOW, QUICK] = [3, 1100, 350];
/** The share of an iteration for which its guess stands still. */
const PAUSE = 0.4;

const playhead = { analysis: '', began: -Infinity, held: NaN };

/**
 * The guess to draw: 0 is the first, and a fraction is on the way to the next. The analysis phase plays them in turn.
 * @param {Moment} moment @param {Descent} descent
 */
export function guessOnShow({ pen, frame }, { costs }) {
  const analysis = `${frame.epoch} ${frame.step} ${frame.phase}`;
  if (analysis !== playhead.analysis) {
    Object.assign(playhead, { analysis, held: NaN, began: frame.phase === 'analysis' && !reducedMotion.matches ? performance.now() : -Infinity });
  }
  const last = costs.length - 1;
  if (playhead.held >= 0) return Math.min(playhead.held, last);
  const elapsed = performance.now() - playhead.began;
  const place = Math.max(elapsed / SLOW, SLOW_ITERATIONS + (elapsed - SLOW_ITERATIONS * SLOW) / QUICK);
  if (place >= last) return last;
  pen.moving = true;
  const share = reducedMotion.matches ? 0 : clamp((place % 1 - PAUSE) / (1 - PAUSE), 0, 1);
  return Math.floor(place) + share * share * (3 - 2 * share);
}

/** @param {number} guess */
export function holdGuess(guess) {
  playhead.held = guess;
}

export function replayGuesses() {
  Object.assign(playhead, { held: NaN, began: performance.now() });
}

/**
 * Reads a matrix with a block of equal size for each guess, between two guesses if need be.
 * @param {ArrayLike<number>} values @param {Descent} descent @param {number} guess @param {number} at Within the block.
 */
export function valueOfGuess(values, { costs }, guess, at) {
  const [from, to] = [Math.floor(guess), Math.ceil(guess)].map((whole) => values[whole * values.length / costs.length + at]);
  return from + (guess % 1) * (to - from);
}

/**
 * A guess's points across the window, or none if the frame lacks one of the variables.
 * @param {Moment} moment @param {Descent} descent @param {number} guess @param {number[]} variables
 */
export function pathOfGuess({ config: { tracked } }, descent, guess, variables) {
  const columns = variables.map((variable) => tracked.indexOf(variable));
  if (columns.includes(-1) || descent.paths.length !== descent.costs.length * descent.t.length * tracked.length) return [];
  return Array.from(descent.t, (_, i) => columns.map((column) => valueOfGuess(descent.paths, descent, guess, i * tracked.length + column)));
}

/** The guesses that have been given up, and last the one on show. @param {number} guess */
export const guessesUpTo = (guess) => [...Array(Math.ceil(guess)).keys(), guess];

/** The descent that a picture of the state shows, which is in the analysis phase alone. @param {Moment} moment @param {Shown} filter */
export const descentOnShow = ({ frame }, { latest }) => (frame.phase === 'analysis' ? latest.descent : undefined);

/** The key to smoothed trails and to guesses. @param {Moment} moment @returns {KeyItem[]} */
export function hindsightKey(moment) {
  const color = moment.pen.colors.muted;
  if (moment.filters.some((filter) => descentOnShow(moment, filter))) return [{ label: 'Latest guess', color, width: 3.4 }, { label: 'Earlier guess', color, width: 1 }];
  return moment.filters.some(({ info }) => info.smooths) ? [{ label: 'At the time', color, width: 1 }, { label: 'Smoothed', color, width: 3.4 }] : [];
}
