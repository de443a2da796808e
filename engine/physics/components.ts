import { STRIDE } from "../extra-force.ts";
import { NONE } from "../graph/arrays.ts";
import { naturalLength, type Settings } from "../options.ts";
import type { Level } from "./level.ts";

/** The room that components are given, over the room that their discs or balls take up. */
const ROOMINESS = 2;
/** Added to each component's radius, in natural lengths. */
const MARGIN = 0.7;

/** The connected components of a level, and the pull that keeps them from drifting apart. */
export class Components {
  count = 0;
  /** Each vertex's component, or `NONE` at a free index. */
  labels: Int32Array = new Int32Array(0);
  /** Filled by `measure`: each component's centre, and its charge in the fourth lane. */
  centres: Float64Array = new Float64Array(0);
  /** Filled by `measure`: the radius of an even disc or ball with the same spread, plus a margin. */
  radii: Float64Array = new Float64Array(0);

  constructor(private readonly level: Level, private readonly settings: Settings) {}

  /** Labels the components, from neighbour lists laid end to end. */
  find(starts: Int32Array, neighbours: Int32Array): void {
    const { bound, graph, kernel } = this.level;
    if (this.labels.length < bound) this.labels = new Int32Array(graph.degrees.length);
    const labels = this.labels.fill(NONE, 0, bound), queue = kernel.scratch.reserve(4 * bound).ints;
    this.count = 0;
    for (let first = 0; first < bound; first++) {
      if (labels[first] !== NONE || !graph.hasVertex(first)) continue;
      const label = labels[first] = this.count++;
      queue[0] = first;
      for (let head = 0, tail = 1; head < tail; head++) {
        for (let at = starts[queue[head]], end = starts[queue[head] + 1]; at < end; at++) {
          if (labels[neighbours[at]] !== NONE) continue;
          labels[neighbours[at]] = label;
          queue[tail++] = neighbours[at];
        }
      }
    }
    if (this.radii.length < this.count) {
      this.radii = new Float64Array(2 * this.count);
      this.centres = new Float64Array(2 * this.count * STRIDE);
    }
  }

  measure(): void {
    const { labels, count } = this, { dims } = this.settings;
    const x = this.level.positions.floats, charges = this.level.charges.floats;
    const centres = this.centres.fill(0, 0, count * STRIDE), radii = this.radii.fill(0, 0, count);
    for (let i = 0; i < this.level.bound; i++) {
      if (labels[i] === NONE) continue;
      const own = labels[i] * STRIDE, at = i * STRIDE, charge = charges[i];
      centres[own] += charge * x[at];
      centres[own + 1] += charge * x[at + 1];
      centres[own + 2] += charge * x[at + 2];
      centres[own + 3] += charge;
      radii[labels[i]] += charge * (x[at] * x[at] + x[at + 1] * x[at + 1] + x[at + 2] * x[at + 2]);
    }
    const margin = MARGIN * naturalLength(this.settings);
    for (let label = 0; label < count; label++) {
      const own = label * STRIDE, charge = centres[own + 3];
      let variance = radii[label] / charge;
      for (let axis = 0; axis < 3; axis++) variance -= (centres[own + axis] /= charge) ** 2;
      // A coarse vertex stands for many, which need their room even where it is drawn as a point.
      const least = margin * (dims === 2 ? Math.sqrt(charge) : Math.cbrt(charge));
      const radius = Math.sqrt(Math.max(0, variance) * (dims + 2) / dims) + margin;
      radii[label] = Math.max(least, radius);
    }
  }

  /**
   * Pulls each component to the common centre, as a whole, so that none is bent. The pull balances
   * repulsion at the rim of a region with room for all, and grows no further beyond it.
   */
  addCohesion(repulsion: number): void {
    const { labels, centres, count } = this, { dims, cohesion } = this.settings;
    if (count < 2 || cohesion === 0) return;
    this.measure();
    const middle = [0, 0, 0];
    let charge = 0, room = 0;
    for (let label = 0; label < count; label++) {
      const own = centres[label * STRIDE + 3], radius = this.radii[label];
      for (let axis = 0; axis < 3; axis++) middle[axis] += own * centres[label * STRIDE + axis];
      charge += own;
      room += radius * radius * (dims === 3 ? radius : 1);
    }
    const rim = (ROOMINESS * room) ** (1 / dims);
    const stiffness = cohesion * repulsion * charge / rim ** 3;
    for (let own = 0; own < count * STRIDE; own += STRIDE) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        squared += (centres[own + axis] -= middle[axis] / charge) ** 2;
      }
      const factor = stiffness * Math.min(1, 2 * rim / Math.sqrt(squared));
      for (let axis = 0; axis < 3; axis++) centres[own + axis] *= factor;
    }
    const forces = this.level.forces.floats, charges = this.level.charges.floats;
    for (let i = 0; i < this.level.bound; i++) {
      if (labels[i] === NONE) continue;
      for (let axis = 0; axis < dims; axis++) {
        forces[i * STRIDE + axis] -= charges[i] * centres[labels[i] * STRIDE + axis];
      }
    }
  }
}
