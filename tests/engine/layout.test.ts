import { readFileSync } from "node:fs";
import { Layout, STRIDE } from "../../engine/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertLessOrEqual,
  assertMatch,
  assertNotEquals,
  assertThrows,
} from "../assert.ts";
import { lattice, randomTree } from "../support/graphs.ts";
import { distance, layoutOf, pointsOf } from "../support/layouts.ts";

Deno.test("the manual's ten-line example runs", async () => {
  const manual = readFileSync(new URL("../../docs/layout.md", import.meta.url), "utf8");
  const example = manual.match(/```ts\n(.*?)\n```/s)![1];
  assertLessOrEqual(example.split("\n").length, 10);
  const program = example.replace(/from ".*"/, `from "${import.meta.resolve("../../mod.ts")}"`);
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", program],
    env: { NO_COLOR: "1" },
  }).output();
  const decoder = new TextDecoder();
  assertMatch(decoder.decode(stdout), /^(\w+ \[ -?\d[^\n]+ \]\n){4}$/, decoder.decode(stderr));
});

Deno.test("edges are directed, and repeats and unknown names are harmless", () => {
  const layout = new Layout();
  assertEquals([layout.resting, layout.step(), layout.levelSizes], [true, false, [0]]);
  for (const [a, b] of ["ab", "ab", "ba", "bc", "dd"]) layout.addEdge(a, b);
  assertEquals([layout.vertexCount, layout.edgeCount], [4, 3]);
  const { version } = layout;
  layout.addVertex("a", { position: [9, 9] });
  layout.removeEdge("c", "b");
  layout.removeEdge("x", "y");
  layout.removeVertex("x");
  layout.unpin("x");
  assertEquals(layout.version, version);

  layout.removeEdge("a", "b");
  assertEquals([layout.hasEdge("a", "b"), layout.hasEdge("b", "a")], [false, true]);
  assertEquals([...layout.edges()].map((i) => layout.idOf(i)).join(""), "babc");
  layout.removeVertex("b");
  assertEquals([[...layout.ids()], layout.edgeCount, layout.indexOf("b")], [
    ["a", "c", "d"],
    0,
    -1,
  ]);
});

Deno.test("a reused index inherits nothing", () => {
  const layout = layoutOf(lattice(4, 4));
  layout.pin("5", [50, 50]);
  layout.settle();
  layout.removeVertex("5");
  layout.addEdge("15", "new");
  assertEquals([layout.indexOf("new"), layout.isPinned(5), layout.isPlaced(5)], [5, false, false]);
  assertLess(distance(layout.position("new"), layout.position("15")), layout.meanEdgeLength);
});

Deno.test("the same seed and edits give the same layout, however often it is looked at", () => {
  const [first, watched, other] = [[7, false], [7, true], [8, false]].map(([seed, isWatched]) => {
    const layout = new Layout({ seed: seed as number });
    randomTree(60).edges.forEach(([a, b], i) => {
      layout.addEdge(`${a}`, `${b}`);
      if (i % 5 > 0) return;
      layout.step();
      if (isWatched) layout.levelSizes.forEach((_, k) => layout.level(k));
    });
    layout.settle();
    return pointsOf(layout);
  });
  assertEquals(watched, first);
  assertNotEquals(other, first);
});

for (const options of [{}, { coupling: "dilation" }, { integrator: "rk4" }] as const) {
  Deno.test(`pins stay put and the rest make way: ${JSON.stringify(options)}`, () => {
    const layout = layoutOf(lattice(10), options);
    layout.pin("0", [100, 0]);
    layout.pin("9", [100, 45]);
    layout.randomize();
    assert(layout.settle());
    assertEquals([layout.position("0"), layout.position("9")], [[100, 0], [100, 45]]);
    assertLess(distance(layout.position("4"), [100, 20]), 0.5);
    layout.unpin("9");
    layout.settle();
    assertLess(distance(layout.position("9"), [100, 0]), 15);
  });
}

Deno.test("a stiff extra force can replace the built-in ones", () => {
  const tether = {
    springScale: 0,
    repulsionScale: 0,
    apply({ capacity, positions, forces, stiffness }) {
      for (let i = 0; i < capacity; i++) {
        forces[i * STRIDE] += 500 * (i - positions[i * STRIDE]);
        forces[i * STRIDE + 1] += 500 * (40 - positions[i * STRIDE + 1]);
        stiffness[i] += 500;
      }
    },
  };
  const layout = layoutOf(lattice(15, 15), { forces: [tether], damping: 0.5 });
  assert(layout.settle({ maxSteps: 80 }));
  pointsOf(layout).forEach((point, i) => assertLess(distance(point, [i, 40]), 0.2));
});

Deno.test("an extra force that gives NaN is reported before it spoils any position", () => {
  const layout = layoutOf(lattice(3), {
    forces: [{ apply: ({ forces }) => forces[STRIDE] = NaN }],
  });
  assertThrows(() => layout.step(), RangeError, "An extra force gave vertex 1");
  assert(pointsOf(layout).flat().every(Number.isFinite));
});

Deno.test("a layout restored from positions and put to sleep does not move", () => {
  const graph = lattice(30, 30), original = layoutOf(graph), restored = layoutOf(graph);
  original.settle();
  for (const id of original.ids()) restored.moveTo(id, original.position(id));
  restored.sleep();
  assertEquals([restored.step(), pointsOf(restored)], [false, pointsOf(original)]);
});

Deno.test("a level's view shows its groups, matched edges and positions", () => {
  const layout = layoutOf(lattice(6, 6));
  layout.removeVertex("14");
  const fine = layout.level(0), coarse = layout.level(1);
  assertEquals([fine.size, fine.capacity, fine.edges.length, fine.parents[14]], [35, 36, 112, -1]);
  assert(Number.isNaN(fine.positions[14 * STRIDE]));
  assertEquals(fine.matched.length, 2 * coarse.size);
  const group = fine.parents[fine.matched[0]];
  const members = [...layout.ids()].filter((id) => fine.parents[layout.indexOf(id)] === group);
  assertGreater(members.length, 1);
  const mean = members.reduce((sum, id) => sum + layout.position(id)[0] / members.length, 0);
  assertAlmostEquals(coarse.positions[group * STRIDE], mean, 1e-4);
});

Deno.test("bad options and arguments get errors that name them, and change nothing", () => {
  const bad = {
    "dims must be 2 or 3, got 4": { dims: 4 },
    "levels must be a whole number, 1 or more, got 0": { levels: 0 },
    "coupling must be feedback or dilation, got tight": { coupling: "tight" },
    "timeStep must be a number above 0, at most 1, got NaN": { timeStep: NaN },
    "damping must be at most 1 / timeStep": { damping: 5 },
    "gravity must be two or three finite numbers": { gravity: [1] },
    "Gravity along z needs three dimensions": { gravity: [0, 0, 1] },
  };
  for (const [message, options] of Object.entries(bad)) {
    assertThrows(() => new Layout(options as object), RangeError, message);
  }
  const layout = new Layout();
  assertThrows(() => layout.addVertex("a", { position: [NaN, 0] }), RangeError, '"a" must be 2');
  assertThrows(() => layout.addVertex("a", { position: [1, 2, 3] }), RangeError, "got [1, 2, 3]");
  assertThrows(() => layout.addEdge("a", 7 as never), TypeError, "must be a string, got 7");
  assertThrows(() => layout.pin("a", [0, 0]), RangeError, 'no vertex "a"');
  assertThrows(() => layout.position("a"), RangeError, 'no vertex "a"');
  assertThrows(() => layout.level(3), RangeError, "no level 3");
  assertEquals(layout.vertexCount, 0);
});
