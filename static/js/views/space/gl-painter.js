// Paints the 3-D picture with three.js.
import * as three from '../../../vendor/three.js';
import { channelsOf } from '../kit/colours.js';
import { VERTEX, dotScale } from './layer.js';
import { DASH_PARTS, PROGRAMS, SHAPES } from './shaders.js';

/** @import { Pen } from '../kit/pen.js' */
/** @import { Layer, Viewport } from './layer.js' */

/** Numbers per vertex of a ribbon: x, y, z, opacity, side, length so far. */
const RIBBON = 6;

/** @param {Float32Array} target @param {string} color */
function setColour(target, color) {
  channelsOf(color).forEach((channel, i) => { target[i] = channel / 255; });
}

/** A layer's copy on the graphics card. */
class Drawable {
  version = -1;
  buffer = new three.InterleavedBuffer(new Float32Array(0), 1);

  /** @param {Layer} layer @param {Record<string, {value: unknown}>} shared */
  constructor(layer, shared) {
    this.layer = layer;
    this.uniforms = {
      color: { value: new Float32Array(3) },
      opacity: { value: 1 },
      size: { value: 1 },
      rimWidth: { value: 0 },
      shape: { value: SHAPES.indexOf(layer.shape) },
      dashEnds: { value: new Float32Array(DASH_PARTS) },
    };
    this.material = new three.RawShaderMaterial({
      ...PROGRAMS[layer.kind],
      uniforms: { ...shared, ...this.uniforms },
      transparent: true,
      premultipliedAlpha: true,
      depthTest: false,
      side: three.DoubleSide,
      forceSinglePass: true,
    });
    const empty = new three.BufferGeometry();
    this.object = layer.kind === 'dots' ? new three.Points(empty, this.material) : new three.Mesh(empty, this.material);
    this.object.frustumCulled = false;
    this.object.matrixAutoUpdate = false;
  }

  /** Replaces the geometry if it cannot hold this many numbers. @param {number} length */
  #reserve(length) {
    if (this.buffer.array.length >= length) return;
    const ribbon = this.layer.kind === 'line';
    const buffer = new three.InterleavedBuffer(new Float32Array(2 * length), ribbon ? RIBBON : VERTEX).setUsage(three.DynamicDrawUsage);
    const geometry = new three.BufferGeometry();
    /** @param {string} name @param {number} size @param {number} offset */
    const attach = (name, size, offset) => geometry.setAttribute(name, new three.InterleavedBufferAttribute(buffer, size, offset));
    if (ribbon) {
      // A vertex finds its neighbours along the line two vertices away on either side.
      attach('before', 3, 0);
      attach('position', 3, 2 * RIBBON);
      attach('style', 3, 2 * RIBBON + 3);
      attach('after', 3, 4 * RIBBON);
      const corners = [0, 1, 2, 2, 1, 3];
      const index = Uint32Array.from({ length: 3 * (buffer.count - 6) }, (_, i) => 2 * Math.floor(i / 6) + corners[i % 6]);
      geometry.setIndex(new three.BufferAttribute(index, 1));
    } else {
      attach('position', 3, 0);
      attach('style', 2, 3);
    }
    this.object.geometry.dispose();
    this.object.geometry = geometry;
    this.buffer = buffer;
  }

  /** @param {number[]} halfWidth Of the attractor along each axis. */
  upload(halfWidth) {
    const { layer } = this;
    if (layer.version === this.version || layer.count === 0) return;
    this.version = layer.version;
    let used = layer.count * VERTEX;
    if (layer.kind === 'line') {
      used = this.#writeRibbon(halfWidth);
      this.object.geometry.setDrawRange(0, 3 * (used / RIBBON - 6));
    } else {
      this.#reserve(used);
      this.buffer.array.set(layer.data.subarray(0, used));
      this.object.geometry.setDrawRange(0, layer.count);
    }
    this.buffer.clearUpdateRanges();
    this.buffer.addUpdateRange(0, used);
    this.buffer.needsUpdate = true;
  }

  /** Gives each point two vertices, and each end of a stroke a pair of no width that breaks the ribbon. @param {number[]} halfWidth */
  #writeRibbon(halfWidth) {
    const { data, count } = this.layer;
    let strokes = 0;
    for (let i = 0; i < count; i++) if (data[i * VERTEX + 4] === 0) strokes++;
    this.#reserve(2 * RIBBON * (count + 2 * strokes));
    const out = this.buffer.array;
    let used = 0;
    let length = 0;
    /** @param {number} at @param {number} width */
    const pair = (at, width) => {
      for (let side = -1; side <= 1; side += 2, used += RIBBON) {
        for (let i = 0; i < 4; i++) out[used + i] = data[at + i];
        out[used + 4] = side * width;
        out[used + 5] = length;
      }
    };
    const end = count * VERTEX;
    for (let at = 0; at < end; at += VERTEX) {
      if (data[at + 4] === 0) {
        pair(at, 0);
      } else {
        let squared = 0;
        for (let axis = 0; axis < 3; axis++) squared += ((data[at + axis] - data[at - VERTEX + axis]) / halfWidth[axis]) ** 2;
        length += Math.sqrt(squared);
      }
      pair(at, 1);
      if (at + VERTEX === end || data[at + VERTEX + 4] === 0) pair(at, 0);
    }
    return used;
  }

  /** @param {Viewport} viewport @param {number} pixel Device pixels per unit of line width. @param {number} density */
  style(viewport, pixel, density) {
    const { layer, uniforms } = this;
    uniforms.opacity.value = layer.opacityIn(viewport);
    this.object.visible = uniforms.opacity.value > 0.01;
    setColour(uniforms.color.value, layer.color);
    if (layer.kind === 'dots') uniforms.size.value = pixel * dotScale(viewport);
    else uniforms.size.value = layer.width <= 1 ? Math.max(1, 0.7 * density) : pixel * layer.width;
    uniforms.rimWidth.value = layer.rim ? 1.5 * pixel : 0;
    // The last part of a pattern is a gap; a short pattern is stretched over all parts by repeating its last dash's end.
    const ends = uniforms.dashEnds.value;
    for (let i = 0, end = 0; i < DASH_PARTS; i++) {
      if (i < layer.dash.length - 1) end += layer.dash[i] * pixel;
      ends[i] = i < DASH_PARTS - 1 ? end : end + (layer.dash.at(-1) ?? 0) * pixel;
    }
  }

  dispose() {
    this.object.geometry.dispose();
    this.material.dispose();
  }
}

export class GlPainter {
  #scene = new three.Scene();
  #camera = new three.Camera();
  #shared = {
    rows: { value: new Float32Array(9) },
    target: { value: new Float32Array(3) },
    scale: { value: 1 },
    halfPanel: { value: new Float32Array(2) },
    rimColor: { value: new Float32Array(3) },
  };

  /** @param {HTMLCanvasElement} canvas @param {WebGL2RenderingContext} context @param {Layer[]} layers In order. */
  constructor(canvas, context, layers) {
    this.canvas = canvas;
    this.renderer = new three.WebGLRenderer({ canvas, context, alpha: true });
    this.renderer.setClearColor(0, 0);
    this.renderer.autoClear = false;
    this.renderer.sortObjects = false;
    this.drawables = layers.map((layer) => new Drawable(layer, this.#shared));
    for (const { object } of this.drawables) this.#scene.add(object);
  }

  /** @param {Pen} pen @param {Viewport[]} viewports @param {number[]} halfWidth */
  paint(pen, viewports, halfWidth) {
    const { renderer, canvas } = this;
    const { width, height } = pen.ctx.canvas;
    const density = pen.ctx.getTransform().a;
    if (canvas.width !== width || canvas.height !== height) renderer.setSize(width, height, false);
    renderer.setScissorTest(false);
    renderer.clear(true, false, false);
    renderer.setScissorTest(true);
    for (const drawable of this.drawables) drawable.upload(halfWidth);

    const shared = this.#shared;
    setColour(shared.rimColor.value, pen.colors.surface);
    for (const viewport of viewports) {
      const { rect, lens } = viewport;
      const [x, y, w, h] = [rect.x, rect.y, rect.width, rect.height].map((length) => Math.round(length * density));
      renderer.setViewport(x, height - y - h, w, h);
      renderer.setScissor(x, height - y - h, w, h);
      shared.rows.value.set(lens.rows);
      shared.target.value.set(lens.target);
      shared.scale.value = lens.scale * density;
      shared.halfPanel.value.set([w / 2, h / 2]);
      for (const drawable of this.drawables) drawable.style(viewport, pen.unit * density, density);
      renderer.render(this.#scene, this.#camera);
    }
  }

  dispose() {
    for (const drawable of this.drawables) drawable.dispose();
    this.renderer.dispose();
  }
}
