// Forces cannot part points that coincide, nor lift points off a line or plane that holds them all.
import { STRIDE } from "../extra-force.ts";
import { naturalLength, type Settings } from "../options.ts";
import type { Level } from "../physics/level.ts";
import { cross, dot } from "../physics/vector.ts";
import type { Random } from "../random.ts";

/** In natural lengths. */
const NUDGE = 0.2;
/** Points count as flat if their spread has less than this share of a round cloud's volume. */
const FLAT = 1e-8;

function isFlat(x: Float32Array, vertices: number[], dims: number): boolean {
  if (vertices.length <= dims) return false;
  const origin = vertices[0] * STRIDE, moments = [[0, 0, 0], [0, 0, 0], [0, 0, 0]];
  for (const vertex of vertices) {
    for (let row = 0; row < dims; row++) {
      const offset = x[vertex * STRIDE + row] - x[origin + row];
      for (let column = 0; column < dims; column++) {
        moments[row][column] += offset * (x[vertex * STRIDE + column] - x[origin + column]);
      }
    }
  }
  const trace = moments[0][0] + moments[1][1] + moments[2][2];
  if (dims === 2) moments[2][2] = trace;
  return dot(moments[0], cross(moments[1], moments[2])) <= FLAT * trace ** 3;
}

/** Nudges the vertices that a caller has put into such a trap, and no others. */
export function breakSymmetry(
  level: Level,
  pinned: ReadonlySet<number>,
  settings: Settings,
  random: Random,
): void {
  const { dims } = settings, x = level.positions.floats;
  const vertices = Array.from({ length: level.bound }, (_, i) => i)
    .filter((i) => level.graph.hasVertex(i));
  const placeOf = (i: number): number =>
    x[i * STRIDE] + Math.PI * x[i * STRIDE + 1] + Math.E * x[i * STRIDE + 2];
  const crowds = new Map<number, number>();
  for (const vertex of vertices) {
    crowds.set(placeOf(vertex), (crowds.get(placeOf(vertex)) ?? 0) + 1);
  }
  const nudgesAll = isFlat(x, vertices, dims);
  for (const vertex of vertices) {
    const crowd = crowds.get(placeOf(vertex))!;
    if (pinned.has(vertex) || (crowd === 1 && !nudgesAll)) continue;
    const side = NUDGE * naturalLength(settings) * crowd ** (1 / dims);
    for (let axis = 0; axis < dims; axis++) x[vertex * STRIDE + axis] += side * (random() - 0.5);
  }
}
