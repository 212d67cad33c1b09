// The stage view that shows each variable over time.
import { el } from '../dom.js';
import { variableName } from '../format.js';
import { onTheme } from '../theme.js';
import { variableSubject } from './curves.js';
import { keyEntries } from './swatch.js';
import { TimePlot } from './time-plot.js';

/** @import {App, Config, StageView} from '../types.js' */
/** @import {KeyEntry} from './swatch.js' */

const mostStacked = 4; // more plots than this go in two columns

/** The variables that the user picked, remembered across restarts of one system. */
let picked = { among: '', variables: new Set([0]) };

/** @type {StageView} */
export const variablesView = {
  id: 'variables',
  title: 'Over time',
  help: 'Each variable against time: the truth, the observations, and every filter’s mean with a band of two standard deviations.',
  create: createView,
};

/**
 * At first, the leading variables and every estimated parameter.
 * @param {Config} config
 */
function chosenVariables({ tracked, layout }) {
  const among = tracked.map((variable) => variableName(layout, variable)).join();
  if (picked.among !== among) {
    const estimated = (/** @type {number} */ variable) => variable >= layout.size - (layout.estimated ?? 0);
    picked = { among, variables: new Set(tracked.filter((variable, place) => place < 3 || estimated(variable))) };
  }
  return tracked.filter((variable) => picked.variables.has(variable));
}

/**
 * @param {HTMLElement} host
 * @param {App} app
 */
function createView(host, app) {
  const { session } = app;
  const chooser = el('div', { class: 'segmented', role: 'group', 'aria-label': 'Variables to show' });
  const key = el('div', { class: 'key' });
  const grid = el('div', { class: 'variable-plots' });
  host.append(el('div', { class: 'variables' }, el('div', { class: 'plot-bar' }, chooser, key), grid));
  /** @type {TimePlot[]} */
  let plots = [];
  /** @type {KeyEntry[]} */
  let legend = [];
  let builtFor = '';

  /** @param {Config} config */
  const shape = ({ tracked, filters, current: { observations } }) => JSON.stringify([tracked, filters, observations.mode, observations.every < 3]);

  /** @param {number} variable */
  function toggle(variable) {
    if (!picked.variables.delete(variable) || picked.variables.size === 0) picked.variables.add(variable);
    build();
    /** @type {HTMLElement | null} */ (chooser.querySelector(`[data-variable="${variable}"]`))?.focus();
  }

  function build() {
    const { config } = session;
    if (!config) return;
    builtFor = shape(config);
    const variables = chosenVariables(config);
    chooser.hidden = config.tracked.length < 2;
    chooser.replaceChildren(...config.tracked.map((variable) => el('button', {
      type: 'button', 'data-variable': variable, 'aria-pressed': String(variables.includes(variable)), help: 'Show or hide this variable.', onclick: () => toggle(variable),
    }, variableName(config.layout, variable))));

    const subjects = variables.map((variable) => variableSubject(app, config, variable));
    const columns = variables.length > mostStacked && host.clientWidth > 700 ? 2 : 1;
    const hosts = subjects.map(({ title }) => el('div', { class: 'plot', role: 'img', 'aria-label': `${title} over time` }));
    for (const plot of plots) plot.destroy();
    key.replaceChildren(...keyEntries(subjects[0]?.key ?? []));
    legend = subjects[0]?.legend ?? [];
    grid.style.setProperty('--columns', String(columns));
    grid.replaceChildren(...hosts);
    plots = subjects.map(({ plot }, i) =>
      new TimePlot(hosts[i], session, { ...plot, scale: 'free', labelled: i < columns, timeAxis: i >= subjects.length - columns }));
  }

  build();
  const stops = [onTheme(build), session.on('config', (config) => shape(config) === builtFor || build())];
  return {
    /** @param {number} now */
    draw: (now) => plots.forEach((plot) => plot.draw(now)),
    destroy() {
      for (const stop of stops) stop();
      for (const plot of plots) plot.destroy();
    },
    legend: () => legend,
    snapshot() {
      const whole = grid.getBoundingClientRect();
      const canvas = el('canvas', { width: Math.round(whole.width * devicePixelRatio), height: Math.round(whole.height * devicePixelRatio) });
      for (const plot of plots) {
        const { left, top } = plot.canvas.getBoundingClientRect();
        canvas.getContext('2d')?.drawImage(plot.canvas, Math.round((left - whole.left) * devicePixelRatio), Math.round((top - whole.top) * devicePixelRatio));
      }
      return canvas;
    },
  };
}
