import { type ExtraForce, type ForceField, STRIDE } from "../../extra-force.ts";

/** A node further from its place than this is pulled no harder. */
const LONGEST_PULL = 6;

/** Springs from every vertex to its place in the plan, instead of the paper's forces. */
export class Steering implements ExtraForce {
  readonly springScale = 0;
  readonly repulsionScale = 0;
  /** The map, not the engine, says when the picture has arrived. */
  readonly busy = true;
  /** x and y for each vertex index; NaN where there is no vertex. */
  places: Float32Array = new Float32Array();

  apply({ positions, forces, stiffness }: ForceField): void {
    const { places } = this;
    for (let vertex = 0; 2 * vertex < places.length; vertex++) {
      const dx = places[2 * vertex] - positions[vertex * STRIDE];
      const dy = places[2 * vertex + 1] - positions[vertex * STRIDE + 1];
      if (Number.isNaN(dx)) continue;
      const strength = Math.min(1, LONGEST_PULL / Math.sqrt(dx * dx + dy * dy));
      forces[vertex * STRIDE] += strength * dx;
      forces[vertex * STRIDE + 1] += strength * dy;
      stiffness[vertex] += 1;
    }
  }

  /** How far the vertex that is furthest from its place has yet to go. */
  remaining(positions: Float32Array): number {
    const { places } = this;
    let most = 0;
    for (let vertex = 0; 2 * vertex < places.length; vertex++) {
      const way = Math.abs(places[2 * vertex] - positions[vertex * STRIDE]) +
        Math.abs(places[2 * vertex + 1] - positions[vertex * STRIDE + 1]);
      if (way > most) most = way;
    }
    return most;
  }
}
