// Laying out and measuring the graphs of `graphs.ts`.
import { Layout, type LayoutOptions } from "../../engine/mod.ts";
import type { TestGraph } from "./graphs.ts";

const MOST_PIVOTS = 64;

/** A layout that holds the graph and has not taken a step. Ids and indices are its numbers. */
export function layoutOf(graph: TestGraph, options: LayoutOptions = {}): Layout {
  const layout = new Layout(options), ids = Array.from({ length: graph.size }, (_, i) => `${i}`);
  for (const id of ids) layout.addVertex(id);
  for (const [source, target] of graph.edges) layout.addEdge(ids[source], ids[target]);
  return layout;
}

export function pointsOf(layout: Layout): number[][] {
  return [...layout.ids()].map((id) => layout.position(id));
}

export function distance(a: number[], b: number[]): number {
  let squared = 0;
  for (let axis = 0; axis < a.length; axis++) squared += (a[axis] - b[axis]) ** 2;
  return Math.sqrt(squared);
}

/**
 * Measures pictures of one graph. For evenly spaced pivots and each vertex that they reach, r is
 * the distance in the picture over the distance in edges; stress is 1 − mean(r)² / mean(r²).
 */
export function stressMeter({ size, edges }: TestGraph): (points: number[][]) => number {
  const neighbours = Array.from({ length: size }, (): number[] => []);
  for (const [a, b] of edges) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const count = Math.min(size, MOST_PIVOTS);
  const searches = Array.from({ length: count }, (_, k) => {
    const pivot = Math.floor(k * size / count), hops = new Int32Array(size), queue = [pivot];
    for (const vertex of queue) {
      for (const next of neighbours[vertex]) {
        if (hops[next] > 0 || next === pivot) continue;
        hops[next] = hops[vertex] + 1;
        queue.push(next);
      }
    }
    return { pivot, hops };
  });
  return (points) => {
    let pairs = 0, sum = 0, squares = 0;
    for (const { pivot, hops } of searches) {
      for (let vertex = 0; vertex < size; vertex++) {
        if (hops[vertex] === 0) continue;
        const ratio = distance(points[pivot], points[vertex]) / hops[vertex];
        pairs++;
        sum += ratio;
        squares += ratio * ratio;
      }
    }
    return 1 - sum * sum / (pairs * squares);
  };
}
