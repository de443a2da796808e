// Each shape is one instance of a quad, a strip or a triangle, and its edge is smoothed from its
// distance field: sharp at any pixel density, with no multisampling. Colours are 0xAARRGGBB words.
import { ARROW_SPREAD, DASHES } from "../painter.ts";
import { FIELD_CELLS, FIELD_RANGE, FIELD_REACH } from "./glyph-field.ts";

/** Dots stand this many pixels apart and move this many a second. */
const DOT_SPACING = 24;
const DOT_SPEED = 40;
const DOT_PATTERN = 610;
/** The dots repeat after this long, so the clock can wrap before a float loses its precision. */
export const CLOCK_PERIOD_S = DOT_PATTERN * DOT_SPACING / DOT_SPEED;

export const TEXELS_PER_ROW = 512;

export interface Program {
  vertex: string;
  fragment: string;
  /** The size of an instance. A texel holds four floats, or up to four colours. */
  texels: number;
}

const SHARED = `#version 300 es
precision highp float;
uniform vec2 uSize;
uniform float uRatio;
uniform float uTime;
`;

/** The start of a vertex shader whose instances are so many texels long. */
function vertexHead(texels: number): string {
  return `${SHARED}
uniform highp usampler2D uInstances;
in vec3 aPosition;
uvec4 words(int texel) {
  int at = int(aPosition.z) * ${texels} + texel;
  return texelFetch(uInstances, ivec2(at % ${TEXELS_PER_ROW}, at / ${TEXELS_PER_ROW}), 0);
}
vec4 floats(int texel) { return uintBitsToFloat(words(texel)); }
vec4 paint(uint word) {
  vec4 straight = vec4(uvec4(word >> 16, word >> 8, word, word >> 24) & 255u) / 255.;
  return vec4(straight.rgb * straight.a, straight.a);
}
void place(vec2 pixel) { gl_Position = vec4((pixel / uSize * 2. - 1.) * vec2(1., -1.), 0., 1.); }
`;
}

const FRAGMENT = `${SHARED}
out vec4 color;
float cover(float distance) { return clamp(.5 - distance * uRatio, 0., 1.); }
vec4 over(vec4 top, vec4 below) { return top + below * (1. - top.a); }
`;

/** One wedge of a convex region, from its centre to a side. */
export const REGION: Program = {
  texels: 3,
  vertex: `${vertexHead(3)}
out float vDepth;
flat out vec4 vFill, vStroke;
void main() {
  vec4 side = floats(0), centre = floats(1);
  uvec4 colors = words(2);
  vDepth = aPosition.y * centre.z;
  vFill = paint(colors.x);
  vStroke = paint(colors.y);
  place(mix(mix(side.xy, side.zw, aPosition.x), centre.xy, aPosition.y));
}`,
  fragment: `${FRAGMENT}
in float vDepth;
flat in vec4 vFill, vStroke;
void main() { color = mix(vFill, vStroke, cover(vDepth - 1.6)) * cover(.6 - vDepth); }`,
};

export const LINK: Program = {
  texels: 4,
  vertex: `${vertexHead(4)}
out vec2 vAt;
flat out vec4 vShape, vFlow, vLine, vDot;
void main() {
  vec4 ends = floats(0), shape = floats(1), flow = floats(2);
  uvec4 colors = words(3);
  vec2 chord = ends.zw - ends.xy;
  float sweep = shape.x, span = max(length(chord), .001), share = aPosition.x;
  bool isStraight = sweep < .002;
  float reach = span * (isStraight ? share : sin(sweep * share / 2.) / sin(sweep / 2.));
  float total = isStraight ? span : span * sweep / 2. / sin(sweep / 2.);
  mat2 along = mat2(chord.x, chord.y, -chord.y, chord.x) / span;
  float toPoint = sweep * (share - 1.) / 2., heading = sweep * (share - .5);
  float dots = flow.x > 0. ? flow.z * (flow.y > 0. ? 2.6 : 1.) : 0.;
  float across = (aPosition.y * 2. - 1.) * (max(max(shape.y / 2., shape.z * ${ARROW_SPREAD}), dots) + 1.);
  vAt = vec2(share * total, across);
  vShape = vec4(total, shape.yzw);
  vFlow = flow;
  vLine = paint(colors.x);
  vDot = paint(colors.y);
  vec2 offset = reach * vec2(cos(toPoint), sin(toPoint)) + across * vec2(-sin(heading), cos(heading));
  place(ends.xy + along * (isStraight ? vec2(reach, across) : offset));
}`,
  fragment: `${FRAGMENT}
uniform vec3 uFailure, uBackground;
in vec2 vAt;
flat in vec4 vShape, vFlow, vLine, vDot;
void main() {
  float side = abs(vAt.y), left = vShape.x - vAt.x, width = vShape.y, arrow = vShape.z;
  float line = cover(side - width / 2.) * min(1., width * uRatio) * step(arrow * .8, left);
  if (vShape.w > .5) {
    vec2 dash = vShape.w > 1.5 ? vec2(${DASHES[2]}) : vec2(${DASHES[1]});
    line *= cover(abs(mod(vAt.x, dash.y) - dash.y / 2.) - dash.x / 2.);
  }
  float head = cover(max(left - arrow, (side - left * ${ARROW_SPREAD}) * .92)) * min(1., arrow);
  color = vLine * max(line, head);
  if (vFlow.x > 0.) {
    // Multiples of an irrational spread any share of the places evenly, and a change of density
    // only fades single dots in or out.
    float travel = (vAt.x - uTime * ${DOT_SPEED}.) / ${DOT_SPACING}. + vFlow.w * ${DOT_PATTERN}.;
    float place = mod(floor(travel), ${DOT_PATTERN}.);
    float ahead = (fract(travel) - .5) * ${DOT_SPACING}.;
    float shown = clamp((vFlow.x - fract(place * .618034)) * 25., 0., 1.) *
      clamp(min(vAt.x - ahead, left + ahead - arrow) / 8., 0., 1.);
    if (fract(place * .414214) < vFlow.y) {
      float diamond = (abs(ahead) + side - vFlow.z * 1.9) * .707;
      vec4 mark = over(vec4(uFailure, 1.) * cover(diamond), vec4(uBackground, 1.) * cover(diamond - 1.));
      color = over(mark * vDot.a * shown, color);
    } else color = over(vDot * cover(length(vec2(ahead, side)) - vFlow.z) * shown, color);
  }
}`,
};

/** The glyphs that need no field. */
export const GLOW = -1, DISC = -2;

export const STAMP: Program = {
  texels: 3,
  vertex: `${vertexHead(3)}
out vec2 vAt;
flat out vec4 vLines, vFill, vStroke, vDetail;
flat out vec2 vGlyph;
void main() {
  vec4 spot = floats(0), lines = floats(1);
  uvec4 colors = words(2);
  vAt = (aPosition.xy * 2. - 1.) * (spot.z + lines.x / 2. + 1.);
  vGlyph = spot.zw;
  vLines = lines;
  vFill = paint(colors.x);
  vStroke = paint(colors.y);
  vDetail = paint(colors.z);
  place(spot.xy + vAt);
}`,
  fragment: `${FRAGMENT}
uniform sampler2D uField;
in vec2 vAt;
flat in vec4 vLines, vFill, vStroke, vDetail;
flat in vec2 vGlyph;
void main() {
  float radius = vGlyph.x;
  if (vGlyph.y == ${DISC}.) {
    color = vFill * cover(length(vAt) - radius);
    return;
  }
  if (vGlyph.y == ${GLOW}.) {
    float far = length(vAt) / radius, soft = 1. - smoothstep(.25, 1., far);
    float phase = fract(uTime / 2.);
    float ring = cover(abs(far - .38 - .6 * phase) * radius - .8) * (1. - phase) * vLines.z;
    color = vFill * (soft * soft * .42 + ring * .6);
    return;
  }
  float scale = radius / 18.;
  vec2 cell = clamp(vAt / scale / ${2 * FIELD_REACH}. + .5, .01, .99);
  vec2 field = texture(uField, vec2((vGlyph.y + cell.x) / ${FIELD_CELLS}., cell.y)).rg;
  float beyond = length(max(abs(vAt) - ${FIELD_REACH}. * scale, 0.));
  float outline = (field.r - .5) * ${2 * FIELD_RANGE}. * scale + beyond;
  float stroke = cover(abs(outline) - vLines.x / 2.) * min(1., vLines.x * uRatio);
  if (vLines.z > 0.) stroke *= cover((abs(fract(atan(vAt.y, vAt.x) * 1.90986 + .5) - .5) - .31) * radius * .5);
  float detail = cover(field.g * ${FIELD_RANGE}. * scale - vLines.y / 2.) * min(1., vLines.y * uRatio);
  color = over(vStroke * stroke, over(vDetail * detail, vFill * cover(outline))) * vLines.w;
}`,
};

export const TEXT: Program = {
  texels: 2,
  vertex: `${vertexHead(2)}
out vec3 vTexel;
void main() {
  vec4 box = floats(0), source = floats(1);
  vTexel = vec3(source.xy + aPosition.xy * box.zw, source.z);
  place((box.xy + aPosition.xy * box.zw) / uRatio);
}`,
  fragment: `${FRAGMENT}
uniform sampler2D uAtlas;
in vec3 vTexel;
void main() { color = texelFetch(uAtlas, ivec2(vTexel.xy), 0) * vTexel.z; }`,
};
