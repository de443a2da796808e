import { type ExtraForce, type ForceField, STRIDE } from "../extra-force.ts";
import type { VertexTraits } from "./traits.ts";

const GROUP_PULL = 0.4;
const ANCHOR_PULL = 8;

/** For maps in three dimensions: pulls each namespace together, and anchored vertices home. */
export class Gathering implements ExtraForce {
  readonly #groups = new Map<string, Set<number>>();
  readonly #traits = new Map<number, VertexTraits>();

  add(vertex: number, traits: VertexTraits): void {
    this.#traits.set(vertex, traits);
    if (!traits.group) return;
    this.#groups.set(traits.group, (this.#groups.get(traits.group) ?? new Set()).add(vertex));
  }

  remove(vertex: number): void {
    const group = this.#traits.get(vertex)?.group ?? "";
    this.#traits.delete(vertex);
    this.#groups.get(group)?.delete(vertex);
    if (this.#groups.get(group)?.size === 0) this.#groups.delete(group);
  }

  apply({ positions, forces, stiffness, dims }: ForceField): void {
    const pull = (vertex: number, place: readonly number[], strength: number): void => {
      for (let axis = 0; axis < dims; axis++) {
        const at = vertex * STRIDE + axis;
        forces[at] += strength * (place[axis] - positions[at]);
      }
      stiffness[vertex] += strength;
    };
    for (const members of this.#groups.values()) {
      // A namespace that holds everything has nothing to keep apart from.
      if (members.size === this.#traits.size) continue;
      const centre = [0, 0, 0];
      for (const vertex of members) {
        for (let axis = 0; axis < dims; axis++) {
          centre[axis] += positions[vertex * STRIDE + axis] / members.size;
        }
      }
      for (const vertex of members) pull(vertex, centre, GROUP_PULL);
    }
    for (const [vertex, { anchored, position }] of this.#traits) {
      if (anchored && position) pull(vertex, position, ANCHOR_PULL);
    }
  }
}
