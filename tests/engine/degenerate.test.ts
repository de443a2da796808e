import { Layout } from "../../engine/mod.ts";
import { seededRandom } from "../../engine/random.ts";
import { assert, assertEquals, assertGreater, assertLess } from "../assert.ts";
import { complete, fullTree, lattice, ring, star, union } from "../support/graphs.ts";
import { distance, layoutOf, pointsOf, stressMeter } from "../support/layouts.ts";

/** Settles, and checks that all vertices are apart and none is far out. */
function assertRestsSoundly(layout) {
  assert(layout.settle({ maxSteps: 1200 }), "The layout rests");
  const points = pointsOf(layout), reach = 20 * Math.max(10, points.length);
  assert(points.every((point) => distance(point, points[0]) < reach), "Finite and together");
  assertEquals(new Set(points.map(String)).size, points.length);
}

const GRAPHS = {
  "one vertex": { size: 1, edges: [] },
  "isolated vertices": { size: 500, edges: [] },
  "one edge": lattice(2),
  "a cycle": ring(50),
  "a long path": lattice(600),
  "a complete graph": complete(60),
  "a deep tree": fullTree(511, 2),
  "many pairs": union(...Array.from({ length: 250 }, () => lattice(2))),
  "parallel edges and self loops": { size: 3, edges: [[0, 1], [0, 1], [1, 0], [1, 1], [2, 2]] },
};

const MODES = [{}, { coupling: "dilation" }, { levels: 1 }, {
  levels: 2,
  dims: 3,
  gravity: [0, 2],
}];

for (const [name, graph] of Object.entries(GRAPHS)) {
  Deno.test(`${name} comes to rest in every mode, from a bulk load and from random places`, () => {
    for (const options of MODES) {
      const layout = layoutOf(graph, options);
      assertRestsSoundly(layout);
      layout.randomize();
      assertRestsSoundly(layout);
    }
  });
}

Deno.test("a star with 10,000 leaves rests, and so do its leaves once the hub is gone", () => {
  const layout = layoutOf(star(10_000), { threads: 1 });
  assertRestsSoundly(layout);
  layout.removeVertex("0");
  assertRestsSoundly(layout);
  assertEquals(layout.levelSizes, [10_000]);
});

Deno.test("coincident points come apart, with edges or without", () => {
  for (const graph of [star(30), lattice(30, 30), { size: 600, edges: [] }]) {
    for (const place of [0, 5000]) {
      const layout = layoutOf(graph);
      for (const id of layout.ids()) layout.moveTo(id, [place, place]);
      assertRestsSoundly(layout);
      assertGreater(distance(layout.position("1"), layout.position("2")), 0.2);
    }
  }
});

Deno.test("points that start on a line, or on a plane in 3D, leave it", () => {
  for (const [graph, dims] of [[lattice(8, 8), 2], [lattice(4, 4, 4), 3]] as const) {
    const layout = layoutOf(graph, { dims, untwist: false });
    for (let i = 0; i < 64; i++) layout.moveTo(`${i}`, dims === 2 ? [i, 0] : [i % 8, i >> 3, 0]);
    layout.settle();
    assertLess(stressMeter(graph)(pointsOf(layout)), 0.05);
  }
});

Deno.test("an emptied layout rests, and can be filled again", () => {
  for (const coupling of ["feedback", "dilation"] as const) {
    const layout = layoutOf(lattice(6, 6), { coupling });
    layout.step();
    for (const id of [...layout.ids()]) layout.removeVertex(id);
    assertEquals([layout.step(), layout.levelSizes, layout.edgeCount], [false, [0], 0]);
    layout.randomize();
    for (const [a, b] of ring(9).edges) layout.addEdge(`${a}`, `${b}`);
    assertRestsSoundly(layout);
  }
});

Deno.test("constants far from the defaults still give a sound layout", () => {
  const extremes = [
    { springConstant: 1000 },
    { repulsion: 1e-4 },
    { springConstant: 0.01, repulsion: 100 },
    { softening: 0 },
    { damping: 1 },
    { damping: 1, integrator: "rk4" },
    { coupling: "dilation", damping: 0.1, timeDilation: 0 },
    { coupling: "dilation", frameDamping: 1, frameGain: 1 },
  ];
  for (const options of extremes) {
    const layout = layoutOf(lattice(10, 10), { ...options, coolAfter: 300 });
    layout.randomize();
    assertRestsSoundly(layout);
  }
});

Deno.test("even dilation without damping, which resonates, stays finite and rests", () => {
  const layout = layoutOf(lattice(12, 12), { coupling: "dilation", damping: 0, frameDamping: 0 });
  layout.randomize();
  assert(layout.settle({ maxSteps: 3000 }));
  assert(pointsOf(layout).flat().every(Number.isFinite));
});

for (const [coupling, edits] of [["feedback", 1_000_000], ["dilation", 100_000]] as const) {
  Deno.test(`${edits} edits of churn take no more memory and leave no NaN (${coupling})`, () => {
    const layout = new Layout({ coupling }), random = seededRandom(1), size = 300;
    const recent = (newest) => `${newest - 1 - Math.floor(random() ** 2 * size)}`;
    const memory = () => layout.positions.buffer.byteLength;
    let memoryWhenWarm = 0;
    // Four edits a round, on ids that never repeat.
    for (let round = size; round < size + edits / 4; round++) {
      layout.removeVertex(`${round - size - 1}`);
      layout.addEdge(`${round}`, recent(round));
      layout.addEdge(recent(round), recent(round));
      const [a, b] = [recent(round), recent(round)];
      if (layout.hasEdge(a, b)) layout.removeEdge(a, b);
      else layout.addEdge(a, b);
      if (round % 1000 === 0) layout.step();
      if (round === 10_000) memoryWhenWarm = memory();
    }
    assertLess(layout.capacity, size + 5);
    assertEquals(memory(), memoryWhenWarm);
    assertRestsSoundly(layout);
  });
}
