import * as fc from "fast-check";
import { assert, assertAlmostEquals, assertEquals, assertLess } from "../../assert.ts";
import {
  call,
  DAY,
  HOUR,
  identity,
  idsOf,
  MINUTE,
  pairsOf,
  SECOND,
  T0,
} from "../../support/calls.ts";
import { startRecorded, tempFolder } from "../../support/recorded.ts";

const GHOST = identity("cart.local", "external");

Deno.test("events are exact to the millisecond", async () => {
  await using system = await startRecorded();
  const { topology, history } = system;
  topology.edit([{ op: "addEdge", source: "a", target: "b" }], T0 + 101);
  topology.edit([{ op: "removeEdge", source: "a", target: "b" }], T0 + 103);
  topology.edit([{ op: "removeNode", id: "b" }], T0 + 104);
  const maps = await Promise.all([100, 101, 102, 103, 104].map((ms) => history.mapAt(T0 + ms)));
  assertEquals(maps.map(pairsOf), [[], ["a>b"], ["a>b"], [], []]);
  assertEquals(maps.map(idsOf), [[], ["a", "b"], ["a", "b"], ["a", "b"], ["a"]]);
});

Deno.test("a recent moment has the figures that were live then", async () => {
  await using system = await startRecorded();
  const cart = { ...identity("shop/cart"), name: "cart", namespace: "shop", environment: "prod" };
  let count = 0;
  const traffic = () => {
    system.topology.noteService(cart, "1.0", system.nowMs);
    system.topology.addEntries(cart, 2, system.nowMs);
    for (let i = 0; i < 5; i++) {
      system.add(call(cart, "db", { durationMs: ++count, failed: i === 0, inferred: i === 1 }));
    }
  };
  system.pass(70 * SECOND, traffic);
  const [atMs, live] = [system.nowMs - 1, system.topology.map(system.nowMs - 1)];
  system.pass(20 * SECOND, traffic);
  assertEquals(await system.history.mapAt(atMs), live);
});

Deno.test("counts stay exact at bucket ends as figures coarsen and the oldest go", async () => {
  await using system = await startRecorded({ retainMs: DAY + 5 * MINUTE });
  const traffic = () => {
    const durationMs = system.nowMs < T0 + 2 * HOUR ? 10 : 200;
    system.add(call("a", "b", { weight: 30, durationMs }));
  };
  system.pass(DAY + 90 * MINUTE, traffic, 30 * SECOND);
  const ends = [2 * HOUR, 3 * HOUR, DAY + 30 * MINUTE, DAY + 80 * MINUTE];
  for (const endMs of ends) {
    const [edge] = (await system.history.mapAt(T0 + endMs - 1)).edges;
    assertEquals([edge.calls, edge.rate], [endMs / SECOND, 1], `${endMs / MINUTE} minutes in`);
  }
  const { earliestMs } = await system.history.timeline(T0, system.nowMs, 10);
  assertAlmostEquals(earliestMs, T0 + 85 * MINUTE, MINUTE);
  assertEquals(await system.history.mapAt(T0 + HOUR), { nodes: [], edges: [] });
  assertAlmostEquals((await system.history.mapAt(T0 + 90 * MINUTE)).edges[0].calls, 5400, 1800);
  assertAlmostEquals((await system.history.mapAt(T0 + 110 * MINUTE)).edges[0].p95, 10, 0.2);
  assertAlmostEquals((await system.history.mapAt(T0 + 4 * HOUR)).edges[0].p95, 200, 4);
});

Deno.test("a ghost leaves the past too, and its calls move to the real edge", async () => {
  await using system = await startRecorded();
  system.pass(20 * MINUTE, () => system.add(call("web", GHOST, { claim: 7 })), 10 * SECOND);
  const atMs = T0 + 2 * MINUTE - 1;
  assertEquals(pairsOf(await system.history.mapAt(atMs)), ["web>cart.local"]);

  const to = { source: identity("web"), target: identity("cart"), inferred: true };
  system.topology.moveClaim(7, to, system.nowMs);
  const past = await system.history.mapAt(atMs);
  assertEquals(idsOf(past), ["cart", "web"]);
  assertEquals(past.edges.map(({ calls, inferred }) => [calls, inferred]), [[12, 12]]);
  const { marks } = await system.history.timeline(T0, system.nowMs + 1, 100);
  assertEquals(marks.map(({ text }) => text), ["web → cart appeared"]);
});

Deno.test("a retraction corrects its own moment, however late it comes", async () => {
  await using system = await startRecorded();
  const mistake = call("a", "b", { failed: true, durationMs: 900 });
  system.add(mistake);
  system.add(call("a", GHOST));
  system.pass(4 * MINUTE, () => system.add(call("a", "b", { durationMs: 5 })), 10 * SECOND);
  system.topology.retractCall(mistake, T0, system.nowMs);
  system.topology.retractCall(call("a", GHOST), T0, system.nowMs);
  for (const [atMs, calls] of [[T0 + 5 * SECOND, 1], [system.nowMs, 24]]) {
    const { nodes, edges: [edge] } = await system.history.mapAt(atMs);
    assertEquals([nodes.length, edge.calls, edge.errors], [2, calls, 0]);
    assertLess(edge.p99, 6);
  }
});

Deno.test("whatever happens, history's present and a restart agree with the live map", async () => {
  const name = fc.constantFrom("a", "b", "c");
  const claim = fc.integer({ min: 0, max: 3 });
  const step = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(fc.constant("call"), name, name, claim, fc.boolean()) },
    fc.tuple(fc.constantFrom("move", "release", "drop"), name, name, claim, fc.boolean()),
    fc.tuple(fc.constantFrom("retract", "enter", "file", "addEdge", "removeNode"), name, name),
    fc.tuple(fc.constant("pass"), fc.constantFrom(300, 20 * SECOND, 4 * MINUTE, 3 * HOUR)),
  );
  const totalsOf = ({ nodes, edges }) => ({
    nodes,
    edges: edges.map((e) => [e.source, e.target, e.calls, e.inferred, e.errors]),
  });
  const holds = async (steps) => {
    using folder = tempFolder();
    let live, endMs;
    {
      await using system = await startRecorded({ folder: folder.path });
      const { topology } = system;
      const counted = [];
      for (const [op, a, b, claim, flag] of steps) {
        const { nowMs } = system;
        const [source, target] = [identity(a), identity(b)];
        if (op === "call") {
          counted.push([
            call(a, b, { claim, failed: flag, inferred: a < b, durationMs: 3 }),
            nowMs,
          ]);
          system.add(counted.at(-1)[0]);
        } else if (op === "retract" && counted.length) {
          topology.retractCall(...counted.pop(), nowMs);
        } else if (op === "move") {
          topology.moveClaim(claim, { source, target, inferred: flag }, nowMs);
        } else if (op === "release") topology.releaseClaim(claim);
        else if (op === "drop") topology.dropClaim(claim, nowMs);
        else if (op === "enter") topology.addEntries(source, 1, nowMs);
        else if (op === "file") topology.lasting.addCall(call(a, b), nowMs);
        else if (op === "addEdge") topology.edit([{ op, source: a, target: b }], nowMs);
        else if (op === "removeNode") topology.edit([{ op, id: a }], nowMs);
        else if (op === "pass") system.pass(a, undefined, Math.max(20 * SECOND, a / 4));
      }
      [live, endMs] = [totalsOf(topology.map()), system.nowMs];
      assertEquals(totalsOf(await system.history.mapAt(endMs)), live);
    }
    await using again = await startRecorded({ folder: folder.path, nowMs: endMs + HOUR });
    assertEquals(totalsOf(again.topology.map()), live);
    again.pass(2 * MINUTE, undefined, 20 * SECOND);
    assertEquals(totalsOf(await again.history.mapAt(again.nowMs)), live);
  };
  const steps = fc.array(step, { minLength: 20, maxLength: 120, size: "max" });
  await fc.assert(fc.asyncProperty(steps, holds), { seed: 6, numRuns: 10 });
});

Deno.test("the timeline shows traffic, errors, changes and new versions", async () => {
  await using system = await startRecorded({ expireMs: MINUTE });
  const steady = (version, failed) => () => {
    for (const running of version) {
      system.topology.noteService(identity("b"), running, system.nowMs);
    }
    system.add(call("a", "b", { weight: 4 }));
    system.add(call("a", "b", { failed }));
  };
  system.pass(MINUTE, steady(["1"], false));
  system.add(call("b", "c"));
  system.pass(MINUTE, steady(["1", "2"], true));
  system.pass(MINUTE, steady(["2"], false));

  const timeline = await system.history.timeline(T0 - MINUTE, system.nowMs, 4);
  assertEquals(timeline.rate, [null, 5, 5.016667, 5]);
  assertEquals(timeline.errors, [null, 0, 1, 0]);
  assertEquals([timeline.earliestMs, timeline.gaps], [T0, []]);
  assertEquals(timeline.marks.map(({ atMs, kind, text }) => [atMs - T0, kind, text]), [
    [0, "added", "a → b appeared"],
    [MINUTE, "added", "b → c appeared"],
    [MINUTE, "version", "b 1 → 2"],
    [2 * MINUTE, "removed", "b → c left"],
  ]);
  const versionAt = async (ms) => (await system.history.mapAt(T0 + ms)).nodes[1].version;
  assertEquals([await versionAt(MINUTE - 1), await versionAt(MINUTE)], ["1", "2"]);
});

Deno.test("a past detail has a series that ends at its moment", async () => {
  await using system = await startRecorded();
  system.pass(2 * MINUTE, () => {
    system.add(call("a", "c", { durationMs: system.nowMs < T0 + 50 * SECOND ? 10 : 100 }));
    system.add(call("b", "c", { weight: 2, failed: true }));
  });
  const atMs = T0 + MINUTE - 1;
  const edge = await system.history.detailAt(atMs, { source: "a", target: "c" });
  assertEquals(edge.series.rate.slice(-7), [null, 1, 1, 1, 1, 1, 1]);
  assertEquals(edge.series.p95.slice(-2).map(Math.round), [10, 100]);
  const node = await system.history.detailAt(atMs, { id: "c" });
  assertEquals([node.calls, node.errors, node.rate], [180, 120, 3]);
  assertEquals(await system.history.detailAt(atMs, { id: "nobody" }), undefined);
});

Deno.test("a window's map has every edge of that time, with that time's calls", async () => {
  await using system = await startRecorded({ expireMs: MINUTE });
  const on = (...targets) => () => targets.forEach((target) => system.add(call("a", target)));
  system.pass(2 * MINUTE, on("always", "early"), 10 * SECOND);
  system.pass(4 * MINUTE, on("always"), 10 * SECOND);
  system.pass(2 * MINUTE, on("always", "late"), 10 * SECOND);
  const { edges } = await system.history.mapBetween(T0 + MINUTE, T0 + 5 * MINUTE - 1);
  assertEquals(edges.map(({ target, calls }) => [target, calls]), [["always", 24], ["early", 6]]);
});

Deno.test("past its size, the file loses its oldest part and keeps the newest", async () => {
  using folder = tempFolder();
  const maxBytes = 400_000;
  {
    await using system = await startRecorded({ folder: folder.path, maxBytes });
    system.pass(HOUR, () => {
      for (let i = 0; i < 2000; i++) system.add(call("a", `s${i % 100}`, { durationMs: i }));
    }, 30 * SECOND);
    const { earliestMs } = await system.history.timeline(T0, system.nowMs, 1);
    assert(earliestMs > T0 + 10 * MINUTE && earliestMs < system.nowMs - MINUTE);
    assertEquals((await system.history.mapAt(system.nowMs)).edges[0].calls, 2400);
  }
  assertLess(Deno.statSync(folder.file).size, 1.5 * maxBytes);
});

Deno.test("a past detail has failed traces of its time, even among many failing edges", async () => {
  await using system = await startRecorded();
  system.pass(3 * MINUTE, () => {
    const traceId = `at-${(system.nowMs - T0) / SECOND}`;
    for (let i = 0; i < 300; i++) system.add(call("a", `s${i}`, { failed: true, traceId }));
    system.add(call("a", "worst", { failed: true, weight: 9, traceId }));
  }, 10 * SECOND);
  const { failedTraces } = await system.history.detailAt(T0 + 100 * SECOND, { id: "worst" });
  assertEquals(failedTraces.map(({ traceId }) => traceId), ["at-90", "at-60", "at-30", "at-0"]);
});

Deno.test("the timeline does not dip at its live end while a batch is awaited", async () => {
  await using system = await startRecorded();
  system.pass(4 * SECOND);
  system.pass(55 * SECOND, () => system.add(call("a", "b", { weight: 50 })), 5 * SECOND);
  system.add(call("a", "b", { weight: 50 }));
  system.pass(3 * SECOND);
  const { rate } = await system.history.timeline(system.nowMs - 10 * SECOND, system.nowMs, 10);
  for (const value of rate) assertAlmostEquals(value, 10, 2);
});
