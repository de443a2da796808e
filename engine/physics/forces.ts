import { Block, chunksOf } from "../kernel/kernel.ts";
import type { Settings } from "../options.ts";
import { Components } from "./components.ts";
import type { Level } from "./level.ts";
import { Repulsion } from "./repulsion.ts";

/** Up to this many vertices, exact sums cost little more than the tree. */
export const MOST_EXACT_VERTICES = 400;

/**
 * Every level on which an edge joins two groups answers its stretch, and their answers add up. So
 * it counts as stiffer by this much of its `coarseShares`, which keeps a step stable at any depth.
 */
const LEVERAGE = 0.5;

/** The size of `Level` in `assembly/feedback.ts`. */
const LEVEL_INTS = 4;

/** Multipliers of the built-in forces. */
export interface Scales {
  springs: number;
  repulsion: number;
}

export const UNSCALED: Scales = { springs: 1, repulsion: 1 };

/** Springs, repulsion, gravity and cohesion on one level. */
export class Forces {
  readonly components: Components;
  /** A draft may borrow a third dimension for a while. */
  dims: number;
  /** At the last evaluation: the energy of the springs' two terms, and of unsoftened repulsion. */
  readonly energy = { quadratic: 0, quartic: 0, repulsion: 0 };

  readonly #repulsion: Repulsion;
  /** Neighbour lists laid end to end: those of vertex `i` begin at `starts[i]`. */
  readonly starts: Block;
  readonly neighbours: Block;
  // Beside `neighbours`, one entry for each half edge.
  readonly #weights: Block;
  readonly #stiffnesses: Block;
  readonly #homes: Block;
  readonly #leverages: Block;

  constructor(
    readonly level: Level,
    private readonly settings: Settings,
    private readonly mostExactVertices: number = MOST_EXACT_VERTICES,
  ) {
    this.dims = settings.dims;
    this.components = new Components(level, settings);
    this.#repulsion = new Repulsion(level, settings);
    this.starts = new Block(level.kernel);
    this.neighbours = new Block(level.kernel);
    this.#weights = new Block(level.kernel);
    this.#stiffnesses = new Block(level.kernel);
    this.#leverages = new Block(level.kernel);
    this.#homes = new Block(level.kernel);
  }

  get isExact(): boolean {
    return this.settings.theta === 0 || this.level.graph.vertexCount <= this.mostExactVertices;
  }

  /** Catches up with the level's vertices and edges. */
  mirror(): void {
    const { graph, bound, edgeWeights } = this.level;
    const starts = this.starts.reserve(4 * (bound + 1)).ints;
    const neighbours = this.neighbours.reserve(8 * graph.edgeCount).ints;
    const weights = this.#weights.reserve(edgeWeights ? 8 * graph.edgeCount : 0).floats;
    const homes = this.#homes.reserve(8 * graph.edgeCount).ints;
    this.#stiffnesses.reserve(8 * graph.edgeCount);
    const leverages = this.#leverages.reserve(8 * graph.edgeCount).floats;
    // Each start begins at its list's end, and moves back as the list is filled.
    let end = 0;
    for (let i = 0; i < bound; i++) starts[i] = end += Math.max(0, graph.degrees[i]);
    starts[bound] = end;
    for (let edge = 0; edge < graph.edgeBound; edge++) {
      if (!graph.hasEdge(edge)) continue;
      const low = graph.lowEnd(edge), high = graph.highEnd(edge);
      neighbours[--starts[low]] = high;
      neighbours[--starts[high]] = low;
      homes[starts[low]] = homes[starts[high]] = this.level.homes[edge];
      leverages[starts[low]] = leverages[starts[high]] = 1 +
        LEVERAGE * this.level.coarseShares[edge];
      if (edgeWeights) weights[starts[low]] = weights[starts[high]] = edgeWeights[edge];
    }
    this.components.find(starts, neighbours);
    this.#repulsion.mirror();
  }

  /** Writes the level's forces, with the stiffness of repulsion in their fourth lane. */
  evaluate(scales: Scales): void {
    const { level, settings } = this, { kernel, bound } = level;
    const springConstant = settings.springConstant * scales.springs;
    const repulsion = settings.repulsion * scales.repulsion;
    if (repulsion > 0) this.#repulsion.evaluate(this.isExact ? 0 : settings.theta, this.dims);
    kernel.sweep(
      "sumForces",
      bound,
      level.positions.address,
      level.forces.address,
      level.charges.address,
      this.starts.address,
      this.neighbours.address,
      level.edgeWeights ? this.#weights.address : 0,
      level.pulls.address,
      this.#repulsion.drift.address,
      this.#leverages.address,
      this.#stiffnesses.address,
      level.stiffnesses.address,
      kernel.sumsFor(chunksOf(bound)),
      springConstant,
      settings.hardening,
      repulsion,
    );
    this.energy.quadratic = kernel.total(chunksOf(bound), 0) / 4;
    this.energy.quartic = kernel.total(chunksOf(bound), 1) / 8;
    this.energy.repulsion = repulsion * this.#repulsion.virial;
    if (repulsion > 0) this.components.addCohesion(repulsion);
  }

  /** The enlargement s that gives the least energy, which is a·s² + b·s⁴ + c/s. */
  bestScale(): number {
    this.evaluate(UNSCALED);
    const { quadratic: a, quartic: b, repulsion: c } = this.energy;
    if (!(a > 0 && c > 0)) return 1;
    let scale = Math.min(Math.cbrt(c / (2 * a)), (c / (4 * b)) ** 0.2);
    for (let round = 0; round < 5; round++) {
      const slope = 2 * a * scale ** 3 + 4 * b * scale ** 5 - c;
      scale -= slope / (6 * a * scale ** 2 + 20 * b * scale ** 4);
    }
    return scale;
  }

  /** Gives each group its members' forces, and the stiffness of the springs that leave it. */
  sumOverGroups(levels: readonly Level[]): void {
    const { kernel, graph } = this.level;
    const table = kernel.scratch.reserve(4 * LEVEL_INTS * levels.length);
    levels.forEach(({ bound, parents, forces, stiffnesses }, k) => {
      table.ints.set([bound, parents.address, forces.address, stiffnesses.address], k * LEVEL_INTS);
    });
    kernel.pool.run("sumLevels", 2, [
      table.address,
      levels.length,
      2 * graph.edgeCount,
      this.#stiffnesses.address,
      this.#homes.address,
    ]);
  }

  release(): void {
    this.#repulsion.release();
    for (
      const block of [
        this.starts,
        this.neighbours,
        this.#weights,
        this.#stiffnesses,
        this.#homes,
        this.#leverages,
      ]
    ) block.release();
  }
}
