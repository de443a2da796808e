import { STRIDE } from "../extra-force.ts";
import type { Settings } from "../options.ts";
import type { Outside } from "./dynamics.ts";
import type { Scales } from "./forces.ts";
import type { Level } from "./level.ts";

/** What the caller brings to the finest level: pins and extra forces. */
export class Surroundings implements Outside {
  readonly pinned: Set<number> = new Set();
  #stiffness = new Float32Array(0);

  constructor(private readonly level: Level, private readonly settings: Settings) {}

  get scales(): Scales {
    const scales = { springs: 1, repulsion: 1 };
    for (const force of this.settings.forces) {
      scales.springs *= force.springScale ?? 1;
      scales.repulsion *= force.repulsionScale ?? 1;
    }
    return scales;
  }

  get isBusy(): boolean {
    return this.settings.forces.some((force) => force.busy);
  }

  addForces(): Float32Array | undefined {
    const { level, settings } = this, capacity = level.bound;
    if (settings.forces.length === 0 && this.pinned.size === 0) return undefined;
    if (this.#stiffness.length < capacity) this.#stiffness = new Float32Array(2 * capacity);
    const stiffness = this.#stiffness.fill(0, 0, capacity), forces = level.forces.floats;
    const positions = level.positions.floats;
    for (const force of settings.forces) {
      force.apply({ dims: settings.dims, capacity, positions, forces, stiffness });
    }
    // One NaN would spread to every position within a step, with no hint of where it came from.
    for (let i = 0; i < capacity; i++) {
      const at = i * STRIDE;
      if (Number.isFinite(forces[at] + forces[at + 1] + forces[at + 2] + stiffness[i])) continue;
      throw new RangeError(
        `An extra force gave vertex ${i} a force or stiffness that is not finite`,
      );
    }
    // A pin stays behind when its group moves, so its springs resist as if they left the group.
    for (const vertex of this.pinned) stiffness[vertex] += level.stiffnesses.floats[vertex];
    this.hold(forces);
    return stiffness;
  }

  hold(vectors: Float32Array): void {
    for (const vertex of this.pinned) vectors.fill(0, vertex * STRIDE, vertex * STRIDE + 3);
  }
}
