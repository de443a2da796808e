// Puts the finished parts of a map side by side. Each function gives a centre for every box.
import type { LayoutOptions } from "../../../options.ts";
import { Box } from "../../box.ts";
import { Floor } from "../../floor.ts";
import { LANDSCAPE } from "../../footprint.ts";
import { relax } from "../force-draft.ts";
import { median, type Part, Sheet, type SheetEdge, type Work } from "../sheet.ts";
import { spreadEvenly } from "../spread.ts";

export interface Point {
  x: number;
  y: number;
}

/** A stretch of the packed boxes' lower outline. */
interface Ledge {
  left: number;
  depth: number;
}

const WIDTHS_TO_TRY = [0.9, 1, 1.1, 1.25, 1.45, 1.7];
/** How many of its busiest links to others decide where a namespace goes. */
const LINKS_KEPT = 3;
/** Mild, since short calls between tiles matter more than their direction. */
const TILE_GRAVITY = 1.2;

export function extentOf(boxes: readonly Box[], centres: readonly Point[]): Box {
  const extent = new Box();
  boxes.forEach((box, index) =>
    extent.include(centres[index].x, centres[index].y, box.width / 2, box.height / 2)
  );
  return extent;
}

/** Keeps each box as near its wish as it can. Held and large boxes come first. */
export function settleNear(
  boxes: readonly Box[],
  wishes: readonly Point[],
  held: readonly boolean[] = [],
): Point[] {
  const largest = boxes.reduce((most, box) => Math.max(most, box.width, box.height), 0);
  const floor = new Floor(Math.max(2, largest / 8));
  const centres: Point[] = [];
  for (const index of largestFirst(boxes).sort((a, b) => Number(!held[a]) - Number(!held[b]))) {
    const { x, y } = wishes[index];
    const [halfWidth, halfHeight] = [boxes[index].width / 2, boxes[index].height / 2];
    centres[index] = floor[held[index] ? "put" : "putNear"](x, y, halfWidth, halfHeight);
  }
  return centres;
}

/** Wishes for `settleNear`: held boxes where they are, and the others shifted to go with them. */
export function aroundHeld(
  centres: readonly Point[],
  boxes: readonly Box[],
  held: readonly boolean[],
): Point[] {
  const [dx, dy] = (["x", "y"] as const).map((axis) =>
    median(boxes.flatMap((box, index) => held[index] ? [box[axis] - centres[index][axis]] : []))
  );
  return centres.map(({ x, y }, index) => held[index] ? boxes[index] : { x: x + dx, y: y + dy });
}

/** Packs unrelated boxes, largest at the top left, into the shape that best fills a screen. */
export function packTightly(boxes: readonly Box[]): Point[] {
  const area = boxes.reduce((sum, box) => sum + box.width * box.height, 0);
  const widest = boxes.reduce((most, box) => Math.max(most, box.width), 0);
  return WIDTHS_TO_TRY
    .map((factor) => packToWidth(boxes, Math.max(widest, factor * Math.sqrt(area * LANDSCAPE))))
    .reduce((best, centres) =>
      extentOf(boxes, centres).screenHeight < extentOf(boxes, best).screenHeight ? centres : best
    );
}

function packToWidth(boxes: readonly Box[], width: number): Point[] {
  let outline: Ledge[] = [{ left: 0, depth: 0 }];
  const centres: Point[] = [];
  for (const index of largestFirst(boxes)) {
    const box = boxes[index];
    let spot: Ledge = { left: 0, depth: Infinity };
    for (const [start, { left }] of outline.entries()) {
      if (left + box.width > width + 1e-6) break;
      let depth = 0;
      for (let at = start; outline[at]?.left < left + box.width - 1e-6; at++) {
        depth = Math.max(depth, outline[at].depth);
      }
      if (depth < spot.depth - 1e-6) spot = { left, depth };
    }
    const right = spot.left + box.width;
    outline = [
      ...outline.filter(({ left }) => left < spot.left),
      { left: spot.left, depth: spot.depth + box.height },
      { left: right, depth: outline.findLast(({ left }) => left <= right + 1e-6)!.depth },
      ...outline.filter(({ left }) => left > right + 1e-6),
    ].filter((ledge, at, all) => at === 0 || Math.abs(ledge.depth - all[at - 1].depth) > 1e-6);
    centres[index] = { x: spot.left + box.width / 2, y: spot.depth + box.height / 2 };
  }
  return centres;
}

/** Places namespaces by the calls between them: the engine lays out the graph of namespaces. */
export function* placeByCalls(
  whole: Sheet,
  parts: readonly Part[],
  boxes: readonly Box[],
  options: LayoutOptions,
): Work<Point[]> {
  const coarse = new Sheet(
    parts.map(({ sheet }) => sheet.nodes[0]),
    busiestLinks(whole, parts),
    whole.flow,
  );
  parts.forEach(({ members }, part) => {
    const placed = members.find((node) => whole.isPlaced(node));
    coarse.x[part] = whole.x[placed ?? members[0]];
    coarse.y[part] = whole.y[placed ?? members[0]];
  });
  yield* relax(coarse, options, TILE_GRAVITY);
  const wishes = boxes.map((box, part) => ({
    x: coarse.x[part],
    y: coarse.y[part],
    area: box.width * box.height,
  }));
  spreadEvenly(wishes);
  return settleNear(boxes, wishes);
}

function busiestLinks(whole: Sheet, parts: readonly Part[]): SheetEdge[] {
  const partOf = new Int32Array(whole.size);
  parts.forEach(({ members }, part) => members.forEach((node) => partOf[node] = part));
  const links = new Map<number, SheetEdge & { calls: number }>();
  for (const edge of whole.edges) {
    const [source, target] = [partOf[edge.source], partOf[edge.target]];
    if (source === target) continue;
    const key = source * parts.length + target;
    if (!links.has(key)) links.set(key, { source, target, twoWay: false, calls: 0 });
    links.get(key)!.calls++;
  }
  const seen = new Int32Array(parts.length);
  return [...links.values()]
    .sort((a, b) => b.calls - a.calls)
    .filter(({ source, target }) => Math.min(seen[source]++, seen[target]++) < LINKS_KEPT);
}

function largestFirst(boxes: readonly Box[]): number[] {
  const area = (index: number): number => boxes[index].width * boxes[index].height;
  return [...boxes.keys()].sort((a, b) => area(b) - area(a));
}
