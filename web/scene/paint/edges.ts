import { clamp, ramp } from "../easing.ts";
import * as Row from "../rows.ts";
import { type Arc, Link } from "../painter.ts";
import { mix } from "../palette.ts";
import type { EdgeView } from "../views.ts";
import type { Frame } from "./frame.ts";

/** A self call leaves and returns this far to either side of the top, in radians. */
const LOOP_ANGLE = 0.42;
const LOOP_SWEEP = 4.7;
/** Each of two opposite calls starts so many radii off the straight line, and bows so many pixels. */
const BOW_OFFSET = 0.34;
const BOW_PIXELS = 9;

/** On a big map, an edge is left out when both its ends are this far outside the canvas. */
const PASSING_PIXELS = 160;

const link = new Link();

/** Returns the edges in sight that are notable or lit, which go on top and may get a label. */
export function paintEdges(frame: Frame): EdgeView[] {
  const { stage, camera: { zoom, width, height }, palette, painter, isDemo, isBig, isClustered } =
    frame;
  const { edges, nodes: ends, drawn } = stage.rows;
  const scale = isClustered ? 0.9 : clamp(Math.sqrt(zoom), 0.4, 1.4);
  // Arrowheads and dots go once they would be too small to read.
  const detail = isDemo ? 0 : isClustered ? 1 : ramp(zoom, 0.12, 0.22);
  const crowding = isDemo ? 0 : isBig ? 1 : ramp(stage.edges.length, 40, 140);
  const shortFade = 0.2 * ramp(zoom, 0.8, 0.4);
  const shortLength = Math.max(130, 600 * zoom), longLength = Math.max(420, 1500 * zoom);
  const demoWidth = clamp(frame.radius * 0.4, 0.8, 1.6);
  const demoColor = mix(palette.edge, palette.service, 0.55);

  const paint = (index: number): void => {
    const at = index * Row.EDGE_STRIDE;
    const source = edges[at + Row.SOURCE] * Row.NODE_STRIDE,
      target = edges[at + Row.TARGET] * Row.NODE_STRIDE;
    const outside = Math.min(ends[source + Row.OUTSIDE], ends[target + Row.OUTSIDE]);
    const isOrdinary = edges[at + Row.IS_NOTABLE] + edges[at + Row.LIT] === 0;
    if (isBig && isOrdinary && outside >= PASSING_PIXELS) return;
    if (outside > 40 && missesCanvas(ends, source, target, width, height)) return;
    const length = shape(stage.rows, index, isDemo, link);
    if (length < 1) return;

    const lit = edges[at + Row.LIT], isNotable = edges[at + Row.IS_NOTABLE] === 1;
    let calm = 1;
    if (crowding > 0 && !isNotable) {
      // What makes a hairball is the edges that only pass through, and the very long ones.
      calm = 1 -
        crowding *
          (shortFade + ((isBig ? 0.84 : 0.5) - shortFade) * ramp(length, shortLength, longLength));
      if (isBig) calm *= (1 - ramp(outside, 0, PASSING_PIXELS)) * (0.6 + 0.4 * detail);
      calm += (1 - calm) * Math.min(1, lit * 2);
    }
    const alpha = edges[at + Row.ALPHA] * calm *
      Math.min(ends[source + Row.SOLIDITY], ends[target + Row.SOLIDITY]) *
      (0.12 + 0.44 * (ends[source + Row.NEARNESS] + ends[target + Row.NEARNESS]));
    if (alpha < 0.01) return;

    const plainWidth = isDemo ? demoWidth : (1.1 + 3.1 * edges[at + Row.BULK]) * scale;
    const lineWidth = (isNotable ? Math.max(plainWidth, 2 * scale, 1.5) : plainWidth) + lit * 0.6;
    drawn[index] = alpha > 0.08 ? 1 : 0;
    link.alpha = alpha;
    link.width = lineWidth;
    link.color = isDemo ? demoColor : edges[at + Row.COLOR];
    link.dash = edges[at + Row.DASH];
    link.arrow = Math.min(length * 0.7, (5.5 * scale + 1.5 * lineWidth) * detail);
    link.density = detail > 0 && calm > 0.3 ? edges[at + Row.DENSITY] : 0;
    link.failures = edges[at + Row.FAILURES];
    link.dotRadius = 0.9 * scale + 0.42 * lineWidth + 0.4;
    link.dotColor = edges[at + Row.DOT_COLOR];
    link.dotAlpha = alpha * detail * ramp(calm, 0.3, 0.4);
    link.seed = edges[at + Row.SEED];
    painter.link(link);
  };

  const onTop: number[] = [];
  drawn.fill(0);
  for (let index = 0, at = 0; index < stage.edges.length; index++, at += Row.EDGE_STRIDE) {
    if (edges[at + Row.ALPHA] === 0) continue;
    if (edges[at + Row.IS_NOTABLE] + edges[at + Row.LIT] > 0) onTop.push(index);
    else paint(index);
  }
  for (const index of onTop) paint(index);
  return onTop.filter((index) => drawn[index]).map((index) => stage.edges[index]);
}

/** Where an edge ran in the latest picture. The result holds only until the next call. */
export function arcOf(rows: Row.Rows, index: number): Arc {
  shape(rows, index, false, link);
  return link;
}

function missesCanvas(
  ends: Float64Array,
  source: number,
  target: number,
  width: number,
  height: number,
): boolean {
  return Math.max(ends[source + Row.X], ends[target + Row.X]) < 0 ||
    Math.min(ends[source + Row.X], ends[target + Row.X]) > width ||
    Math.max(ends[source + Row.Y], ends[target + Row.Y]) < 0 ||
    Math.min(ends[source + Row.Y], ends[target + Row.Y]) > height;
}

/** Runs `arc` from rim to rim, or centre to centre if `isBare`, and returns about how long it is. */
function shape({ edges, nodes: ends }: Row.Rows, index: number, isBare: boolean, arc: Arc): number {
  const at = index * Row.EDGE_STRIDE;
  const source = edges[at + Row.SOURCE] * Row.NODE_STRIDE,
    target = edges[at + Row.TARGET] * Row.NODE_STRIDE;
  const x = ends[source + Row.X], y = ends[source + Row.Y];
  let from = isBare ? 0 : ends[source + Row.RADIUS] * 1.06 + 0.5;
  let to = isBare ? 0 : ends[target + Row.RADIUS] * 1.1 + 1;
  if (source === target) {
    arc.startX = x - from * Math.sin(LOOP_ANGLE);
    arc.startY = y - from * Math.cos(LOOP_ANGLE);
    arc.endX = x + to * Math.sin(LOOP_ANGLE);
    arc.endY = y - to * Math.cos(LOOP_ANGLE);
    arc.sweep = LOOP_SWEEP;
    return from * 2.5;
  }
  const dx = ends[target + Row.X] - x, dy = ends[target + Row.Y] - y;
  const distance = Math.sqrt(dx * dx + dy * dy);
  let length = distance - from - to;
  if (!(length >= 1)) return 0;
  const alongX = dx / distance, alongY = dy / distance;

  // A steep edge would run through the upper node's label, and hide its arrowhead there.
  const upper = dy > 0 ? source : target, drop = ends[upper + Row.LABEL_DROP];
  if (drop > 0) {
    const rim = ends[upper + Row.RADIUS];
    const exit = Math.min(
      (rim + drop) / Math.abs(alongY),
      (ends[upper + Row.LABEL_REACH] + drop / 4) / Math.abs(alongX),
    );
    const clearance = clamp(
      length - 14,
      0,
      Math.max(0, exit - rim) * ramp(Math.abs(alongY), 0.74, 0.77),
    );
    length -= clearance;
    if (dy > 0) from += clearance;
    else to += clearance;
  }
  const bow = isBare ? 0 : edges[at + Row.BOW];
  const aside = bow * BOW_OFFSET * Math.min(ends[source + Row.RADIUS], ends[target + Row.RADIUS]);
  arc.startX = x + from * alongX + aside * alongY;
  arc.startY = y + from * alongY - aside * alongX;
  arc.endX = x + dx - to * alongX + aside * alongY;
  arc.endY = y + dy - to * alongY - aside * alongX;
  arc.sweep = bow === 0 ? 0 : bow * Math.min(0.7, 8 * BOW_PIXELS / length);
  return length;
}
