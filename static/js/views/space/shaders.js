// The programs that draw layers with WebGL. Each smooths its own edges, which is cheaper than multisampling.
import { EYE_DISTANCE, HAZE } from './lens.js';

/** The shapes that the dots' program knows, by number. */
export const SHAPES = ['disc', 'diamond', 'cross', 'ring'];
export const DASH_PARTS = 6;

// Lens.project, in pixels from the middle of the panel.
const projection = `
precision highp float;
uniform mat3 rows;
uniform vec3 target;
uniform float scale;
uniform vec2 halfPanel;
uniform float opacity;
uniform float size;
attribute vec3 position;
varying float alpha;

vec3 project(vec3 point) {
  vec3 seen = (point - target) * rows;
  return vec3(seen.xy * scale / max(0.2, 1.0 - seen.z / ${EYE_DISTANCE.toFixed(1)}), seen.z);
}`;

const colouring = `
precision highp float;
uniform vec3 color;
uniform float size;
varying float alpha;`;

const line = {
  vertexShader: `${projection}
attribute vec3 before;
attribute vec3 after;
attribute vec3 style; // opacity, side, length so far
varying vec2 place;

vec2 heading(vec2 from, vec2 to) {
  float span = distance(from, to);
  return span > 1e-4 ? (to - from) / span : vec2(0.0);
}

void main() {
  vec3 here = project(position);
  vec2 inward = heading(project(before).xy, here.xy);
  vec2 outward = heading(here.xy, project(after).xy);
  vec2 along = heading(-inward, outward);
  float mitre = 1.0 / max(0.7, max(dot(along, inward), dot(along, outward)));
  float reach = style.y * (0.5 * size + 0.75);
  gl_Position = vec4((here.xy + vec2(-along.y, along.x) * reach * mitre) / halfPanel, 0.0, 1.0);
  alpha = opacity * style.x * clamp(1.0 + ${HAZE} * here.z, 0.4, 1.0);
  place = vec2(reach, style.z * scale);
}`,
  fragmentShader: `${colouring}
uniform float dashEnds[${DASH_PARTS}];
varying vec2 place;

void main() {
  float cover = clamp(0.5 * size + 0.5 - abs(place.x), 0.0, 1.0);
  if (dashEnds[${DASH_PARTS - 1}] > 0.0) {
    float at = mod(place.y, dashEnds[${DASH_PARTS - 1}]);
    bool gap = (at > dashEnds[0] && at < dashEnds[1]) || (at > dashEnds[2] && at < dashEnds[3]) || at > dashEnds[4];
    if (gap) cover = 0.0;
  }
  gl_FragColor = vec4(color, 1.0) * alpha * cover;
}`,
};

const dots = {
  vertexShader: `${projection}
uniform float rimWidth;
attribute vec2 style; // opacity, radius
varying vec2 radii; // of the shape, and of the square that holds it

void main() {
  gl_Position = vec4(project(position).xy / halfPanel, 0.0, 1.0);
  radii = vec2(style.y * size, style.y * size + 1.5 * rimWidth + size + 0.5);
  gl_PointSize = 2.0 * radii.y;
  alpha = opacity * style.x;
}`,
  fragmentShader: `${colouring}
uniform float shape;
uniform float rimWidth;
uniform vec3 rimColor;
varying vec2 radii;

void main() {
  vec2 p = abs(2.0 * gl_PointCoord - 1.0) * radii.y;
  float outside = length(p) - radii.x;
  if (shape == 1.0) outside = (p.x + p.y - radii.x) * 0.707;
  if (shape == 2.0) outside = max(abs(p.x - p.y) * 0.707 - 0.55 * size, outside);
  if (shape == 3.0) outside = abs(outside) - 0.55 * size;
  float cover = clamp(0.5 - outside, 0.0, 1.0);
  float rim = clamp(0.5 + rimWidth - outside, 0.0, 1.0) - cover;
  gl_FragColor = alpha * (vec4(color, 1.0) * cover + vec4(rimColor, 1.0) * rim);
}`,
};

const sheet = {
  vertexShader: `${projection}
attribute vec2 style;

void main() {
  gl_Position = vec4(project(position).xy / halfPanel, 0.0, 1.0);
  alpha = opacity * style.x;
}`,
  fragmentShader: `${colouring}

void main() {
  gl_FragColor = vec4(color, 1.0) * alpha;
}`,
};

export const PROGRAMS = { line, dots, sheet };
