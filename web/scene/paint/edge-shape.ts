// Where an edge runs on the screen.
import { clamp, ramp } from "../easing.ts";
import { type Arc, Link } from "../painter.ts";
import * as Row from "../rows.ts";

/** A self call leaves and returns this far to either side of the top, in radians. */
const LOOP_ANGLE = 0.42;
const LOOP_SWEEP = 4.7;
/** Each of two opposite calls starts so many radii off the straight line, and bows so many pixels. */
const BOW_OFFSET = 0.34;
const BOW_PIXELS = 9;

const scratch = new Link();

/** As of the latest picture. The result holds only until the next call. */
export function arcOf(rows: Row.Rows, index: number): Arc {
  shapeEdge(rows, index, false, scratch);
  return scratch;
}

/** Runs `arc` from rim to rim, or centre to centre if `isBare`, and returns about how long it is. */
export function shapeEdge(
  { edges, nodes: ends }: Row.Rows,
  index: number,
  isBare: boolean,
  arc: Arc,
): number {
  const at = index * Row.EDGE_STRIDE;
  const source = (edges[at + Row.SOURCE] | 0) * Row.NODE_STRIDE,
    target = (edges[at + Row.TARGET] | 0) * Row.NODE_STRIDE;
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
