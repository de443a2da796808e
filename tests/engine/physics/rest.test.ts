import { assert, assertEquals, assertGreater, assertLess } from "../../assert.ts";
import { lattice, scaleFree } from "../../support/graphs.ts";
import { distance, layoutOf, pointsOf } from "../../support/layouts.ts";

/** Each step's longest move until rest, in mean edge lengths. */
function movesUntilRest(layout) {
  const moves: number[] = [];
  while (!layout.resting && moves.length < 3000) {
    const before = pointsOf(layout), unit = layout.meanEdgeLength;
    layout.step();
    moves.push(Math.max(...pointsOf(layout).map((point, i) => distance(point, before[i]))) / unit);
  }
  assert(layout.resting, "The layout rests");
  return moves;
}

Deno.test("a large graph with hubs trembles while kept awake, and fades to rest when let be", () => {
  const layout = layoutOf(scaleFree(1000, 2));
  layout.settle();
  for (let step = 0; step < 200; step++) {
    layout.wake();
    layout.step();
  }
  const moves = movesUntilRest(layout);
  assertGreater(moves[0], layout.settings.restTolerance);
  assertLess(moves.length, 150);
  assertLess(moves.at(-1), 1.01 * layout.settings.restTolerance);
});

Deno.test("at rest a step does nothing, and an edit wakes the layout", () => {
  const layout = layoutOf(lattice(5, 5));
  layout.settle();
  const points = pointsOf(layout), { steps } = layout;
  layout.addEdge("0", "1");
  layout.removeEdge("0", "24");
  assertEquals([layout.step(), layout.steps, pointsOf(layout)], [false, steps, points]);
  layout.addEdge("0", "24");
  assertEquals([layout.resting, layout.step()], [false, true]);
});

Deno.test("a layout without damping, or under a force that never ends, is cooled to rest", () => {
  const whirl = {
    apply({ positions, forces }) {
      forces[0] -= positions[1];
      forces[1] += positions[0];
    },
  };
  for (const options of [{ damping: 0 }, { forces: [whirl] }]) {
    const layout = layoutOf(lattice(4, 4), { ...options, coolAfter: 100, untwist: false });
    layout.randomize();
    const { length } = movesUntilRest(layout);
    assert(length > 100 && length < 200, `${length} steps`);
  }
});

Deno.test("a busy force keeps the layout awake", () => {
  const force = { apply() {}, busy: true }, layout = layoutOf(lattice(3, 3), { forces: [force] });
  assertEquals(layout.settle({ maxSteps: 1500 }), false);
  force.busy = false;
  assertEquals(layout.settle({ maxSteps: 20 }), true);
});

for (const integrator of ["euler", "rk4"] as const) {
  Deno.test(`no vertex moves farther in a step than maxMove (${integrator})`, () => {
    const layout = layoutOf(lattice(8, 8), { maxMove: 0.1, integrator });
    layout.randomize();
    const longest = Math.max(...movesUntilRest(layout));
    assert(longest > 0.09 && longest < 0.1001, `${longest}`);
  });
}
