import { InputError } from "../../ingest/input-error.ts";
import { parseGraphEvents } from "../../topology/graph-events.ts";
import { Topology } from "../../topology/topology.ts";
import { assertAlmostEquals, assertEquals, assertThrows } from "../assert.ts";
import { call, DAY, identity, idsOf, MINUTE, pairsOf, SECOND, T0 } from "../support/calls.ts";

const GHOST = identity("cart.local", "external");
const TO_CART = { source: identity("web"), target: identity("cart"), inferred: true };

function watched(options?) {
  const topology = new Topology(options);
  const events = [];
  topology.subscribe(({ op, id, source, target }) => events.push(`${op} ${id ?? source + target}`));
  return { topology, events };
}

function mapAfter(topology, nowMs) {
  topology.tick(nowMs);
  return topology.map(nowMs);
}

Deno.test("a silent edge goes, and a node with it once it is silent too", () => {
  const { topology, events } = watched({ expireMs: MINUTE });
  topology.addCall(call("a", "b"), T0);
  topology.noteService(identity("a"), undefined, T0 + 30 * SECOND);
  assertEquals(pairsOf(mapAfter(topology, T0 + MINUTE - 1)), ["a>b"]);
  assertEquals(idsOf(mapAfter(topology, T0 + MINUTE)), ["a"]);
  assertEquals(idsOf(mapAfter(topology, T0 + 90 * SECOND)), []);
  assertEquals(events, [
    ...["addNode a", "addNode b", "addEdge ab"],
    ...["removeEdge ab", "removeNode b", "removeNode a"],
  ]);
});

Deno.test("an edge with a slow rhythm stays, dormant, until it misses its beats", () => {
  const { topology, events } = watched();
  for (let minute = 0; minute <= 60; minute++) {
    if (minute % 10 === 0) topology.addCall(call("job", "db"), T0 + minute * MINUTE);
    topology.tick(T0 + minute * MINUTE);
  }
  assertEquals(events.filter((event) => event.startsWith("removeEdge")).length, 1);
  assertEquals(mapAfter(topology, T0 + 64 * MINUTE).edges[0].dormant, undefined);
  assertEquals(mapAfter(topology, T0 + 82 * MINUTE).edges[0].dormant, true);
  assertEquals(mapAfter(topology, T0 + 86 * MINUTE).edges, []);
});

Deno.test("an outage, or a night off, is no rhythm", () => {
  for (const [awayMs, busyMs] of [[10 * MINUTE, 15 * MINUTE], [DAY, MINUTE]]) {
    const topology = new Topology();
    topology.addCall(call("a", "b"), T0);
    topology.tick(T0 + 6 * MINUTE);
    for (let ms = 0; ms <= busyMs; ms += MINUTE) topology.addCall(call("a", "b"), T0 + awayMs + ms);
    assertEquals(mapAfter(topology, T0 + awayMs + busyMs + 5 * MINUTE).edges, []);
  }
});

Deno.test("edits and files never expire", () => {
  const topology = new Topology();
  topology.addCall(call("a", GHOST), T0);
  topology.edit([{ op: "addEdge", source: "drawn", target: GHOST.id }], T0);
  topology.lasting.addCall(call("file", "b"), T0);
  topology.lasting.noteService(identity("alone"), undefined, T0);
  const map = mapAfter(topology, T0 + DAY);
  assertEquals(pairsOf(map), ["drawn>cart.local", "file>b"]);
  assertEquals(idsOf(map), ["alone", "b", "cart.local", "drawn", "file"]);
  assertEquals(topology.node(GHOST.id).kind, "external");
});

Deno.test("removing a node removes its edges first, and repeated edits are harmless", () => {
  const { topology, events } = watched();
  const loop = { op: "addEdge", source: "a", target: "a" };
  const removal = { op: "removeNode", id: "a" };
  topology.edit([loop, loop, removal, removal, { ...loop, op: "removeEdge" }], T0);
  assertEquals(events, ["addNode a", "addEdge aa", "removeEdge aa", "removeNode a"]);
});

Deno.test("a bad event is refused with its place and cause", () => {
  for (
    const [value, cause] of [
      [[], "line 2: an event must be an object, found an array"],
      [{ op: "add" }, '"op" must be addEdge, removeEdge, addNode or removeNode, found "add"'],
      [{ op: "addEdge", source: "a" }, '"target" must be a string of 1 to 1024 characters'],
      [{ op: "addNode", id: 7 }, "found 7"],
      [{ op: "addNode", id: "x".repeat(2000) }, "xxx…"],
    ]
  ) assertThrows(() => parseGraphEvents([{ value, place: "line 2" }]), InputError, cause);
});

Deno.test("a moved claim takes its figures along, and the ghost goes", () => {
  const { topology, events } = watched();
  const fields = { claim: 1, failed: true, durationMs: 80, operation: "add", traceId: "t1" };
  topology.addCall(call("web", GHOST, fields), T0);
  topology.addCall(call("web", "cart", { durationMs: 2 }), T0 + SECOND);
  events.length = 0;
  topology.moveClaim(1, TO_CART, T0 + 2 * SECOND);
  assertEquals(events, ["removeEdge webcart.local", "removeNode cart.local"]);

  for (const settle of [() => {}, () => topology.releaseClaim(1)]) {
    settle();
    const detail = topology.edgeDetail("web", "cart", T0 + 20 * SECOND);
    assertEquals([detail.calls, detail.inferred, detail.errors, detail.rate], [2, 1, 1, 0.1]);
    assertEquals(detail.operations, [{ name: "add", calls: 1, errors: 1 }]);
    assertEquals(detail.failedTraces[0].traceId, "t1");
    assertAlmostEquals(detail.p99, 80, 1.6);
  }
});

Deno.test("a released claim stays put, and merges with the edge's other calls", () => {
  const topology = new Topology();
  for (const claim of [0, 1, 2]) topology.addCall(call("web", GHOST, { claim, durationMs: 1 }), T0);
  topology.releaseClaim(1);
  topology.moveClaim(1, TO_CART, T0);
  topology.dropClaim(2, T0);
  assertEquals(topology.map(T0).edges.map((e) => [e.target, e.calls, e.rate]), [[
    GHOST.id,
    2,
    0.2,
  ]]);
});

Deno.test("a retraction removes an emptied edge, but not a node that spoke", () => {
  const topology = new Topology();
  const mistake = call("web", GHOST, { claim: 1, weight: 1.1 });
  topology.noteService(identity("web"), undefined, T0);
  for (let i = 0; i < 3; i++) topology.addCall(mistake, T0);
  topology.moveClaim(1, TO_CART, T0);
  for (let i = 0; i < 3; i++) topology.retractCall(mistake, T0, T0 + SECOND);
  assertEquals([idsOf(topology.map()), topology.edgeCount], [["web"], 0]);
});

Deno.test("a retraction spares an edge that has expired and come back since", () => {
  const topology = new Topology({ expireMs: SECOND });
  topology.addCall(call("a", "b"), T0);
  topology.tick(T0 + SECOND);
  topology.addCall(call("a", "b"), T0 + 2 * SECOND);
  topology.retractCall(call("a", "b"), T0, T0 + 2 * SECOND);
  assertEquals(topology.map().edges[0].calls, 1);
});

Deno.test("a flood of names folds into the overflow node and leaves the map alone", () => {
  for (
    const [limits, reason] of [[{ maxNodes: 4 }, "node-limit"], [{ maxEdges: 3 }, "edge-limit"]]
  ) {
    const drops = [];
    const topology = new Topology({ ...limits, onDrop: (why) => drops.push(why) });
    topology.addCall(call("a", "b"), T0);
    for (let i = 0; i < 1000; i++) topology.addCall(call("a", `x${i}`, { claim: i + 1 }), T0);
    topology.addCall(call("a", "b"), T0);
    assertEquals(
      topology.map().edges.map(({ target, calls }) => [target, calls]),
      [["(overflow)", 998], ["b", 2], ["x0", 1], ["x1", 1]],
    );
    assertEquals(drops, Array(998).fill(reason));
    assertThrows(
      () =>
        topology.edit(
          [{ op: "removeNode", id: "a" }, { op: "addEdge", source: "b", target: "c" }],
          T0,
        ),
      InputError,
      "would pass its limit",
    );
    assertEquals(topology.nodeCount, 5);
  }
});

Deno.test("the version follows a release and a rollback, without flapping in between", () => {
  const { topology, events } = watched();
  const run = (versions, fromMinute, toMinute) => {
    for (let minute = fromMinute; minute < toMinute; minute++) {
      for (const version of versions) {
        topology.noteService(identity("a"), version, T0 + minute * MINUTE);
      }
    }
    return topology.node("a").version;
  };
  assertEquals([run(["1"], 0, 5), run(["2", "1"], 5, 15), run(["1"], 15, 20)], ["1", "2", "1"]);
  assertEquals(events, ["addNode a", "updateNode a", "updateNode a", "updateNode a"]);
});
