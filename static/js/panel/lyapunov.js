// The model's Lyapunov spectrum beside each rank control: how many directions grow, and so how much rank is needed.
import { el, setText } from '../dom.js';
import { formatNumber, sentence } from '../format.js';
import { request } from '../http.js';
import { filterStyle, onTheme, palette } from '../theme.js';
import { Chart } from '../views/kit/axes.js';
import { modelAlone } from '../views/kit/backdrop.js';
import { Pen } from '../views/kit/pen.js';

/** @import { App, Refusal } from '../types.js' */
/** @typedef {{exponents: number[], kaplan_yorke: number | null}} Spectrum */
/** @typedef {{spectrum?: Spectrum, refusal?: string, abort?: AbortController}} Entry Empty until it is asked for. */

const SLOT = '[data-slot=lyapunov]';
/** Larger models wait for a click, since their spectrum takes seconds of the server's time. */
const LARGEST_UNASKED = 50;
/** Milliseconds for which the model must stay unchanged, so that dragging a parameter asks once. */
const SETTLE = 700;
const MOST_CACHED = 24;
/** Exponents this near zero are taken for the neutral direction along the flow. */
const NEUTRAL = 0.02;

/** @param {App} app */
export function mountSpectrum(app) {
  const spectra = new Spectra(app);
  const refresh = () => spectra.refresh();
  const touchesSlot = (/** @type {Node} */ node) => node instanceof Element && (node.matches(SLOT) || node.querySelector(SLOT));
  new MutationObserver((records) => {
    if (records.some(({ type, addedNodes }) => type === 'attributes' || [...addedNodes].some(touchesSlot))) refresh();
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ['data-rank', 'data-filter'] });
  app.session.on('config', refresh);
  onTheme(refresh);
  refresh();
}

class Spectra {
  /** By model, the most recent last. @type {Map<string, Entry>} */
  cache = new Map();
  /** @type {Map<HTMLElement, Figure>} */
  figures = new Map();
  key = '';
  timer = 0;
  /** A slot gains a width when its card unfolds. */
  resizes = new ResizeObserver(() => requestAnimationFrame(() => this.refresh()));

  /** @param {App} app */
  constructor(app) {
    this.session = app.session;
  }

  refresh() {
    const { config } = this.session;
    if (!config) return;
    const entry = this.entryFor(JSON.stringify([config.current.model, config.current.integrator, config.current.dt]));
    for (const slot of this.figures.keys()) {
      if (slot.isConnected) continue;
      this.resizes.unobserve(slot);
      this.figures.delete(slot);
    }
    const automatic = config.layout.size <= LARGEST_UNASKED;
    let wanted = false;
    for (const slot of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(SLOT))) {
      let figure = this.figures.get(slot);
      if (!figure) {
        this.figures.set(slot, figure = new Figure(slot, () => this.compute()));
        this.resizes.observe(slot);
      }
      figure.show(entry, automatic);
      wanted ||= slot.clientWidth > 0;
    }
    const unasked = !entry.spectrum && !entry.refusal && !entry.abort;
    if (wanted && automatic && unasked && !this.timer) this.timer = window.setTimeout(() => this.compute(), SETTLE);
  }

  /** Turns to a model, and gives up on the one before. @param {string} key */
  entryFor(key) {
    const entry = this.cache.get(key) ?? {};
    if (key === this.key) return entry;
    this.cache.get(this.key)?.abort?.abort();
    if (!this.cache.get(this.key)?.spectrum) this.cache.delete(this.key);
    this.cache.delete(key);
    this.cache.set(this.key = key, entry);
    if (this.cache.size > MOST_CACHED) this.cache.delete([...this.cache.keys()][0]);
    clearTimeout(this.timer);
    this.timer = 0;
    return entry;
  }

  async compute() {
    const { config } = this.session;
    const entry = this.cache.get(this.key);
    this.timer = 0;
    if (!config || !entry || entry.abort) return;
    entry.abort = new AbortController();
    entry.refusal = undefined;
    this.refresh();
    try {
      entry.spectrum = await (await request('api/lyapunov', modelAlone(config.current), entry.abort.signal)).json();
    } catch (error) {
      entry.refusal = sentence(/** @type {Refusal} */ (error).message);
    }
    entry.abort = undefined;
    this.refresh();
  }
}

/** What fills one slot. */
class Figure {
  canvas = el('canvas', { role: 'img' });
  caption = el('p', { class: 'help' });

  /** @param {HTMLElement} slot @param {() => void} compute */
  constructor(slot, compute) {
    this.slot = slot;
    this.button = el('button', { type: 'button', class: 'button small', onclick: compute });
    const help = 'The Lyapunov spectrum, with the Kaplan-Yorke dimension. Each bar is the rate at which errors grow or shrink along one direction. '
      + 'A rank should cover at least those that do not shrink.';
    slot.replaceChildren(el('div', { class: 'spectrum', help }, this.canvas, this.caption, this.button));
  }

  /** @param {Entry} entry @param {boolean} automatic */
  show({ spectrum, refusal, abort }, automatic) {
    const waiting = Boolean(abort) || (automatic && !refusal);
    this.canvas.hidden = !spectrum;
    this.button.hidden = Boolean(spectrum) || waiting;
    this.caption.className = refusal ? 'refusal' : 'help';
    setText(this.button, refusal ? 'Try again' : 'Compute the Lyapunov spectrum');
    if (!spectrum) {
      setText(this.caption, refusal ? `No Lyapunov spectrum: ${refusal}` : waiting ? 'Finding the directions in which errors grow…' : '');
      return;
    }
    const { exponents, kaplan_yorke: dimension } = spectrum;
    const rank = Number(this.slot.dataset.rank) || 0;
    const growing = exponents.filter((exponent) => exponent > NEUTRAL).length;
    const count = `${growing === exponents.length && dimension === null ? 'at least ' : ''}${growing || 'no clearly'} growing direction${growing === 1 ? '' : 's'}`;
    setText(this.caption, `The model has ${count}, and its motion fills ${dimension === null ? `over ${exponents.length}` : formatNumber(dimension)} dimensions.`);
    this.canvas.setAttribute('aria-label', `Lyapunov exponents from ${formatNumber(exponents[0])} to ${formatNumber(exponents.at(-1))}${rank ? `, with rank ${rank} marked` : ''}`);
    if (this.canvas.clientWidth > 0) this.paint(spectrum, rank);
  }

  /** @param {Spectrum} spectrum @param {number} rank */
  paint({ exponents, kaplan_yorke: dimension }, rank) {
    const { canvas } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    const density = window.devicePixelRatio || 1;
    canvas.width = Math.round(width * density);
    canvas.height = Math.round(height * density);
    const pen = new Pen(/** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d')));
    pen.ctx.scale(density, density);
    const u = pen.unit = palette().scale;
    const { color } = filterStyle(Number(this.slot.dataset.filter) || 0);

    // Strongly damped directions are cut off, so that the few that grow stay visible.
    const high = Math.max(exponents[0], 0);
    const lowest = Math.min(0, ...exponents);
    const low = high > NEUTRAL ? Math.max(lowest, -2.5 * high) : lowest;
    const rect = { x: 34 * u, y: 15 * u, width: width - 36 * u, height: height - 30 * u };
    const chart = new Chart(rect, { low: 0, high: exponents.length }, { low, high: high > low ? high : low + 1 });
    const gap = Math.min(0.2, 4 / chart.xScale);
    exponents.forEach((exponent, i) => {
      const length = Math.max(low, exponent) * chart.yScale;
      pen.ctx.rect(chart.x(i + gap / 2), chart.y(0), (1 - gap) * chart.xScale, Math.abs(length) < 1.5 ? -1.5 : -length);
      pen.fill(i < rank ? color : pen.colors.muted, i < rank ? 1 : 0.4);
    });
    pen.segment(rect.x, chart.y(0), rect.x + rect.width, chart.y(0));
    pen.stroke(pen.colors.muted, 1 / u);
    const small = { size: 10.5, align: /** @type {const} */ ('right') };
    pen.text('0', rect.x - 4, chart.y(0), small);
    if (chart.y(0) - rect.y > 9 * u) pen.text(formatNumber(high, 2), rect.x - 4, rect.y, small);
    if (chart.y(low) - chart.y(0) > 9 * u) pen.text(`${lowest < low ? '≤' : ''}${formatNumber(low, 2)}`, rect.x - 4, chart.y(low), small);

    /** @param {number} at @param {string} text @param {number} y @param {string} ink @param {number[]} dash */
    const mark = (at, text, y, ink, dash) => {
      const x = chart.x(Math.min(at, exponents.length));
      pen.segment(x, rect.y - 2, x, rect.y + rect.height + 2);
      pen.stroke(ink, 1.4, 1, dash);
      const half = pen.measure(text, small) / 2;
      pen.text(text, Math.min(width - half, Math.max(rect.x + half, x)), y, { size: small.size, color: pen.colors.text });
    };
    if (rank) mark(rank, `rank ${rank}`, 6 * u, color, []);
    if (dimension !== null) mark(dimension, `dimension ${formatNumber(dimension)}`, height - 6 * u, pen.colors.text, [3, 2]);
  }
}
