// The two sweeps of `feedback`: forces are summed up the levels, accelerations down.
import {
  add, CHUNK, floatAt, fourth, intAt, scale, setFloat, setVector, spatial, sub, vectorAt,
} from "./vectors";

/** A row of the table that `sumLevels` is given. */
@unmanaged class Level {
  bound: i32;
  parents: usize;
  forces: usize;
  stiffnesses: usize;
}

@inline function levelAt(table: usize, k: i32): Level {
  return changetype<Level>(table + k * offsetof<Level>());
}

function sumGroupForces(table: usize, depth: i32): void {
  for (let k = 1; k < depth; k++) {
    const members = levelAt(table, k - 1), groups = levelAt(table, k);
    const parents = members.parents, forces = members.forces, sums = groups.forces;
    memory.fill(sums, 0, <usize>groups.bound << 4);
    for (let i = 0, bound = members.bound; i < bound; i++) {
      const parent = intAt(parents, i);
      if (parent >= 0) setVector(sums, parent, add(vectorAt(sums, parent), vectorAt(forces, i)));
    }
  }
}

/**
 * A group is held only by the springs that leave it. So before its members' stiffnesses are added
 * up, each half edge is taken off the lowest group that contains it, at the address in `homes`.
 */
function sumGroupStiffnesses(
  table: usize, depth: i32, halfEdges: i32, halfStiffnesses: usize, homes: usize,
): void {
  for (let k = 1; k < depth; k++) {
    const groups = levelAt(table, k);
    memory.fill(groups.stiffnesses, 0, <usize>groups.bound << 2);
  }
  for (let at = 0; at < halfEdges; at++) {
    const home = <usize>intAt(homes, at);
    store<f32>(home, load<f32>(home) - floatAt(halfStiffnesses, at));
  }
  for (let k = 1; k < depth; k++) {
    const members = levelAt(table, k - 1), sums = levelAt(table, k).stiffnesses;
    const parents = members.parents, stiffnesses = members.stiffnesses;
    for (let i = 0, bound = members.bound; i < bound; i++) {
      const parent = intAt(parents, i);
      if (parent >= 0) setFloat(sums, parent, floatAt(sums, parent) + floatAt(stiffnesses, i));
    }
  }
}

/** Sums the first of `depth` levels up into the others: stiffnesses in task 0, forces in task 1. */
export function sumLevels(
  task: i32, thread: i32, table: usize, depth: i32,
  halfEdges: i32, halfStiffnesses: usize, homes: usize,
): void {
  if (task == 0) sumGroupStiffnesses(table, depth, halfEdges, halfStiffnesses, homes);
  else sumGroupForces(table, depth);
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
