// The whole state of a one-dimensional model as a curve: round a ring for Lorenz-96, along a line for a profile.
import { BRISK, ESTIMATES } from './kit/needs.js';
import { TITLE, drawKey, drawKeyBeside, groupsOf, keyItemOf, labelPanel, scaleSetters } from './kit/panels.js';
import { clamp } from './kit/pen.js';
import { CycleWatch, analysisKey, commonKey, freshObservation, hasMoves, isObserved, offspringOf, offspringRadius } from './kit/phases.js';
import { SensorEditor } from './kit/picker.js';
import { Extent, SteadyRange, ease } from './kit/range.js';
import { addRelease } from './kit/release.js';
import { Surface } from './kit/surface.js';
import { addChoice, addLayoutChoice } from './kit/toolbar.js';
import { arrangeTracks } from './kit/tracks.js';

/** @import { App, Config } from '../types.js' */
/** @import { KeyItem } from './kit/panels.js' */
/** @import { Moment, Shown } from './kit/surface.js' */
/** @import { Track } from './kit/tracks.js' */

// A phone has room for one ring only.
const options = { layout: innerWidth < 600 ? 'together' : 'apart', show: 'state', shape: 'round' };
/** Seconds of playing for which an observation stays in the picture. */
const OBSERVATION_LIFE = 0.6;
const FORECAST_DASH = [2, 3];

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export const createCurves = (host, app, config) => new Curves(host, app, config).surface;

class Curves {
  stateRange = new SteadyRange('free', 0.07);
  errorRange = new SteadyRange('symmetric', 0.06);
  cycle = new CycleWatch();
  /** How much of the truth is taken off every curve. Taking all of it magnifies what the filters get wrong. */
  centring = NaN;
  /** @type {Track[]} */
  tracks = [];

  /** @param {HTMLElement} host @param {App} app @param {Config} config */
  constructor(host, app, config) {
    const { layout } = config;
    const label = `The state at every ${layout.geometry === 'ring' ? 'site of the ring' : 'cell'}: the truth, the sensors, and each filter's estimate, band and members.`;
    const needs = () => ({ ...ESTIMATES, 'frame.filters.members': { bits: options.show === 'error' ? 16 : 9, rate: BRISK } });
    const surface = this.surface = new Surface(host, app, { label, smooth: true, needs, paint: (moment) => this.paint(moment) });
    addLayoutChoice(surface, options);
    if (config.has_truth && config.filters.length > 0) {
      addChoice(surface, 'Quantity', options, 'show', {
        state: ['State', 'Draw the values themselves.'],
        error: ['Error', 'Take the truth off every curve, which magnifies the errors.'],
      }, () => this.errorRange.release());
    }
    if (layout.geometry === 'ring') {
      addChoice(surface, 'Shape', options, 'shape', { round: ['Round', 'Draw the sites on a circle.'], flat: ['Flat', 'Cut the ring open.'] });
    }
    addRelease(surface);
    /** What is taken off each site. */
    this.base = new Float32Array(layout.size);
    this.editor = new SensorEditor(surface, config, (x, y) => Math.max(...this.tracks.map((track) => track.locate(x, y))));
  }

  /** @param {Moment} moment */
  paint(moment) {
    const { pen, config, frame, filters } = moment;
    const { layout } = config;
    const range = this.fit(moment);
    const groups = groupsOf(filters, options.layout);
    const round = layout.geometry === 'ring' && options.shape === 'round';
    const area = (round && groups.length === 1 ? drawKeyBeside : drawKey)(pen, moment.area, this.key(moment, groups.length > 1));
    this.tracks = arrangeTracks(pen, area, groups.length, { layout, round, range, title: groups.length > 1 ? TITLE : 0 });
    const title = (layout.symbol ?? 'x') + (this.centring > 0.5 ? ` − ${config.has_truth ? 'truth' : 'forecast'}` : '');

    this.tracks.forEach((track, i) => {
      const shown = groups[i].filters;
      track.drawGrid(title);
      pen.within(track.rect, () => {
        for (const filter of shown) this.drawSpread(moment, track, filter, shown.length > 1);
        this.drawObservation(moment, track);
        this.drawMeans(moment, track, shown);
        if (frame.phase === 'analysis') for (const filter of shown) this.drawAnalysis(moment, track, filter);
        this.drawSensors(moment, track);
      });
      track.drawLabels(title);
      labelPanel(pen, track.rect, groups[i].only);
    });
    this.surface.say(this.editor.hint);
  }

  /** @param {Moment} moment @param {boolean} apart */
  key(moment, apart) {
    const { pen, config, filters } = moment;
    /** @type {KeyItem[]} */
    const items = commonKey(moment);
    if (isObserved(config)) items.push({ label: 'Sensor', color: pen.colors.muted, shape: 'triangle' });
    if (!apart) items.push(...filters.map(keyItemOf));
    if (filters.length > 0) items.push({ label: moment.area.width < 500 ? '± 2σ' : '± 2 standard deviations', color: pen.colors.muted, band: true });
    if (moment.frame.phase === 'analysis') items.push({ label: 'Forecast', color: pen.colors.muted, dash: FORECAST_DASH, width: 1.2 });
    return [...items, ...analysisKey(moment)];
  }

  /** Sets the base, and returns the range of values about it. @param {Moment} moment */
  fit({ pen, config, frame, pose, filters }) {
    const setters = scaleSetters(filters);
    const anchor = pose.truth ?? (setters[0]?.latest.before ?? setters[0]?.latest)?.mean;
    const centred = setters.length > 0 && (Boolean(frame.phase) || (options.show === 'error' && config.has_truth));
    const centring = this.centring = ease(pen, this.centring, Number(centred), 1e-3);
    if (this.cycle.turned(frame)) this.errorRange.release();
    for (let site = 0; site < this.base.length; site++) this.base[site] = anchor ? centring * anchor[site] : 0;

    const states = new Extent().addAll(pose.truth);
    const errors = new Extent();
    for (const { state } of setters) {
      const { mean, sd } = state.before ?? state;
      for (let site = 0; anchor && mean && sd && site < mean.length; site++) {
        states.add(mean[site], 1.5 * sd[site]);
        errors.add(mean[site] - anchor[site], 2 * sd[site]);
      }
    }
    const observation = frame.phase && freshObservation(frame);
    if (observation && anchor) {
      // Noisy observations may leave the picture: the members' moves matter more.
      const most = 1.25 * errors.reach;
      observation.value.forEach((value, i) => errors.add(clamp(value - anchor[observation.index[i]], -most, most)));
    }
    const wide = this.stateRange.fit(pen, states);
    const close = centring > 0 ? this.errorRange.fit(pen, errors) : wide;
    return { low: wide.low + centring * (close.low - wide.low), high: wide.high + centring * (close.high - wide.high) };
  }

  /** @param {Moment} moment @param {Track} track @param {Shown} filter @param {boolean} crowded */
  drawSpread({ pen, frame }, track, { state: { mean, sd, members }, color }, crowded) {
    if (!mean || !sd) return;
    const { base } = this;
    track.band((site) => mean[site] - base[site] - 2 * sd[site], (site) => mean[site] - base[site] + 2 * sd[site]);
    pen.fill(color, crowded ? 0.12 : 0.2, 'evenodd');
    const end = Math.min(members?.length ?? 0, (crowded ? 4 : 12) * base.length);
    for (let start = 0; members && start < end; start += base.length) {
      track.trace((site) => members[start + site] - base[site]);
      pen.stroke(color, 1 / pen.unit, frame.phase === 'analysis' ? 0.18 : 0.35);
    }
  }

  /** @param {Moment} moment @param {Track} track @param {Shown[]} filters */
  drawMeans({ pen, pose: { truth } }, track, filters) {
    const { base } = this;
    const weight = track.pitch < 5 ? 0.7 : 1;
    // The truth lies underneath, so that it shows just where an estimate departs from it.
    if (truth) track.trace((site) => truth[site] - base[site]);
    pen.stroke(pen.colors.truth, 2 * weight);
    for (const { state: { mean }, color, dash } of filters) {
      if (mean) track.trace((site) => mean[site] - base[site]);
      pen.stroke(color, 2.8 * weight, 1, dash);
    }
  }

  /** Draws the forecast, and from it the move of the mean and of each member, or each particle's fate. @param {Moment} moment @param {Track} track @param {Shown} filter */
  drawAnalysis({ pen }, track, filter) {
    const { state: { before, mean, members }, color } = filter;
    if (!before || !mean) return;
    const { base } = this;
    const { size } = track;
    track.trace((site) => before.mean[site] - base[site]);
    pen.stroke(color, 1.2, 0.7, FORECAST_DASH);

    const forecast = before.members;
    const offspring = offspringOf(filter);
    const count = (forecast?.length ?? 0) / size;
    for (let member = 0; forecast && members && member < count; member++) {
      const start = member * size;
      if (offspring) {
        const site = Math.floor((member + 0.5) * size / count);
        track.trace((at) => forecast[start + at] - base[at]);
        pen.stroke(offspring[member] > 0 ? color : pen.colors.muted, offspring[member] > 1 ? 1.6 : 1, offspring[member] > 0 ? 0.8 : 0.3);
        const { x, y } = track.place(site, forecast[start + site] - base[site]);
        if (offspring[member] === 0) pen.marker('cross', x, y, 4.5, pen.colors.muted);
        if (offspring[member] > 1) pen.marker('ring', x, y, offspringRadius(offspring[member]), color);
      } else if (hasMoves(filter) && track.pitch > 9) {
        // Members stand side by side within a site, so that their moves do not cover each other.
        const aside = 0.7 * ((member + 0.5) / count - 0.5);
        for (let site = 0; site < size; site++) {
          pen.segment(track.place(site + aside, forecast[start + site] - base[site]).x, track.y, track.place(site + aside, members[start + site] - base[site]).x, track.y);
        }
        pen.stroke(color, 1.2, 0.85);
      }
    }
    for (let site = 0; site < size && track.pitch > 3; site++) {
      drawArrow(pen, track.place(site, before.mean[site] - base[site]).x, track.y, track.place(site, mean[site] - base[site]).x, track.y);
    }
    pen.stroke(pen.colors.text, 1.2, 0.8);
  }

  /** @param {Moment} moment @param {Track} track */
  drawObservation({ pen, config, frame }, track) {
    // Against a moving base, an old observation would seem to drift.
    const observation = frame.phase || this.centring > 0 ? freshObservation(frame) : frame.observation;
    if (!observation || !isObserved(config)) return;
    const freshness = 1 - (frame.t - observation.t) / (OBSERVATION_LIFE * config.current.pace);
    if (freshness <= 0) return;
    const { index, value, sd } = observation;
    const { low, high } = track.range;
    const radius = clamp(track.pitch / 2.6, 1.5, 4.5);
    const offset = (/** @type {number} */ i) => value[i] - this.centring * (frame.truth?.[index[i]] ?? this.base[index[i]]);
    for (let i = 0; frame.phase && i < value.length; i++) {
      const [from, to] = [offset(i) - sd[i], offset(i) + sd[i]].map((end) => clamp(end, low, high));
      pen.segment(track.place(index[i], from).x, track.y, track.place(index[i], to).x, track.y);
    }
    pen.stroke(pen.colors.observation, Math.min(2, radius), frame.phase === 'analysis' ? 0.15 : 0.35);
    for (let i = 0; i < value.length; i++) {
      if (offset(i) >= low && offset(i) <= high) pen.outline('diamond', track.place(index[i], offset(i)).x, track.y, radius);
    }
    pen.fill(pen.colors.observation, freshness);
    // One that is off the scale still pulls on the members: it shows hollow, at the end that it lies beyond.
    const margin = 0.05 * (high - low);
    for (let i = 0; frame.phase && i < value.length; i++) {
      if (offset(i) < low || offset(i) > high) pen.outline('diamond', track.place(index[i], clamp(offset(i), low + margin, high - margin)).x, track.y, radius);
    }
    pen.stroke(pen.colors.observation, 1.2);
  }

  /** @param {Moment} moment @param {Track} track */
  drawSensors({ pen, config }, track) {
    if (!isObserved(config)) return;
    const { sensors, cursor } = this.editor;
    for (const site of sensors) track.outlineSensor(site, clamp(track.pitch / 2.5, 1.2, 3.6));
    pen.fill(pen.colors.muted);
    if (cursor < 0) return;
    pen.segment(track.place(cursor, track.range.low).x, track.y, track.place(cursor, track.range.high).x, track.y);
    pen.outline('ring', track.edge(cursor).x, track.y, 7);
    pen.stroke(pen.colors.text, 1.5, 0.8);
  }
}

/** Adds an arrow to the path, unless it is too short to read. @param {Moment['pen']} pen @param {number} x0 @param {number} y0 @param {number} x1 @param {number} y1 */
function drawArrow(pen, x0, y0, x1, y1) {
  const length = Math.hypot(x1 - x0, y1 - y0);
  if (length < 4) return;
  const [dx, dy] = [x1 - x0, y1 - y0].map((along) => along / length * Math.min(4 * pen.unit, length / 2));
  pen.segment(x0, y0, x1, y1);
  pen.segment(x1 - dx - 0.6 * dy, y1 - dy + 0.6 * dx, x1, y1);
  pen.ctx.lineTo(x1 - dx + 0.6 * dy, y1 - dy - 0.6 * dx);
}
