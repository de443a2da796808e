import { STRIDE } from "../extra-force.ts";
import { grown, IndexStack, NONE } from "../graph/arrays.ts";
import type { Level } from "../physics/level.ts";
import type { Random } from "../random.ts";

/** A hub has too many neighbours to look at them all for each new leaf. */
const MOST_NEIGHBOURS_SEEN = 16;
/** A newcomer's distance from its one neighbour, or from the middle of several, in mean edges. */
const LEAF_REACH = 0.8;
const SCATTER = 0.2;

/** Knows which vertices have no position yet, and finds them one beside their neighbours. */
export class Newcomers {
  count = 0;
  #isWaiting: Int32Array = new Int32Array(0);
  /** Every waiting vertex, and perhaps some that no longer wait. */
  readonly #listed = new IndexStack();

  constructor(
    private readonly level: Level,
    private readonly dims: number,
    private readonly random: Random,
  ) {}

  has(vertex: number): boolean {
    return this.#isWaiting[vertex] === 1;
  }

  add(vertex: number): void {
    if (vertex >= this.#isWaiting.length) this.#isWaiting = grown(this.#isWaiting, vertex + 1, 0);
    this.#isWaiting[vertex] = 1;
    this.#listed.push(vertex);
    this.count++;
  }

  delete(vertex: number): void {
    if (!this.has(vertex)) return;
    this.#isWaiting[vertex] = 0;
    this.count--;
  }

  clear(): void {
    while (this.#listed.size > 0) this.delete(this.#listed.pop());
  }

  /** Places all, outward from the placed vertices. What none of those reaches goes around them. */
  place(edgeLength: number): void {
    const waiting = [...this.#listed.items.subarray(0, this.#listed.size)];
    this.#spread(waiting, edgeLength);
    if (this.count > 0) {
      const { centre, radius } = this.extent();
      const room = this.count * edgeLength ** this.dims;
      for (const vertex of waiting) {
        if (!this.has(vertex)) continue;
        const inner = (radius + edgeLength) ** this.dims;
        this.#put(
          vertex,
          centre,
          this.#direction(),
          (inner + room * this.random()) ** (1 / this.dims),
        );
        this.#spread(this.#waitingBeside(vertex), edgeLength);
      }
    }
    this.clear();
  }

  #spread(queue: number[], edgeLength: number): void {
    queue = queue.slice();
    for (const vertex of queue) {
      if (!this.has(vertex) || !this.#placeBesideNeighbours(vertex, edgeLength)) continue;
      for (const next of this.#waitingBeside(vertex)) queue.push(next);
    }
  }

  #waitingBeside(vertex: number): number[] {
    const { graph } = this.level, found = [];
    for (let half = graph.firstHalf(vertex); half !== NONE; half = graph.nextHalf(half)) {
      if (this.has(graph.neighbourAt(half))) found.push(graph.neighbourAt(half));
    }
    return found;
  }

  #placedBeside(vertex: number, mostSeen: number): number[] {
    const { graph } = this.level, found = [];
    let half = graph.firstHalf(vertex);
    for (; half !== NONE && mostSeen-- > 0; half = graph.nextHalf(half)) {
      if (!this.has(graph.neighbourAt(half))) found.push(graph.neighbourAt(half));
    }
    return found;
  }

  #placeBesideNeighbours(vertex: number, edgeLength: number): boolean {
    const neighbours = this.#placedBeside(vertex, Infinity);
    if (neighbours.length === 0) return false;
    const { positions, velocities } = this.level, middle = this.#mean(neighbours, positions.floats);
    let direction = this.#direction(), reach = SCATTER;
    if (neighbours.length === 1) {
      // A leaf leans away from its neighbour's other neighbours, where it would end up anyway.
      const others = this.#placedBeside(neighbours[0], MOST_NEIGHBOURS_SEEN);
      const crowd = others.length > 0 ? this.#mean(others, positions.floats) : middle;
      direction = direction.map((value, axis) =>
        value + 3 * (middle[axis] - crowd[axis]) / edgeLength
      );
      reach = LEAF_REACH;
    }
    this.#put(vertex, middle, direction, edgeLength * reach * (1 - SCATTER * this.random()));
    velocities.floats.set(this.#mean(neighbours, velocities.floats), vertex * STRIDE);
    this.level.setCharge(vertex, this.level.charges.floats[neighbours[0]]);
    return true;
  }

  #put(vertex: number, origin: number[], direction: number[], distance: number): void {
    const factor = distance / (Math.hypot(...direction) || 1);
    const position = origin.map((value, axis) => value + factor * direction[axis]);
    this.level.positions.floats.set(position, vertex * STRIDE);
    this.level.velocities.floats.fill(0, vertex * STRIDE, (vertex + 1) * STRIDE);
    this.delete(vertex);
  }

  #direction(): number[] {
    const z = this.dims === 3 ? 2 * this.random() - 1 : 0, angle = 2 * Math.PI * this.random();
    const across = Math.sqrt(1 - z * z);
    return [across * Math.cos(angle), across * Math.sin(angle), z];
  }

  #mean(vertices: number[], vectors: Float32Array): number[] {
    const mean = [0, 0, 0];
    for (const vertex of vertices) {
      for (let axis = 0; axis < 3; axis++) {
        mean[axis] += vectors[vertex * STRIDE + axis] / vertices.length;
      }
    }
    return mean;
  }

  /** Where the placed vertices lie. */
  extent(): { centre: number[]; radius: number } {
    const { graph } = this.level, x = this.level.positions.floats, placed = [];
    for (let vertex = 0; vertex < graph.vertexBound; vertex++) {
      if (graph.hasVertex(vertex) && !this.has(vertex)) placed.push(vertex);
    }
    const centre = this.#mean(placed, x);
    let squared = 0;
    for (const vertex of placed) {
      const at = vertex * STRIDE;
      squared += (x[at] - centre[0]) ** 2 + (x[at + 1] - centre[1]) ** 2 +
        (x[at + 2] - centre[2]) ** 2;
    }
    // From the spread, not the farthest vertex, or each newcomer would land beyond the last.
    return { centre, radius: Math.sqrt(2.5 * squared / Math.max(1, placed.length)) };
  }
}
