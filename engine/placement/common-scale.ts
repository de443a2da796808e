// The same forces draw a tree with longer hops than a mesh, and a large component with longer hops
// than a small one. Charges that differ by component bring them all to one scale.
import { STRIDE } from "../extra-force.ts";
import { NONE } from "../graph/arrays.ts";
import type { Settings } from "../options.ts";
import type { Forces } from "../physics/forces.ts";

const PIVOTS = 4;
/** No component is stretched or shrunk by more than this factor. */
const MOST_SCALING = 2.5;
/** Beside a component with this share of the vertices, the others are too few to matter. */
const DOMINANT_SHARE = 0.9;

function sizesOf({ components, level }: Forces): Int32Array {
  const sizes = new Int32Array(components.count);
  for (let i = 0; i < level.bound; i++) {
    if (components.labels[i] !== NONE) sizes[components.labels[i]]++;
  }
  return sizes;
}

export function needsCommonScale(forces: Forces): boolean {
  const largest = sizesOf(forces).reduce((most, size) => Math.max(most, size), 0);
  return largest > 2 && largest < DOMINANT_SHARE * forces.level.graph.vertexCount;
}

/** Each component's mean distance in the picture for one hop, seen from a few of its vertices. */
function hopLengths(forces: Forces, sizes: Int32Array): Float64Array {
  const { level, components: { labels } } = forces, x = level.positions.floats;
  const starts = forces.starts.ints, neighbours = forces.neighbours.ints;
  const lengths = new Float64Array(sizes.length), seen = new Int32Array(sizes.length);
  const hops = new Int32Array(level.bound), queue = new Int32Array(level.bound);
  for (let round = 0; round < PIVOTS; round++) {
    hops.fill(NONE);
    seen.fill(0);
    for (let pivot = 0; pivot < level.bound; pivot++) {
      const label = labels[pivot];
      if (label === NONE) continue;
      if (seen[label]++ !== Math.floor((round + 0.5) / PIVOTS * sizes[label])) continue;
      hops[pivot] = 0;
      queue[0] = pivot;
      for (let head = 0, tail = 1; head < tail; head++) {
        for (let at = starts[queue[head]]; at < starts[queue[head] + 1]; at++) {
          const next = neighbours[at];
          if (hops[next] !== NONE) continue;
          hops[next] = hops[queue[head]] + 1;
          queue[tail++] = next;
          let squared = 0;
          for (let axis = 0; axis < 3; axis++) {
            squared += (x[next * STRIDE + axis] - x[pivot * STRIDE + axis]) ** 2;
          }
          lengths[label] += Math.sqrt(squared) / hops[next] / (PIVOTS * (sizes[label] - 1));
        }
      }
    }
  }
  return lengths;
}

/** Scales each component to the hops of the largest, and gives it the charge that keeps it so. */
export function bringToCommonScale(forces: Forces, { hardening }: Settings): void {
  const { level, components: { labels } } = forces, x = level.positions.floats;
  const sizes = sizesOf(forces), lengths = hopLengths(forces, sizes);
  const wanted = lengths[sizes.reduce((best, size, label) => size > sizes[best] ? label : best, 0)];
  const tension = (length: number): number => length * (1 + hardening * length * length);
  for (let i = 0; i < level.bound; i++) {
    if (labels[i] === NONE || lengths[labels[i]] === 0) continue;
    const length = lengths[labels[i]];
    const scale = Math.max(1 / MOST_SCALING, Math.min(MOST_SCALING, wanted / length));
    for (let axis = 0; axis < 3; axis++) x[i * STRIDE + axis] *= scale;
    level.setCharge(i, scale * Math.sqrt(tension(scale * length) / tension(length)));
  }
}
