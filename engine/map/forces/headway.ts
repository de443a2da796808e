import { type ExtraForce, type ForceField, STRIDE } from "../../extra-force.ts";
import type { Layout } from "../../layout.ts";

/** How far a call should advance along the flow. */
const LEAST_RUN = 1.6;
const STRENGTH = 4;
/** A call that lags by more, as one in each cycle must, is pushed no harder. */
const MOST_LAG = 2.5;

/** Gravity pulls all calls alike. This adds a push for those that still make too little headway. */
export class Headway implements ExtraForce {
  #oneWayEdges: number[] = [];
  #version = -1;

  constructor(private readonly flow: readonly number[], private readonly layout: () => Layout) {}

  beforeStep(): void {
    const layout = this.layout();
    if (layout.version === this.#version) return;
    this.#version = layout.version;
    const edges = layout.edges();
    this.#oneWayEdges = [];
    for (let at = 0; at < edges.length; at += 2) {
      // The two directions of a pair come one after the other.
      if (edges[at + 2] === edges[at + 1] && edges[at + 3] === edges[at]) at += 2;
      else this.#oneWayEdges.push(edges[at], edges[at + 1]);
    }
  }

  apply({ positions, forces, stiffness, dims }: ForceField): void {
    const { flow } = this, edges = this.#oneWayEdges;
    for (let at = 0; at < edges.length; at += 2) {
      const source = edges[at] * STRIDE, target = edges[at + 1] * STRIDE;
      let lag = LEAST_RUN;
      for (let axis = 0; axis < dims; axis++) {
        lag -= flow[axis] * (positions[target + axis] - positions[source + axis]);
      }
      if (lag <= 0) continue;
      for (let axis = 0; axis < dims; axis++) {
        const push = STRENGTH * Math.min(lag, MOST_LAG) * flow[axis];
        forces[target + axis] += push;
        forces[source + axis] -= push;
      }
      // Masses that jumped as the push set in would keep the map trembling.
      const added = STRENGTH * Math.min(1, 2 * lag) / 2;
      stiffness[edges[at]] += added;
      stiffness[edges[at + 1]] += added;
    }
  }
}
