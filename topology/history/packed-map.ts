// A map on its way from the store's thread. Cloning thousands of edges as objects is slow, and half
// of that time would hold up the server's thread.
import type { Figures, MapEdge, MapNode, ServiceMap } from "../map.ts";

/** An edge's numbers: the indexes of its two nodes, then its figures, with NaN for an absent one. */
const STRIDE = 10;

export interface PackedMap {
  nodes: MapNode[];
  edges: Float64Array;
  /** Where each edge starts, in the order of `sortMap`. */
  order: Uint32Array;
}

export class MapPacker {
  readonly #indexes: Map<string, number>;
  readonly #edges: Float64Array;
  #length = 0;

  constructor(sortedIds: readonly string[], edgeCount: number) {
    this.#indexes = new Map(sortedIds.map((id, index) => [id, index]));
    this.#edges = new Float64Array(STRIDE * edgeCount);
  }

  addEdge(source: string, target: string, figures: Figures): void {
    const edges = this.#edges, at = this.#length;
    edges[at] = this.#indexes.get(source)!;
    edges[at + 1] = this.#indexes.get(target)!;
    edges[at + 2] = figures.calls;
    edges[at + 3] = figures.inferred;
    edges[at + 4] = figures.errors;
    edges[at + 5] = figures.rate ?? NaN;
    edges[at + 6] = figures.errorRate ?? NaN;
    edges[at + 7] = figures.p50 ?? NaN;
    edges[at + 8] = figures.p95 ?? NaN;
    edges[at + 9] = figures.p99 ?? NaN;
    this.#length += STRIDE;
  }

  /** Takes the nodes in the order of their ids. */
  finish(nodes: MapNode[]): PackedMap {
    const edges = this.#edges;
    const order = new Uint32Array(this.#length / STRIDE).map((_, index) => STRIDE * index)
      .sort((a, b) => edges[a] - edges[b] || edges[a + 1] - edges[b + 1]);
    return { nodes, edges, order };
  }
}

export function unpackMap({ nodes, edges, order }: PackedMap): ServiceMap {
  const unpackEdge = (at: number): MapEdge => {
    const edge: MapEdge = {
      source: nodes[edges[at]].id,
      target: nodes[edges[at + 1]].id,
      calls: edges[at + 2],
      inferred: edges[at + 3],
      errors: edges[at + 4],
    };
    if (!Number.isNaN(edges[at + 5])) edge.rate = edges[at + 5];
    if (!Number.isNaN(edges[at + 6])) edge.errorRate = edges[at + 6];
    if (!Number.isNaN(edges[at + 7])) edge.p50 = edges[at + 7];
    if (!Number.isNaN(edges[at + 8])) edge.p95 = edges[at + 8];
    if (!Number.isNaN(edges[at + 9])) edge.p99 = edges[at + 9];
    return edge;
  };
  return { nodes, edges: Array.from(order, unpackEdge) };
}
