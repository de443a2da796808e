import { STRIDE } from "../extra-force.ts";
import { naturalLength, type Settings } from "../options.ts";
import type { Level } from "../physics/level.ts";
import type { Random } from "../random.ts";

/** Puts every vertex at random in a square or cube, with two natural lengths a side for each. */
export function scatter(
  level: Level,
  settings: Settings,
  random: Random,
  centre: readonly number[] = [0, 0, 0],
): void {
  const { dims } = settings, x = level.positions.floats;
  const side = 2 * naturalLength(settings) * level.graph.vertexCount ** (1 / dims);
  for (let i = 0; i < level.bound; i++) {
    for (let axis = 0; axis < dims; axis++) {
      x[i * STRIDE + axis] = centre[axis] + side * (random() - 0.5);
    }
  }
  level.velocities.floats.fill(0, 0, level.bound * STRIDE);
}
