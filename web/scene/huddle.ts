// A focus or a filter can leave a dozen nodes scattered over a huge map, too small to read when all
// are in view. The huddle closes the empty rows and columns between them. Left stays left and above
// stays above, and no two come closer than labels need.
import { type GraphNode, isPlaced } from "../model/elements.ts";
import type { Vector } from "./views.ts";

/** The widest gaps that stay, in the layout's units. */
const GAPS = { x: 2.2, y: 1.1 } as const;
/** A huddle starts when it would shrink the picture this much, and ends below the second. */
const WORTH_STARTING = 1.8, WORTH_KEEPING = 1.3;

export class Huddle {
  #places = new Map<GraphNode, Vector>();

  get isActive(): boolean {
    return this.#places.size > 0;
  }

  placeOf(node: GraphNode): Vector {
    return (this.isActive && this.#places.get(node)) || node;
  }

  /** With no nodes, everything goes back to where the layout has it. */
  gather(nodes: readonly GraphNode[]): void {
    const places = new Map(
      nodes.filter(isPlaced).map((node) => [node, { x: node.x, y: node.y, z: 0 }]),
    );
    const points = [...places.values()];
    const [across, down] = [closeGaps(points, "x"), closeGaps(points, "y")];
    // A screen is about half again as wide as it is high, and a small picture fits it anyway.
    const extent = (width: number, height: number): number => Math.max(width, 1.5 * height, 12);
    const gain = extent(across.before, down.before) / extent(across.after, down.after);
    this.#places = gain > (this.isActive ? WORTH_KEEPING : WORTH_STARTING) ? places : new Map();
  }
}

/** Keeps the middle where it was, and returns the extent. */
function closeGaps(points: Vector[], axis: "x" | "y"): { before: number; after: number } {
  const sorted = points.toSorted((a, b) => a[axis] - b[axis]);
  const original = sorted.map((point) => point[axis]);
  for (let at = 1; at < sorted.length; at++) {
    sorted[at][axis] = sorted[at - 1][axis] + Math.min(GAPS[axis], original[at] - original[at - 1]);
  }
  if (sorted.length === 0) return { before: 0, after: 0 };
  const before = original.at(-1)! - original[0], after = sorted.at(-1)![axis] - original[0];
  for (const point of sorted) point[axis] += (before - after) / 2;
  return { before, after };
}
