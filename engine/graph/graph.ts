import { scramble } from "../random.ts";
import { grown, NONE } from "./arrays.ts";

/** Ranks the edge between two vertices, `low < high`. A smaller rank is matched first. */
export type Ranking = (low: number, high: number) => number;

export function hashedRanking(seed: number): Ranking {
  const salt = scramble(seed);
  return (low, high) => scramble(Math.imul(low ^ salt, 0x9e3779b1) + Math.imul(high, 0x85ebca6b));
}

export interface GraphObserver {
  vertexAdded(vertex: number): void;
  vertexRemoved(vertex: number): void;
  edgeAdded(edge: number): void;
  /** Called while the edge's ends can still be read. */
  edgeRemoving(edge: number): void;
}

// An edge is a record of eight integers, so that a walk touches one cache line for each. A half
// edge is the offset of one of the two ends in `records`; its links lie at fixed steps from there.
const RECORD_SHIFT = 3;
const NEXT = 2;
const PREVIOUS = 4;
const RANK = 6;
const SAME_BUCKET = 7;

/** An undirected simple graph on small integers, which are reused. Every edit takes O(1). */
export class Graph {
  vertexCount = 0;
  edgeCount = 0;
  /** Edges added or removed so far. */
  edgeEdits = 0;
  /** One more than the highest index ever in use. */
  vertexBound = 0;
  edgeBound = 0;
  /** `NONE` at a free index. */
  degrees: Int32Array = new Int32Array(0);
  /** A number for each edge, zero at first, for the graph's owner to use. */
  tags: Int32Array = new Int32Array(0);
  observer: GraphObserver | undefined = undefined;

  #records: Int32Array = new Int32Array(0);
  #firstHalves: Int32Array = new Int32Array(0);
  #buckets = new Int32Array(16).fill(NONE);
  readonly #freeVertices: number[] = [];
  readonly #freeEdges: number[] = [];
  readonly #ranking: Ranking;

  constructor(ranking: Ranking) {
    this.#ranking = ranking;
  }

  hasVertex(vertex: number): boolean {
    return vertex < this.vertexBound && this.degrees[vertex] >= 0;
  }

  hasEdge(edge: number): boolean {
    return this.#records[edge << RECORD_SHIFT] !== NONE;
  }

  lowEnd(edge: number): number {
    return this.#records[edge << RECORD_SHIFT];
  }

  highEnd(edge: number): number {
    return this.#records[(edge << RECORD_SHIFT) + 1];
  }

  otherEnd(edge: number, vertex: number): number {
    return this.lowEnd(edge) ^ this.highEnd(edge) ^ vertex;
  }

  /** The total order on edges: whether `edge` comes before `other`. Any edge precedes `NONE`. */
  precedes(edge: number, other: number): boolean {
    if (other === NONE) return true;
    const rank = this.#records[(edge << RECORD_SHIFT) + RANK];
    const otherRank = this.#records[(other << RECORD_SHIFT) + RANK];
    return rank < otherRank || (rank === otherRank && edge < other);
  }

  /** Starts a walk over the half edges at `vertex`, which ends with `NONE`. */
  firstHalf(vertex: number): number {
    return this.#firstHalves[vertex];
  }

  nextHalf(half: number): number {
    return this.#records[half + NEXT];
  }

  edgeOf(half: number): number {
    return half >> RECORD_SHIFT;
  }

  neighbourAt(half: number): number {
    return this.#records[half ^ 1];
  }

  addVertex(): number {
    const vertex = this.#freeVertices.pop() ?? this.vertexBound++;
    if (vertex >= this.degrees.length) {
      this.degrees = grown(this.degrees, vertex + 1, NONE);
      this.#firstHalves = grown(this.#firstHalves, vertex + 1, NONE);
    }
    this.degrees[vertex] = 0;
    this.vertexCount++;
    this.observer?.vertexAdded(vertex);
    return vertex;
  }

  removeVertex(vertex: number): void {
    while (this.degrees[vertex] > 0) this.removeEdge(this.edgeOf(this.#firstHalves[vertex]));
    this.degrees[vertex] = NONE;
    this.vertexCount--;
    this.#freeVertices.push(vertex);
    this.observer?.vertexRemoved(vertex);
  }

  findEdge(a: number, b: number): number {
    const low = Math.min(a, b), high = Math.max(a, b);
    return this.#lookUp(low, high, this.#ranking(low, high));
  }

  /** The edge between two different vertices, added if it is missing. */
  connect(a: number, b: number): number {
    const low = Math.min(a, b), high = Math.max(a, b);
    const rank = this.#ranking(low, high);
    const known = this.#lookUp(low, high, rank);
    if (known !== NONE) return known;

    if (this.edgeCount === this.tags.length) this.reserveEdges(this.edgeCount + 1);
    const edge = this.#freeEdges.pop() ?? this.edgeBound++;
    const at = edge << RECORD_SHIFT;
    this.#records[at + RANK] = rank;
    this.#enterBucket(at);
    this.#attach(at, low);
    this.#attach(at + 1, high);
    this.tags[edge] = 0;
    this.edgeCount++;
    this.edgeEdits++;
    this.observer?.edgeAdded(edge);
    return edge;
  }

  removeEdge(edge: number): void {
    this.observer?.edgeRemoving(edge);
    const at = edge << RECORD_SHIFT;
    this.#leaveBucket(at);
    this.#detach(at);
    this.#detach(at + 1);
    this.#records[at] = NONE;
    this.edgeCount--;
    this.edgeEdits++;
    this.#freeEdges.push(edge);
  }

  reserveEdges(count: number): void {
    if (count <= this.tags.length) return;
    this.tags = grown(this.tags, count, 0);
    this.#records = grown(this.#records, this.tags.length << RECORD_SHIFT, 0);
    this.#buckets = new Int32Array(2 << (31 - Math.clz32(this.tags.length))).fill(NONE);
    for (let edge = 0; edge < this.edgeBound; edge++) {
      if (this.hasEdge(edge)) this.#enterBucket(edge << RECORD_SHIFT);
    }
  }

  #lookUp(low: number, high: number, rank: number): number {
    const records = this.#records;
    let at = this.#buckets[rank & (this.#buckets.length - 1)];
    while (at !== NONE && (records[at] !== low || records[at + 1] !== high)) {
      at = records[at + SAME_BUCKET];
    }
    return at >> RECORD_SHIFT;
  }

  #enterBucket(at: number): void {
    const bucket = this.#records[at + RANK] & (this.#buckets.length - 1);
    this.#records[at + SAME_BUCKET] = this.#buckets[bucket];
    this.#buckets[bucket] = at;
  }

  #leaveBucket(at: number): void {
    const records = this.#records;
    const bucket = records[at + RANK] & (this.#buckets.length - 1);
    let before = this.#buckets[bucket];
    if (before === at) {
      this.#buckets[bucket] = records[at + SAME_BUCKET];
      return;
    }
    while (records[before + SAME_BUCKET] !== at) before = records[before + SAME_BUCKET];
    records[before + SAME_BUCKET] = records[at + SAME_BUCKET];
  }

  #attach(half: number, vertex: number): void {
    const records = this.#records;
    const next = this.#firstHalves[vertex];
    records[half] = vertex;
    records[half + NEXT] = next;
    records[half + PREVIOUS] = NONE;
    if (next !== NONE) records[next + PREVIOUS] = half;
    this.#firstHalves[vertex] = half;
    this.degrees[vertex]++;
  }

  #detach(half: number): void {
    const records = this.#records;
    const next = records[half + NEXT], previous = records[half + PREVIOUS];
    if (next !== NONE) records[next + PREVIOUS] = previous;
    if (previous !== NONE) records[previous + NEXT] = next;
    else this.#firstHalves[records[half]] = next;
    this.degrees[records[half]]--;
  }
}
