import { STRIDE } from "../extra-force.ts";
import { NONE } from "../graph/arrays.ts";
import type { Coarsener } from "../graph/coarsener.ts";
import type { Graph } from "../graph/graph.ts";
import { Block, type Kernel, VECTOR_BYTES } from "../kernel/kernel.ts";
import { Particles } from "./particles.ts";

/** Tags of the finest graph's edges, which remember the directions that were added. */
export const LOW_TO_HIGH = 1;
export const HIGH_TO_LOW = 2;

/** One graph of the hierarchy, as arrays in the kernel's memory. */
export class Level extends Particles {
  readonly forces: Block;
  /** `NONE` throughout on the coarsest level. */
  readonly parents: Block;
  /** The stiffness of the springs that leave each vertex or group, at the last evaluation. */
  readonly stiffnesses: Block;
  /** Stiffness from neither springs nor repulsion. */
  readonly ballasts: Block;
  /** The share of its members' stiffness of repulsion that each group feels. */
  readonly exposures: Block;
  /** Each vertex's part in repulsion: as a rule, how many finest vertices it stands for. */
  readonly charges: Block;
  /** Gravity on each vertex. Empty while gravity is off. */
  readonly pulls: Block;
  /** How many finest edges each edge stands for. Absent where that is 1 for all. */
  edgeWeights: Float32Array | undefined;
  /** For each edge, the address of the stiffness of the lowest group that contains it. */
  homes: Int32Array = new Int32Array(0);
  /** The sum of the edges' weights at each vertex. */
  strengths: Float32Array = new Float32Array(0);
  /**
   * For each edge, its share in what holds the two groups that it joins, summed over all coarser
   * levels: about a half for each level along a path, and much less inside a mesh.
   */
  coarseShares: Float32Array = new Float32Array(0);
  /** The charges of `setCharge`; 0 stands for the usual 1. */
  #ownCharges: Float32Array = new Float32Array(0);

  constructor(kernel: Kernel, readonly graph: Graph) {
    super(kernel);
    this.forces = new Block(kernel);
    this.parents = new Block(kernel);
    this.stiffnesses = new Block(kernel);
    this.ballasts = new Block(kernel);
    this.exposures = new Block(kernel);
    this.charges = new Block(kernel);
    this.pulls = new Block(kernel);
  }

  /** Catches up with the graph, and with the grouping above it if there is one. */
  mirror(grouping: Coarsener | undefined): void {
    const bound = this.graph.vertexBound;
    this.resize(bound);
    this.forces.reserve(bound * VECTOR_BYTES);
    const { parents, stiffnesses, ballasts, exposures, charges } = this;
    for (const block of [parents, stiffnesses, ballasts, exposures, charges]) {
      block.reserve(4 * bound);
    }
    if (grouping) this.parents.ints.set(grouping.parents.subarray(0, bound));
    else this.parents.ints.fill(NONE, 0, bound);
    if (this.strengths.length < bound) this.strengths = new Float32Array(charges.floats.length);
  }

  /** Counts each edge as one, and each vertex too unless it has a charge of its own. */
  weighAlone(): void {
    const { degrees } = this.graph, charges = this.charges.floats, own = this.#ownCharges;
    const { strengths } = this;
    this.edgeWeights = undefined;
    for (let i = 0; i < this.bound; i++) {
      charges[i] = degrees[i] === NONE ? 0 : i < own.length && own[i] || 1;
      strengths[i] = Math.max(0, degrees[i]);
    }
  }

  /** Gives a vertex a charge that lasts until it is set again. */
  setCharge(vertex: number, charge: number): void {
    if (vertex >= this.#ownCharges.length) {
      if (charge === 1) return;
      const longer = new Float32Array(2 * this.bound);
      longer.set(this.#ownCharges);
      this.#ownCharges = longer;
    }
    this.#ownCharges[vertex] = this.charges.floats[vertex] = charge;
  }

  /** Counts each vertex and each edge as all that it stands for in `finer`. */
  weighAsSumOf(finer: Level, grouping: Coarsener): void {
    const { graph } = this, { images } = grouping;
    finer.sumInto(finer.charges.floats, this.charges.floats, this.bound);
    if ((this.edgeWeights?.length ?? -1) < graph.edgeBound) {
      this.edgeWeights = new Float32Array(graph.tags.length);
    }
    const weights = this.edgeWeights!.fill(0, 0, graph.edgeBound), finerWeights = finer.edgeWeights;
    for (let edge = 0; edge < finer.graph.edgeBound; edge++) {
      if (images[edge] >= 0) weights[images[edge]] += finerWeights ? finerWeights[edge] : 1;
    }
    const strengths = this.strengths.fill(0, 0, this.bound);
    for (let edge = 0; edge < graph.edgeBound; edge++) {
      if (weights[edge] === 0) continue;
      strengths[graph.lowEnd(edge)] += weights[edge];
      strengths[graph.highEnd(edge)] += weights[edge];
    }
  }

  /** Fills `homes` and `coarseShares` from those of `groups`. Address 0 takes what has no home. */
  traceEdges(groups?: Level, grouping?: Coarsener): void {
    const { graph } = this, parents = this.parents.ints;
    if (this.homes.length < graph.edgeBound) {
      this.homes = new Int32Array(graph.tags.length);
      this.coarseShares = new Float32Array(graph.tags.length);
    }
    const homes = this.homes.fill(0, 0, graph.edgeBound);
    const shares = this.coarseShares.fill(0, 0, graph.edgeBound);
    if (!groups || !grouping) return;
    const { images } = grouping, { strengths, edgeWeights } = groups;
    for (let edge = 0; edge < graph.edgeBound; edge++) {
      if (!graph.hasEdge(edge)) continue;
      const image = images[edge], a = parents[graph.lowEnd(edge)], b = parents[graph.highEnd(edge)];
      if (image === NONE) homes[edge] = groups.stiffnesses.address + 4 * a;
      else {
        homes[edge] = groups.homes[image];
        const share = edgeWeights![image] * (1 / strengths[a] + 1 / strengths[b]) / 2;
        shares[edge] = groups.coarseShares[image] + share;
      }
    }
  }

  /** Sets each of `groupBound` sums to the sum of `values` over that group's members. */
  sumInto(values: Float32Array, sums: Float32Array, groupBound: number): void {
    const parents = this.parents.ints;
    sums.fill(0, 0, groupBound);
    for (let i = 0; i < this.bound; i++) if (parents[i] !== NONE) sums[parents[i]] += values[i];
  }

  /** On the finest level: pulls each edge's target by `gravity`, and its source the other way. */
  pullAlongEdges(gravity: readonly number[]): void {
    const { graph } = this;
    const pulls = this.pulls.reserve(this.bound * VECTOR_BYTES).floats.fill(0);
    for (let edge = 0; edge < graph.edgeBound; edge++) {
      if (!graph.hasEdge(edge) || graph.tags[edge] === (LOW_TO_HIGH | HIGH_TO_LOW)) continue;
      const sign = graph.tags[edge] === LOW_TO_HIGH ? 1 : -1;
      for (let axis = 0; axis < 3; axis++) {
        pulls[graph.highEnd(edge) * STRIDE + axis] += sign * gravity[axis];
        pulls[graph.lowEnd(edge) * STRIDE + axis] -= sign * gravity[axis];
      }
    }
  }

  pullAsSumOf(finer: Level): void {
    const pulls = this.pulls.reserve(this.bound * VECTOR_BYTES).floats.fill(0);
    const parents = finer.parents.ints;
    for (let i = 0; i < finer.bound; i++) {
      for (let axis = 0; axis < 3 && parents[i] !== NONE; axis++) {
        pulls[parents[i] * STRIDE + axis] += finer.pulls.floats[i * STRIDE + axis];
      }
    }
  }

  /** The mean length of an even sample of the edges, or `undefined` without edges. */
  meanEdgeLength(): number | undefined {
    const { graph } = this, x = this.positions.floats;
    let sum = 0, count = 0;
    const stride = 1 + 2 * (graph.edgeCount >> 9);
    for (let edge = 0; edge < graph.edgeBound; edge += stride) {
      if (!graph.hasEdge(edge)) continue;
      const a = graph.lowEnd(edge) * STRIDE, b = graph.highEnd(edge) * STRIDE;
      const dx = x[a] - x[b], dy = x[a + 1] - x[b + 1], dz = x[a + 2] - x[b + 2];
      sum += Math.sqrt(dx * dx + dy * dy + dz * dz);
      count++;
    }
    return sum > 0 ? sum / count : undefined;
  }
}
