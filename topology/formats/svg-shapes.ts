// Geometry of the SVG picture, in pixels.
import type { NodeKind } from "../map.ts";

export interface Point {
  x: number;
  y: number;
}

export interface Spot extends Point {
  labelWidth: number;
}

export const RADIUS = 18;
const ARROW_LENGTH = 9;
const LONGEST_LABEL = 28;

/** Outlines about the origin, each with the lines drawn on it. */
export const GLYPHS: Record<NodeKind, string> = {
  service: '<circle r="17"/>',
  database: '<path d="M-15-11v22a15 6 0 0 0 30 0v-22a15 6 0 0 0-30 0z"/>' +
    '<path d="M-15-11a15 6 0 0 0 30 0M-15 0a15 6 0 0 0 30 0" fill="none"/>',
  queue: '<rect x="-18" y="-12" width="36" height="24" rx="6"/><path d="M-8-6V6M0-6V6M8-6V6"/>',
  external: '<path d="M0-18L18 0 0 18-18 0z"/>',
};

export interface Arrow {
  line: string;
  head: string;
  middle: Point;
}

/** An arrow from rim to rim, bowed to its left by `bow`. It stops short of a label in its way. */
export function arrowBetween(from: Spot, to: Spot, bow: number, width: number): Arrow {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const control = {
    x: (from.x + to.x) / 2 + 2 * bow * (to.y - from.y) / length,
    y: (from.y + to.y) / 2 - 2 * bow * (to.x - from.x) / length,
  };
  const start = toward(from, control, Math.min(clearance(from, control), 0.42 * length));
  const tip = toward(to, control, Math.min(clearance(to, control), 0.42 * length));
  const { head, base } = arrowHead(tip, control, width);
  return {
    line: `M${pair(start)}Q${pair(control)} ${pair(base)}`,
    head,
    middle: {
      x: (start.x + 2 * control.x + base.x) / 4,
      y: (start.y + 2 * control.y + base.y) / 4,
    },
  };
}

export function loopAt({ x, y }: Point, width: number): Arrow {
  const control = { x: x + 34, y: y - 58 };
  const { head, base } = arrowHead({ x: x + 10, y: y - 18 }, control, width);
  const start = pair({ x: x - 10, y: y - 18 });
  const line = `M${start}C${pair({ x: x - 34, y: y - 58 })} ${pair(control)} ${pair(base)}`;
  return { line, head, middle: { x, y: y - 50 } };
}

/** How far from a node's centre a line toward `other` is clear of its shape and its label. */
function clearance(node: Spot, other: Point): number {
  const angle = Math.atan2(other.y - node.y, Math.abs(other.x - node.x));
  const pastSide = (node.labelWidth / 2 + 3) / Math.cos(angle);
  const meetsLabel = pastSide * Math.sin(angle) > RADIUS + 6;
  return meetsLabel ? Math.min(pastSide, (RADIUS + 22) / Math.sin(angle)) : RADIUS + 4;
}

function arrowHead(tip: Point, from: Point, width: number): { head: string; base: Point } {
  const length = ARROW_LENGTH + width;
  const base = toward(tip, from, length);
  const side = { x: 0.42 * (tip.y - base.y), y: 0.42 * (base.x - tip.x) };
  const corner = (sign: number): string =>
    pair({ x: base.x + sign * side.x, y: base.y + sign * side.y });
  return { head: `M${pair(tip)}L${corner(1)} ${corner(-1)}z`, base };
}

function toward(from: Point, to: Point, distance: number): Point {
  const share = distance / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}

export function pair({ x, y }: Point): string {
  return `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`;
}

export function shorten(label: string): string {
  const characters = [...label];
  if (characters.length <= LONGEST_LABEL) return label;
  return `${characters.slice(0, LONGEST_LABEL - 1).join("")}…`;
}

export function labelWidth(label: string): number {
  return [...label].reduce((sum, character) => sum + (character >= "\u2e80" ? 13 : 7), 0);
}
