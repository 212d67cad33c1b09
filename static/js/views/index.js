// The pictures on the stage, and which models get which.
import { createAttractor } from './attractor.js';
import { stateSize } from './kit/variables.js';

/** @import { App, Config, StageView, View } from '../types.js' */

/**
 * The views that suit a run, the default first.
 * @param {Config} config
 * @returns {StageView[]}
 */
export function stageViews(config) {
  if (config.layout.geometry !== 'point' || stateSize(config.layout) < 3) return [];
  return [{ id: 'attractor', title: 'Attractor', help: 'The state in 3-D.', create: (host, app) => createAttractor(host, app, config) }];
}
