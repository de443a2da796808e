// The two sweeps of `feedback`: forces are summed up the levels, accelerations down.
import {
  add, CHUNK, floatAt, fourth, intAt, scale, setFloat, setVector, spatial, sub, vectorAt,
} from "./vectors";

/**
 * A group is held only by the springs that leave it. Its members' stiffnesses will be added up,
 * so each half edge is first taken off the lowest group that contains it, at the address in `homes`.
 */
export function discountInnerSprings(count: i32, halfStiffnesses: usize, homes: usize): void {
  for (let at = 0; at < count; at++) {
    const home = <usize>intAt(homes, at);
    store<f32>(home, load<f32>(home) - floatAt(halfStiffnesses, at));
  }
}

/** Adds each member's vector and number to those of its group. */
export function restrict(
  bound: i32, parents: usize, vectors: usize, groupVectors: usize,
  numbers: usize, groupNumbers: usize,
): void {
  for (let i = 0; i < bound; i++) {
    const parent = intAt(parents, i);
    if (parent < 0) continue;
    setVector(groupVectors, parent, add(vectorAt(groupVectors, parent), vectorAt(vectors, i)));
    setFloat(groupNumbers, parent, floatAt(groupNumbers, parent) + floatAt(numbers, i));
  }
}

/**
 * Sets each acceleration to `gain` times force over stiffness, plus the parent's acceleration, less
 * drag. `parents` and `velocities` may be 0, for none. The stiffness is that of the springs, plus
 * `ballasts`, plus `exposures` times that of repulsion, which is in the force's fourth lane.
 */
export function accelerate(
  task: i32, thread: i32, bound: i32, forces: usize, stiffnesses: usize, ballasts: usize,
  exposures: usize, accelerations: usize, parents: usize, groupAccelerations: usize,
  velocities: usize, gain: f32, damping: f32,
): void {
  for (let i = task * CHUNK, end = min(bound, i + CHUNK); i < end; i++) {
    const force = vectorAt(forces, i);
    // Rounding can leave the springs' share of a group that none leaves just below zero.
    const stiffness = abs(floatAt(stiffnesses, i)) + floatAt(ballasts, i) +
      floatAt(exposures, i) * fourth(force);
    let acceleration = scale(spatial(force), gain / stiffness);
    const parent = parents ? intAt(parents, i) : -1;
    if (parent >= 0) acceleration = add(acceleration, vectorAt(groupAccelerations, parent));
    if (velocities) acceleration = sub(acceleration, scale(vectorAt(velocities, i), damping));
    setVector(accelerations, i, acceleration);
  }
}
