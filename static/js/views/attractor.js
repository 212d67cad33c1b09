// Three variables in 3-D: the truth on its attractor, and the filters that chase it.
import { embed } from '../embed/address.js';
import { variableName } from '../format.js';
import { Backdrop } from './kit/backdrop.js';
import { hindsightKey } from './kit/descent.js';
import { clouds, smoothedTrails } from './kit/needs.js';
import { TITLE, arrange, drawKey, drawKeyBeside, drawTitle, groupsOf, keyItemOf, labelPanel } from './kit/panels.js';
import { inset } from './kit/pen.js';
import { analysisKey, commonKey } from './kit/phases.js';
import { ease } from './kit/range.js';
import { addRelease } from './kit/release.js';
import { Surface } from './kit/surface.js';
import { addButton, addChoice, addLayoutChoice } from './kit/toolbar.js';
import { AxisVariables } from './kit/variables.js';
import { Cage, bestSide } from './space/cage.js';
import { CloseUp } from './space/close-up.js';
import { Lens } from './space/lens.js';
import { Orbit } from './space/orbit.js';
import { Painter } from './space/painter.js';
import { Scene } from './space/scene.js';

/** @import { App, Config } from '../types.js' */
/** @import { KeyItem } from './kit/panels.js' */
/** @import { Rect } from './kit/pen.js' */
/** @import { Moment, Shown } from './kit/surface.js' */
/** @import { Viewport } from './space/layer.js' */
/** @typedef {{rect: Rect, only: Shown | null, closeness: number, titled?: boolean}} Panel */

const options = { layout: 'together', camera: 'whole' };

/** @param {Config} config */
function needs(config) {
  // A covariance gives the ellipsoid of a filter without members, and a subspace whose basis is not sent.
  const { layout, current: { filters, reference } } = config;
  const shaped = layout.size > 3 || reference || filters.some(({ members }) => !members);
  return { ...clouds(config, options.camera === 'follow' ? 9 : 7), ...smoothedTrails(config), 'frame.filters.basis': {}, ...(shaped && { 'frame.filters.covariance': {} }) };
}
const chosenVariables = [0, 1, 2];

/** @param {HTMLElement} host @param {App} app @param {Config} config */
export const createAttractor = (host, app, config) => new Attractor(host, app, config).surface;

class Attractor {
  cage = new Cage();
  closeUp = new CloseUp();
  /** How far the main camera has gone from the whole view (0) to the close-up (1). */
  closeness = NaN;
  /** How far the close-up beside the whole view has grown for the phases. */
  emphasis = NaN;
  lenses = [new Lens()];

  /** @param {HTMLElement} host @param {App} app @param {Config} config */
  constructor(host, app, { layout, filters, has_truth: hasTruth }) {
    this.session = app.session;
    const label = 'The attractor in 3-D, with the truth, the observations and the estimate and members of each filter.';
    const surface = this.surface = new Surface(host, app, { label, smooth: true, needs, paint: (moment) => this.paint(moment) });
    addLayoutChoice(surface, options);
    addChoice(surface, 'Camera', options, 'camera', {
      whole: ['Whole', 'See the whole attractor.'],
      follow: ['Follow', `Travel with the ${hasTruth ? 'truth' : 'estimate'}, close enough to see the clouds.`],
    });
    if (layout.size === 3) chosenVariables.sort((a, b) => a - b);
    this.axes = new AxisVariables(surface, layout, chosenVariables, layout.size > 3 ? ['Across', 'Deep', 'Up'] : []);
    addRelease(surface);
    this.orbit = new Orbit(surface);
    this.resetButton = addButton(surface, 'reset', 'Reset view', () => {
      this.orbit.reset();
      surface.canvas.focus();
    });
    this.resetButton.hidden = true;
    this.backdrop = new Backdrop(surface);
    this.scene = new Scene(filters, app.session.recent, this.axes);
    this.painter = new Painter(surface, [this.cage.floor, ...this.scene.layers]);
    surface.say(embed ? 'Drag to turn, pinch or Ctrl+scroll to zoom.' : 'Drag to turn, scroll or pinch to zoom.');
  }

  /** @param {Moment} moment */
  paint(moment) {
    const { pen, config, frame } = moment;
    const { cage, scene, orbit, axes } = this;
    const running = this.session.status?.state === 'running';
    axes.follow(frame);
    this.backdrop.update(config, axes.variables);
    if (scene.setBackdrop(pen, this.backdrop.values, Boolean(config.current.model.next)) && this.backdrop.values.length > 0) {
      orbit.best = bestSide(this.backdrop.values);
      for (const range of cage.ranges) range.release();
    }
    cage.fit(pen, scene.extents(moment));
    orbit.advance(pen, running);
    this.resetButton.hidden = !orbit.moved;
    this.closeUp.follow(moment, axes.variables, cage.halfWidth, running);
    cage.build(pen, orbit.yaw);
    scene.build(moment, { halfWidth: cage.halfWidth, closeRadius: this.closeUp.radius });

    const panels = this.layOut(moment);
    const viewports = panels.map(({ rect, only, closeness }, i) => this.viewport(moment, i, rect, only, closeness));
    scene.shadeBackdrop(pen, cage.framing(pen, panels[0].rect, orbit.pitch).scale, this.closeUp.radius);
    this.painter.paint(pen, viewports, cage.halfWidth);
    const names = axes.variables.map((variable) => variableName(config.layout, variable));
    viewports.forEach((viewport, i) => {
      if (viewport.closeness < 0.05) cage.label(pen, viewport, names);
      if (viewport.closeness > 0.95) {
        cage.drawCompass(pen, viewport, names);
        pen.ctx.roundRect(viewport.rect.x, viewport.rect.y, viewport.rect.width, viewport.rect.height, 4);
        pen.stroke(pen.colors.grid, 1.2);
      }
      if (panels[i].titled) labelPanel(pen, viewport.rect, panels[i].only);
    });
  }

  /** @param {Moment} moment @param {boolean} apart @returns {KeyItem[]} */
  key(moment, apart) {
    const { pen, filters, area } = moment;
    const color = pen.colors.muted;
    const items = [...commonKey(moment), ...(apart ? [] : filters.map(keyItemOf))];
    const roomy = area.width > 500;
    if (roomy && filters.length > 0) items.push({ label: 'Mean', color, shape: 'disc', radius: 5 });
    if (roomy && filters.some(({ latest }) => latest.cloud)) items.push({ label: 'Member', color, shape: 'disc', radius: 2.2 });
    if (roomy && filters.some(({ latest }) => latest.rank === 2)) items.push({ label: 'Subspace', color, shape: 'square' });
    return [...items, ...hindsightKey(moment), ...analysisKey(moment)];
  }

  /**
   * Draws the key and divides the rest into panels. Where there is room, a whole view has its close-up beside or beneath it;
   * elsewhere the camera itself closes in for the phases of a cycle.
   * @param {Moment} moment
   * @returns {Panel[]}
   */
  layOut(moment) {
    const { pen, config, frame, filters } = moment;
    const groups = groupsOf(filters, options.layout);
    const apart = groups.length > 1;
    const area = (apart ? drawKey : drawKeyBeside)(pen, moment.area, this.key(moment, apart));
    const paired = !apart && options.camera === 'whole' && groups[0].filters.length > 0 && area.width > 1.75 * area.height;
    const close = options.camera === 'follow' || (Boolean(frame.phase) && !paired);
    const closeness = this.closeness = ease(pen, this.closeness, Number(close), 2e-3);
    if (apart) {
      return arrange(pen, area, groups.length, { aspect: 1.2, stretch: 1.7, gap: 8 }).flatMap((rect, i) => {
        const { only } = groups[i];
        const spare = rect.height - 0.66 * rect.width;
        if (close || only?.failed || spare < 90 * pen.unit) return [{ rect, only, closeness, titled: true }];
        return [{ rect: inset(rect, 0, 0, spare, 0), only, closeness, titled: true }, { rect: inset(rect, rect.height - spare + 4, 0, 0, 0), only, closeness: 1 }];
      });
    }
    if (!paired) return [{ rect: area, only: null, closeness }];

    // The phases of a cycle happen in the close-up, so it grows for them.
    this.emphasis = ease(pen, this.emphasis, Number(Boolean(frame.phase)), 2e-3);
    const usual = Math.min(0.38 * area.width, 1.15 * area.height);
    const width = usual + this.emphasis * (0.64 * area.width - usual);
    const beside = inset(area, TITLE * pen.unit, 0, 4, area.width - width);
    drawTitle(pen, beside, config.has_truth ? 'Close-up on the truth' : 'Close-up on the estimate');
    return [{ rect: inset(area, 0, width + 8, 0, 0), only: null, closeness }, { rect: beside, only: null, closeness: 1 }];
  }

  /**
   * @param {Moment} moment @param {number} index @param {Rect} rect @param {Shown | null} only @param {number} closeness
   * @returns {Viewport}
   */
  viewport({ pen }, index, rect, only, closeness) {
    const { cage, orbit, closeUp } = this;
    const whole = cage.framing(pen, rect, orbit.pitch);
    const closeScale = Math.min(rect.width, Math.sqrt(rect.width * rect.height), 1.3 * rect.height) / 2 / (closeUp.radius || 1);
    const scale = whole.scale * (closeScale / whole.scale) ** closeness;
    // The target arrives ahead of the zoom, so that it stays in the picture on the way.
    const remaining = (1 - closeness) * Math.min(1, whole.scale / scale);
    const target = whole.target.map((value, axis) => closeUp.target[axis] + remaining * (value - closeUp.target[axis]));
    const lens = (this.lenses[index] ??= new Lens()).aim(rect, orbit, cage.halfWidth, target, scale * orbit.zoom);
    return { rect, lens, only: only?.index ?? -1, closeness };
  }
}
