import {
  add, CHUNK, cross, floatAt, intAt, laneSum, mul, scale, setVector, splat, sub, SUMS_BYTES,
  vectorAt,
} from "./vectors";

/**
 * Turns the raw repulsion in `forces` into the whole force: scaled by f0, less the rigid push and
 * spin at `drift` (two vectors), plus springs and the constant `pulls`. `weights` and `pulls` may
 * be 0, for none. Each task writes its Σ w·|d|², which counts every edge twice.
 */
export function sumForces(
  task: i32, thread: i32, bound: i32, positions: usize, forces: usize, charges: usize,
  starts: usize, neighbours: usize, weights: usize, pulls: usize, drift: usize, sums: usize,
  springConstant: f32, repulsion: f32,
): void {
  const push = vectorAt(drift, 0), spin = vectorAt(drift, 1);
  let stretch = splat(0);
  for (let i = task * CHUNK, end = min(bound, i + CHUNK); i < end; i++) {
    const position = vectorAt(positions, i);
    let tension = splat(0);
    for (let at = intAt(starts, i), last = intAt(starts, i + 1); at < last; at++) {
      const d = sub(vectorAt(positions, intAt(neighbours, at)), position);
      const weighted = weights ? scale(d, floatAt(weights, at)) : d;
      tension = add(tension, weighted);
      stretch = add(stretch, mul(weighted, d));
    }
    // A free index has no charge, and whatever was left in its force must go.
    const charge = floatAt(charges, i);
    const error = scale(add(push, cross(spin, position)), charge);
    let force = scale(sub(vectorAt(forces, i), error), charge > 0 ? repulsion : 0);
    force = add(force, scale(tension, springConstant));
    setVector(forces, i, pulls ? add(force, vectorAt(pulls, i)) : force);
  }
  store<f32>(sums + task * SUMS_BYTES, laneSum(stretch));
}
