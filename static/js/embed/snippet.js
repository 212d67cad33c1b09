// The part of Share that writes an <iframe> for the picture that is showing.
import { byId, el, iconButton } from '../dom.js';
import { copyBox } from '../shell/dialog.js';
import { readScene } from '../shell/scene.js';
import { palette } from '../theme.js';
import { embedAddress } from './address.js';
import { panelSettings, pictureControls, playbackControls } from './controls.js';

/** @import {Dashboard} from '../app.js' */

const pictureHeight = 440; // px, with the bars above and below it
const settingsRowHeight = 64;
const settingsInRow = 3;

/** The author's choice outlasts the dialog, since notes tend to have several pictures alike. */
const chosen = new Set(['play', 'restart']);

/**
 * @param {Dashboard} app
 * @param {string} link To the experiment.
 */
export function snippetForm(app, link) {
  const settings = panelSettings().map(({ path, label, owner }) => ({ path, title: owner ? `${owner}: ${label}` : label }));
  const scene = readScene(app);
  const picture = el('select', { 'aria-label': 'Picture', onchange: write },
    el('option', { value: scene.view }, byId('view').getAttribute('aria-label')), el('option', { value: 'curves' }, 'Curves and scores'));
  const paused = el('input', { type: 'checkbox', onchange: write });
  const adder = el('select', { 'aria-label': 'Add a setting', onchange: () => choose(adder.value, true) });
  const [added, result] = [el('span', { class: 'snippet-settings' }), el('div')];

  /** @param {string} name @param {boolean} on */
  function choose(name, on) {
    if (on) chosen.add(name);
    else chosen.delete(name);
    write();
  }

  function write() {
    const offered = settings.filter(({ path }) => chosen.has(path));
    added.replaceChildren(...offered.map(({ path, title }) =>
      el('span', { class: 'tag' }, title, iconButton('close', `Remove ${title}`, 'Leave this setting out.', () => choose(path, false)))));
    adder.replaceChildren(el('option', { value: '' }, 'Add a setting…'),
      ...settings.filter(({ path }) => !chosen.has(path)).map(({ path, title }) => el('option', { value: path }, title)));
    const region = picture.value === 'curves' ? 'curves: ' : 'view: ';
    const address = embedAddress(link, {
      picture: picture.value,
      controls: [...[...playbackControls, pictureControls].map(({ name }) => name).filter((name) => chosen.has(name)), ...offered.map(({ path }) => path)],
      choices: Object.fromEntries(Object.entries(scene.choices).filter(([name]) => name.startsWith(region)).map(([name, values]) => [name.slice(region.length), values])),
      hidden: scene.hidden,
      theme: palette().dark ? 'dark' : 'light',
      playback: { paused: paused.checked, speed: app.session.status?.speed },
    });
    const height = pictureHeight + settingsRowHeight * Math.ceil(offered.length / settingsInRow);
    const box = copyBox('Snippet', iframe(address, document.title, height), 3);
    box.append(el('a', { class: 'button', href: address, target: '_blank' }, 'Preview'));
    result.replaceChildren(box);
  }

  write();
  return [
    el('p', { class: 'help' }, 'Each reader gets a run of their own, with one picture and the controls that you choose.'),
    el('div', { class: 'snippet-row' }, picture, el('label', null, paused, 'Start paused')),
    el('div', { class: 'snippet-row', role: 'group', 'aria-label': 'Controls' }, [...playbackControls, pictureControls].map(({ name, title }) =>
      el('label', null, el('input', { type: 'checkbox', value: name, checked: chosen.has(name), onchange: () => choose(name, !chosen.has(name)) }), title))),
    el('div', { class: 'snippet-row' }, adder, added),
    result,
  ];
}

/** @param {string} address @param {string} title @param {number} height */
function iframe(address, title, height) {
  const quote = (/** @type {string} */ text) => `"${text.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"`;
  return `<iframe title=${quote(title)} width="100%" height="${height}" style="border: 0" loading="lazy" src=${quote(address)}></iframe>`;
}
