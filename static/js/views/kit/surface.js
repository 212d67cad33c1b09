// What every view shares: a toolbar, a note, and a canvas that is painted only when something changed.
import { el } from '../../dom.js';
import { filterStyle, onTheme, palette } from '../../theme.js';
import { EVERYTHING } from './needs.js';
import { Pen, clamp } from './pen.js';

/** @import { App, Config, FilterFrame, FilterInfo, Frame, View } from '../../types.js' */
/** @import { Hindsight } from '../../hindsight.js' */
/** @import { Needs } from '../../subscription.js' */
/** @import { Rect } from './pen.js' */

/**
 * A filter that the user has not hidden.
 * @typedef {object} Shown
 * @property {number} index
 * @property {FilterInfo} info
 * @property {string} color
 * @property {readonly number[]} dash
 * @property {FilterFrame} state Between two frames, for smooth motion.
 * @property {FilterFrame} latest As the newest frame has it.
 * @property {boolean} failed
 * @property {Hindsight} [hindsight] Its revised past, if it smooths.
 */

/**
 * All that one painting needs.
 * @typedef {object} Moment
 * @property {Pen} pen
 * @property {Rect} area
 * @property {Config} config
 * @property {Frame} frame The newest frame.
 * @property {Frame} pose The state between the last two frames.
 * @property {Shown[]} filters
 */

/** Painting may take this share of the time, so that controls stay quick on a slow device. */
const DUTY = 0.5;

/** @implements {View} */
export class Surface {
  /**
   * @param {HTMLElement} host
   * @param {App} app
   * @param {object} options
   * @param {string} options.label Describes the picture to a screen reader.
   * @param {boolean} options.smooth Whether to paint between frames too.
   * @param {Needs | ((config: Config) => Needs)} [options.needs] The arrays and columns that it draws. A function is asked again after any change.
   * @param {(moment: Moment) => void} options.paint
   */
  constructor(host, app, { label, smooth, needs = EVERYTHING, paint }) {
    this.app = app;
    this.smooth = smooth;
    this.paint = paint;
    this.needs = typeof needs === 'function' ? needs : () => needs;
    this.claim = app.session.need(app.session.config ? this.needs(app.session.config) : {});
    this.canvas = el('canvas', { class: 'view-canvas', role: 'img', 'aria-label': label });
    this.toolbar = el('div', { class: 'view-tools' });
    this.note = el('p', { class: 'view-note', role: 'status' });
    this.picture = el('div', { class: 'view-picture' }, this.canvas);
    this.root = el('div', { class: 'view' }, el('div', { class: 'view-bar' }, this.toolbar, this.note), this.picture);
    host.append(this.root);

    this.pen = new Pen(/** @type {CanvasRenderingContext2D} */ (this.canvas.getContext('2d')));
    this.epoch = app.session.config?.epoch;
    this.width = this.picture.clientWidth;
    this.height = this.picture.clientHeight;
    this.density = 1;
    this.dirty = true;
    /** @type {{at: number, cost: number, pose: Frame | null, hidden: number}} */
    this.painted = { at: 0, cost: 0, pose: null, hidden: 0 };
    /** A canvas beneath this one, repainted with it. @type {HTMLCanvasElement | null} */
    this.underlay = null;

    const invalidate = () => this.invalidate();
    const resizes = new ResizeObserver(() => {
      this.width = this.picture.clientWidth;
      this.height = this.picture.clientHeight;
      invalidate();
    });
    resizes.observe(this.picture);
    /** Run when the view goes. @type {(() => void)[]} */
    this.cleanups = [
      () => resizes.disconnect(),
      () => this.claim.release(),
      onTheme(invalidate),
      app.session.on('config', invalidate),
      app.session.on('status', invalidate),
      app.session.on('detail', invalidate),
      app.session.on('rows', invalidate),
    ];
  }

  invalidate() {
    this.dirty = true;
  }

  /** Shows a sentence beside the toolbar. @param {string} text */
  say(text) {
    if (this.note.textContent !== text) this.note.textContent = this.note.title = text;
  }

  /** Makes the picture a keyboard target. @param {string} instructions @param {(event: KeyboardEvent) => boolean} handle */
  onKeys(instructions, handle) {
    this.canvas.tabIndex = 0;
    this.canvas.setAttribute('role', 'application');
    this.canvas.setAttribute('aria-label', `${this.canvas.getAttribute('aria-label')} ${instructions}`);
    this.canvas.addEventListener('keydown', (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !handle(event)) return;
      event.preventDefault();
      event.stopPropagation();
      this.invalidate();
    });
  }

  /** Returns whether another painting is due. @param {number} now */
  draw(now) {
    const { session } = this.app;
    const { config, frame } = session;
    const { painted } = this;
    if (!config || !frame || config.epoch !== this.epoch || frame.epoch !== this.epoch) return false;
    if (this.width < 40 || this.height < 40) return false;
    if (this.dirty) this.claim.set(this.needs(config));
    // Until the server answers, a moving run's frames lack what this view draws.
    if (!this.claim.met && session.status?.state === 'running') return false;
    if (now >= painted.at && now - painted.at < painted.cost / DUTY) return true;

    const pose = (this.smooth && session.pose(now)) || frame;
    let hidden = 0;
    for (let i = 0; i < config.filters.length; i++) if (!this.app.isVisible(i)) hidden += 2 ** i;
    if (!this.dirty && !this.pen.moving && hidden === painted.hidden && pose === painted.pose) return false;

    const began = performance.now();
    this.dirty = false;
    this.prepare(clamp((now - painted.at) / 1000, 0, this.pen.moving || session.status?.state === 'running' ? 0.5 : 0.03));
    const leap = pose.t - (painted.pose?.t ?? pose.t);
    this.pen.jumped = leap < 0 || leap > 2 * config.current.pace * Math.max(1, session.status?.speed ?? 1);
    const margin = this.width < 500 ? 6 : 12;
    const area = { x: margin, y: 2, width: this.width - 2 * margin, height: this.height - 8 };
    this.paint({ pen: this.pen, area, config, frame, pose, filters: this.shown(config, frame, pose) });
    this.painted = { at: now, cost: Math.min(100, performance.now() - began), pose, hidden };
    return this.pen.moving;
  }

  /** @param {number} elapsed */
  prepare(elapsed) {
    const { canvas, pen } = this;
    this.density = Math.min(2, window.devicePixelRatio || 1);
    const width = Math.round(this.width * this.density);
    const height = Math.round(this.height * this.density);
    if (canvas.width !== width || canvas.height !== height) {
      canvas.width = width;
      canvas.height = height;
    }
    pen.ctx.setTransform(this.density, 0, 0, this.density, 0, 0);
    pen.ctx.clearRect(0, 0, this.width, this.height);
    pen.ctx.beginPath();
    pen.colors = palette();
    // Large type must leave room for the picture.
    pen.unit = clamp(Math.min(this.width / 600, this.height / 260), 1, pen.colors.scale ** 1.3);
    pen.font = '';
    pen.elapsed = elapsed;
    pen.moving = false;
    pen.resting = this.app.session.status?.state !== 'running';
  }

  /** @param {Config} config @param {Frame} frame @param {Frame} pose @returns {Shown[]} */
  shown(config, frame, pose) {
    return config.filters.flatMap((info, index) => {
      const latest = frame.filters[index];
      if (!latest || !this.app.isVisible(index)) return [];
      const { color, dash } = filterStyle(index);
      return [{ index, info, color, dash, state: pose.filters[index], latest, failed: latest.health.state === 'failed', hindsight: this.app.session.hindsight[index] }];
    });
  }

  snapshot() {
    // WebGL keeps its pixels only until the browser next composes the page.
    this.dirty = true;
    this.painted.cost = 0;
    this.draw(performance.now());
    const copy = document.createElement('canvas');
    copy.width = this.canvas.width;
    copy.height = this.canvas.height;
    const ctx = /** @type {CanvasRenderingContext2D} */ (copy.getContext('2d'));
    ctx.fillStyle = palette().surface;
    ctx.fillRect(0, 0, copy.width, copy.height);
    if (this.underlay) ctx.drawImage(this.underlay, 0, 0, copy.width, copy.height);
    ctx.drawImage(this.canvas, 0, 0);
    return copy;
  }

  destroy() {
    for (const cleanup of this.cleanups.splice(0)) cleanup();
    this.root.remove();
  }
}
