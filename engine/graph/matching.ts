import { grown, IndexStack, NONE } from "./arrays.ts";
import type { Graph } from "./graph.ts";

/**
 * The greedy matching of a changing graph: an edge is matched exactly when no matched edge before
 * it shares an end. Those equations have one solution, so they can be mended in any order.
 */
export class Matching {
  /** Each vertex's matched edge, or `NONE`. */
  edgeAt: Int32Array = new Int32Array(0);
  /** Match equations evaluated so far. */
  operations = 0;

  readonly #graph: Graph;
  readonly #onChange: (vertex: number) => void;
  /** Vertices that lost their match, beside which an equation may no longer hold. */
  readonly #freed = new IndexStack();

  constructor(graph: Graph, onChange: (vertex: number) => void) {
    this.#graph = graph;
    this.#onChange = onChange;
  }

  reserve(vertexBound: number): void {
    this.edgeAt = grown(this.edgeAt, vertexBound, NONE);
  }

  /** Evaluates the equation of a new edge. */
  consider(edge: number): void {
    const graph = this.#graph;
    this.operations++;
    if (
      graph.precedes(edge, this.edgeAt[graph.lowEnd(edge)]) &&
      graph.precedes(edge, this.edgeAt[graph.highEnd(edge)])
    ) this.#match(edge);
  }

  /** To be called before an edge is removed. */
  forget(edge: number): void {
    if (this.edgeAt[this.#graph.lowEnd(edge)] === edge) this.#unmatch(edge);
  }

  /** Lets changes ripple until every equation holds. */
  propagate(): void {
    const graph = this.#graph, edgeAt = this.edgeAt;
    while (this.#freed.size > 0) {
      const vertex = this.#freed.pop();
      let best = edgeAt[vertex];
      for (let half = graph.firstHalf(vertex); half !== NONE; half = graph.nextHalf(half)) {
        const edge = graph.edgeOf(half);
        if (graph.precedes(edge, best) && graph.precedes(edge, edgeAt[graph.neighbourAt(half)])) {
          best = edge;
        }
        this.operations++;
      }
      if (best !== edgeAt[vertex]) this.#match(best);
    }
  }

  #match(edge: number): void {
    const low = this.#graph.lowEnd(edge), high = this.#graph.highEnd(edge);
    this.#take(low, edge);
    this.#take(high, edge);
  }

  /** Gives `vertex` an earlier edge than it had, so only its old partner needs another look. */
  #take(vertex: number, edge: number): void {
    const old = this.edgeAt[vertex];
    if (old !== NONE) this.#free(this.#graph.otherEnd(old, vertex));
    this.edgeAt[vertex] = edge;
    this.#onChange(vertex);
  }

  #unmatch(edge: number): void {
    this.#free(this.#graph.lowEnd(edge));
    this.#free(this.#graph.highEnd(edge));
  }

  #free(vertex: number): void {
    this.edgeAt[vertex] = NONE;
    this.#freed.push(vertex);
    this.#onChange(vertex);
  }
}
