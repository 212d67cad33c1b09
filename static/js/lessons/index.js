// Guided lessons: the menu that lists them, and the reader's place in the one that is open.
import { byHandMenu } from '../by-hand/entry.js';
import { byId, el, icon, isShowing } from '../dom.js';
import { sentence } from '../format.js';
import { request } from '../http.js';
import { attachMenu, menuGroup, menuItem } from '../shell/menu.js';
import { onTheme } from '../theme.js';
import { createCard } from './card.js';
import { Director } from './director.js';
import { loadTypesetter } from './text.js';

/** @import {App, LessonPlace, Refusal} from '../types.js' */
/** @import {Experiment, Lesson, Library} from './types.js' */

/** @param {App} app */
export function mountLessons(app) {
  const reader = new Reader(app);
  const menu = el('div', { id: 'lesson-menu', class: 'menu', popover: true });
  const button = el('button', { id: 'lessons', type: 'button', class: 'button quiet', 'aria-haspopup': 'true',
    help: 'Short guided lessons, from chaos to low-rank filters.' }, icon('book'), el('span', null, 'Lessons'));
  attachMenu(menu, button, () => [...menuContent(reader), byHandMenu(app)]);
  // The list is fetched each time, so that a teacher's edits show without a restart.
  let wasOpen = false;
  button.addEventListener('pointerdown', () => (wasOpen = menu.matches(':popover-open')));
  button.addEventListener('click', async () => {
    const show = !wasOpen && !menu.matches(':popover-open');
    wasOpen = false;
    menu.togglePopover(show && await reader.refresh());
  });
  app.slot('header').append(button, menu);
  app.openLesson = async (name) => {
    const lesson = await reader.find(name);
    if (lesson) reader.open(lesson, 0);
  };
  app.lessonPlace = () => reader.place && { name: reader.place.lesson.name, index: reader.place.index };
  app.showLesson = (place) => reader.readAlong(place);

  // An address that holds a run is a reload or a link to that run, which the lesson leaves alone.
  const hadRun = location.hash.length > 1;
  const stop = app.session.on('config', () => {
    stop();
    reader.followAddress(hadRun);
  });
  addEventListener('popstate', () => reader.followAddress(true));
}

/** @param {Reader} reader */
function menuContent(reader) {
  const { own, built_in: builtIn, faults } = reader.library;
  /** @param {Lesson[]} lessons */
  const items = (lessons) => lessons.map((lesson, i) =>
    menuItem({ name: lesson.name, title: `${i + 1}. ${lesson.title}`, help: lesson.summary, current: lesson.name === reader.place?.lesson.name },
      () => reader.open(lesson, 0)));
  const course = [...items(own), ...faults.map(({ file, message }) => menuItem({ name: file, title: file, help: message, unavailable: true }, () => {}))];
  return [...(course.length > 0 ? [menuGroup('Your course', course)] : []), menuGroup('Lessons', items(builtIn))];
}

class Reader {
  /** @type {Library} */
  library = { own: [], built_in: [], faults: [] };
  /** @type {{lesson: Lesson, index: number, card: ReturnType<typeof createCard>} | null} */
  place = null;

  #app;
  #director;
  #panelWasShown = false;
  /** The presenter's step that is being fetched, or could not be. */
  #sought = '';

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.#director = new Director(app);
    app.session.on('config', () => this.#update());
    onTheme(() => this.#update());
    addEventListener('keydown', (event) => this.#turnPage(event));
  }

  /** @returns {Promise<boolean>} Whether the server answered. */
  async refresh() {
    try {
      [this.library] = await Promise.all([request('api/lessons').then((response) => response.json()), loadTypesetter()]);
      return true;
    } catch (error) {
      this.#app.toast(sentence(/** @type {Refusal} */ (error).message));
      return false;
    }
  }

  /** Tells the reader if there is no such lesson. @param {string} name */
  async find(name) {
    if (!await this.refresh()) return undefined;
    const lesson = [...this.library.own, ...this.library.built_in].find((other) => other.name === name);
    if (!lesson) this.#app.toast(`There is no lesson called “${name}”. The Lessons menu lists them.`);
    return lesson;
  }

  /** @param {boolean} keepRun */
  async followAddress(keepRun) {
    const query = new URLSearchParams(location.search);
    const name = query.get('lesson');
    if (name === null) return this.close();
    const lesson = await this.find(name);
    if (!lesson) return;
    const index = Math.min(Math.max(Math.trunc(Number(query.get('step'))) || 1, 1), lesson.steps.length) - 1;
    const { experiment, show } = lesson.steps[index];
    // A step's own run is staged again, since an address does not say where it pauses.
    if (!keepRun || (this.#app.session.control && this.#director.isRunning(experiment))) return this.open(lesson, index);
    this.#showCard(lesson, index);
    this.#director.arrange(show);
  }

  /** Shows the presenter's step to a viewer. @param {LessonPlace | null} place */
  async readAlong(place) {
    const wanted = JSON.stringify(place);
    if (wanted === this.#sought) return;
    this.#sought = '';
    if (wanted === JSON.stringify(this.#app.lessonPlace())) return;
    if (!place) return this.close();
    this.#sought = wanted;
    // A whole class turns the page at once, so the list is fetched only for another lesson.
    const lesson = this.place?.lesson.name === place.name ? this.place.lesson : await this.find(place.name);
    if (wanted !== this.#sought || !lesson?.steps[place.index]) return;
    this.#sought = '';
    if (this.#app.session.control) return;
    this.#showCard(lesson, place.index);
    byId('stage').scrollIntoView({ block: 'nearest' });
  }

  /** @param {Lesson} lesson @param {number} index */
  open(lesson, index) {
    this.#app.showPage('live');
    this.#showCard(lesson, index).heading.focus({ preventScroll: true });
    this.#writeAddress();
    this.#run(lesson.steps[index].experiment, false);
  }

  close() {
    if (!this.place) return;
    const hadFocus = this.place.card.element.contains(document.activeElement);
    this.place.card.destroy();
    this.place = null;
    this.#director.returnPage();
    this.#app.slot('lesson').replaceChildren();
    this.#writeAddress();
    if (this.#panelWasShown) showPanel(true);
    if (hadFocus) byId('lessons').focus();
  }

  /** @param {Lesson} lesson @param {number} index */
  #showCard(lesson, index) {
    this.#arrangePanel(lesson.steps[index].show.panel);
    const course = [this.library.own, this.library.built_in].find((lessons) => lessons.some(({ name }) => name === lesson.name)) ?? [];
    const next = course[course.findIndex(({ name }) => name === lesson.name) + 1];
    const card = createCard(lesson, index, {
      go: (step) => this.open(lesson, step),
      run: (experiment) => this.#run(experiment, true),
      close: () => this.close(),
      sequel: next ? { title: next.title, open: () => this.open(next, 0) } : null,
    });
    this.place?.card.destroy();
    this.place = { lesson, index, card };
    this.#update();
    this.#app.slot('lesson').replaceChildren(card.element);
    return card;
  }

  /**
   * On a laptop the settings give way to the text, unless the step needs them or the reader has opened them.
   * @param {string | undefined} tab
   */
  #arrangePanel(tab) {
    const { place } = this;
    if (!place) this.#panelWasShown = !byId('panel').hidden;
    if (matchMedia('(width <= 56rem)').matches) return; // they lie below the picture
    if (tab) this.#app.reveal(byId(`tab-${tab}`));
    else if ((!place || place.lesson.steps[place.index].show.panel) && matchMedia('(width < 100rem)').matches) showPanel(false);
  }

  /** @param {Experiment} experiment @param {boolean} afresh */
  async #run(experiment, afresh) {
    if (!this.place) return;
    const { lesson, index, card } = this.place;
    card.refusal.textContent = '';
    card.element.dataset.staging = '';
    byId('stage').scrollIntoView({ block: 'nearest' }); // on a phone, into the room that the text leaves
    try {
      await this.#director.stage(experiment, lesson.steps[index].show, afresh);
    } catch (error) {
      card.refusal.textContent = `This step could not start: ${/** @type {Refusal} */ (error).message}`;
    }
    delete card.element.dataset.staging;
  }

  #update() {
    const labels = this.#app.session.config?.filters.map(({ label }) => label) ?? [];
    this.place?.card.update((experiment) => this.#director.isRunning(experiment), labels);
    this.place?.card.setSteerable(this.#app.session.control);
  }

  /** A presenter's remote sends Page Up and Page Down. @param {KeyboardEvent} event */
  #turnPage(event) {
    const move = { PageUp: -1, PageDown: 1 }[event.key];
    if (!move || !this.place || !this.#app.session.control || event.defaultPrevented || event.ctrlKey || event.metaKey || !isShowing(this.place.card.element)) return;
    if (event.target instanceof Element && event.target.closest('dialog, [popover], input, select, textarea, #panel')) return;
    const { lesson, index } = this.place;
    event.preventDefault();
    if (lesson.steps[index + move]) this.open(lesson, index + move);
  }

  #writeAddress() {
    const address = new URL(location.href);
    // A lesson has one entry in the history, so Back returns to what came before it.
    const entering = this.place && this.place.lesson.name !== address.searchParams.get('lesson');
    for (const key of ['lesson', 'step']) address.searchParams.delete(key);
    if (this.place) {
      address.searchParams.set('lesson', this.place.lesson.name);
      address.searchParams.set('step', String(this.place.index + 1));
    }
    if (entering) history.pushState(null, '', address);
    else history.replaceState(null, '', address);
  }
}

/** @param {boolean} shown */
function showPanel(shown) {
  if (byId('panel').hidden === shown) byId('toggle-panel').click();
}
