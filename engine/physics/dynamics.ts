import type { Forces, Scales } from "./forces.ts";
import type { Level } from "./level.ts";
import type { Particles } from "./particles.ts";

/** What cooling changes: `heat` multiplies every force. */
export interface Climate {
  heat: number;
  damping: number;
}

/** What acts on the finest level besides its own `Forces`. */
export interface Outside {
  readonly scales: Scales;
  /** Adds to the finest forces. Returns each vertex's added stiffness, if there is any. */
  addForces(): Float32Array | undefined;
  /** Zeroes the vectors of pinned vertices. */
  hold(vectors: Float32Array): void;
}

/** Equations of motion over a stack of levels. */
export interface Dynamics {
  /** The forces on the finest level. */
  readonly forces: Forces;
  /** All that the integrator moves, the finest level first. */
  readonly moving: readonly Particles[];
  /** Catches up with a change of the graph or its grouping. `levels` are mirrored already. */
  mirror(levels: readonly Level[]): void;
  /** Forgets whatever the coarse levels know, after the finest has been moved from outside. */
  restart(): void;
  /** Sets the accelerations of all that moves. */
  accelerate(climate: Climate): void;
  afterStep?(dt: number): void;
}

/**
 * Mass for each unit of stiffness. With masses in proportion to stiffness every vertex, hub or
 * leaf, swings at about the same rate, and one time step suits them all.
 */
const INERTIA = 4;
/** The part of a vertex's Σ q·g that counts as its stiffness: the mean over directions. */
export const OWN_EXPOSURE = 0.5;
/** Stiffness, in spring constants, that even a lone vertex counts as having. */
const LEAST_STIFFNESS = 0.05;

/** Sets the stiffness that comes from neither springs nor repulsion. */
export function setBallasts(
  level: Level,
  springConstant: number,
  added?: Float32Array,
  addedFactor: number = 1,
): void {
  const ballasts = level.ballasts.floats, least = springConstant * LEAST_STIFFNESS + 1e-9;
  if (!added) ballasts.fill(least, 0, level.bound);
  else for (let i = 0; i < level.bound; i++) ballasts[i] = least + addedFactor * added[i];
}

/** Sets a level's accelerations: force over mass, plus those of `groups`, less any drag. */
export function accelerateLevel(
  level: Level,
  groups: Level | undefined,
  heat: number,
  damping: number,
): void {
  level.kernel.sweep(
    "accelerate",
    level.bound,
    level.forces.address,
    level.stiffnesses.address,
    level.ballasts.address,
    level.exposures.address,
    level.accelerations.address,
    groups ? level.parents.address : 0,
    groups ? groups.accelerations.address : 0,
    damping > 0 ? level.velocities.address : 0,
    heat / INERTIA,
    damping,
  );
}
