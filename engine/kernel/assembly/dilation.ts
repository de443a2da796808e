// The paper's coupling, x = δ + αy + β. A frame is four vectors: the columns of α, then β. It has
// a position, a velocity and an acceleration, and is integrated like four more vertices.
import {
  add, allX, allY, allZ, CHUNK, intAt, laneSum, mul, scale, setVector, splat, sub, transform,
  vectorAt,
} from "./vectors";

@inline function project(frame: usize, y: v128): v128 {
  return transform(vectorAt(frame, 0), vectorAt(frame, 1), vectorAt(frame, 2), y);
}

/**
 * Sets the frame's acceleration. The displacements pull α by Σ δ·yᵀ / Σ |y|², with y taken from its
 * mean, and pull the image of that mean by their own mean.
 */
export function pullFrame(
  bound: i32, positions: usize, parents: usize, groupPositions: usize,
  frame: usize, frameVelocity: usize, frameAcceleration: usize, gain: f32, damping: f32,
): void {
  const zero = splat(0);
  let count: f32 = 0, mean = zero;
  for (let i = 0; i < bound; i++) {
    if (intAt(parents, i) < 0) continue;
    mean = add(mean, vectorAt(groupPositions, intAt(parents, i)));
    count++;
  }
  mean = scale(mean, <f32>1 / max<f32>(count, 1));
  let byX = zero, byY = zero, byZ = zero, shift = zero, squares = zero;
  for (let i = 0; i < bound; i++) {
    if (intAt(parents, i) < 0) continue;
    const y = vectorAt(groupPositions, intAt(parents, i)), centred = sub(y, mean);
    const delta = sub(vectorAt(positions, i), add(project(frame, y), vectorAt(frame, 3)));
    byX = add(byX, mul(delta, allX(centred)));
    byY = add(byY, mul(delta, allY(centred)));
    byZ = add(byZ, mul(delta, allZ(centred)));
    shift = add(shift, delta);
    squares = add(squares, mul(centred, centred));
  }
  // The 1 keeps α still over a coarse level that is a single point.
  const weight = gain / (laneSum(squares) + 1);
  setVector(frameAcceleration, 0, scale(byX, weight));
  setVector(frameAcceleration, 1, scale(byY, weight));
  setVector(frameAcceleration, 2, scale(byZ, weight));
  const pull = scale(shift, gain / max<f32>(count, 1));
  setVector(frameAcceleration, 3, sub(pull, project(frameAcceleration, mean)));
  for (let i = 0; i < 4; i++) {
    const drag = scale(vectorAt(frameVelocity, i), damping);
    setVector(frameAcceleration, i, sub(vectorAt(frameAcceleration, i), drag));
  }
}

/**
 * Adds what the coarse level contributes to each acceleration: the part of the projected
 * acceleration that time dilation leaves uncancelled, and the drag's share of the projected
 * velocity, since drag acts only on motion relative to the parent. All is scaled by `trust`.
 */
export function followFrame(
  task: i32, thread: i32, bound: i32, accelerations: usize, parents: usize,
  groupVelocities: usize, groupAccelerations: usize, frame: usize, frameVelocity: usize,
  phi: f32, damping: f32, trust: f32,
): void {
  for (let i = task * CHUNK, end = min(bound, i + CHUNK); i < end; i++) {
    const parent = intAt(parents, i);
    if (parent < 0) continue;
    const velocity = vectorAt(groupVelocities, parent);
    const lead = add(
      scale(vectorAt(groupAccelerations, parent), <f32>1 - phi * phi),
      scale(velocity, damping),
    );
    const turn = scale(project(frameVelocity, velocity), (<f32>1 - phi) * 2);
    const advice = scale(add(project(frame, lead), turn), trust);
    setVector(accelerations, i, add(vectorAt(accelerations, i), advice));
  }
}
