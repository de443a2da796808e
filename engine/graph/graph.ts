import { scramble } from "../random.ts";
import { grown, NONE } from "./arrays.ts";

/** Ranks the edge between two vertices, `low < high`, in 32 bits. A smaller rank comes first. */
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
/** The last two integers are one double, at this offset in a record of four doubles. */
const PRIORITY = 3;

/** A generation of edges is closed once it has had this share of all. */
const GENERATION_SHARE = 0.25;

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
  #priorities: Float64Array = new Float64Array(0);
  #generation = 0;
  #generationSize = 0;
  /** The hash table's chains. */
  #sameBucket: Int32Array = new Int32Array(0);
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
    const own = this.#priorities[4 * edge + PRIORITY],
      others = this.#priorities[4 * other + PRIORITY];
    return own < others || (own === others && edge < other);
  }

  /**
   * Puts edges added from now on behind all present ones, if enough have come since the last time.
   * A new edge then seldom breaks a match, and matches rest on edges that have proved to last.
   * Within a generation the order is still by rank, which keeps chains of dependence short.
   */
  age(): void {
    if (this.#generationSize <= GENERATION_SHARE * this.edgeCount) return;
    this.#generation++;
    this.#generationSize = 0;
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
    this.#priorities[4 * edge + PRIORITY] = this.#generation + rank / 2 ** 32;
    this.#generationSize++;
    this.#enterBucket(edge, rank);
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
    this.#leaveBucket(edge);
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
    this.#priorities = new Float64Array(this.#records.buffer);
    this.#sameBucket = new Int32Array(this.tags.length);
    this.#buckets = new Int32Array(2 << (31 - Math.clz32(this.tags.length))).fill(NONE);
    for (let edge = 0; edge < this.edgeBound; edge++) {
      if (this.hasEdge(edge)) this.#enterBucket(edge, this.#rankOf(edge));
    }
  }

  #rankOf(edge: number): number {
    return this.#ranking(this.lowEnd(edge), this.highEnd(edge));
  }

  #lookUp(low: number, high: number, rank: number): number {
    let edge = this.#buckets[rank & (this.#buckets.length - 1)];
    while (edge !== NONE && (this.lowEnd(edge) !== low || this.highEnd(edge) !== high)) {
      edge = this.#sameBucket[edge];
    }
    return edge;
  }

  #enterBucket(edge: number, rank: number): void {
    const bucket = rank & (this.#buckets.length - 1);
    this.#sameBucket[edge] = this.#buckets[bucket];
    this.#buckets[bucket] = edge;
  }

  #leaveBucket(edge: number): void {
    const next = this.#sameBucket, bucket = this.#rankOf(edge) & (this.#buckets.length - 1);
    let before = this.#buckets[bucket];
    if (before === edge) {
      this.#buckets[bucket] = next[edge];
      return;
    }
    while (next[before] !== edge) before = next[before];
    next[before] = next[edge];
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
