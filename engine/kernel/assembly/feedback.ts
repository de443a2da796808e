// The two sweeps of `feedback`: forces are summed up the levels, accelerations down.
import {
  add, CHUNK, floatAt, fourth, intAt, scale, setVector, spatial, sub, vectorAt,
} from "./vectors";

/** Sets each group's force, and the stiffness in its fourth lane, to the sum over its members. */
export function restrict(
  bound: i32, forces: usize, parents: usize, groupBound: i32, groupForces: usize,
): void {
  memory.fill(groupForces, 0, <usize>groupBound << 4);
  for (let i = 0; i < bound; i++) {
    const parent = intAt(parents, i);
    if (parent < 0) continue;
    setVector(groupForces, parent, add(vectorAt(groupForces, parent), vectorAt(forces, i)));
  }
}

/**
 * Sets each acceleration to force over mass, plus the parent's acceleration, less drag. `parents`
 * and `velocities` may be 0, for none. The mass is `masses` plus `exposures` times the stiffness
 * of repulsion.
 */
export function accelerate(
  task: i32, thread: i32, bound: i32, forces: usize, masses: usize, exposures: usize,
  accelerations: usize, parents: usize, groupAccelerations: usize, velocities: usize,
  heat: f32, damping: f32,
): void {
  for (let i = task * CHUNK, end = min(bound, i + CHUNK); i < end; i++) {
    const force = vectorAt(forces, i);
    const mass = floatAt(masses, i) + floatAt(exposures, i) * fourth(force);
    let acceleration = scale(spatial(force), heat / mass);
    const parent = parents ? intAt(parents, i) : -1;
    if (parent >= 0) acceleration = add(acceleration, vectorAt(groupAccelerations, parent));
    if (velocities) acceleration = sub(acceleration, scale(vectorAt(velocities, i), damping));
    setVector(accelerations, i, acceleration);
  }
}
