// The Studies page: one experiment over a grid of settings and seeds.
import { el, icon, setText } from '../dom.js';
import { sentence } from '../format.js';
import { request } from '../http.js';
import { attachMenu, menuItem } from '../shell/menu.js';
import { createCharts } from './charts.js';
import { createForm } from './form.js';
import { Watcher } from './watcher.js';

/** @import {App} from '../types.js' */
/** @import {Study} from './types.js' */

const downloads = [
  { name: 'report.html', title: 'Report', help: 'One HTML page with the figures and the scores.' },
  { name: 'results.csv', title: 'Every run', help: 'CSV, with a row for each setting, filter and seed.' },
  { name: 'summary.csv', title: 'Medians and quartiles', help: 'CSV, with the numbers behind the curves.' },
  { name: 'study.zip', title: 'Everything', help: 'All of these, with the figures as SVG and PNG.' },
  { name: 'study.yaml', title: 'Study file', help: 'To run it larger, or on a cluster, with filterscope sweep.' },
];

/** @param {number} seconds */
function roughly(seconds) {
  return seconds < 90 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}

/** @param {Study} study */
function progressText({ state, done, runs, seconds_left: left, yielding }) {
  if (state === 'finished') return `${runs} ${runs === 1 ? 'run' : 'runs'}, all done`;
  const count = `${done} of ${runs} runs`;
  if (state !== 'running') return `Stopped at ${count}`;
  return [count, left != null && `about ${roughly(left)} left`, yielding && 'giving way to live runs'].filter(Boolean).join(' · ');
}

function invitation() {
  return el('div', { class: 'study-invitation' },
    el('h2', null, 'One run is an anecdote'),
    el('p', null, 'A study repeats an experiment over many seeds while one or two settings change, and shows how the error and the cost respond.'),
    el('p', null, 'Choose what to vary, or start a ready-made study.'));
}

/** @param {App} app */
export function mountStudies(app) {
  const watcher = new Watcher(update);
  const charts = createCharts(app);
  const form = createForm(app, async (order) => {
    await watcher.start(order);
    card.scrollIntoView({ block: 'nearest' });
  });

  const [title, about] = [el('h2'), el('p', { class: 'help' })];
  const [status, bar] = [el('p', { id: 'study-status' }), el('progress', { max: 1, 'aria-label': 'Progress of the study' })];
  const problem = el('p', { class: 'refusal', role: 'alert' });
  const skipped = el('details', { class: 'help' }, el('summary'), el('ul'));
  const stop = el('button', { id: 'stop-study', type: 'button', class: 'button', help: 'Stop, and keep the runs that have finished.', onclick: () => app.attempt(watcher.stop()) }, 'Stop');
  const resume = el('button', { id: 'resume-study', type: 'button', class: 'button', help: 'Make the runs that are missing.', onclick: () => watcher.order && app.attempt(watcher.start(watcher.order)) }, 'Resume');
  const menu = el('div', { id: 'study-downloads', class: 'menu', popover: true });
  const download = el('button', { id: 'download-study', type: 'button', class: 'button', popovertarget: menu.id, help: 'Save the runs so far.' }, 'Download', icon('down'));
  const isSaved = () => watcher.order?.query?.startsWith('?saved') ?? false;
  attachMenu(menu, download, () => downloads.filter(({ name }) => name !== 'study.yaml' || !isSaved()).map((file) => menuItem(file, () => app.attempt(save(file.name)))));

  const empty = invitation();
  const results = el('div', { class: 'study-results', hidden: true },
    el('header', null, el('div', null, title, about), status, stop, resume, download, menu), bar, problem, charts.element, skipped);
  const card = el('section', { id: 'study', class: 'card', 'aria-label': 'Study' }, empty, results);
  app.slot('studies').append(el('div', { id: 'studies' }, card, form.element));

  /** @param {string} name */
  async function save(name) {
    app.download(name, await (await request(`api/studies/${watcher.study?.id}/files/${name}`)).blob());
  }

  function update() {
    const { study } = watcher;
    if (!study) return;
    [empty.hidden, results.hidden] = [true, false];
    card.dataset.state = study.state;
    setText(title, study.title);
    setText(about, study.help);
    setText(status, progressText(study));
    setText(problem, sentence(watcher.trouble || study.message));
    bar.value = study.fraction;
    const hadFocus = document.activeElement === stop || document.activeElement === resume;
    stop.hidden = study.state !== 'running';
    resume.hidden = study.state === 'running' || study.state === 'finished' || isSaved();
    if (hadFocus) [stop, resume, download].find((button) => !button.hidden)?.focus();
    const reasons = study.skipped ?? [];
    skipped.hidden = reasons.length === 0;
    setText(skipped.children[0], `${reasons.length} ${reasons.length === 1 ? 'point is' : 'points are'} left out`);
    skipped.children[1].replaceChildren(...reasons.map((reason) => el('li', null, sentence(reason))));
    charts.show(study);
  }

  const isShown = () => !app.slot('studies').hidden;
  app.session.on('config', () => isShown() && form.refresh());
  document.addEventListener('pagechange', () => {
    if (!isShown()) return;
    form.refresh();
    app.attempt(form.listOffers());
    if (!watcher.study) watcher.restore();
  });
}
