import { chunksOf, type Job, SUMS_FLOATS, VECTOR_BYTES } from "../kernel/kernel.ts";
import type { Climate, Dynamics } from "./dynamics.ts";
import type { Particles } from "./particles.ts";

/** Advances by `dt`, and returns the longest move on the finest level, at most `maxMove`. */
export type Integrator = (
  dynamics: Dynamics,
  climate: Climate,
  dt: number,
  maxMove: number,
) => number;

function advance(job: Job, particles: Particles, ...args: number[]): number {
  const { kernel, bound, positions, velocities, accelerations } = particles;
  const tasks = chunksOf(bound), sums = kernel.sumsFor(tasks);
  kernel.sweep(
    job,
    bound,
    positions.address,
    velocities.address,
    accelerations.address,
    sums,
    ...args,
  );
  let longest = 0;
  for (let task = 0; task < tasks; task++) {
    longest = Math.max(longest, kernel.sums.floats[task * SUMS_FLOATS]);
  }
  return Math.sqrt(longest);
}

export const euler: Integrator = (dynamics, climate, dt, maxMove) => {
  dynamics.accelerate(climate);
  const moves = dynamics.moving.map((particles) => advance("eulerStep", particles, dt, maxMove));
  return Math.min(moves[0], maxMove);
};

export const rk4: Integrator = (dynamics, climate, dt, maxMove) => {
  let moves: number[] = [];
  for (let stage = 0; stage < 4; stage++) {
    dynamics.accelerate(climate);
    moves = dynamics.moving.map((particles) => {
      const saved = particles.saved.reserve(4 * particles.bound * VECTOR_BYTES).address;
      return advance("rungeKuttaStage", particles, dt, maxMove, saved, stage);
    });
  }
  return Math.min(moves[0], maxMove);
};
