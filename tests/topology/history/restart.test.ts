import { assertAlmostEquals, assertEquals } from "../../assert.ts";
import { call, HOUR, identity, idsOf, MINUTE, pairsOf, SECOND, T0 } from "../../support/calls.ts";
import { startRecorded, tempFolder } from "../../support/recorded.ts";

async function firstRun(folder) {
  await using system = await startRecorded({ folder });
  system.topology.edit([{ op: "addEdge", source: "drawn", target: "a" }], T0);
  system.topology.lasting.addCall(call("file", "b", { durationMs: 50 }), T0);
  system.topology.lasting.addCall(call("a", "b", { weight: 1000 }), T0);
  system.topology.lasting.addEntries(identity("file"), 3, T0);
  system.topology.noteService(identity("a"), "1.2", T0);
  system.pass(4 * MINUTE, () => system.add(call("a", "b", { durationMs: 20 })));
  system.history.savePlaces([["a", { position: [0.1, -2], pinned: true }]]);
  return system.topology.map();
}

Deno.test("the map comes back as it was, and gets a full expiry time", async () => {
  using folder = tempFolder();
  const before = await firstRun(folder.path);
  await using system = await startRecorded({ folder: folder.path, nowMs: T0 + HOUR });
  assertEquals(system.topology.map(), before);
  assertEquals([...system.places], [["a", { position: [0.1, -2], pinned: true }]]);

  system.pass(5 * MINUTE - SECOND);
  assertEquals(pairsOf(system.topology.map()), ["a>b", "drawn>a", "file>b"]);
  system.pass(SECOND);
  assertEquals(pairsOf(system.topology.map()), ["drawn>a"]);
});

Deno.test("a start that loads files again leaves out what files brought before", async () => {
  using folder = tempFolder();
  await firstRun(folder.path);
  await using system = await startRecorded({
    folder: folder.path,
    nowMs: T0 + HOUR,
    skipFiles: true,
  });
  for (const map of [system.topology.map(), await system.history.mapAt(system.nowMs)]) {
    assertEquals(idsOf(map), ["a", "b", "drawn"]);
    assertEquals(map.edges.map(({ calls }) => calls), [240, 0]);
  }
  const { edges } = await system.history.mapAt(T0 + 3 * MINUTE);
  assertAlmostEquals(edges.at(-1).p50, 50, 1);
});

Deno.test("time when the server was down is a gap, not an outage", async () => {
  using folder = tempFolder();
  await firstRun(folder.path);
  const restartMs = T0 + 8 * MINUTE;
  await using system = await startRecorded({ folder: folder.path, nowMs: restartMs });
  system.pass(20 * SECOND, () => system.add(call("a", "b", { durationMs: 20 })));
  const { history } = system;

  const timeline = await history.timeline(T0, T0 + 10 * MINUTE, 5);
  assertEquals(timeline.gaps, [{ fromMs: T0 + 4 * MINUTE, toMs: restartMs }]);
  assertEquals(timeline.rate, [1, 1, null, null, 1]);
  assertEquals(timeline.marks.filter(({ atMs }) => atMs > T0), []);

  const [inGap] = (await history.mapAt(T0 + 6 * MINUTE)).edges;
  assertEquals([inGap.calls, inGap.rate], [1240, undefined]);
  assertEquals((await history.mapAt(system.nowMs - 1)).edges[0].rate, 1);
  assertEquals(system.topology.map(system.nowMs).edges[0].rate, 1);
  assertEquals(system.topology.edgeDetail("a", "b", system.nowMs).series.rate.at(-5), null);
  for (const toMs of [T0 + 6 * MINUTE, system.nowMs]) {
    const { added, removed, changed } = await history.diff(T0 + 3 * MINUTE, toMs);
    assertEquals([added, removed, changed], [[], [], []]);
  }
});

Deno.test("a sleeping machine leaves a gap too", async () => {
  await using system = await startRecorded();
  system.pass(MINUTE);
  system.pass(HOUR, undefined, HOUR);
  system.pass(MINUTE);
  const { gaps } = await system.history.timeline(T0, system.nowMs, 10);
  assertEquals(gaps, [{ fromMs: T0 + MINUTE, toMs: T0 + MINUTE + HOUR }]);
});

Deno.test("a slow rhythm is remembered", async () => {
  using folder = tempFolder();
  {
    await using system = await startRecorded({ folder: folder.path });
    for (let beat = 0; beat < 2; beat++) {
      system.add(call("job", "db"));
      system.pass(10 * MINUTE, undefined, 20 * SECOND);
    }
  }
  await using system = await startRecorded({ folder: folder.path, nowMs: T0 + HOUR });
  system.pass(9 * MINUTE, undefined, 20 * SECOND);
  assertEquals(system.topology.map(system.nowMs).edges[0].dormant, true);
});

Deno.test("metrics go on counting after a restart, without their past counted again", async () => {
  using folder = tempFolder();
  const totals = { source: identity("a"), target: identity("b"), errors: 0, latencies: [] };
  for (const [start, expected] of [[0, 1010], [1, 1020]]) {
    await using system = await startRecorded({ folder: folder.path, nowMs: T0 + start * MINUTE });
    system.topology.addTotals({ ...totals, calls: 1000, earlier: true }, system.nowMs);
    system.pass(15 * SECOND);
    system.topology.addTotals({ ...totals, calls: 10 }, system.nowMs);
    assertEquals(system.topology.map().edges[0].calls, expected);
  }
});

Deno.test("any name, and any count, comes back", async () => {
  using folder = tempFolder();
  let before;
  {
    await using system = await startRecorded({ folder: folder.path });
    for (
      const name of [
        "nul\0byte",
        "nul\x010byte",
        "'); DROP TABLE nodes; --",
        "支付 🧾",
        "\ufeff007",
        "007",
      ]
    ) {
      system.add(call("a", name, { weight: 2 ** 53, durationMs: 0 }));
      system.add(call(name, name, { weight: 1.25, failed: true }));
    }
    before = system.topology.map();
  }
  await using system = await startRecorded({ folder: folder.path, nowMs: T0 + HOUR });
  assertEquals(system.topology.map(), before);
});
