// A quick layered drawing of a small graph: callers left of callees, each node level with its
// neighbours, and separate parts on shelves. Ties go by where the layout has the nodes.
import type { GraphEdge, GraphNode } from "../model/elements.ts";
import { clamp } from "./easing.ts";
import type { Vector } from "./views.ts";

/** In the layout's units. */
const COLUMN_PITCH = 2.5, ROW_PITCH = 1.05, SHELF_GAP = 0.5;
const SWEEPS = 4;
const MOST_LAYERS = 9;

interface Item extends Vector {
  node: GraphNode;
  callers: Item[];
  callees: Item[];
  rank: number;
}

export function arrangeInColumns(
  nodes: readonly GraphNode[],
  edges: Iterable<GraphEdge>,
): Map<GraphNode, Vector> {
  const items = new Map<GraphNode, Item>();
  for (const node of nodes.toSorted((a, b) => a.x - b.x)) {
    items.set(node, { node, callers: [], callees: [], rank: -1, x: 0, y: node.y, z: 0 });
  }
  for (const edge of edges) {
    const source = items.get(edge.source), target = items.get(edge.target);
    if (!source || !target || source === target) continue;
    source.callees.push(target);
    target.callers.push(source);
  }
  const parts = partsOf(items.values());
  parts.forEach(arrangePart);
  shelve(parts);
  // A long chain of calls leaves height to spare, which its labels can use.
  const all = [...items.values()];
  const spare = Math.max(...all.map(({ x }) => x)) / (1 + Math.max(...all.map(({ y }) => y))) / 2;
  for (const item of all) item.y *= clamp(spare, 1, 2.5);
  return items;
}

function partsOf(items: Iterable<Item>): Item[][] {
  const left = new Set(items);
  const parts: Item[][] = [];
  for (const first of left) {
    const part = [first];
    left.delete(first);
    for (const item of part) {
      part.push(...[...item.callers, ...item.callees].filter((next) => left.delete(next)));
    }
    parts.push(part);
  }
  return parts;
}

function arrangePart(part: Item[]): void {
  // Counted back from the callees, so that a caller stands right beside what it calls.
  const rankOf = (item: Item): number => {
    if (item.rank >= 0) return item.rank;
    // A cycle that returns here finds this, and ends.
    item.rank = 0;
    return item.rank = Math.max(0, ...item.callees.map((callee) => rankOf(callee) + 1));
  };
  let ranks = Map.groupBy(part, rankOf);
  if (ranks.size > MOST_LAYERS) ranks = byShortestWay(part);
  const mostRows = Math.max(12, Math.ceil(1.7 * Math.sqrt(part.length)));
  const layers = [...ranks].sort(([a], [b]) => b - a).map(([, layer]) => layer);
  for (const layer of layers) stack(layer, () => 0, mostRows);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const layer of sweep % 2 ? layers : layers.toReversed()) {
      stack(layer, levelOfNeighbours, mostRows);
    }
  }
  let column = 0;
  for (const layer of layers) {
    // A layer that is too tall is dealt out to several columns in turn.
    const count = Math.ceil(layer.length / mostRows);
    layer.forEach((item, at) => item.x = (column + at % count) * COLUMN_PITCH);
    column += count;
  }
}

/** Fewer layers, at the cost of some calls that run backward. Counts from the narrower end. */
function byShortestWay(part: Item[]): Map<number, Item[]> {
  const firsts = part.filter(({ callers }) => callers.length === 0);
  const lasts = part.filter(({ callees }) => callees.length === 0);
  const isFromLasts = lasts.length <= firsts.length;
  const ranks = new Map((isFromLasts ? lasts : firsts).map((item) => [item, 0]));
  // What that does not reach lies beyond a cycle, and starts afresh.
  while (true) {
    for (const [item, rank] of ranks) {
      for (const next of isFromLasts ? item.callers : item.callees) {
        if (!ranks.has(next)) ranks.set(next, rank + (isFromLasts ? 1 : -1));
      }
    }
    const unreached = part.find((item) => !ranks.has(item));
    if (!unreached) return Map.groupBy(part, (item) => ranks.get(item)!);
    ranks.set(unreached, 0);
  }
}

function levelOfNeighbours({ callers, callees, y }: Item): number {
  const neighbours = [...callers, ...callees];
  return neighbours.length === 0
    ? y
    : neighbours.reduce((sum, { y }) => sum + y, 0) / neighbours.length;
}

/** Sorts a layer by where its items want to be, and spaces them evenly about the mean of that. */
function stack(layer: Item[], wish: (item: Item) => number, mostRows: number): void {
  const wishes = new Map(layer.map((item) => [item, wish(item)]));
  const middle = [...wishes.values()].reduce((sum, y) => sum + y) / layer.length;
  const pitch = ROW_PITCH / Math.ceil(layer.length / mostRows);
  layer.sort((a, b) => wishes.get(a)! - wishes.get(b)! || a.y - b.y);
  layer.forEach((item, at) => item.y = middle + (at - (layer.length - 1) / 2) * pitch);
}

function shelve(parts: Item[][]): void {
  const boxes = parts.map((part) => {
    const ys = part.map(({ y }) => y), top = Math.min(...ys);
    const width = Math.max(...part.map(({ x }) => x)) + COLUMN_PITCH;
    return { part, top, width, height: Math.max(...ys) - top + ROW_PITCH + SHELF_GAP };
  }).sort((a, b) => b.height - a.height);
  const room = Math.sqrt(2 * boxes.reduce((area, { width, height }) => area + width * height, 0));
  let x = 0, y = 0, shelfHeight = 0;
  for (const { part, top, width, height } of boxes) {
    if (x > 0 && x + width > room + COLUMN_PITCH) [x, y, shelfHeight] = [0, y + shelfHeight, 0];
    for (const item of part) {
      item.x += x;
      item.y += y - top;
    }
    x += width;
    shelfHeight = Math.max(shelfHeight, height);
  }
}
