import { STRIDE } from "../extra-force.ts";
import { Block, type Kernel, VECTOR_BYTES } from "../kernel/kernel.ts";
import type { Settings } from "../options.ts";
import type { Level } from "./level.ts";
import { cross, solve } from "./vector.ts";

// Sizes from `assembly/`.
const LEAF_POINTS = 8;
const LEAF_BYTES = 128;
const NODE_BYTES = 192;
const DEEPEST_GAP = 12;
const WALK_BYTES = 768;
// Where `Walk` keeps its sums, in floats.
const FORCE = 0, TORQUE = 4, MOMENT = 8, SQUARES = 12, PRODUCTS = 16, VIRIAL = 20;

/** Cuts at gaps leave some leaves part empty, for which the tree has this many times the room. */
const ROOM = 1.75;
/** The points are sorted again once the leaves are this much wider, for the layout's size. */
const STALE_SPREAD = 1.15;

/** The Barnes-Hut tree over one level. */
export class Repulsion {
  /** The push and the spin, for each unit of charge, that undo the tree's net force and torque. */
  readonly drift: Block;
  /** Σ x·F at the last evaluation, for f0 = 1. Softening aside, that is the potential energy. */
  virial = 0;

  readonly #kernel: Kernel;
  readonly #points: Block;
  readonly #leaves: Block;
  readonly #nodes: Block;
  #count = 0;
  /** Places for leaves and nodes. */
  #slots = 0;
  /** Tasks are the subtrees at this depth. */
  #taskDepth = 0;
  /** The leaves' spread just after sorting, while there is a sorting. */
  #sortedSpread: number | undefined;

  constructor(private readonly level: Level, private readonly settings: Settings) {
    const kernel = this.#kernel = level.kernel;
    this.drift = new Block(kernel).reserve(2 * VECTOR_BYTES);
    this.#points = new Block(kernel);
    this.#leaves = new Block(kernel);
    this.#nodes = new Block(kernel);
  }

  /** Catches up with the level's vertices. The sorting is kept if only edges have changed. */
  mirror(): void {
    const { graph } = this.level, count = graph.vertexCount;
    const points = this.#points.reserve(count * VECTOR_BYTES).floats;
    let isSame = count === this.#count;
    for (let i = 0; isSame && i < count; i++) isSame = graph.hasVertex(points[i * STRIDE + 3]);
    if (isSame) return;

    for (let vertex = 0, i = 0; i < count; vertex++) {
      if (graph.hasVertex(vertex)) points[i++ * STRIDE + 3] = vertex;
    }
    this.#slots = Math.ceil(ROOM * count / LEAF_POINTS);
    this.#leaves.reserve(this.#slots * LEAF_BYTES);
    this.#nodes.reserve(this.#slots * NODE_BYTES);
    this.#taskDepth = count < 2048 ? 0 : count < 16_384 ? 2 : 3;
    this.#count = count;
    this.#sortedSpread = undefined;
  }

  /** Writes the repulsion for f0 = 1 into the level's forces. With `theta` 0 the sums are exact. */
  evaluate(theta: number, dims: number): void {
    const kernel = this.#kernel, { softening } = this.settings;
    if (
      this.#sortedSpread === undefined ||
      (this.#refit() > STALE_SPREAD * this.#sortedSpread && theta > 0)
    ) {
      this.#sort();
      this.#sortedSpread = this.#refit();
    }

    // At worst, every depth of the tree lists every node.
    const depth = Math.min(this.#slots, DEEPEST_GAP + Math.log2(this.#slots) / 2) + 2;
    const scratchBytes = WALK_BYTES * Math.ceil(2 + 4 * this.#slots * depth / WALK_BYTES);
    const tasks = 4 ** this.#taskDepth;
    kernel.pool.run("repel", tasks, [
      this.#nodes.address,
      this.#taskDepth,
      this.#points.address,
      this.#leaves.address,
      this.level.forces.address,
      kernel.sumsFor(tasks),
      kernel.scratch.reserve(scratchBytes * kernel.pool.threads).address,
      scratchBytes,
      dims,
      theta,
      softening,
    ]);
    const total = (offset: number): number => kernel.total(tasks, offset);
    this.virial = total(VIRIAL) + total(VIRIAL + 1) + total(VIRIAL + 2);
    if (theta > 0) this.#measureDrift(total);
    else this.drift.floats.fill(0);
  }

  release(): void {
    for (const block of [this.drift, this.#points, this.#leaves, this.#nodes]) block.release();
  }

  #sort(): void {
    for (let depth = 0; depth <= this.#taskDepth; depth++) {
      this.#kernel.pool.run("sortPoints", 4 ** depth, [
        this.#nodes.address,
        depth,
        Number(depth === this.#taskDepth),
        this.#points.address,
        this.#count,
        this.#slots,
        this.level.positions.address,
      ]);
    }
  }

  /** Returns the sum of the leaves' radii over the radius of the whole. */
  #refit(): number {
    const kernel = this.#kernel, tasks = 4 ** this.#taskDepth;
    kernel.pool.run("refitSubtree", tasks, [
      this.#nodes.address,
      this.#taskDepth,
      this.#points.address,
      this.level.positions.address,
      this.level.charges.address,
      this.#leaves.address,
      kernel.sumsFor(tasks),
    ]);
    return kernel.total(tasks) /
      (kernel.exports.refitTop(this.#nodes.address, this.#taskDepth) || 1);
  }

  /**
   * True repulsion neither pushes nor turns the whole. The tree's error does both, and nothing
   * resists either, so a layout would creep and spin for as long as it is awake.
   */
  #measureDrift(total: (offset: number) => number): void {
    const vector = (offset: number): number[] => [0, 1, 2].map((axis) => total(offset + axis));
    const charge = total(MOMENT + 3), force = vector(FORCE);
    const centre = vector(MOMENT).map((moment) => moment / charge), [cx, cy, cz] = centre;
    const lever = cross(centre, force);
    const torque = vector(TORQUE).map((value, axis) => value - lever[axis]);
    const [xx, yy, zz] = vector(SQUARES).map((value, axis) => value - charge * centre[axis] ** 2);
    const xy = total(PRODUCTS) - charge * cx * cy, yz = total(PRODUCTS + 1) - charge * cy * cz;
    const zx = total(PRODUCTS + 2) - charge * cz * cx;
    // The floor keeps the inertia tensor invertible for points on a line, and covers rounding.
    const floor = 1e-5 * (total(SQUARES) + total(SQUARES + 1) + total(SQUARES + 2)) + 1e-9;
    const inertia = [
      [yy + zz + floor, -xy, -zx],
      [-xy, zz + xx + floor, -yz],
      [-zx, -yz, xx + yy + floor],
    ];
    const spin = solve(inertia, torque), offset = cross(spin, centre);
    this.drift.floats.set(force.map((value, axis) => value / charge - offset[axis]));
    this.drift.floats.set(spin, STRIDE);
  }
}
