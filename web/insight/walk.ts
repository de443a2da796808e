import { type GraphNode, isPlaced } from "../model/elements.ts";

export type Heading = readonly [x: number, y: number];
type Point = { x: number; y: number };

/** A caller or callee counts as this much nearer, so that the arrow keys tend to follow calls. */
const NEIGHBOUR_DISCOUNT = 0.3;
const SIDEWAYS_COST = 2;

/** The node that an arrow key leads to. */
export function nodeToward(
  from: GraphNode,
  [dx, dy]: Heading,
  nodes: Iterable<GraphNode>,
  positionOf: (node: GraphNode) => Point = (node) => node,
): GraphNode | undefined {
  const neighbours = new Set<GraphNode>();
  // Calls run across the map, so up and down go by distance alone and reach the siblings.
  for (const edge of dx === 0 ? [] : [...from.incoming, ...from.outgoing]) {
    neighbours.add(edge.source).add(edge.target);
  }
  const start = positionOf(from);
  let best: GraphNode | undefined;
  let leastCost = Infinity;
  for (const node of nodes) {
    if (node === from || !isPlaced(node)) continue;
    const { x, y } = positionOf(node);
    const ahead = (x - start.x) * dx + (y - start.y) * dy;
    const aside = Math.abs((x - start.x) * dy - (y - start.y) * dx);
    const cost = (ahead + SIDEWAYS_COST * aside) * (neighbours.has(node) ? NEIGHBOUR_DISCOUNT : 1);
    if (ahead > aside / 4 && cost < leastCost) [best, leastCost] = [node, cost];
  }
  return best;
}
