import { STRIDE } from "../extra-force.ts";
import { NONE } from "../graph/arrays.ts";
import type { Components } from "../physics/components.ts";
import type { Level } from "../physics/level.ts";
import type { Random } from "../random.ts";

const SPACING = 1.15;

/** Moves the components apart: the widest to the origin, the others in rings around it. */
export function packComponents(
  level: Level,
  components: Components,
  dims: number,
  random: Random,
): void {
  components.measure();
  const { count, labels, radii, centres } = components;
  const widestFirst = Array.from({ length: count }, (_, label) => label)
    .sort((a, b) => radii[b] - radii[a]);
  const places = new Float64Array(count * STRIDE);
  let ring = 0, rim = SPACING * radii[widestFirst[0]], angle = Infinity;
  for (const label of widestFirst.slice(1)) {
    const radius = SPACING * radii[label];
    if (angle + 2 * Math.asin(Math.min(1, radius / ring)) > 2 * Math.PI) {
      ring = rim + radius;
      rim = ring + radius;
      angle = 0;
    }
    const half = Math.asin(radius / ring);
    places[label * STRIDE] = ring * Math.cos(angle + half);
    places[label * STRIDE + 1] = ring * Math.sin(angle + half);
    // Off the plane, which the forces alone would never leave.
    if (dims === 3) places[label * STRIDE + 2] = ring * (random() - 0.5);
    angle += 2 * half;
  }
  const x = level.positions.floats;
  for (let i = 0; i < level.bound; i++) {
    if (labels[i] === NONE) continue;
    const own = labels[i] * STRIDE;
    for (let axis = 0; axis < dims; axis++) {
      x[i * STRIDE + axis] += places[own + axis] - centres[own + axis];
    }
  }
}
