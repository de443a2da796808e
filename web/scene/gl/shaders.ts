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

export interface Program {
  vertex: string;
  fragment: string;
  /** An instance's attributes in order: four floats each, or one word for a colour. */
  attributes: Record<string, "floats" | "color">;
}

const SHARED = `#version 300 es
precision highp float;
uniform vec2 uSize;
uniform float uRatio;
uniform float uTime;
`;

const VERTEX = `${SHARED}
in vec2 aPosition;
void place(vec2 pixel) { gl_Position = vec4((pixel / uSize * 2. - 1.) * vec2(1., -1.), 0., 1.); }
vec4 paint(vec4 word) { return vec4(word.bgr * word.a, word.a); }
`;

const FRAGMENT = `${SHARED}
out vec4 color;
float cover(float distance) { return clamp(.5 - distance * uRatio, 0., 1.); }
vec4 over(vec4 top, vec4 below) { return top + below * (1. - top.a); }
`;

/** One wedge of a convex region, from its centre to a side. */
export const REGION: Program = {
  attributes: { aSide: "floats", aCentre: "floats", aFill: "color", aStroke: "color" },
  vertex: `${VERTEX}
in vec4 aSide, aCentre, aFill, aStroke;
out float vDepth;
flat out vec4 vFill, vStroke;
void main() {
  vDepth = aPosition.y * aCentre.z;
  vFill = paint(aFill);
  vStroke = paint(aStroke);
  place(mix(mix(aSide.xy, aSide.zw, aPosition.x), aCentre.xy, aPosition.y));
}`,
  fragment: `${FRAGMENT}
in float vDepth;
flat in vec4 vFill, vStroke;
void main() { color = mix(vFill, vStroke, cover(vDepth - 1.6)) * cover(.6 - vDepth); }`,
};

export const LINK: Program = {
  attributes: { aEnds: "floats", aShape: "floats", aFlow: "floats", aLine: "color", aDot: "color" },
  vertex: `${VERTEX}
in vec4 aEnds, aShape, aFlow, aLine, aDot;
out vec2 vAt;
flat out vec4 vShape, vFlow, vLine, vDot;
void main() {
  vec2 chord = aEnds.zw - aEnds.xy;
  float sweep = aShape.x, span = max(length(chord), .001), share = aPosition.x;
  bool isStraight = sweep < .002;
  float reach = span * (isStraight ? share : sin(sweep * share / 2.) / sin(sweep / 2.));
  float total = isStraight ? span : span * sweep / 2. / sin(sweep / 2.);
  mat2 along = mat2(chord.x, chord.y, -chord.y, chord.x) / span;
  float toPoint = sweep * (share - 1.) / 2., heading = sweep * (share - .5);
  float dots = aFlow.x > 0. ? aFlow.z * (aFlow.y > 0. ? 2.6 : 1.) : 0.;
  float across = (aPosition.y * 2. - 1.) * (max(max(aShape.y / 2., aShape.z * ${ARROW_SPREAD}), dots) + 1.);
  vAt = vec2(share * total, across);
  vShape = vec4(total, aShape.yzw);
  vFlow = aFlow;
  vLine = paint(aLine);
  vDot = paint(aDot);
  vec2 offset = reach * vec2(cos(toPoint), sin(toPoint)) + across * vec2(-sin(heading), cos(heading));
  place(aEnds.xy + along * (isStraight ? vec2(reach, across) : offset));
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
  attributes: {
    aPlace: "floats",
    aLines: "floats",
    aFill: "color",
    aStroke: "color",
    aDetail: "color",
  },
  vertex: `${VERTEX}
in vec4 aPlace, aLines, aFill, aStroke, aDetail;
out vec2 vAt;
flat out vec4 vLines, vFill, vStroke, vDetail;
flat out vec2 vGlyph;
void main() {
  vAt = (aPosition * 2. - 1.) * (aPlace.z + aLines.x / 2. + 1.);
  vGlyph = aPlace.zw;
  vLines = aLines;
  vFill = paint(aFill);
  vStroke = paint(aStroke);
  vDetail = paint(aDetail);
  place(aPlace.xy + vAt);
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
  attributes: { aBox: "floats", aSource: "floats" },
  vertex: `${VERTEX}
in vec4 aBox, aSource;
out vec3 vTexel;
void main() {
  vTexel = vec3(aSource.xy + aPosition * aBox.zw, aSource.z);
  place((aBox.xy + aPosition * aBox.zw) / uRatio);
}`,
  fragment: `${FRAGMENT}
uniform sampler2D uAtlas;
in vec3 vTexel;
void main() { color = texelFetch(uAtlas, ivec2(vTexel.xy), 0) * vTexel.z; }`,
};
