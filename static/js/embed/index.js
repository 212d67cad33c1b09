// Embed mode: one picture and a few chosen controls, for a frame in lecture notes or slides.
import { byId, el, syncChildren } from '../dom.js';
import { encodeLink } from '../link.js';
import { Form } from '../panel/form.js';
import { keyEntries } from '../plots/swatch.js';
import { showScene } from '../shell/scene.js';
import { filterStyle, onTheme } from '../theme.js';
import { embed } from './address.js';
import { panelSettings, pictureControls, playbackControls } from './controls.js';

/** @import {Dashboard} from '../app.js' */
/** @import {Embed} from './address.js' */

/** @param {Dashboard} app */
export function mountEmbed(app) {
  if (!embed) return;
  const { picture, controls } = embed;
  const root = document.documentElement;
  root.dataset.embed = picture;
  root.toggleAttribute('data-picture-options', controls.includes(pictureControls.name));
  for (const { name, id } of playbackControls) byId(id).hidden = !controls.includes(name);
  byId('transport').hidden = playbackControls.every(({ name }) => !controls.includes(name));
  if (picture === 'curves') byId('stage-body').prepend(byId('strip'));
  // The wheel scrolls the notes, and zooms the picture only with Ctrl, which is also how a pinch arrives.
  addEventListener('wheel', (event) => event.ctrlKey || event.stopPropagation(), { capture: true, passive: true });

  showPicture(app, embed);
  showHeading(app);
  showSettings(app, controls.filter((name) => ![...playbackControls, pictureControls].some((control) => control.name === name)));
  restOutOfSight(app);
  app.session.on('config', async ({ experiment }) => byId('leave-embed').setAttribute('href', location.pathname + ((await encodeLink(experiment)) ?? '')));
}

/** @param {Dashboard} app @param {Embed} embed */
function showPicture(app, { picture, choices, hidden }) {
  const [region, view] = picture === 'curves' ? ['curves', ''] : ['view', picture];
  const scene = { view, hidden, choices: Object.fromEntries(Object.entries(choices).map(([name, values]) => [`${region}: ${name}`, values])) };
  app.showView(view);
  const stop = app.session.on('frame', () => {
    stop();
    const tried = new Set();
    for (let made = -1; made !== tried.size;) { // one choice may bring up another control
      made = tried.size;
      showScene(app, scene, tried);
    }
    if (view && byId('view').firstElementChild?.getAttribute('data-view') !== view) complain(`This experiment has no picture called “${view}”.`);
  });
}

/** @param {Dashboard} app */
function showHeading(app) {
  const [title, key] = [el('h1', { id: 'embed-title' }), el('div', { id: 'embed-key', class: 'key' })];
  byId('stage-bar').prepend(title, key);
  function fill() {
    title.textContent = byId('preset-title').textContent;
    const entries = (app.session.config?.filters ?? []).map(({ label }, i) => ({ label, ...filterStyle(i) }));
    key.replaceChildren(...keyEntries(entries.filter((_, i) => app.isVisible(i))));
  }
  app.session.on('config', fill);
  onTheme(fill);
}

/** @param {Dashboard} app @param {string[]} paths */
function showSettings(app, paths) {
  const form = new Form(app);
  const bar = el('fieldset', { id: 'embed-settings', class: 'card', 'aria-label': 'Settings', hidden: true });
  byId('page-live').append(bar);
  let epoch = NaN;
  app.session.on('config', (config) => {
    const settings = panelSettings();
    const missing = paths.find((path) => !settings.some((setting) => setting.path === path));
    if (missing && Number.isNaN(epoch)) complain(`This experiment has no control called “${missing}”.`);
    if (config.epoch !== epoch) form.clearRefusals();
    epoch = config.epoch;
    form.render(() => syncChildren(bar, paths.flatMap((path) => settings.filter((setting) => setting.path === path)).map(({ field, owner }) => {
      const copy = form.copyOf(field);
      if (owner) copy?.querySelector('label')?.setAttribute('data-owner', owner);
      return copy;
    })));
    bar.hidden = bar.childElementCount === 0;
    bar.disabled = !app.session.control;
  });
}

/** Notes may hold many frames, and a phone should compute only those that are being read. @param {Dashboard} app */
function restOutOfSight({ session }) {
  let inSight = true;
  let resting = false;
  function update() {
    const rest = !inSight || document.hidden;
    if (rest === resting || !session.control || (rest && session.status?.state !== 'running')) return;
    resting = rest;
    session.send({ type: rest ? 'pause' : 'play' }).catch(() => {}); // the run may have ended meanwhile
  }
  new IntersectionObserver((entries) => {
    inSight = entries[entries.length - 1].isIntersecting;
    update();
  }).observe(document.body);
  document.addEventListener('visibilitychange', update);
  session.on('status', update);
}

/** Tells the author of a slip in the address. @param {string} text */
function complain(text) {
  byId('notices').append(el('div', { class: 'notice' }, el('p', null, text)));
}
