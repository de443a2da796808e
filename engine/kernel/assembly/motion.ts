import { add, CHUNK, laneSum, mul, scale, setVector, SUMS_BYTES, vectorAt } from "./vectors";

/** The factor that shortens `move` to at most `limit`. */
@inline function shortening(squared: f32, limit: f32): f32 {
  return squared > limit * limit ? limit / sqrt(squared) : 1;
}

/**
 * Semi-implicit Euler: velocity first, then position by the new velocity. Each task writes the
 * square of its longest move.
 */
export function eulerStep(
  task: i32, thread: i32, bound: i32, positions: usize, velocities: usize, accelerations: usize,
  sums: usize, dt: f32, maxMove: f32,
): void {
  let longest: f32 = 0;
  for (let i = task * CHUNK, end = min(bound, i + CHUNK); i < end; i++) {
    let velocity = add(vectorAt(velocities, i), scale(vectorAt(accelerations, i), dt));
    const squared = laneSum(mul(velocity, velocity)) * dt * dt;
    velocity = scale(velocity, shortening(squared, maxMove));
    setVector(velocities, i, velocity);
    setVector(positions, i, add(vectorAt(positions, i), scale(velocity, dt)));
    if (squared > longest) longest = squared;
  }
  store<f32>(sums + task * SUMS_BYTES, longest);
}

/**
 * Stage 0 to 3 of classical Runge-Kutta, after a force evaluation. `saved` has four vectors for
 * each vertex: the position and velocity at the start, and the weighted sums of their slopes.
 * Each task writes the square of its longest move.
 */
export function rungeKuttaStage(
  task: i32, thread: i32, bound: i32, positions: usize, velocities: usize, accelerations: usize,
  sums: usize, dt: f32, maxMove: f32, saved: usize, stage: i32,
): void {
  const weight: f32 = stage == 0 || stage == 3 ? <f32>1 / 6 : <f32>1 / 3;
  const reach = stage < 2 ? dt / 2 : dt;
  let longest: f32 = 0;
  for (let i = task * CHUNK, end = min(bound, i + CHUNK); i < end; i++) {
    const own = saved + (<usize>i << 6);
    let velocity = vectorAt(velocities, i), acceleration = vectorAt(accelerations, i);
    let meanVelocity = scale(velocity, weight), meanAcceleration = scale(acceleration, weight);
    if (stage == 0) {
      setVector(own, 0, vectorAt(positions, i));
      setVector(own, 1, velocity);
    } else {
      meanVelocity = add(meanVelocity, vectorAt(own, 2));
      meanAcceleration = add(meanAcceleration, vectorAt(own, 3));
    }
    setVector(own, 2, meanVelocity);
    setVector(own, 3, meanAcceleration);
    if (stage == 3) {
      velocity = meanVelocity;
      acceleration = meanAcceleration;
    }
    const move = scale(velocity, reach), squared = laneSum(mul(move, move));
    const factor = shortening(squared, maxMove);
    setVector(positions, i, add(vectorAt(own, 0), scale(move, factor)));
    setVector(velocities, i, scale(add(vectorAt(own, 1), scale(acceleration, reach)), factor));
    if (squared > longest) longest = squared;
  }
  store<f32>(sums + task * SUMS_BYTES, longest);
}
