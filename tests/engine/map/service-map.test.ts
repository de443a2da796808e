import * as fc from "fast-check";
import { company, shuffled, treeLike } from "../../../bench/live/call-graphs.ts";
import {
  countCrossings,
  countOverlaps,
  distanceBetween,
  dotPicture,
  forwardShare,
  meanEdge,
  movesBetween,
  namesIn,
} from "../../../bench/live/measures.ts";
import { median } from "../../../bench/suite.ts";
import { lattice } from "../../../demo/engine/shapes.ts";
import { ServiceMapLayout } from "../../../engine/map/service-map.ts";
import {
  assert,
  assertEquals,
  assertGreater,
  assertGreaterOrEqual,
  assertLess,
  assertLessOrEqual,
  assertThrows,
} from "../../assert.ts";
import { areApart, boxOf, mapOf, rest } from "./maps.ts";

const hasDot = await dotPicture([["a", "b"]]).then(() => true, () => false);

Deno.test("a tree has no crossing, at once or grown in any order at any pace", () => {
  for (const [seed, stepsBetween] of [0, 1, 20].entries()) {
    const calls = shuffled(treeLike(70, 0, seed).calls, seed);
    const picture = rest(mapOf({ calls }, {}, stepsBetween));
    assertEquals(countCrossings(picture, calls), 0);
    assertEquals(countOverlaps(picture), 0);
    assertGreaterOrEqual(forwardShare(picture, calls), 0.95);
  }
});

Deno.test("neither has a tree of callers that converge", () => {
  const calls = treeLike(150, 0, 1).calls.map((call) => call.toReversed());
  assertEquals(countCrossings(rest(mapOf({ calls })), calls), 0);
});

Deno.test("no edge hides behind a node where every node calls all later ones", () => {
  const calls = ["a b", "a c", "a d", "b c", "b d", "c d"].map((call) => call.split(" "));
  const picture = rest(mapOf({ calls }));
  for (const call of calls) {
    const [[ax, ay], [bx, by]] = call.map((name) => picture.get(name));
    for (const [name, [x, y]] of picture) {
      if (call.includes(name) || x < ax || x > bx) continue;
      assertGreater(Math.abs(ay + (by - ay) * (x - ax) / (bx - ax) - y), 0.18);
    }
  }
});

Deno.test({
  name: `a tree-like graph has no more crossings than dot's${hasDot ? "" : " (skipped: no dot)"}`,
  ignore: !hasDot,
  async fn() {
    for (const stepsBetween of [0, 2]) {
      const calls = shuffled(treeLike(60, 0.15, stepsBetween).calls, 1);
      assertLessOrEqual(
        countCrossings(rest(mapOf({ calls }, {}, stepsBetween)), calls),
        countCrossings(await dotPicture(calls), calls),
      );
    }
  },
});

Deno.test("calls follow gravity in any direction, in two dimensions and three", () => {
  const graph = treeLike(30, 0.1, 1);
  for (const gravity of [[0, 1], [-2, 0], [1, 1], [0, 0, 1]]) {
    const picture = rest(mapOf(graph, { gravity, dims: gravity.length }));
    assertGreaterOrEqual(forwardShare(picture, graph.calls, gravity), 0.9, `${gravity}`);
    if (gravity.length === 2) assertEquals(countOverlaps(picture), 0);
  }
});

Deno.test("without gravity, labels still have room", () => {
  const graph = treeLike(50, 0.1, 1);
  const picture = rest(mapOf(graph, { gravity: "off" }));
  assertEquals(countOverlaps(picture), 0);
  assertLess(forwardShare(picture, graph.calls), 0.8);
});

Deno.test("a map rests under every coupling, integrator and depth", () => {
  const { calls } = treeLike(20, 0.1, 1);
  for (const options of [{ coupling: "dilation" }, { integrator: "rk4" }, { levels: 1 }]) {
    assertEquals(countOverlaps(rest(mapOf({ calls }, { placement: "planned", ...options }, 2))), 0);
  }
});

Deno.test("only one call of a cycle runs backwards", () => {
  const calls = ["in a", "a b", "b c", "c d", "d a"].map((call) => call.split(" "));
  assertEquals(forwardShare(rest(mapOf({ calls })), calls), 0.8);
});

Deno.test("a new leaf leaves the median node still, and overlaps nothing", () => {
  const graph = treeLike(60, 0.1, 3);
  const map = mapOf(graph);
  for (const parent of shuffled(namesIn(graph.calls), 1).slice(0, 8)) {
    const before = rest(map);
    map.addEdge(parent, `${parent}-leaf`);
    const after = rest(map);
    assertLess(median(movesBetween(before, after)) / meanEdge(before, graph.calls), 0.05);
    assertGreater(after.get(`${parent}-leaf`)[0], after.get(parent)[0]);
    assertEquals(countOverlaps(after), 0);
  }
});

Deno.test("a tree that grows leaf by leaf is never redrawn past 40 nodes, nor crosses", () => {
  const { calls } = treeLike(130, 0, 7);
  const map = mapOf({ calls: calls.slice(0, 39) });
  for (const call of calls.slice(39)) {
    const before = rest(map);
    map.addEdge(...call);
    map.settle();
    assertLess(median(movesBetween(before, rest(map))), 0.05);
  }
  assertEquals(countCrossings(rest(map), calls), 0);
});

Deno.test("a bulk load has a place for every node at its first step, and a draft later", () => {
  const { calls, groups } = company(40, 18, 1);
  const map = mapOf({ calls, groups });
  map.step();
  const sketch = new Map(namesIn(calls).map((name) => [name, map.position(name)]));
  assert(!map.resting);
  assertGreater(boxOf(sketch).screenHeight, 20);
  map.settle();
  assertGreater(median(movesBetween(sketch, rest(map))), 1);
  assertEquals(countOverlaps(rest(map)), 0);
});

Deno.test("a hub's many callees are packed closely enough to read", () => {
  const calls = Array.from({ length: 100 }, (_, index) => ["hub", `service-${index}`]);
  const picture = rest(mapOf({ calls }));
  assertLess(boxOf(picture).screenHeight, 28);
  assertEquals([countOverlaps(picture), forwardShare(picture, calls)], [0, 1]);
});

Deno.test("a rare call that comes and goes leaves the map as it is", () => {
  const graph = treeLike(50, 0.1, 6);
  const map = mapOf(graph);
  const before = rest(map);
  for (let turn = 0; turn < 10; turn++) {
    map[turn % 2 ? "addEdge" : "removeEdge"](...graph.calls.at(-1));
    assertEquals(median(movesBetween(before, rest(map))), 0);
  }
});

Deno.test("components and lone nodes sit side by side, and close up when some leave", () => {
  const parts = [1, 2, 3, 4].map((part) =>
    treeLike(6 * part, 0, part).calls.map((call) => call.map((name) => `${part}${name}`))
  );
  const map = mapOf({ calls: shuffled(parts.flat(), 1) }, {}, 1);
  for (let lone = 0; lone < 10; lone++) map.addVertex(`lone-${lone}`);
  const picture = rest(map);
  const boxes = parts.map((calls) => boxOf(picture, namesIn(calls)));
  boxes.forEach((box, index) => assert(boxes.slice(0, index).every((b) => areApart(box, b))));
  assertEquals(countOverlaps(picture), 0);
  assertLess(boxOf(picture).screenHeight, 25);
  for (const name of namesIn(parts.slice(1).flat())) map.removeVertex(name);
  assertLess(boxOf(rest(map)).screenHeight, 8);
});

Deno.test("a namespace keeps together even where the calls do not ask for it", () => {
  const calls = Array.from({ length: 18 }, (_, index) => ["gateway", `service-${index}`]);
  const groups = new Map(calls.map(([, name], index) => [name, `team-${index % 3}`]));
  const picture = rest(mapOf({ calls, groups }));
  const [a, b, c] = [...Map.groupBy(groups.keys(), (name) => groups.get(name)).values()]
    .map((names) => boxOf(picture, names));
  assert(areApart(a, b) && areApart(b, c) && areApart(a, c));
});

Deno.test("a large map fills a landscape screen, with each namespace on its own ground", () => {
  const { calls, groups } = company(30, 18, 1);
  for (const known of [groups, new Map()]) {
    const picture = rest(mapOf({ calls, groups: known }));
    const { width, height } = boxOf(picture);
    assert(width > 1.2 * height && width < 2.4 * height, `${width} by ${height}`);
    assertEquals(countOverlaps(picture), 0);
    assertGreater(forwardShare(picture, calls), 0.75);
    const boxes = [...Map.groupBy(known.keys(), (name) => known.get(name)).values()]
      .map((names) => boxOf(picture, names));
    boxes.forEach((box, index) => assert(boxes.slice(0, index).every((b) => areApart(box, b))));
  }
});

Deno.test("a mesh gets the engine's own picture, even when it comes in random batches", () => {
  const calls = shuffled(lattice([24, 24]), 1);
  for (const gravity of [[1, 0], "off"]) {
    const map = new ServiceMapLayout({ gravity });
    for (const [index, call] of calls.entries()) {
      map.addEdge(...call);
      if (index % 50 === 0) map.step();
    }
    const picture = rest(map);
    assertEquals([countCrossings(picture, calls), countOverlaps(picture)], [0, 0]);
    if (gravity !== "off") assertEquals(forwardShare(picture, calls), 1);
  }
});

Deno.test("a map that loses most of its nodes one by one closes up", () => {
  const { calls } = treeLike(120, 0, 1);
  const map = mapOf({ calls });
  const before = boxOf(rest(map)).screenHeight;
  for (const [, name] of calls.slice(35).reverse()) {
    map.removeVertex(name);
    map.settle();
  }
  assertLess(boxOf(rest(map)).screenHeight, 0.75 * before);
});

Deno.test("a pinned node stays put through any growth, and the rest make way", () => {
  const { calls } = treeLike(50, 0, 2);
  const map = mapOf({ calls: calls.slice(0, 25) });
  const [pinned, other] = [calls[10][1], calls[20][1]];
  const place = rest(map).get(other);
  map.pin(pinned, place);
  assertEquals(countOverlaps(rest(map)), 0);
  for (const call of calls) map.addEdge(...call);
  const picture = rest(map);
  assertEquals(picture.get(pinned), place);
  assertEquals(countOverlaps(picture), 0);
  map.pin(pinned, [-300, 200]);
  rest(map);
  map.unpin(pinned);
  assertLess(boxOf(rest(map)).screenHeight, 25);
});

Deno.test("a pin does not spoil the tiles of a map that grows large around it", () => {
  const { calls, groups } = company(24, 14, 2);
  const map = mapOf({ calls: calls.slice(0, 10), groups });
  const place = rest(map).get(calls[5][1]);
  map.pin(calls[5][1], place);
  for (const call of calls) {
    for (const id of call) map.addVertex(id, { group: groups.get(id) });
    map.addEdge(...call);
  }
  const picture = rest(map);
  assertEquals(picture.get(calls[5][1]), place);
  assertEquals(countOverlaps(picture), 0);
  assertGreater(forwardShare(picture, calls), 0.9);
  assertLess(boxOf(picture).screenHeight, 60);
});

Deno.test("nodes that a drag passes over go back to their places", () => {
  const { calls } = treeLike(30, 0, 4);
  const map = mapOf({ calls });
  const before = rest(map);
  const dragged = calls.at(-1)[1];
  for (const place of [...before.values(), before.get(dragged)]) {
    map.pin(dragged, place);
    map.step();
  }
  assertLess(Math.max(...movesBetween(before, rest(map))), 0.01);
});

Deno.test("anchored nodes stay where they were, and others fit in around them", () => {
  const { calls } = treeLike(40, 0.1, 5);
  const live = rest(mapOf({ calls: calls.slice(0, 25) }));
  const replay = new ServiceMapLayout();
  for (const [id, position] of live) replay.addVertex(id, { position, anchored: true });
  for (const call of calls) replay.addEdge(...call);
  const picture = rest(replay);
  assertEquals(Math.max(...movesBetween(live, picture)), 0);
  assertEquals(countOverlaps(picture), 0);
});

Deno.test("coincident positions are parted, and a bad one is refused", () => {
  const map = new ServiceMapLayout();
  for (let index = 0; index < 20; index++) {
    map.addVertex(`n${index}`, { position: [1, 1], anchored: index < 10 });
  }
  assertEquals(countOverlaps(rest(map)), 0);
  assertThrows(() => map.pin("n1", [NaN, 0]), RangeError, "2 numbers within");
});

Deno.test("the same seed and edits give the same map", () => {
  const graph = company(3, 6, 1);
  assertEquals(rest(mapOf(graph, { seed: 7 }, 1)), rest(mapOf(graph, { seed: 7 }, 1)));
});

Deno.test("after any edits the map rests near the origin, with no overlap", async () => {
  const id = fc.nat(11).map((index) => `service-${index}`);
  const edit = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(fc.constant("addEdge"), id, id) },
    { weight: 2, arbitrary: fc.tuple(fc.constant("removeEdge"), id, id) },
    fc.tuple(fc.constant("addVertex"), id, fc.record({ group: fc.constantFrom("a", "b") })),
    fc.tuple(fc.constantFrom("removeVertex", "unpin"), id),
    fc.tuple(fc.constant("pin"), fc.constant("service-0"), fc.tuple(fc.nat(4), fc.nat(4))),
  );
  const edits = fc.array(fc.tuple(edit, fc.constantFrom(0, 0, 1, 15)), {
    maxLength: 40,
    size: "max",
  });
  await fc.assert(
    fc.property(edits, fc.constantFrom("planned", "forces"), (script, placement) => {
      const map = new ServiceMapLayout({ placement });
      for (const [[method, ...args], steps] of script) {
        if (method === "pin") map.addVertex(args[0]);
        map[method](...args);
        for (let step = 0; step < steps; step++) map.step();
      }
      const picture = rest(map);
      assert(picture.values().every((position) => distanceBetween(position, [0, 0]) < 60));
      assertEquals(countOverlaps(picture), 0);
    }),
    { seed: 1, numRuns: 100 },
  );
});
