// The picture in which the members, the observation and its error are placed, by pointer or by keyboard.
import { el, syncChildren } from '../dom.js';
import { formatNumber } from '../format.js';
import { allowed, axis, errors, mostMembers, within, withY } from './arrangement.js';
import { bell, Figure, path, peakOf, spreadOf, text, through, usualPeak } from './figure.js';

/** @import {Arrangement, Belief, Point} from './types.js' */
/** @typedef {{element: HTMLElement, read(): Point, move(to: Point): void}} Handle It reads and moves in the axes' units. */

/** The height of the observation's handles above the chart, and how near to a handle a press takes it, in pixels. */
const lane = 13;
const reach = { mouse: 12, touch: 22 };

/** @type {Record<string, Point>} */
const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class Editor {
  #figure = new Figure(() => this.draw());
  element = this.#figure.element;
  /** The members' bell curve, as the filters last saw it. @type {Belief | undefined} */
  forecast;

  #arrangement;
  #onChange;
  /** @type {Handle[]} */
  #members = [];
  #observation = this.#handle('observation', 'Observation', () => [this.#arrangement.observed, 0], ([x]) => (this.#arrangement.observed = within(x, axis)));
  #ends = [-1, 1].map((side) => this.#handle('end', `${side < 0 ? 'Left' : 'Right'} end of the observation’s error`,
    () => [this.#arrangement.observed + side * this.#arrangement.error, 0],
    ([x]) => (this.#arrangement.error = within(side * (x - this.#arrangement.observed), errors))));
  #handles = el('div');
  /** The member that was last taken. */
  #chosen = -1;
  /** By pointer, so that two fingers move two things. @type {Map<number, {handle: Handle, offset: Point}>} */
  #drags = new Map();

  /** @param {Arrangement} arrangement It is changed in place. @param {() => void} onChange */
  constructor(arrangement, onChange) {
    this.#arrangement = arrangement;
    this.#onChange = onChange;
    const { element } = this;
    element.id = 'hand-editor';
    element.append(this.#handles);
    element.addEventListener('pointerdown', (event) => this.#press(event));
    element.addEventListener('pointermove', (event) => this.#drag(event));
    for (const type of /** @type {const} */ (['pointerup', 'pointercancel'])) element.addEventListener(type, ({ pointerId }) => this.#drags.delete(pointerId));
  }

  /** @param {Point} [at] Without a place, it goes where there is some room. */
  add(at) {
    const { members, size, bounded } = this.#arrangement;
    if (members.length >= mostMembers) return undefined;
    const x = at?.[0] ?? 2 + 4 * ((0.618 * members.length) % 1);
    this.#chosen = members.push(allowed(at && size === 2 ? at : withY(x, members.length), bounded)) - 1;
    this.#onChange();
    return this.#members[this.#chosen];
  }

  /** Removes the member that was last taken, or else the newest. */
  remove() {
    const { members } = this.#arrangement;
    members.splice(this.#chosen < members.length ? this.#chosen : -1, 1);
    this.#chosen = -1;
    this.#drags.clear();
    this.#onChange();
  }

  draw() {
    const { size, members, observed, error } = this.#arrangement;
    while (this.#members.length < members.length) this.#members.push(this.#memberHandle(this.#members.length));
    this.#members.length = members.length;
    syncChildren(this.#handles, this.#all().map(({ element }) => element));
    const figure = this.#figure;
    if (!figure.frame(size === 1 ? [2 * lane, 12, 26, 12] : [2 * lane, 12, 32, 38])) return;
    for (const handle of this.#all()) this.#show(handle);
    const { chart, unit, top } = figure;
    const [from, to] = [observed - error, observed + error].map((x) => chart.x(within(x, axis)));
    const bar = path('error-bar', `M${from} ${top - lane * unit}H${to}M${chart.x(observed)} ${top - lane * unit}V${top}`);
    figure.draw([...figure.backdrop(this.#arrangement, true), bar], size === 1 ? this.#curves() : this.#cloud(), size === 1 ? [] : this.#axisTitles());
  }

  #curves() {
    const { forecast } = this;
    const { observed, error } = this.#arrangement;
    const peak = 1.05 * Math.max(usualPeak, peakOf(error), forecast ? peakOf(spreadOf(forecast)) : 0);
    const likelihood = this.#figure.density('likelihood', bell(observed, error), peak);
    return forecast ? [this.#figure.density('forecast filled', bell(forecast.mean[0], spreadOf(forecast)), peak), likelihood] : [likelihood];
  }

  #cloud() {
    const { forecast } = this;
    const figure = this.#figure;
    const { observed, error } = this.#arrangement;
    const marks = [figure.density('likelihood', bell(observed, error), 7 * Math.max(usualPeak, peakOf(error) / 2))];
    if (!forecast) return marks;
    const { mean, covariance: [[xx, xy]] } = forecast;
    if (xx > 1e-12) marks.push(path('regression', through([axis.low, axis.high].map((x) => figure.at([x, mean[1] + xy / xx * (x - mean[0])])))));
    return [figure.ellipse('forecast filled', forecast), ...marks];
  }

  #axisTitles() {
    const { chart, bottom, unit } = this.#figure;
    const middle = (axis.low + axis.high) / 2;
    const up = text('title', 'y, not observed', [0, 0]);
    up.setAttribute('transform', `translate(${11 * unit} ${chart.y(middle)}) rotate(-90)`);
    return [text('title', 'x, observed', [chart.x(middle), bottom + 28 * unit]), up];
  }

  #all() {
    return [this.#observation, ...this.#ends, ...this.#members];
  }

  /** @param {string} kind @param {string} label @param {Handle['read']} read @param {Handle['move']} move @returns {Handle} */
  #handle(kind, label, read, move) {
    const element = el('div', { class: `hand-handle ${kind}`, role: 'slider', tabindex: 0, 'aria-label': label, 'aria-valuemin': axis.low, 'aria-valuemax': axis.high });
    element.addEventListener('keydown', (event) => {
      if (!arrows[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      const [[x, y], [right, up], stride] = [read(), arrows[event.key], event.shiftKey ? 1 : 0.1];
      move(kind === 'member' && this.#arrangement.size === 2 ? [x + right * stride, y + up * stride] : [x + (right + up) * stride, y]);
      this.#onChange();
    });
    return { element, read, move };
  }

  /** @param {number} index */
  #memberHandle(index) {
    const arrangement = this.#arrangement;
    const handle = this.#handle('member', `Member ${index + 1}`, () => arrangement.members[index], ([x, y]) => {
      arrangement.members[index] = allowed([x, arrangement.size === 2 ? y : arrangement.members[index][1]], arrangement.bounded);
    });
    handle.element.addEventListener('focus', () => (this.#chosen = index));
    handle.element.addEventListener('keydown', (event) => {
      if (event.key !== 'Delete' && event.key !== 'Backspace') return;
      this.#chosen = index;
      this.remove();
      (this.#members[index] ?? this.#members.at(-1) ?? this.#observation).element.focus();
    });
    return handle;
  }

  /** In pixels. An end of the error that lies off the chart waits at its edge. @param {Handle} handle @returns {Point} */
  #placeOf(handle) {
    const { chart, top, bottom, unit } = this.#figure;
    const [x, y] = handle.read();
    const across = chart.x(within(x, axis));
    if (!this.#members.includes(handle)) return [across, top - lane * unit];
    return [across, this.#arrangement.size === 2 ? chart.y(y) : bottom];
  }

  /** @param {Handle} handle */
  #show(handle) {
    const [left, top] = this.#placeOf(handle);
    const [x, y] = handle.read().map((value) => within(value, axis));
    const { element } = handle;
    element.style.translate = `${left}px ${top}px`;
    element.setAttribute('aria-valuenow', String(x));
    const inPlane = this.#arrangement.size === 2 && this.#members.includes(handle);
    const value = this.#ends.includes(handle) ? `error ${this.#arrangement.error}` : `x ${formatNumber(x)}`;
    element.setAttribute('aria-valuetext', inPlane ? `${value}, y ${formatNumber(y)}` : value);
  }

  /** @param {PointerEvent} event @returns {Point} */
  #pointer({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** @param {Point} pixel @returns {Point} */
  #valueAt([x, y]) {
    const { chart, top } = this.#figure;
    return [axis.low + (x - chart.rect.x) / chart.xScale, axis.high - (y - top) / chart.yScale];
  }

  /** The nearest handle within reach, since a finger covers several. @param {PointerEvent} event */
  #nearest(event) {
    const [x, y] = this.#pointer(event);
    const distances = this.#all().map((handle) => this.#placeOf(handle)).map(([left, top]) => Math.hypot(left - x, top - y));
    const least = Math.min(...distances);
    return least < reach[event.pointerType === 'touch' ? 'touch' : 'mouse'] * this.#figure.unit ? this.#all()[distances.indexOf(least)] : undefined;
  }

  /** Takes a handle. Elsewhere a press brings the observation to it, above the chart, or adds a member. @param {PointerEvent} event */
  #press(event) {
    if (event.button !== 0) return;
    event.preventDefault();
    const pointer = this.#pointer(event);
    const near = this.#nearest(event);
    const handle = near ?? (pointer[1] < this.#figure.top ? this.#observation : this.add(this.#valueAt(pointer)));
    if (!handle) return;
    const [left, top] = near ? this.#placeOf(near) : pointer;
    this.#drags.set(event.pointerId, { handle, offset: [left - pointer[0], top - pointer[1]] });
    this.element.setPointerCapture(event.pointerId);
    handle.element.focus({ preventScroll: true });
    if (!near) this.#drag(event);
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    const drag = this.#drags.get(event.pointerId);
    const [x, y] = this.#pointer(event);
    this.element.style.cursor = drag ? 'grabbing' : this.#nearest(event) ? 'grab' : y < this.#figure.top ? 'pointer' : 'crosshair';
    if (!drag || !drag.handle.element.isConnected) return;
    drag.handle.move(this.#valueAt([x + drag.offset[0], y + drag.offset[1]]));
    this.#onChange();
  }
}
