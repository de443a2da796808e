// On small graphs, so with exact forces, and with the paper's linear springs as well as ours.
import { STRIDE } from "../../../engine/mod.ts";
import { assert, assertAlmostEquals, assertGreater, assertLess } from "../../assert.ts";
import { exactForces } from "../../support/exact-forces.ts";
import { lattice, randomTree, scaleFree } from "../../support/graphs.ts";
import { distance, layoutOf, pointsOf } from "../../support/layouts.ts";

function pointsAfter(steps, graph, options) {
  const layout = layoutOf(graph, options);
  for (let i = 0; i < graph.size; i++) layout.moveTo(`${i}`, [i % 7 + Math.sin(i), i / 5]);
  for (let step = 0; step < steps; step++) {
    layout.wake();
    layout.step();
  }
  return pointsOf(layout);
}

const farthestApart = (these, those) =>
  Math.max(...these.map((point, i) => distance(point, those[i])));

for (const integrator of ["euler", "rk4"] as const) {
  Deno.test(`with φ = 1 and no damping, levels move independently (${integrator})`, () => {
    const graph = lattice(6, 6), options = { integrator, damping: 0, timeStep: 0.2, hardening: 0 };
    const alone = pointsAfter(60, graph, { ...options, levels: 1 });
    const dilated = (timeDilation) =>
      pointsAfter(60, graph, { ...options, coupling: "dilation", timeDilation });
    assertLess(farthestApart(dilated(1), alone), 1e-4);
    assertGreater(farthestApart(dilated(0.2), alone), 0.1);
  });
}

for (const coupling of ["feedback", "dilation"] as const) {
  Deno.test(`at a multilevel rest under ${coupling}, the single-level forces vanish`, () => {
    for (const graph of [lattice(7, 7), randomTree(40), scaleFree(40, 2)]) {
      for (const hardening of [0, 1]) {
        const options = { coupling, hardening, restTolerance: 1e-5, coolAfter: Infinity };
        const layout = layoutOf(graph, options);
        layout.randomize();
        assert(layout.settle({ maxSteps: 50_000 }));
        assertGreater(layout.levelSizes.length, 2);
        const { forces } = exactForces(graph, pointsOf(layout), options);
        // Each spring and each neighbour's repulsion is of the order of 1.
        assertLess(Math.max(...forces.flat().map(Math.abs)), 0.003);
      }
    }
  });
}

Deno.test("between two still layouts, the frame converges to the least-squares fit", () => {
  const stillness = { apply() {}, springScale: 1, repulsionScale: 1, busy: false };
  const graph = lattice(8, 8);
  const layout = layoutOf(graph, { coupling: "dilation", levels: 2, forces: [stillness] });
  layout.settle();
  Object.assign(stillness, { springScale: 0, repulsionScale: 0, busy: true });
  // A turn, a shear and a shift, with a ripple that no affine map can follow.
  pointsOf(layout).forEach(([x, y], i) =>
    layout.moveTo(`${i}`, [0.3 * x - 2 * y + 5 + Math.sin(i), 1.5 * x + 0.4 * y - 3])
  );
  const before = pointsOf(layout);
  layout.settle({ maxSteps: 600 });
  assertAlmostEquals(farthestApart(pointsOf(layout), before), 0);

  // The normal equations: the residuals are uncorrelated with 1 and with each coordinate of y.
  const { parents } = layout.level(0), { positions, frame } = layout.level(1);
  const moments = [[0, 0, 0], [0, 0, 0]];
  before.forEach((x, i) => {
    const y = [positions[parents[i] * STRIDE], positions[parents[i] * STRIDE + 1], 1];
    frame!.alpha.forEach((row, axis) => {
      const residual = x[axis] - row[0] * y[0] - row[1] * y[1] - frame!.beta[axis];
      y.forEach((value, k) => moments[axis][k] += residual * value / graph.size);
    });
  });
  for (const moment of moments.flat()) assertAlmostEquals(moment, 0, 1e-3);
  assertGreater(Math.abs(frame!.alpha[1][0] - frame!.alpha[0][1]), 1, "The frame has turned");
});

for (const levels of [1, Infinity]) {
  Deno.test(`with a small step, energy falls with ${levels === 1 ? "one level" : "feedback"}`, () => {
    const graph = lattice(6, 6);
    for (const hardening of [0, 1]) {
      const energies = (damping) => {
        const options = { levels, hardening, damping, timeStep: 0.1, untwist: false };
        const layout = layoutOf(graph, options);
        layout.randomize();
        return Array.from({ length: 600 }, () => {
          layout.step();
          return exactForces(graph, pointsOf(layout), options).energy;
        });
      };
      // Overdamped, nearly all the energy is potential, and that falls in every step.
      const overdamped = energies(3);
      overdamped.slice(1).forEach((energy, step) => assertLess(energy, overdamped[step] + 1e-4));
      assertLess(overdamped.at(-1), 0.7 * overdamped[0]);
      // Swinging, it is traded with kinetic energy, and its peaks fall.
      const swinging = energies(0.12);
      const peaks = [0, 200, 400].map((from) => Math.max(...swinging.slice(from, from + 200)));
      assert(peaks[0] > peaks[1] && peaks[1] > peaks[2], `${peaks}`);
    }
  });
}

Deno.test("halving the step halves Euler's error, and cuts Runge-Kutta's about 16 times", () => {
  const graph = lattice(3, 3);
  const at = (timeStep, integrator) => pointsAfter(4 / timeStep, graph, { timeStep, integrator });
  const truth = at(1 / 32, "rk4");
  const gain = (timeStep, integrator) =>
    farthestApart(at(timeStep, integrator), truth) /
    farthestApart(at(timeStep / 2, integrator), truth);
  assertAlmostEquals(gain(0.25, "euler"), 2, 0.3);
  assertGreater(gain(0.5, "rk4"), 10);
});
