// Chooses between WebGL and the 2-D canvas, and changes over when WebGL comes or goes.
import { el } from '../../dom.js';
import { paintFlat } from './flat-painter.js';

/** @import { Pen } from '../kit/pen.js' */
/** @import { Surface } from '../kit/surface.js' */
/** @import { Layer, Viewport } from './layer.js' */

export class Painter {
  /** @type {import('./gl-painter.js').GlPainter | null} */
  #gl = null;
  #canvas = el('canvas', { class: 'view-canvas', 'aria-hidden': 'true' });
  #started = false;
  #gone = false;

  /** @param {Surface} surface @param {Layer[]} layers */
  constructor(surface, layers) {
    this.surface = surface;
    this.layers = [...layers].sort((a, b) => a.order - b.order);
    surface.root.dataset.painter = 'canvas';
    surface.cleanups.push(() => {
      this.#gone = true;
      this.#stopWebGL();
    });
  }

  /** @param {Pen} pen @param {Viewport[]} viewports @param {number[]} halfWidth */
  paint(pen, viewports, halfWidth) {
    if (this.#gl) this.#gl.paint(pen, viewports, halfWidth);
    else paintFlat(pen, this.layers, viewports);
    // The first picture does not wait for the graphics card.
    if (!this.#started) setTimeout(() => this.#startWebGL(), 100);
    this.#started = true;
  }

  async #startWebGL() {
    if (this.#gone) return;
    const context = this.#canvas.getContext('webgl2', { antialias: false, depth: false, powerPreference: 'low-power' });
    if (!context) return;
    const release = () => context.isContextLost() || context.getExtension('WEBGL_lose_context')?.loseContext();
    const library = await import('./gl-painter.js').catch(() => null);
    if (this.#gone || !library || context.isContextLost()) {
      release();
      return;
    }
    this.#gl = new library.GlPainter(this.#canvas, context, this.layers);
    // Browsers allow only a few contexts, and free them late.
    this.surface.cleanups.push(release);
    this.#canvas.addEventListener('webglcontextlost', () => this.#stopWebGL());
    this.surface.picture.prepend(this.#canvas);
    this.#changeOver(this.#canvas);
  }

  #stopWebGL() {
    this.#gl?.dispose();
    this.#gl = null;
    this.#canvas.remove();
    this.#changeOver(null);
  }

  /** @param {HTMLCanvasElement | null} underlay */
  #changeOver(underlay) {
    this.surface.underlay = underlay;
    this.surface.root.dataset.painter = underlay ? 'webgl' : 'canvas';
    this.surface.invalidate();
  }
}
