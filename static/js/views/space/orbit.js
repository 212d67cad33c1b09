// Turning and zooming the 3-D picture by pointer, touch and keyboard.
import { TURN, clamp } from '../kit/pen.js';
import { ease, reducedMotion } from '../kit/range.js';

/** @import { Pen } from '../kit/pen.js' */
/** @import { Surface } from '../kit/surface.js' */

// Left alone, the picture sways about its best side. A full turn would show the butterfly edge-on half of the time.
const SWAY = 0.4;
const SWAY_SECONDS = 28;
const RADIANS_PER_PIXEL = 0.008;
const KEY_TURN = 0.12;
const KEY_ZOOM = 1.25;

/** The user's changes to the best side. They outlast a restart, so that settings can be compared from one angle. */
const chosen = { yaw: 0, pitch: 0, zoom: 1, swaying: true, swayed: 0 };

export class Orbit {
  yaw = NaN;
  pitch = NaN;
  zoom = chosen.zoom;
  /** The side from which the attractor looks largest. */
  best = { yaw: 0.53, pitch: 0.14 };
  /** @type {Map<number, {x: number, y: number}>} */
  #pointers = new Map();

  /** @param {Surface} surface */
  constructor(surface) {
    const { canvas } = surface;
    canvas.classList.add('turnable');
    canvas.addEventListener('pointerdown', (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    });
    canvas.addEventListener('pointermove', (event) => {
      if (this.#drag(event)) surface.invalidate();
    });
    canvas.addEventListener('lostpointercapture', (event) => this.#pointers.delete(event.pointerId));
    canvas.addEventListener('wheel', (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.magnify(Math.exp(-clamp(pixels, -200, 200) * (event.ctrlKey ? 0.01 : 0.0015)));
      surface.invalidate();
    }, { passive: false });
    canvas.addEventListener('dblclick', () => {
      this.reset();
      surface.invalidate();
    });
    surface.onKeys('Arrow keys turn it, plus and minus zoom, and 0 resets the view.', ({ key }) => this.#press(key));
  }

  /** Whether the user has left the first view. */
  get moved() {
    return !chosen.swaying || chosen.zoom !== 1;
  }

  reset() {
    this.yaw -= TURN * Math.round(chosen.yaw / TURN);
    Object.assign(chosen, { yaw: 0, pitch: 0, zoom: 1, swaying: true, swayed: 0 });
  }

  /** @param {number} yaw @param {number} pitch */
  turn(yaw, pitch) {
    chosen.swaying = false;
    chosen.yaw += yaw;
    chosen.pitch = clamp(this.best.pitch + chosen.pitch + pitch, -TURN / 4, TURN / 4) - this.best.pitch;
  }

  /** @param {number} factor */
  magnify(factor) {
    chosen.zoom = clamp(chosen.zoom * factor, 0.25, 20);
  }

  /** Brings the angles and the zoom up to date. A paused run rests, and so costs nothing. @param {Pen} pen @param {boolean} running */
  advance(pen, running) {
    if (chosen.swaying && running && !reducedMotion.matches) {
      chosen.swayed += pen.elapsed;
      pen.moving = true;
    }
    const yaw = this.best.yaw + chosen.yaw - SWAY * Math.sin(TURN * chosen.swayed / SWAY_SECONDS);
    const tolerance = this.#pointers.size > 0 ? Infinity : 1e-3;
    this.yaw = ease(pen, this.yaw, yaw, tolerance);
    this.pitch = ease(pen, this.pitch, this.best.pitch + chosen.pitch, tolerance);
    this.zoom = ease(pen, this.zoom, chosen.zoom, 2 * tolerance * chosen.zoom);
  }

  /** @param {PointerEvent} event */
  #drag({ pointerId, clientX: x, clientY: y }) {
    const last = this.#pointers.get(pointerId);
    if (!last || (last.x === x && last.y === y)) return false;
    const other = [...this.#pointers.values()].find((pointer) => pointer !== last);
    if (other) this.magnify((1 + Math.hypot(x - other.x, y - other.y)) / (1 + Math.hypot(last.x - other.x, last.y - other.y)));
    else this.turn((last.x - x) * RADIANS_PER_PIXEL, (y - last.y) * RADIANS_PER_PIXEL);
    this.#pointers.set(pointerId, { x, y });
    return true;
  }

  /** @param {string} key */
  #press(key) {
    if (key === 'ArrowLeft') this.turn(KEY_TURN, 0);
    else if (key === 'ArrowRight') this.turn(-KEY_TURN, 0);
    else if (key === 'ArrowUp') this.turn(0, -KEY_TURN);
    else if (key === 'ArrowDown') this.turn(0, KEY_TURN);
    else if (key === '+' || key === '=') this.magnify(KEY_ZOOM);
    else if (key === '-') this.magnify(1 / KEY_ZOOM);
    else if (key === '0') this.reset();
    else return false;
    return true;
  }
}
