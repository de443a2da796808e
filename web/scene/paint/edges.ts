import { clamp, ramp } from "../easing.ts";
import { Link } from "../painter.ts";
import { mix } from "../palette.ts";
import * as Row from "../rows.ts";
import type { EdgeView } from "../views.ts";
import { shapeEdge } from "./edge-shape.ts";
import type { Frame } from "./frame.ts";

/** On a big map, an edge is left out when both its ends are this far outside the canvas. */
const PASSING_PIXELS = 160;

const link = new Link();
let plain = new Int32Array(0);

/** Returns the edges in sight that are notable or lit, which go on top and may get a label. */
export function paintEdges(frame: Frame): EdgeView[] {
  const { edges: views, rows: { edges, drawn } } = frame.stage;
  const onTop: number[] = [];
  let count = 0;
  if (plain.length < views.length) plain = new Int32Array(drawn.length);
  for (let index = 0, at = 0; index < views.length; index++, at += Row.EDGE_STRIDE) {
    if (edges[at + Row.ALPHA] === 0) continue;
    if (edges[at + Row.IS_NOTABLE] + edges[at + Row.LIT] > 0) onTop.push(index);
    else plain[count++] = index;
  }
  drawn.fill(0);
  paintAll(frame, plain.subarray(0, count));
  paintAll(frame, Int32Array.from(onTop));
  return onTop.filter((index) => drawn[index]).map((index) => views[index]);
}

/** One loop with everything in locals, since it runs for every edge in every frame. */
function paintAll(frame: Frame, indices: Int32Array): void {
  const { stage, camera, palette, painter, isDemo, isBig, isClustered } = frame;
  const { zoom, width, height } = camera;
  const { rows } = stage, { edges, nodes: ends, drawn } = rows;
  const scale = isClustered ? 0.9 : clamp(Math.sqrt(zoom), 0.4, 1.4);
  // Arrowheads and dots go once they would be too small to read.
  const detail = isDemo ? 0 : isClustered ? 1 : ramp(zoom, 0.12, 0.22);
  // What makes a hairball is the very long edges and those that only pass through, so they fade.
  const crowding = isDemo ? 0 : isBig ? 1 : ramp(stage.edges.length, 40, 140);
  const shortFade = 0.2 * crowding * ramp(zoom, 0.8, 0.4), longFade = isBig ? 0.84 : 0.5 * crowding;
  const shortLength = Math.max(130, 600 * zoom), longLength = Math.max(420, 1500 * zoom);
  const demoWidth = clamp(frame.radius * 0.4, 0.8, 1.6);
  const demoColor = mix(palette.edge, palette.service, 0.55);

  for (let next = 0; next < indices.length; next++) {
    const index = indices[next], at = index * Row.EDGE_STRIDE;
    const source = (edges[at + Row.SOURCE] | 0) * Row.NODE_STRIDE;
    const target = (edges[at + Row.TARGET] | 0) * Row.NODE_STRIDE;
    const lit = edges[at + Row.LIT], isNotable = edges[at + Row.IS_NOTABLE] === 1;
    const outside = Math.min(ends[source + Row.OUTSIDE], ends[target + Row.OUTSIDE]);
    if (isBig && outside >= PASSING_PIXELS && !isNotable && lit === 0) continue;
    if (outside > 40 && missesCanvas(ends, source, target, width, height)) continue;
    const length = shapeEdge(rows, index, isDemo, link);
    if (length < 1) continue;

    let calm = 1;
    if (!isNotable) {
      calm -= shortFade;
      if (length > shortLength) {
        calm -= (longFade - shortFade) * ramp(length, shortLength, longLength);
      }
      if (isBig) calm *= Math.max(0, 1 - outside / PASSING_PIXELS) * (0.6 + 0.4 * detail);
      if (lit > 0) calm += (1 - calm) * Math.min(1, lit * 2);
    }
    const alpha = edges[at + Row.ALPHA] * calm *
      Math.min(ends[source + Row.SOLIDITY], ends[target + Row.SOLIDITY]) *
      (0.12 + 0.44 * (ends[source + Row.NEARNESS] + ends[target + Row.NEARNESS]));
    if (alpha < 0.01) continue;

    const plainWidth = isDemo ? demoWidth : (1.1 + 3.1 * edges[at + Row.BULK]) * scale;
    const lineWidth = (isNotable ? Math.max(plainWidth, 2 * scale, 1.5) : plainWidth) + lit * 0.6;
    drawn[index] = alpha > 0.08 ? 1 : 0;
    link.alpha = alpha;
    link.width = lineWidth;
    link.color = isDemo ? demoColor : edges[at + Row.COLOR] | 0;
    link.dash = edges[at + Row.DASH] | 0;
    link.arrow = link.density = 0;
    if (detail > 0) {
      link.arrow = Math.min(length * 0.7, (5.5 * scale + 1.5 * lineWidth) * detail);
      link.density = calm > 0.3 ? edges[at + Row.DENSITY] : 0;
      link.failures = edges[at + Row.FAILURES];
      link.dotRadius = 0.9 * scale + 0.42 * lineWidth + 0.4;
      link.dotColor = edges[at + Row.DOT_COLOR] | 0;
      link.dotAlpha = alpha * detail * ramp(calm, 0.3, 0.4);
      link.seed = edges[at + Row.SEED];
    }
    painter.link(link);
  }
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
