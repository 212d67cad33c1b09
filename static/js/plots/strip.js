// The bottom strip: curves against time, beside the scoreboard.
import { byId, el, iconButton, segmented, setHelp } from '../dom.js';
import { filterStyle, onTheme } from '../theme.js';
import { scoreSubjects, variableSubject } from './curves.js';
import { savePicture } from './picture.js';
import { createScoreboard } from './scoreboard.js';
import { keyEntries, swatch } from './swatch.js';
import { TimePlot } from './time-plot.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Config} from '../types.js' */
/** @import {Subject} from './curves.js' */

/** @param {Dashboard} app */
export function mountStrip(app) {
  // The style sheet shows the second plot only where there is room.
  byId('strip').append(
    createPlotCard(app, 'curves', (subjects) => subjects[0]),
    createPlotCard(app, 'more-curves', (subjects, config) => subjects.slice(1).find(({ score }) => score !== config.has_truth) ?? subjects[0]),
    createScoreboard(app));
}

/**
 * @param {Dashboard} app
 * @param {string} id
 * @param {(subjects: Subject[], config: Config) => Subject} usual What to show until the user chooses.
 */
function createPlotCard(app, id, usual) {
  const { session } = app;
  const choice = { subject: '', scale: 'linear', span: 'recent', shaded: 0 };
  /** @type {{subject: Subject, plot: TimePlot} | null} */
  let showing = null;
  let builtFor = '';

  /** @param {Partial<typeof choice>} change */
  function choose(change) {
    Object.assign(choice, change);
    build();
  }

  const menu = el('select', { 'aria-label': 'What to plot', onchange: () => choose({ subject: menu.value }) });
  const key = el('div', { class: 'key' });
  const switches = el('div', { class: 'switches' },
    segmented('Vertical scale', [
      { value: 'linear', text: 'Linear', help: 'A linear axis from zero.' },
      { value: 'log', text: 'Log', help: 'A logarithmic axis, to compare errors of very different sizes.' },
    ], 'linear', (scale) => choose({ scale })),
    segmented('Time span', [
      { value: 'recent', text: 'Recent', help: 'The latest steps.' },
      { value: 'whole', text: 'All', help: 'The whole run, averaged as it grows.' },
    ], 'recent', (span) => choose({ span })));
  const save = iconButton('camera', 'Save the plot', 'Download this plot as a PNG image.', () => showing && savePicture(app, showing.plot.canvas, showing.subject, showing.subject.legend));
  const shadeMenu = el('select', { 'aria-label': 'Whose spread to shade', help: 'Shade this filter’s spread, to set against its own error.',
    onchange: () => choose({ shaded: Number(shadeMenu.value) }) });
  const shading = el('div', { class: 'shading', hidden: true }, swatch({ color: 'none' }), shadeMenu);
  const host = el('div', { class: 'plot', role: 'img', 'aria-label': 'Plot' });

  function build() {
    const { config } = session;
    if (!config) return;
    const subjects = [...scoreSubjects(app, config, choice.shaded), ...config.tracked.map((variable) => variableSubject(app, config, variable))];
    const subject = subjects.find((other) => other.id === choice.subject) ?? usual(subjects, config);
    const shape = JSON.stringify([config.epoch, subjects.map(({ title }) => title), subject, choice]);
    if (!subject || shape === builtFor) return;
    builtFor = shape;

    menu.replaceChildren(...subjects.map((other) => el('option', { value: other.id }, other.title)));
    menu.value = subject.id;
    setHelp(menu, subject.help);
    key.replaceChildren(...keyEntries(subject.key));
    showShading(subject);
    switches.hidden = !subject.score;
    host.setAttribute('aria-label', `${subject.title} over time`);
    showing?.plot.destroy();
    const scale = subject.score && choice.scale === 'log' ? 'log' : subject.score && !subject.free ? 'zero' : 'free';
    showing = { subject, plot: new TimePlot(host, session, { ...subject.plot, scale, whole: subject.score && choice.span === 'whole' }) };
  }

  /** @param {Subject} subject */
  function showShading({ shading: offer }) {
    shading.hidden = !offer || offer.among.length < 2;
    shadeMenu.replaceChildren(...(offer?.among ?? []).map(({ index, label }) => el('option', { value: index, 'data-label': label }, `Spread of ${label}`)));
    if (!offer) return;
    shadeMenu.value = String(offer.chosen);
    shading.firstElementChild?.replaceWith(swatch({ color: filterStyle(offer.chosen).color, shape: 'area' }));
  }

  session.on('config', build);
  onTheme(() => {
    builtFor = '';
    build();
  });
  app.ticker.add((now) => showing?.plot.draw(now));
  return el('div', { class: 'card plot-card', id }, el('div', { class: 'plot-bar' }, menu, key, switches, save), shading, host);
}
