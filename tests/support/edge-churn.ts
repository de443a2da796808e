import { Hierarchy } from "../../engine/graph/hierarchy.ts";
import { seededRandom } from "../../engine/random.ts";
import type { TestGraph } from "./graphs.ts";

/** Edges that are out of the graph at any time. */
const ABSENT = 100;

export function hierarchyOf({ size, edges }: TestGraph, seed: number = 1): Hierarchy {
  const hierarchy = new Hierarchy(seed);
  for (let i = 0; i < size; i++) hierarchy.finest.addVertex();
  for (const [a, b] of edges) hierarchy.finest.connect(a, b);
  hierarchy.update();
  return hierarchy;
}

/**
 * Returns a function that makes one real edit: by turns it removes a random edge of `edges`, and
 * puts back the one that has been out longest.
 */
export function churn(
  edges: TestGraph["edges"],
  remove: (a: number, b: number) => void,
  add: (a: number, b: number) => void,
): () => void {
  const random = seededRandom(1), present = edges.slice(), absent: TestGraph["edges"] = [];
  return () => {
    if (absent.length < ABSENT) {
      const at = Math.floor(random() * present.length), edge = present[at];
      present[at] = present.at(-1)!;
      present.pop();
      absent.push(edge);
      remove(edge[0], edge[1]);
    } else {
      const edge = absent.shift()!;
      present.push(edge);
      add(edge[0], edge[1]);
    }
  };
}

/** The mean operations on each level for an edit among `edges`, each carried up on its own. */
export function operationsPerEdit(
  hierarchy: Hierarchy,
  edges: TestGraph["edges"],
  edits: number,
): number[] {
  const { finest, coarseners } = hierarchy, before = coarseners.map((level) => level.operations);
  const edit = churn(
    edges,
    (a, b) => finest.removeEdge(finest.findEdge(a, b)),
    (a, b) => finest.connect(a, b),
  );
  for (let i = 0; i < edits; i++) {
    edit();
    hierarchy.update();
  }
  return coarseners.map((level, k) => (level.operations - (before[k] ?? 0)) / edits);
}
