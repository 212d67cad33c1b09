// What a time plot shows besides its curves: gaps, the forecast, events and a guide level.
import { palette, withAlpha } from '../theme.js';

/** @import uPlot from '../../vendor/uplot.js' */
/** @import {Config} from '../types.js' */

/**
 * Shades the stretches without observations, behind the curves.
 * @param {uPlot} chart
 * @param {Config} config
 * @param {boolean} labelled
 */
export function drawStretches(chart, config, labelled) {
  const { forecast, observations } = config.current;
  const stretches = (observations.gaps ?? []).map(([from, to]) => ({ from, to, text: 'No observations' }));
  if (!config.has_truth && forecast > 0 && config.end_time !== null) stretches.push({ from: config.end_time - forecast, to: config.end_time, text: 'Forecast' });
  annotate(chart, (context, unit) => {
    const { left, top, width, height } = chart.bbox;
    for (const { from, to, text } of stretches) {
      const x = Math.max(left, chart.valToPos(from, 'x', true));
      const span = Math.min(left + width, chart.valToPos(to, 'x', true)) - x;
      if (span <= 0) continue;
      context.fillStyle = withAlpha(palette().muted, 0.13);
      context.fillRect(x, top, span, height);
      context.fillStyle = palette().muted;
      if (labelled && span > context.measureText(text).width + 6 * unit) context.fillText(text, x + 4 * unit, top + 3 * unit);
    }
  });
}

/**
 * Marks each event with a line, and names it where there is room before the next.
 * The newest has its name on the left until there is.
 * @param {uPlot} chart
 * @param {Config} config
 * @param {boolean} labelled
 */
export function drawMarks(chart, { marks }, labelled) {
  annotate(chart, (context, unit) => {
    const { left, top, width, height } = chart.bbox;
    const { text: ink, surface } = palette();
    let edge = left + width;
    let previous = Infinity;
    for (const { t, text } of marks.toReversed()) {
      const x = Math.round(chart.valToPos(t, 'x', true));
      // Dragging a slider leaves a burst of events, which is drawn as one.
      if (x < left || x > left + width || previous - x < 6 * unit) continue;
      context.fillStyle = withAlpha(ink, 0.5);
      const below = x > edge && labelled ? 17 * unit : 0; // clear of a later mark's name
      context.fillRect(x, top + below, Math.round(unit), height - below);
      const room = context.measureText(text).width + 8 * unit;
      const flipped = x + room >= edge && edge === left + width && x - room > left;
      const from = flipped ? x - room : x;
      if (labelled && (flipped || x + room < edge)) {
        context.fillStyle = withAlpha(surface, 0.85);
        context.fillRect(from + unit, top, room - unit, 17 * unit);
        context.fillStyle = ink;
        context.fillText(text, from + 4 * unit, top + 3 * unit);
      }
      previous = x;
      edge = Math.min(edge, from);
    }
  });
}

/**
 * @param {uPlot} chart
 * @param {number} level
 */
export function drawGuide(chart, level) {
  annotate(chart, (context, unit) => {
    context.fillStyle = withAlpha(palette().truth, 0.6);
    context.fillRect(chart.bbox.left, Math.round(chart.valToPos(level, 'y', true)), chart.bbox.width, Math.round(unit));
  });
}

/**
 * Names an axis upright in the left margin. For time that is the empty corner, which saves a line of height.
 * @param {uPlot} chart
 * @param {string} name
 * @param {'time' | 'value'} axis
 */
export function nameAxis({ ctx: context, bbox }, name, axis) {
  const { font, scale, muted } = palette();
  const unit = scale * devicePixelRatio;
  context.save();
  context.font = `600 ${(axis === 'time' ? 12 : 14) * unit}px ${font}`;
  context.fillStyle = muted;
  context.textAlign = 'left';
  context.textBaseline = 'middle';
  context.fillText(name, 8 * unit, bbox.top + (axis === 'time' ? bbox.height + 10 * unit : bbox.height / 2));
  context.restore();
}

/**
 * Draws inside the axes, leaving the context as uPlot expects to find it.
 * @param {uPlot} chart
 * @param {(context: CanvasRenderingContext2D, unit: number) => void} draw unit is one scaled CSS pixel.
 */
function annotate({ ctx: context, bbox }, draw) {
  const { font, scale } = palette();
  const unit = scale * devicePixelRatio;
  context.save();
  context.beginPath();
  context.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  context.clip();
  context.font = `500 ${12 * unit}px ${font}`;
  context.textAlign = 'left';
  context.textBaseline = 'top';
  draw(context, unit);
  context.restore();
}
