import { Layout } from "../../../engine/mod.ts";
import { assert, assertEquals, assertGreater, assertLess } from "../../assert.ts";
import { lattice, randomTree, ring, sharedGraph, union } from "../../support/graphs.ts";
import { distance, layoutOf, pointsOf, stressMeter } from "../../support/layouts.ts";
import { testWithSharedData } from "../../support/shared-data.ts";

function stressAtRest(graph, options = {}) {
  const layout = layoutOf(graph, options);
  assert(layout.settle({ maxSteps: 2000 }));
  return stressMeter(graph)(pointsOf(layout));
}

for (const coupling of ["feedback", "dilation"] as const) {
  for (const integrator of ["euler", "rk4"] as const) {
    Deno.test(`a grid and a cube rest in good shape (${coupling}, ${integrator})`, () => {
      assertLess(stressAtRest(lattice(32, 32), { coupling, integrator }), 0.03);
      assertLess(stressAtRest(lattice(10, 10, 10), { coupling, integrator, dims: 3 }), 0.035);
    });
  }
}

Deno.test("a bulk load is in shape before its first step, and reports each level", () => {
  const graph = lattice(40, 40), layout = layoutOf(graph), levels: number[] = [];
  layout.settle({ maxSteps: 0, onProgress: ({ level }) => levels.push(level) });
  assertEquals([layout.steps, layout.resting], [0, false]);
  assertLess(stressMeter(graph)(pointsOf(layout)), 0.03);
  assertLess(distance(layout.position("820"), [0, 0]), 3 * layout.meanEdgeLength);
  assertEquals(levels, [4, 3, 2, 1, 0].slice(-levels.length));
  assertGreater(levels.length, 2);
});

testWithSharedData("a mesh that is prone to twist comes out flat from every seed", () => {
  const graph = sharedGraph("dwt_1005");
  for (let seed = 1; seed <= 6; seed++) assertLess(stressAtRest(graph, { seed }), 0.03);
});

Deno.test("hardening springs give a tree less stress than the paper's", () => {
  const graph = randomTree(1000);
  assertLess(stressAtRest(graph), 0.85 * stressAtRest(graph, { hardening: 0 }));
});

Deno.test("unlike components are drawn to one scale", () => {
  const graph = union(lattice(25, 25), randomTree(600));
  assertLess(stressAtRest(graph), 0.7 * stressAtRest(graph, { cohesion: 0 }));
});

Deno.test("many tiny components come out without knots", () => {
  const graph = union(...Array.from({ length: 200 }, (_, i) => i % 2 ? ring(3) : lattice(4)));
  for (const seed of [1, 2, 3, 4]) assertLess(stressAtRest(graph, { seed }), 0.002);
});

Deno.test("a grid twisted in the middle stays so, unless it may glide out", () => {
  const graph = lattice(40, 20), stress = stressMeter(graph);
  const [stuck, freed] = [false, true].map((untwist) => {
    const layout = layoutOf(graph, { untwist });
    for (let i = 0; i < graph.size; i++) {
      const x = i % 40 - 19.5, y = Math.floor(i / 40) - 9.5;
      layout.moveTo(`${i}`, [1.5 * x, 1.5 * y * Math.tanh(x / 3)]);
    }
    layout.settle();
    return stress(pointsOf(layout));
  });
  assertGreater(stuck, 0.03);
  assertLess(freed, 0.02);
});

Deno.test("new vertices start beside their neighbours, and move no one by arriving", () => {
  const layout = layoutOf(lattice(10, 10));
  layout.settle();
  const before = pointsOf(layout), unit = layout.meanEdgeLength;
  layout.addEdge("twig", "leaf");
  layout.addEdge("9", "twig");
  layout.addEdge("44", "between");
  layout.addEdge("between", "46");
  layout.addEdge("far", "away");
  const apart = (a, b) => distance(layout.position(a), layout.position(b)) / unit;
  assertLess(apart("9", "twig"), 1);
  assertLess(apart("twig", "leaf"), 1);
  assertLess(apart("between", "45"), 0.3);
  assertLess(apart("far", "away"), 1);
  assertGreater(apart("far", "55"), 5);
  assertEquals(pointsOf(layout).slice(0, 100), before);
});

Deno.test("a vertex given a position starts exactly there", () => {
  const layout = new Layout();
  layout.addVertex("a", { position: [100, -7.5] });
  layout.addEdge("a", "b");
  assertLess(distance(layout.position("b"), [100, -7.5]), 1);
  assertEquals(layout.position("a"), [100, -7.5]);
});
