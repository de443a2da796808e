// Places a whole graph at once: the coarsest level is laid out first, with each vertex and edge
// counting for all that it stands for, and each finer level starts from the one above.
import { STRIDE } from "../extra-force.ts";
import { NONE } from "../graph/arrays.ts";
import { naturalLength, type Settings } from "../options.ts";
import { Feedback } from "../physics/feedback.ts";
import { Forces, UNSCALED } from "../physics/forces.ts";
import { euler } from "../physics/integrators.ts";
import type { Level } from "../physics/level.ts";
import type { Random } from "../random.ts";
import { packComponents } from "./packing.ts";

const MOST_EXACT_VERTICES = 100;
const DAMPING = 0.15;
const CLIMATE = { heat: 1, damping: DAMPING };
const JITTER = 0.2;
const NEIGHBOURS_SHARE = 0.6;
const SMALL_STEPS = 40;
const LARGE_STEPS = 25;

/** Puts every vertex at random in a square or cube with about one natural length for each. */
export function scatter(level: Level, settings: Settings, random: Random): void {
  const { dims } = settings, x = level.positions.floats;
  const side = 2 * naturalLength(settings) * level.graph.vertexCount ** (1 / dims);
  for (let i = 0; i < level.bound; i++) {
    for (let axis = 0; axis < dims; axis++) x[i * STRIDE + axis] = side * (random() - 0.5);
  }
  level.velocities.floats.fill(0, 0, level.bound * STRIDE);
}

/** Starts each vertex between its own group and those of its neighbours. */
function inherit(forces: Forces, groups: Level, settings: Settings, random: Random): void {
  const { level } = forces, { dims } = settings;
  const starts = forces.starts.ints, neighbours = forces.neighbours.ints;
  const x = level.positions.floats, y = groups.positions.floats, parents = level.parents.ints;
  const jitter = JITTER * (groups.meanEdgeLength() ?? naturalLength(settings));
  const share = NEIGHBOURS_SHARE;
  for (let i = 0; i < level.bound; i++) {
    if (parents[i] === NONE) continue;
    const from = starts[i], to = starts[i + 1];
    for (let axis = 0; axis < dims; axis++) {
      let sum = 0;
      for (let at = from; at < to; at++) sum += y[parents[neighbours[at]] * STRIDE + axis];
      x[i * STRIDE + axis] = (1 - share) * y[parents[i] * STRIDE + axis] +
        share * sum / (to - from) + jitter * (random() - 0.5);
    }
  }
  level.velocities.floats.fill(0, 0, level.bound * STRIDE);
}

/** Scales the level to the size of least energy, which is a·s² + b·s⁴ + c/s at scale s. */
function rescale(forces: Forces): void {
  forces.evaluate(UNSCALED);
  const { quadratic: a, quartic: b, repulsion: c } = forces.energy;
  if (!(a > 0 && c > 0)) return;
  let factor = Math.min(Math.cbrt(c / (2 * a)), (c / (4 * b)) ** 0.2);
  for (let round = 0; round < 5; round++) {
    const excess = 2 * a * factor ** 3 + 4 * b * factor ** 5 - c;
    factor -= excess / (6 * a * factor ** 2 + 20 * b * factor ** 4);
  }
  const x = forces.level.positions.floats;
  for (let at = 0; at < forces.level.bound * STRIDE; at++) x[at] *= factor;
}

function stepsFor(vertexCount: number): number {
  return vertexCount <= 2 ? 5 : vertexCount < 1000 ? SMALL_STEPS : LARGE_STEPS;
}

/** `levels` must be weighed as sums. `finest` are the forces on the first, which is only placed. */
export function placeInBulk(
  levels: readonly Level[],
  finest: Forces,
  settings: Settings,
  random: Random,
  onLevel: (level: number) => void,
): void {
  for (let k = levels.length - 1; k >= 0; k--) {
    onLevel(k);
    const level = levels[k];
    const forces = k === 0 ? finest : new Forces(level, settings, MOST_EXACT_VERTICES);
    const dynamics = new Feedback(forces, settings);
    if (k > 0) {
      forces.mirror();
      dynamics.mirror(levels.slice(k));
    }
    if (k + 1 < levels.length) inherit(forces, levels[k + 1], settings, random);
    else scatter(level, settings, random);
    packComponents(level, forces.components, settings.dims, random);
    if (k + 1 < levels.length) {
      rescale(forces);
      if (forces.components.count > 1) {
        packComponents(level, forces.components, settings.dims, random);
      }
    }
    if (k === 0) return;
    const isStart = k + 1 === levels.length && level.graph.edgeCount > 0;
    const steps = level.graph.edgeCount === 0
      ? 0
      : isStart
      ? 300
      : stepsFor(level.graph.vertexCount);
    for (let step = 0; step < steps; step++) euler(dynamics, CLIMATE, 1, Infinity);
    forces.release();
  }
}
