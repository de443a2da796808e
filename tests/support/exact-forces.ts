// The layout's potential and forces, summed pair by pair in double precision, as an oracle.
import type { LayoutOptions } from "../../engine/mod.ts";
import type { TestGraph } from "./graphs.ts";
import { distance } from "./layouts.ts";

export function exactForces(
  { edges }: TestGraph,
  points: number[][],
  { springConstant = 1, hardening = 1, repulsion = 1, softening = 0.05 }: LayoutOptions = {},
): { forces: number[][]; energy: number } {
  const forces = points.map((point) => point.map(() => 0));
  const pushApart = (a: number, b: number, perLength: number): void => {
    for (let axis = 0; axis < points[a].length; axis++) {
      forces[a][axis] += perLength * (points[a][axis] - points[b][axis]);
      forces[b][axis] -= perLength * (points[a][axis] - points[b][axis]);
    }
  };
  let energy = 0;
  for (const [a, b] of edges) {
    const squared = distance(points[a], points[b]) ** 2;
    energy += springConstant * (squared / 2 + hardening * squared * squared / 4);
    pushApart(a, b, -springConstant * (1 + hardening * squared));
  }
  for (let a = 0; a < points.length; a++) {
    for (let b = 0; b < a; b++) {
      const r = distance(points[a], points[b]);
      energy += repulsion / (softening + r);
      pushApart(a, b, repulsion / ((softening + r) ** 2 * r));
    }
  }
  return { forces, energy };
}
