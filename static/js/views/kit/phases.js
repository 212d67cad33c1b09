// The assimilation cycle: which observation to show, and the marks of its phases.

/** @import { Config, Frame } from '../../types.js' */
/** @import { KeyItem } from './panels.js' */
/** @import { Moment, Shown } from './surface.js' */

/** More arrows than this hide each other. */
export const MOST_MOVES = 100;

/** The observation made at the frame's own step, once the cycle has reached it. @param {Frame} frame */
export function freshObservation({ observation, phase, step }) {
  return observation && observation.step === step && phase !== 'forecast' ? observation : null;
}

/** One variable's part of the fresh observation. @param {Frame} frame @param {number} variable */
export function observed(frame, variable) {
  const observation = freshObservation(frame);
  const at = observation ? Array.prototype.indexOf.call(observation.index, variable) : -1;
  return observation && at >= 0 ? { value: observation.value[at], sd: observation.sd[at] } : null;
}

/** @param {Config} config */
export const isObserved = (config) => config.current.observations.mode !== 'none';

/** A particle's radius, so that its area shows its weight (1 when all are equal). @param {number} weight */
export const weightRadius = (weight) => Math.min(4.5, Math.max(0.3, Math.sqrt(weight)));

/** The radius of the ring round a particle that gets this many copies. @param {number} copies */
export const offspringRadius = (copies) => Math.min(16, 2 + 2.2 * Math.sqrt(copies));

/** The copies made of each forecast particle, if the analysis resampled. @param {Shown} filter */
export function offspringOf({ latest }) {
  const offspring = latest.before?.offspring;
  return offspring?.some((copies) => copies !== 1) ? offspring : null;
}

/** The entries that every key starts with. @param {Moment} moment @returns {KeyItem[]} */
export function commonKey({ pen, config }) {
  /** @type {KeyItem[]} */
  const items = [];
  if (config.has_truth) items.push({ label: 'Truth', color: pen.colors.truth });
  if (isObserved(config) && config.sensors.direct) items.push({ label: 'Observation', color: pen.colors.observation, shape: 'diamond' });
  return items;
}

/** Whether the analysis moved a filter's members, as against weighing them. @param {Shown} filter */
export const hasMoves = ({ info, latest }) => Boolean(latest.before?.cloud) && !info.particles;

/** The key to the marks of the analysis. @param {Moment} moment */
export function analysisKey({ pen, filters }) {
  const color = pen.colors.muted;
  /** @type {KeyItem[]} */
  const items = filters.some(hasMoves) ? [{ label: 'Member’s move', color, width: 1 }] : [];
  if (filters.some(offspringOf)) items.push({ label: 'Dies', color, shape: 'cross' }, { label: 'Multiplies', color, shape: 'ring' });
  return items;
}

/** Tells when a view should fit its scale afresh: on entering or leaving the phases, and at each new cycle. */
export class CycleWatch {
  #step = -1;

  /** @param {Frame} frame */
  turned(frame) {
    const step = frame.phase ? frame.step : -1;
    const turned = step !== this.#step;
    this.#step = step;
    return turned;
  }
}
