/** The share of the way to the engine's position that a frame covers. */
const EASING = 0.5;
/**
 * The longest move between two frames, in mean edge lengths. Edges can shrink by twice this in the
 * same frame, and the move is then still under a quarter of one.
 */
const LONGEST_MOVE = 0.165;
const CLOSE_ENOUGH = 0.003;

/** The positions on show. They follow the engine's, but never jump, whatever the engine does. */
export class Follower {
  /** `dims` numbers a slot; NaN where nothing is on show. */
  shown: Float32Array = new Float32Array();

  constructor(readonly dims: number) {}

  /** Shows a slot at `position` from now on, or hides it until it is next followed. */
  reset(slot: number, position: readonly number[] = Array(this.dims).fill(NaN)): void {
    if ((slot + 1) * this.dims > this.shown.length) {
      const larger = new Float32Array(2 * (slot + 1) * this.dims).fill(NaN);
      larger.set(this.shown);
      this.shown = larger;
    }
    this.shown.set(position, slot * this.dims);
  }

  /** Moves one frame towards `goals`. `edges` are pairs of slots. Returns whether all arrived. */
  follow(goals: Float32Array, edges: Int32Array): boolean {
    const { shown, dims } = this;
    for (let at = 0; at < goals.length; at++) if (Number.isNaN(shown[at])) shown[at] = goals[at];
    const longest = LONGEST_MOVE * (meanLength(shown, edges, dims) || 1);
    let arrived = true;
    for (let start = 0; start < goals.length; start += dims) {
      const way = distance(shown, start, goals, start, dims);
      if (!(way > 0)) continue;
      const isClose = way < CLOSE_ENOUGH;
      const share = Math.min(EASING, longest / way);
      let moved = false;
      for (let at = start; at < start + dims; at++) {
        const was = shown[at];
        shown[at] = isClose ? goals[at] : was + share * (goals[at] - was);
        moved ||= shown[at] !== was;
      }
      // Far from the origin, a 32-bit float may be unable to get any closer.
      if (!moved) shown.set(goals.subarray(start, start + dims), start);
      else if (!isClose) arrived = false;
    }
    return arrived;
  }
}

export function meanLength(positions: Float32Array, edges: Int32Array, dims: number): number {
  let total = 0;
  for (let at = 0; at < edges.length; at += 2) {
    total += distance(positions, edges[at] * dims, positions, edges[at + 1] * dims, dims);
  }
  return edges.length > 0 ? total / (edges.length / 2) : 0;
}

function distance(a: Float32Array, i: number, b: Float32Array, j: number, dims: number): number {
  let sum = 0;
  for (let axis = 0; axis < dims; axis++) sum += (a[i + axis] - b[j + axis]) ** 2;
  return Math.sqrt(sum);
}
