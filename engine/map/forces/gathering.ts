import { type ExtraForce, type ForceField, STRIDE } from "../../extra-force.ts";

const PULL = 0.8;

/** Pulls the members of each namespace towards their centre. */
export class Gathering implements ExtraForce {
  readonly #members = new Map<string, Set<number>>();
  readonly #groups = new Map<number, string | undefined>();

  add(vertex: number, group: string | undefined): void {
    this.#groups.set(vertex, group);
    if (group) this.#members.set(group, (this.#members.get(group) ?? new Set()).add(vertex));
  }

  remove(vertex: number): void {
    const group = this.#groups.get(vertex) ?? "";
    this.#groups.delete(vertex);
    this.#members.get(group)?.delete(vertex);
    if (this.#members.get(group)?.size === 0) this.#members.delete(group);
  }

  apply({ positions, forces, stiffness, dims }: ForceField): void {
    for (const members of this.#members.values()) {
      // The more of the map a namespace holds, the less there is to keep apart from.
      const pull = PULL * (1 - members.size / this.#groups.size);
      for (let axis = 0; axis < dims; axis++) {
        let centre = 0;
        for (const vertex of members) centre += positions[vertex * STRIDE + axis] / members.size;
        for (const vertex of members) {
          forces[vertex * STRIDE + axis] += pull * (centre - positions[vertex * STRIDE + axis]);
        }
      }
      for (const vertex of members) stiffness[vertex] += pull;
    }
  }
}
