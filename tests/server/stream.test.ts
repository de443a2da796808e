import * as fc from "fast-check";
import {
  assert,
  assertEquals,
  assertGreater,
  assertLess,
  assertLessOrEqual,
  assertStringIncludes,
} from "../assert.ts";
import { eventually } from "../support/eventually.ts";
import { startServer } from "../support/server.ts";
import { call, otlpProtobuf, server as serverSpan } from "../support/spans.ts";
import { openStream } from "../support/stream-client.ts";

const addEdge = (source, target) => ({ op: "addEdge", source, target });
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

async function assertShowsMap(viewer, server) {
  const { nodes, edges } = await server.restingMap();
  await eventually(() => {
    assertEquals(
      viewer.edgeNames(),
      edges.map(({ source, target }) => `${source}>${target}`).sort(),
    );
    assertEquals(viewer.nodeIds(), nodes.map(({ id }) => id).sort());
    for (const { id, position } of nodes) assertLess(distance(viewer.position(id), position), 1e-3);
  });
}

Deno.test("a viewer gets the graph, its figures, its levels and its final positions", async () => {
  await using server = await startServer();
  await server.post("/api/calls", [{ source: "a", target: "b", count: 2 }]);
  await using viewer = await openStream(server.url);
  await eventually(() => assertEquals(viewer.figure("a>b", "calls"), 2));
  await server.post("/api/calls", [{ source: "b", target: "c", error: true }]);
  await assertShowsMap(viewer, server);
  await eventually(() => assertEquals(viewer.figure("b>c", "errors"), 1));
  await eventually(() => assertEquals(viewer.latest.status.status.edges, 2));
  assertGreater(viewer.latest.levels.parents.length, 0);
});

Deno.test("a stalled viewer is sent nothing more, holds nobody up, and catches up", async () => {
  await using server = await startServer();
  await using prompt = await openStream(server.url);
  const id = fc.constantFrom(..."abcdefg");
  const edit = fc.oneof(
    { weight: 3, arbitrary: fc.tuple(id, id).map(([source, target]) => addEdge(source, target)) },
    fc.tuple(id, id).map(([source, target]) => ({ op: "removeEdge", source, target })),
    id.map((id) => ({ op: "removeNode", id })),
  );
  const [first, ...batches] = await fc.sample(fc.array(edit, { minLength: 8 }), {
    seed: 5,
    numRuns: 40,
  });
  await server.post("/api/events", first);
  await using stalled = await openStream(server.url, { acknowledges: false });
  for (const batch of batches) await server.post("/api/events", batch);
  await assertShowsMap(prompt, server);
  assertLessOrEqual(stalled.binaryMessages, 4);
  assertGreater(prompt.binaryMessages, 4);
  stalled.startAcknowledging();
  await assertShowsMap(stalled, server);
});

Deno.test("a few requests from outside do not make a service an entry point", async () => {
  await using server = await startServer();
  await using viewer = await openStream(server.url);
  const calls = Array.from({ length: 20 }, () => call("gate", "inner")).flat();
  await server.post(
    "/v1/traces",
    otlpProtobuf([...calls, serverSpan("gate"), serverSpan("inner")]),
  );
  await eventually(() =>
    assertEquals([viewer.node("gate").entry, viewer.node("inner").entry], [true, undefined])
  );
});

Deno.test("one viewer's pin shows to the others", async () => {
  await using server = await startServer();
  await server.post("/api/events", [addEdge("a", "b")]);
  await using mover = await openStream(server.url);
  await using other = await openStream(server.url);
  mover.send({ type: "pin", id: "a", position: [-3, 2] });
  await eventually(() =>
    assertEquals([other.position("a"), other.node("a").pinned], [[-3, 2], true])
  );
  mover.send({ type: "unpin", id: "a" });
  await eventually(() => assertEquals(other.node("a").pinned, undefined));
});

Deno.test("a bad stream message is refused in words, and the stream goes on", async () => {
  await using server = await startServer();
  await using viewer = await openStream(server.url);
  const faults = [
    ["{", "JSON"],
    ["null", '"type"'],
    ['{"type":"pin","id":"a","position":[1e999,0]}', "position"],
    ['{"type":"show","moment":{"atMs":"now"}}', '"atMs"'],
    ['{"type":"unpin","id":"nobody"}', "left the map"],
    [new Uint8Array(3), "text"],
  ];
  for (const [message, words] of faults) {
    viewer.socket.send(message);
    await eventually(() => assertStringIncludes(viewer.latest.refused.reason, words));
  }
  await server.post("/api/events", [addEdge("a", "b")]);
  await assertShowsMap(viewer, server);
});

Deno.test("a replay is one viewer's own, stays near the live places, and ends", async () => {
  let nowMs = Date.now();
  await using server = await startServer({ now: () => nowMs, limits: { maxReplays: 1 } });
  await server.post("/api/events", [addEdge("a", "b"), addEdge("b", "c"), addEdge("b", "old")]);
  const earlierMs = nowMs += 1000;
  nowMs += 1000;
  await server.post("/api/events", [{ op: "removeNode", id: "old" }, addEdge("c", "new")]);
  await using traveller = await openStream(server.url);
  await using bystander = await openStream(server.url);
  await assertShowsMap(bystander, server);
  const { steps } = (await server.getJson("/api/status")).layout;

  traveller.send({ type: "show", moment: { atMs: earlierMs } });
  await eventually(() => {
    assertEquals(traveller.edgeNames(), ["a>b", "b>c", "b>old"]);
    assert(traveller.position("old").every(Number.isFinite));
    for (const id of "abc") {
      assertLess(distance(traveller.position(id), bystander.position(id)), 0.5);
    }
  });
  traveller.send({ type: "show", moment: { sinceMs: earlierMs } });
  await eventually(() => {
    const changes = traveller.edgeNames().map((name) => traveller.edge(name).change);
    assertEquals(changes, [undefined, undefined, "removed", "added"]);
  });
  assertEquals((await server.getJson("/api/status")).layout.steps, steps);

  bystander.send({ type: "show", moment: { atMs: earlierMs } });
  await eventually(() => assertStringIncludes(bystander.latest.shown.error, "--max-replays"));
  await assertShowsMap(bystander, server);
  traveller.send({ type: "show", moment: {} });
  await assertShowsMap(traveller, server);
});
