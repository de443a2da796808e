import { STRIDE } from "../extra-force.ts";
import { NONE } from "../graph/arrays.ts";
import { naturalLength, type Settings } from "../options.ts";
import { Feedback } from "../physics/feedback.ts";
import { type Forces, UNSCALED } from "../physics/forces.ts";
import { euler } from "../physics/integrators.ts";
import type { Level } from "../physics/level.ts";
import type { Random } from "../random.ts";
import { packComponents } from "./packing.ts";
import { scatter } from "./scatter.ts";

const DAMPING = 0.15;
/** How far a vertex starts towards the groups of its neighbours, rather than at its own. */
const NEIGHBOURS_SHARE = 0.6;
/** In mean edges of the level above. */
const JITTER = 0.2;
/** The share of its height that a lifted layout loses in each of its last steps. */
const SQUEEZE = 0.2;

/** One level laid out on its own, each vertex and edge counting for all that it stands for. */
export class Draft {
  readonly level: Level;
  #dynamics: Feedback | undefined;

  /** `levels` are this level and those above it. */
  constructor(
    private readonly levels: readonly Level[],
    readonly forces: Forces,
    private readonly settings: Settings,
    private readonly random: Random,
  ) {
    this.level = levels[0];
  }

  /** Takes positions from the level above, or at random on the coarsest. */
  start(): void {
    const groups = this.levels.at(1);
    this.level.positions.floats.fill(0, 0, this.level.bound * STRIDE);
    if (groups) this.#inherit(groups);
    else scatter(this.level, this.settings, this.random);
    this.pack();
    if (!groups) return;
    this.level.enlarge(this.forces.bestScale());
    this.pack();
  }

  relax(steps: number, afterStep?: (step: number) => void): void {
    this.#dynamics ??= new Feedback(this.forces, this.settings);
    this.#dynamics.mirror(this.levels);
    const climate = { heat: 1, damping: DAMPING };
    for (let step = 0; step < steps; step++) {
      euler(this.#dynamics, climate, 1, Infinity);
      afterStep?.(step);
    }
    this.level.velocities.floats.fill(0, 0, this.level.bound * STRIDE);
  }

  /**
   * Relaxes a plane layout in three dimensions, squeezing it flat again on the way. Parts that lie
   * crossed can then pass over each other, where in the plane repulsion would lock them.
   */
  relaxOffThePlane(steps: number): void {
    if (this.settings.dims === 3) return this.relax(steps);
    const x = this.level.positions.floats, end = this.level.bound * STRIDE;
    const height = this.level.meanEdgeLength() ?? 0;
    const squeeze = (factor: number): void => {
      for (let at = 2; at < end; at += STRIDE) x[at] = factor === 0 ? 0 : factor * x[at];
    };
    for (let at = 2; at < end; at += STRIDE) x[at] = height * (this.random() - 0.5);
    this.forces.dims = 3;
    this.relax(steps, (step) => squeeze(1 - SQUEEZE * step / steps));
    this.forces.dims = 2;
    squeeze(0);
  }

  /** The potential energy, at the best scale. */
  energy(): number {
    this.level.enlarge(this.forces.bestScale());
    this.forces.evaluate(UNSCALED);
    const { quadratic, quartic, repulsion } = this.forces.energy;
    return quadratic + quartic + repulsion;
  }

  /** Moves the components apart, with the widest at the origin. */
  pack(): void {
    packComponents(this.level, this.forces.components, this.settings.dims, this.random);
  }

  #inherit(groups: Level): void {
    const { level, random } = this, { dims } = this.settings;
    const starts = this.forces.starts.ints, neighbours = this.forces.neighbours.ints;
    const x = level.positions.floats, y = groups.positions.floats, parents = level.parents.ints;
    const jitter = JITTER * (groups.meanEdgeLength() ?? naturalLength(this.settings));
    for (let i = 0; i < level.bound; i++) {
      if (parents[i] === NONE) continue;
      const from = starts[i], to = starts[i + 1];
      for (let axis = 0; axis < dims; axis++) {
        let sum = 0;
        for (let at = from; at < to; at++) sum += y[parents[neighbours[at]] * STRIDE + axis];
        x[i * STRIDE + axis] = (1 - NEIGHBOURS_SHARE) * y[parents[i] * STRIDE + axis] +
          NEIGHBOURS_SHARE * sum / (to - from) + jitter * (random() - 0.5);
      }
    }
    level.velocities.floats.fill(0, 0, level.bound * STRIDE);
  }
}
