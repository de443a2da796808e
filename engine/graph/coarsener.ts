import { grown, IndexStack, NONE } from "./arrays.ts";
import type { Graph, GraphObserver } from "./graph.ts";
import { Matching } from "./matching.ts";

/**
 * Keeps `coarse` equal to `fine` with each group contracted. A group is the two ends of a matched
 * edge and every unmatched vertex whose first edge leads to one of them. A vertex without edges is
 * in no group. The tag of a coarse edge counts the fine edges behind it.
 *
 * Edits are noted as they come and worked off by `update`, which hands only their net effect to
 * `coarse`.
 */
export class Coarsener implements GraphObserver {
  /** Each fine vertex's group, or `NONE`. */
  parents: Int32Array = new Int32Array(0);
  /** The coarse edge that counts each fine edge, or `NONE` inside a group. */
  images: Int32Array = new Int32Array(0);
  /** Groups made since the stack was last emptied by whoever gives them positions. */
  readonly newGroups: IndexStack = new IndexStack();
  readonly matching: Matching;

  #operations = 0;
  #memberCounts: Int32Array = new Int32Array(0);
  /** The matched vertex that takes its group's id along when it changes partner. */
  #leaders: Int32Array = new Int32Array(0);
  readonly #unsettled = new IndexStack();
  readonly #staleEdges = new IndexStack();
  readonly #emptiedEdges = new IndexStack();
  readonly #emptiedGroups = new IndexStack();

  constructor(readonly fine: Graph, readonly coarse: Graph) {
    this.matching = new Matching(fine, (vertex) => this.#unsettled.push(vertex));
    fine.observer = this;
    this.vertexAdded(fine.vertexBound);
    this.images = grown(this.images, fine.edgeBound, NONE);
    for (let edge = fine.edgeBound - 1; edge >= 0; edge--) {
      if (fine.hasEdge(edge)) this.edgeAdded(edge);
    }
  }

  /** Match equations evaluated, plus edges visited to keep up groups and counts. */
  get operations(): number {
    return this.#operations + this.matching.operations;
  }

  vertexAdded(vertex: number): void {
    if (vertex < this.parents.length) return;
    this.parents = grown(this.parents, vertex + 1, NONE);
    this.matching.reserve(this.parents.length);
  }

  vertexRemoved(vertex: number): void {
    this.#moveTo(vertex, NONE);
  }

  edgeAdded(edge: number): void {
    if (edge >= this.images.length) this.images = grown(this.images, edge + 1, NONE);
    this.#staleEdges.push(edge);
    this.#rejoinEnds(edge);
  }

  edgeRemoving(edge: number): void {
    this.matching.forget(edge);
    this.#uncount(edge);
    this.#rejoinEnds(edge);
  }

  /** Brings `coarse` up to date. Returns false if there was nothing to do. */
  update(): boolean {
    const stale = this.#staleEdges;
    const pending = stale.size + this.#unsettled.size + this.#emptiedEdges.size;
    if (pending + this.#emptiedGroups.size === 0) return false;
    for (let i = 0; i < stale.size; i++) {
      if (this.fine.hasEdge(stale.items[i])) this.matching.consider(stale.items[i]);
    }
    this.matching.propagate();
    this.#regroup();
    // One allocation for a bulk load: about half of a sparse graph's edges survive contraction.
    this.coarse.reserveEdges(stale.size >> 1);
    while (stale.size > 0) this.#recount(stale.pop());
    this.#sweep();
    this.coarse.age();
    return true;
  }

  #rejoinEnds(edge: number): void {
    const low = this.fine.lowEnd(edge), high = this.fine.highEnd(edge);
    if (this.matching.edgeAt[low] === NONE) this.#unsettled.push(low);
    if (this.matching.edgeAt[high] === NONE) this.#unsettled.push(high);
  }

  #regroup(): void {
    const unsettled = this.#unsettled, edgeAt = this.matching.edgeAt;
    const count = unsettled.size;
    for (let i = 0; i < count; i++) {
      const vertex = unsettled.items[i];
      if (edgeAt[vertex] !== NONE) this.#groupPair(edgeAt[vertex]);
    }
    while (unsettled.size > 0) {
      const vertex = unsettled.pop();
      if (edgeAt[vertex] === NONE) this.#moveTo(vertex, this.#groupToJoin(vertex));
    }
  }

  /** Keeps an old id where it can, above all a hub's, so that the change stops at this level. */
  #groupPair(edge: number): void {
    const { fine } = this;
    const low = fine.lowEnd(edge), high = fine.highEnd(edge);
    const major = fine.degrees[low] >= fine.degrees[high] ? low : high;
    const minor = low ^ high ^ major;
    let group = this.#groupOpenTo(major, minor);
    if (group === NONE) group = this.#groupOpenTo(minor, major);
    if (group === NONE) group = this.#addGroup();
    this.#leaders[group] = major;
    this.#moveTo(major, group);
    this.#moveTo(minor, group);
  }

  /** The present group of `vertex`, unless that is led by a member of some other pair. */
  #groupOpenTo(vertex: number, partner: number): number {
    const group = this.parents[vertex];
    if (group === NONE) return NONE;
    const leader = this.#leaders[group];
    const isTaken = leader !== vertex && leader !== partner &&
      this.parents[leader] === group && this.matching.edgeAt[leader] !== NONE;
    return isTaken ? NONE : group;
  }

  #addGroup(): number {
    const group = this.coarse.addVertex();
    if (group >= this.#leaders.length) {
      this.#leaders = grown(this.#leaders, group + 1, 0);
      this.#memberCounts = grown(this.#memberCounts, group + 1, 0);
    }
    this.newGroups.push(group);
    return group;
  }

  /** The matching is maximal, so every neighbour of an unmatched vertex is in a pair. */
  #groupToJoin(vertex: number): number {
    const { fine } = this;
    let first = NONE;
    for (let half = fine.firstHalf(vertex); half !== NONE; half = fine.nextHalf(half)) {
      if (fine.precedes(fine.edgeOf(half), first)) first = fine.edgeOf(half);
      this.#operations++;
    }
    return first === NONE ? NONE : this.parents[fine.otherEnd(first, vertex)];
  }

  #moveTo(vertex: number, group: number): void {
    const { fine } = this, edgeAt = this.matching.edgeAt;
    const old = this.parents[vertex];
    if (old === group) return;
    if (old !== NONE && --this.#memberCounts[old] === 0) this.#emptiedGroups.push(old);
    if (group !== NONE) this.#memberCounts[group]++;
    this.parents[vertex] = group;
    // A vertex without a group has only new edges, and those are noted already.
    if (old === NONE) return;
    for (let half = fine.firstHalf(vertex); half !== NONE; half = fine.nextHalf(half)) {
      const neighbour = fine.neighbourAt(half);
      if (edgeAt[neighbour] === NONE && this.parents[neighbour] === old) {
        this.#unsettled.push(neighbour);
      }
      this.#staleEdges.push(fine.edgeOf(half));
    }
  }

  #recount(edge: number): void {
    const { fine, coarse } = this;
    if (!fine.hasEdge(edge)) return;
    this.#uncount(edge);
    const a = this.parents[fine.lowEnd(edge)], b = this.parents[fine.highEnd(edge)];
    if (a === b) return;
    const image = coarse.connect(a, b);
    this.images[edge] = image;
    coarse.tags[image]++;
  }

  #uncount(edge: number): void {
    const image = this.images[edge];
    this.#operations++;
    if (image === NONE) return;
    this.images[edge] = NONE;
    if (--this.coarse.tags[image] === 0) this.#emptiedEdges.push(image);
  }

  #sweep(): void {
    const { coarse } = this;
    while (this.#emptiedEdges.size > 0) {
      const edge = this.#emptiedEdges.pop();
      if (coarse.tags[edge] === 0) coarse.removeEdge(edge);
    }
    while (this.#emptiedGroups.size > 0) {
      const group = this.#emptiedGroups.pop();
      if (this.#memberCounts[group] === 0) coarse.removeVertex(group);
    }
  }
}
