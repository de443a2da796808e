import type { Settings } from "../options.ts";
import {
  accelerateLevel,
  type Climate,
  type Dynamics,
  type Outside,
  OWN_EXPOSURE,
  setBallasts,
} from "./dynamics.ts";
import { type Forces, UNSCALED } from "./forces.ts";
import type { Level } from "./level.ts";

/**
 * Repulsion within a group cancels, so a group feels only part of its members' stiffness. For a
 * compact group of q that goes as 1/√q. One that lies mingled with others feels much more, and is
 * known by the large share of its members' edges that leave it.
 */
const COMPACT_EXPOSURE = 0.15;
const MINGLED_EXPOSURE = 1;

/**
 * A position is the sum of the displacements of a vertex and all its ancestors, and a group feels
 * the sum of its members' forces. Drag is the same on every level, so the displacements need not
 * be stored: their sum obeys x'' = Σ F/m − d·x' over the ancestors, and a change of grouping has
 * nothing to re-derive. With one level this is the single-level dynamics.
 */
export class Feedback implements Dynamics {
  readonly moving: Level[];
  #levels: readonly Level[] = [];
  /** One number for each vertex of each level, for sums up the levels. */
  readonly #sums: Float32Array[] = [];

  constructor(
    readonly forces: Forces,
    private readonly settings: Settings,
    private readonly outside?: Outside,
  ) {
    this.moving = [forces.level];
  }

  mirror(levels: readonly Level[]): void {
    this.#levels = levels;
    const [base] = levels;
    this.#sumUp(base.exposures.floats.fill(1, 0, base.bound), (level, members) => {
      const exposures = level.exposures.floats;
      for (let i = 0; i < level.bound; i++) {
        exposures[i] = COMPACT_EXPOSURE / Math.sqrt(members[i] || 1);
      }
    });
    this.#sumUp(base.strengths, (level, memberEdges) => {
      const exposures = level.exposures.floats;
      for (let i = 0; i < level.bound; i++) {
        const leaving = level.strengths[i] / (memberEdges[i] || 1);
        exposures[i] = Math.max(exposures[i], MINGLED_EXPOSURE * leaving * leaving);
      }
    });
    base.exposures.floats.fill(OWN_EXPOSURE, 0, base.bound);
    for (const level of levels) setBallasts(level, this.settings.springConstant);
  }

  restart(): void {}

  accelerate({ heat, damping }: Climate): void {
    const levels = this.#levels, [base] = levels;
    const scales = this.outside?.scales ?? UNSCALED;
    this.forces.evaluate(scales);
    const added = this.outside?.addForces();
    if (added) {
      // A stiffness towards fixed places is felt whole on every level, and the levels add up.
      const springConstant = this.settings.springConstant * scales.springs;
      this.#sumUp(added, (level, sums) => {
        setBallasts(level, springConstant, sums, level === base ? 1 : levels.length - 1);
      });
    }
    if (levels.length > 1) this.forces.sumOverGroups(levels);
    for (let k = levels.length - 1; k >= 0; k--) {
      accelerateLevel(levels[k], levels.at(k + 1), heat, k === 0 ? damping : 0);
    }
    this.outside?.hold(base.accelerations.floats);
  }

  /** Hands `use` each level with the sums of `values` over its groups, the coarsest first. */
  #sumUp(values: Float32Array, use: (level: Level, sums: Float32Array) => void): void {
    const levels = this.#levels, sums = this.#sums;
    sums[0] = values;
    for (let k = 1; k < levels.length; k++) {
      const { bound } = levels[k];
      if ((sums.at(k)?.length ?? -1) < bound) sums[k] = new Float32Array(2 * bound);
      levels[k - 1].sumInto(sums[k - 1], sums[k], bound);
    }
    for (let k = levels.length - 1; k >= 0; k--) use(levels[k], sums[k]);
  }
}
