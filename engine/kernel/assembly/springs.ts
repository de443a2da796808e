import {
  add, CHUNK, cross, floatAt, intAt, laneSum, mul, scale, setFloat, setVector, splat, sub,
  SUMS_BYTES, vectorAt,
} from "./vectors";

/**
 * Turns the raw repulsion in `forces` into the whole force: scaled by f0, less the rigid push and
 * spin at `drift` (two vectors), plus the constant `pulls`, plus springs of K·w·(1 + h·|d|²)·d.
 * `weights` and `pulls` may be 0, for none. Also writes the stiffness of each half edge, times its
 * leverage, and their sum at each vertex.
 * Each task writes its Σ K·w·|d|² and Σ K·w·h·|d|⁴, over half edges.
 */
export function sumForces(
  task: i32, thread: i32, bound: i32, positions: usize, forces: usize, charges: usize,
  starts: usize, neighbours: usize, weights: usize, pulls: usize, drift: usize,
  leverages: usize, halfStiffnesses: usize, stiffnesses: usize, sums: usize,
  springConstant: f32, hardening: f32, repulsion: f32,
): void {
  const push = vectorAt(drift, 0), spin = vectorAt(drift, 1);
  let squares: f32 = 0, fourths: f32 = 0;
  for (let i = task * CHUNK, end = min(bound, i + CHUNK); i < end; i++) {
    const position = vectorAt(positions, i);
    let tension = splat(0), stiffness: f32 = 0;
    for (let at = intAt(starts, i), last = intAt(starts, i + 1); at < last; at++) {
      const d = sub(vectorAt(positions, intAt(neighbours, at)), position);
      const squared = laneSum(mul(d, d));
      const soft = weights ? springConstant * floatAt(weights, at) : springConstant;
      const hard = soft * hardening * squared;
      tension = add(tension, scale(d, soft + hard));
      // The hard part is three times as stiff along the edge as across it: this is the mean.
      const own = (soft + hard + hard) * floatAt(leverages, at);
      setFloat(halfStiffnesses, at, own);
      stiffness += own;
      squares += soft * squared;
      fourths += hard * squared;
    }
    // A free index has no charge, and whatever was left in its force must go.
    const charge = floatAt(charges, i);
    const error = scale(add(push, cross(spin, position)), charge);
    const repelled = scale(sub(vectorAt(forces, i), error), charge > 0 ? repulsion : 0);
    const force = add(repelled, tension);
    setVector(forces, i, pulls ? add(force, vectorAt(pulls, i)) : force);
    setFloat(stiffnesses, i, stiffness);
  }
  setFloat(sums + task * SUMS_BYTES, 0, squares);
  setFloat(sums + task * SUMS_BYTES, 1, fourths);
}
