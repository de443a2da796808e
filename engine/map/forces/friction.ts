import { type ExtraForce, type ForceField, STRIDE } from "../../extra-force.ts";

const GRIP = 4;
/** How far a vertex gives before it slides. */
const GIVE = 0.03;

/**
 * Static friction, which keeps a map calm: each vertex is tied to a foothold by a short spring, and
 * drags it along only under a firm push. So a small edit moves its surroundings and nothing else.
 */
export class Friction implements ExtraForce {
  readonly #footholds = new Map<number, number[]>();

  /** Ties a vertex to where it is, unless it has a foothold. */
  grip(vertex: number, positions: Float32Array): void {
    if (this.#footholds.has(vertex)) return;
    this.#footholds.set(vertex, [...positions.subarray(vertex * STRIDE, vertex * STRIDE + 3)]);
  }

  release(vertex: number): void {
    this.#footholds.delete(vertex);
  }

  releaseAll(): void {
    this.#footholds.clear();
  }

  apply({ positions, forces, stiffness, dims }: ForceField): void {
    for (const [vertex, foothold] of this.#footholds) {
      const at = vertex * STRIDE;
      let squared = 0;
      for (let axis = 0; axis < dims; axis++) {
        squared += (foothold[axis] - positions[at + axis]) ** 2;
      }
      const held = Math.min(1, GIVE / Math.sqrt(squared));
      for (let axis = 0; axis < dims; axis++) {
        const stretch = held * (foothold[axis] - positions[at + axis]);
        foothold[axis] = positions[at + axis] + stretch;
        forces[at + axis] += GRIP * stretch;
      }
      stiffness[vertex] += GRIP;
    }
  }
}
