import { STRIDE } from "../../../engine/mod.ts";
import { assertEquals, assertGreater, assertLess } from "../../assert.ts";
import { churn } from "../../support/edge-churn.ts";
import { lattice } from "../../support/graphs.ts";
import { distance, layoutOf, pointsOf, stressMeter } from "../../support/layouts.ts";

function churnOf(layout, graph) {
  return churn(
    graph.edges,
    (a, b) => layout.removeEdge(`${a}`, `${b}`),
    (a, b) => layout.addEdge(`${a}`, `${b}`),
  );
}

for (const coupling of ["feedback", "dilation"] as const) {
  Deno.test(`a change of grouping keeps every position and velocity (${coupling})`, () => {
    const graph = lattice(12, 12), layout = layoutOf(graph, { coupling });
    const edit = churnOf(layout, graph);
    const state = () =>
      [layout.positions, layout.velocities].map((array) => [...array.subarray(0, 144 * STRIDE)]);
    layout.randomize();
    let regroupings = 0;
    for (let round = 0; round < 40; round++) {
      layout.step();
      const before = state(), grouping = `${layout.level(0).parents}`;
      edit();
      if (`${layout.level(0).parents}` !== grouping) regroupings++;
      assertEquals(state(), before);
    }
    assertGreater(regroupings, 5);
  });

  Deno.test(`a mesh keeps its shape at full depth while edges come and go (${coupling})`, () => {
    const graph = lattice(40, 40), layout = layoutOf(graph, { coupling, untwist: false });
    const edit = churnOf(layout, graph), stress = stressMeter(graph);
    layout.settle();
    for (let step = 1; step <= 400; step++) {
      edit();
      layout.step();
      if (step % 100 === 0) assertLess(stress(pointsOf(layout)), 0.08);
    }
    assertGreater(layout.levelSizes.length, 8);
  });
}

Deno.test("a new leaf barely moves the others", () => {
  const layout = layoutOf(lattice(10, 10));
  layout.settle();
  const before = pointsOf(layout);
  layout.addEdge("9", "leaf");
  layout.settle();
  const moves = before.map((point, i) => distance(point, layout.position(`${i}`)));
  assertLess(moves.sort((a, b) => a - b)[50], 0.1 * layout.meanEdgeLength);
});
