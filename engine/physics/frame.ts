import { STRIDE } from "../extra-force.ts";
import type { Graph } from "../graph/graph.ts";
import type { Kernel } from "../kernel/kernel.ts";
import type { Level } from "./level.ts";
import { Particles } from "./particles.ts";

const BETA = 3 * STRIDE;
/** Trust lost for each share of the coarse level's edges that comes or goes. */
const DISTRUST = 10;
/** Trust regained in a unit of time. */
const RECOVERY = 0.02;

/** The affine map y ↦ αy + β from a coarse level onto the level below: α's columns, then β. */
export class Frame extends Particles {
  /**
   * How much of the coarse level's motion is passed on, from 0 to 1. A level that has just been
   * rewired moves to suit its new edges, which is no advice to the level below.
   */
  trust = 1;
  #edgeEdits = 0;

  constructor(kernel: Kernel, private readonly dims: number) {
    super(kernel);
    this.resize(4);
  }

  /** α by rows. */
  get alpha(): number[][] {
    const axes = [0, 1, 2].slice(0, this.dims);
    return axes.map((row) => axes.map((column) => this.positions.floats[column * STRIDE + row]));
  }

  get beta(): number[] {
    return [...this.positions.floats.subarray(BETA, BETA + this.dims)];
  }

  /** Makes the frame a still enlargement about the origin. */
  reset(scale: number): void {
    this.velocities.floats.fill(0);
    this.positions.floats.fill(0);
    for (let axis = 0; axis < this.dims; axis++) {
      this.positions.floats[axis * STRIDE + axis] = scale;
    }
  }

  /** To be called when the coarse level may have changed. A level laid out afresh is trusted. */
  noteEdits({ edgeEdits, edgeCount }: Graph, isFresh: boolean): void {
    const loss = DISTRUST * (edgeEdits - this.#edgeEdits) / Math.max(1, edgeCount);
    this.trust = isFresh ? 1 : Math.max(0, this.trust - loss);
    this.#edgeEdits = edgeEdits;
  }

  regainTrust(dt: number): void {
    this.trust = Math.min(1, this.trust + RECOVERY * dt);
  }

  /**
   * The coarse position that is taken to about `point`, found from a coarse position `near` it.
   * α is treated as a turn and a scaling, since its true inverse may not exist.
   */
  unproject(point: ArrayLike<number>, near: number[]): number[] {
    const { alpha, beta } = this;
    const scaleSquared = alpha.flat().reduce((sum, value) => sum + value * value, 0) / this.dims;
    const misses = alpha.map((row, axis) =>
      row.reduce((miss, value, column) => miss - value * near[column], point[axis] - beta[axis])
    );
    return near.map((value, column) =>
      value + misses.reduce((sum, miss, axis) => sum + alpha[axis][column] * miss, 0) /
        Math.max(scaleSquared, 0.01)
    );
  }

  /** Sets the frame's acceleration, towards the least-squares fit of `groups` onto `members`. */
  pull(members: Level, groups: Level, gain: number, damping: number): void {
    this.kernel.exports.pullFrame(
      members.bound,
      members.positions.address,
      members.parents.address,
      groups.positions.address,
      this.positions.address,
      this.velocities.address,
      this.accelerations.address,
      gain,
      damping,
    );
  }

  /** Adds the projected motion of `groups` to the accelerations of `members`. */
  carry(members: Level, groups: Level, timeDilation: number, damping: number): void {
    this.kernel.sweep(
      "followFrame",
      members.bound,
      members.accelerations.address,
      members.parents.address,
      groups.velocities.address,
      groups.accelerations.address,
      this.positions.address,
      this.velocities.address,
      timeDilation,
      damping,
      this.trust ** 2,
    );
  }
}
