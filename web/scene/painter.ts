// What a picture is made of, in CSS pixels. The map is described once in these terms, to WebGL for
// the screen and to SVG for export. Regions lie lowest, then links, glyphs and text.
import type { GlyphName } from "./glyphs.ts";

export const SOLID = 0, DASHED = 1, DOTTED = 2;
/** The lengths of a dash and of a dash with its gap, for each kind of line. */
export const DASHES = [[1, 1], [6, 10], [2, 6]] as const;

/** An arc of a circle, or a straight line. One is filled in again and again, to spare the heap. */
export class Link {
  startX = 0;
  startY = 0;
  endX = 0;
  endY = 0;
  /** How far it turns clockwise on its way, in radians. */
  sweep = 0;
  width = 1;
  /** The length of its arrowhead. */
  arrow = 0;
  dash = SOLID;
  color = 0;
  alpha = 1;
  /** The share of the places along it that hold a flowing dot, and of the dots that are failures. */
  density = 0;
  failures = 0;
  dotRadius = 0;
  dotColor = 0;
  dotAlpha = 0;
  /** From 0 to 1: keeps the dots of different links out of step. */
  seed = 0;
}

export type Arc = Pick<Link, "startX" | "startY" | "endX" | "endY" | "sweep">;

/** A glyph in place. Reused like a Link. */
export class Stamp {
  glyph: GlyphName = "dot";
  x = 0;
  y = 0;
  radius = 0;
  fill = 0;
  fillAlpha = 1;
  stroke = 0;
  strokeWidth = 0;
  isDashed = false;
  detail = 0;
  detailWidth = 0;
  alpha = 1;
}

export interface TextStyle {
  size: number;
  weight: number;
  color: number;
  /** Set in a pill of this colour, in place of a halo. */
  pill?: number;
  isBare?: boolean;
}

export interface Painter {
  /** A convex outline, as x and y in turn. */
  region(points: readonly number[], color: number, fillAlpha: number, strokeAlpha: number): void;
  link(link: Link): void;
  stamp(stamp: Stamp): void;
  dot(x: number, y: number, radius: number, color: number, alpha: number): void;
  /** A soft disc, which on screen sends out rings if it `pulses`. */
  glow(x: number, y: number, radius: number, color: number, alpha: number, pulses: boolean): void;
  /** Centred on the point. */
  text(text: string, style: TextStyle, x: number, y: number, alpha: number): void;
}

/** Half an arrowhead's width, over its length. */
export const ARROW_SPREAD = 0.42;

export function arcLength({ startX, startY, endX, endY, sweep }: Arc): number {
  const chord = Math.hypot(endX - startX, endY - startY);
  return sweep === 0 ? chord : chord * sweep / 2 / Math.sin(sweep / 2);
}

/** The point at a share of the way along, with the direction of travel there. */
export function pointOnArc(arc: Arc, share: number): { x: number; y: number; angle: number } {
  const { startX, startY, endX, endY, sweep } = arc;
  const leaving = Math.atan2(endY - startY, endX - startX) - sweep / 2;
  const half = sweep * share / 2;
  const reach = Math.hypot(endX - startX, endY - startY) *
    (sweep === 0 ? share : Math.sin(half) / Math.sin(sweep / 2));
  return {
    x: startX + reach * Math.cos(leaving + half),
    y: startY + reach * Math.sin(leaving + half),
    angle: leaving + 2 * half,
  };
}
