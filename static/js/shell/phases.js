// Says what each phase of a cycle means, while the user steps through them.
import { byId, el } from '../dom.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Frame} from '../types.js' */

const phases = {
  forecast: 'Each filter runs the model forward. With no new information, its uncertainty is carried along by the dynamics.',
  observation: 'A noisy measurement arrives. The filters have not used it yet.',
  analysis: 'Each filter weighs its forecast against the measurement, moves towards it and grows more certain.',
};
const resampling = ' Particles near it multiply; the others die.';

/** @param {Dashboard} app */
export function mountPhases(app) {
  const caption = byId('phase-caption');
  app.session.on('frame', (/** @type {Frame} */ { phase, filters }) => {
    if (caption.dataset.phase === (phase ?? '')) return;
    caption.dataset.phase = phase ?? '';
    caption.hidden = !phase;
    if (!phase) return;
    caption.replaceChildren(
      el('ol', null, Object.keys(phases).map((name) => el('li', { 'aria-current': name === phase && 'step' }, name))),
      el('p', null, phases[phase], filters.some((filter) => filter.before?.offspring) && resampling));
  });
}
