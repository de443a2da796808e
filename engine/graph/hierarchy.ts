import { Coarsener } from "./coarsener.ts";
import { Graph, hashedRanking } from "./graph.ts";

/** A graph and its ever coarser versions. Edit `finest`, then call `update`. */
export class Hierarchy {
  readonly finest: Graph;
  /** Finest first. Those from `depth` on are empty, and kept for when the graph grows again. */
  readonly graphs: Graph[];
  /** `coarseners[k]` makes `graphs[k + 1]` from `graphs[k]`. */
  readonly coarseners: Coarsener[] = [];
  /** Levels in use, at least 1. */
  depth = 1;

  readonly #seed: number;
  readonly #maxDepth: number;

  constructor(seed: number, maxDepth: number = Infinity) {
    this.#seed = seed;
    this.#maxDepth = maxDepth;
    this.finest = new Graph(hashedRanking(seed));
    this.graphs = [this.finest];
  }

  /** Carries the edits since the last call through all levels. */
  update(): void {
    const { graphs, coarseners } = this;
    for (let level = 0; level + 1 < this.#maxDepth; level++) {
      if (level === coarseners.length) {
        if (graphs[level].edgeCount === 0) break;
        graphs.push(new Graph(hashedRanking(this.#seed + 7919 * graphs.length)));
        coarseners.push(new Coarsener(graphs[level], graphs[level + 1]));
      }
      if (!coarseners[level].update()) break;
    }
    this.depth = graphs.length;
    while (this.depth > 1 && graphs[this.depth - 1].vertexCount === 0) this.depth--;
  }

  get sizes(): number[] {
    return this.graphs.slice(0, this.depth).map((graph) => graph.vertexCount);
  }
}
