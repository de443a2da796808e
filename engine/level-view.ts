import { STRIDE } from "./extra-force.ts";
import { NONE } from "./graph/arrays.ts";
import type { Graph } from "./graph/graph.ts";
import { Dilation } from "./physics/dilation.ts";
import type { Simulation } from "./simulation.ts";

/** A copy of one level of the hierarchy. Indices below `capacity` may be free. */
export interface LevelView {
  size: number;
  capacity: number;
  /** Each vertex's index on the next level, or -1: free, without edges, or on the last level. */
  parents: Int32Array;
  /** Pairs of indices. */
  edges: Int32Array;
  /** The pairs among `edges` that are matched. */
  matched: Int32Array;
  /**
   * `STRIDE` numbers a vertex, NaN at a free index. Under `dilation` these are the level's own,
   * under `feedback` each is the mean of the level below.
   */
  positions: Float32Array;
  /** Under `dilation`, the map y ↦ αy + β of a coarse level onto the level below; α by rows. */
  frame?: { alpha: number[][]; beta: number[] };
}

function pairsOf(graph: Graph, isWanted: (edge: number) => boolean): Int32Array {
  const pairs = new Int32Array(2 * graph.edgeCount);
  let length = 0;
  for (let edge = 0; edge < graph.edgeBound; edge++) {
    if (!graph.hasEdge(edge) || !isWanted(edge)) continue;
    pairs[length++] = graph.lowEnd(edge);
    pairs[length++] = graph.highEnd(edge);
  }
  return pairs.slice(0, length);
}

function positionsOf(simulation: Simulation, k: number): Float32Array {
  const { graph, bound, positions } = simulation.levels[k];
  if (k === 0 || simulation.dynamics instanceof Dilation) {
    const copy = new Float32Array(positions.floats.subarray(0, bound * STRIDE));
    for (let i = 0; i < bound; i++) {
      if (!graph.hasVertex(i)) copy.fill(NaN, i * STRIDE, (i + 1) * STRIDE);
    }
    return copy;
  }
  const members = simulation.levels[k - 1], parents = members.parents.ints;
  const below = positionsOf(simulation, k - 1);
  const sums = new Float32Array(bound * STRIDE), counts = new Int32Array(bound);
  for (let i = 0; i < members.bound; i++) {
    if (parents[i] === NONE) continue;
    counts[parents[i]]++;
    for (let axis = 0; axis < 3; axis++) {
      sums[parents[i] * STRIDE + axis] += below[i * STRIDE + axis];
    }
  }
  return sums.map((sum, at) => sum / counts[Math.floor(at / STRIDE)]);
}

export function viewLevel(simulation: Simulation, k: number): LevelView {
  const { levels, dynamics } = simulation;
  if (levels[k] === undefined) {
    throw new RangeError(`There is no level ${k}: the levels are 0 to ${levels.length - 1}`);
  }
  const { graph, bound, parents } = levels[k];
  const edgeAt = simulation.hierarchy.coarseners.at(k)?.matching.edgeAt;
  const view: LevelView = {
    size: graph.vertexCount,
    capacity: bound,
    parents: new Int32Array(parents.ints.subarray(0, bound)),
    edges: pairsOf(graph, () => true),
    matched: pairsOf(graph, (edge) => edgeAt?.[graph.lowEnd(edge)] === edge),
    positions: positionsOf(simulation, k),
  };
  if (k > 0 && dynamics instanceof Dilation) {
    const { alpha, beta } = dynamics.frames[k - 1];
    view.frame = { alpha, beta };
  }
  return view;
}
