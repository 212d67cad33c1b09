// A stage view of several plots against time, with a choice of which to show.
import { el } from '../dom.js';
import { onTheme } from '../theme.js';
import { keyEntries } from './swatch.js';
import { TimePlot } from './time-plot.js';

/** @import {App, Config} from '../types.js' */
/** @import {KeyEntry} from './swatch.js' */
/** @import {PlotOptions} from './time-plot.js' */

/**
 * @typedef {object} Stack
 * @property {string} noun What each plot is of.
 * @property {(config: Config) => {id: number, name: string, first: boolean}[]} choices Those marked first show until the user chooses.
 * @property {(config: Config) => string} [remark] Stands beside the choices.
 * @property {(app: App, config: Config, id: number) => {title: string, key: KeyEntry[], legend: KeyEntry[], plot: Omit<PlotOptions, 'scale'>}} subject
 */

const mostStacked = 4; // more plots than this go in two columns

/** @param {Stack} stack */
export function stackedPlots(stack) {
  /** What the user picked, remembered across restarts of one system. */
  const picked = { among: '', ids: new Set([0]) };
  return (/** @type {HTMLElement} */ host, /** @type {App} */ app) => createView(host, app, stack, picked);
}

/**
 * @param {HTMLElement} host
 * @param {App} app
 * @param {Stack} stack
 * @param {{among: string, ids: Set<number>}} picked
 */
function createView(host, app, { noun, choices, remark, subject }, picked) {
  const { session } = app;
  const chooser = el('div', { class: 'segmented', role: 'group', 'aria-label': `${noun[0].toUpperCase()}${noun.slice(1)}s to show` });
  const aside = el('span', { class: 'help' });
  const key = el('div', { class: 'key' });
  const grid = el('div', { class: 'variable-plots' });
  host.append(el('div', { class: 'variables' }, el('div', { class: 'plot-bar' }, chooser, aside, key), grid));
  /** @type {TimePlot[]} */
  let plots = [];
  /** @type {KeyEntry[]} */
  let legend = [];
  let builtFor = '';

  /** @param {Config} config */
  const shape = (config) => JSON.stringify([choices(config), remark?.(config), config.filters, config.current.observations.mode, config.current.observations.every < 3]);

  /** @param {number} id */
  function toggle(id) {
    if (!picked.ids.delete(id) || picked.ids.size === 0) picked.ids.add(id);
    build();
    /** @type {HTMLElement | null} */ (chooser.querySelector(`[data-${noun}="${id}"]`))?.focus();
  }

  function build() {
    const { config } = session;
    if (!config) return;
    builtFor = shape(config);
    const offered = choices(config);
    const among = offered.map(({ name }) => name).join();
    if (picked.among !== among) Object.assign(picked, { among, ids: new Set(offered.filter(({ first }) => first).map(({ id }) => id)) });
    aside.textContent = remark?.(config) ?? '';
    chooser.hidden = offered.length < 2;
    chooser.replaceChildren(...offered.map(({ id, name }) => el('button', {
      type: 'button', [`data-${noun}`]: id, 'aria-pressed': String(picked.ids.has(id)), help: `Show or hide this ${noun}.`, onclick: () => toggle(id),
    }, name)));

    const subjects = offered.filter(({ id }) => picked.ids.has(id)).map(({ id }) => subject(app, config, id));
    const columns = subjects.length > mostStacked && host.clientWidth > 700 ? 2 : 1;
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
