// The stage view that shows each variable over time.
import { variableName } from '../format.js';
import { variableSubject } from './curves.js';
import { stackedPlots } from './stacked-plots.js';

/** @import {StageView} from '../types.js' */

/** @type {StageView} */
export const variablesView = {
  id: 'variables',
  title: 'Over time',
  help: 'Each variable against time: the truth, the observations, and every filter’s mean with a band of two standard deviations.',
  create: stackedPlots({
    noun: 'variable',
    choices: ({ tracked, layout }) => tracked.map((variable, place) =>
      ({ id: variable, name: variableName(layout, variable), first: place < 3 || variable >= layout.size - (layout.estimated ?? 0) })),
    subject: variableSubject,
  }),
};
