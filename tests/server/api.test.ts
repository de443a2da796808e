import { parseIsoTime } from "../../server/routes/query.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertStringIncludes,
} from "../assert.ts";
import { eventually } from "../support/eventually.ts";
import { startServer } from "../support/server.ts";

const edgeNames = ({ edges }) => edges.map(({ source, target }) => `${source}>${target}`);
const addEdge = (source, target) => ({ op: "addEdge", source, target });

/** Collects the events of `/api/events`. */
async function listen(server, query = "") {
  const response = await fetch(`${server.url}/api/events${query}`);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  const ended = (async () => {
    for (let chunk; (chunk = (await reader.read()).value);) text += chunk;
  })();
  return {
    response,
    ended,
    events: () => [...text.matchAll(/^data: (.*)\n\n/gm)].map(([, data]) => JSON.parse(data)),
    [Symbol.asyncDispose]: () => reader.cancel(),
  };
}

Deno.test("calls become a map with figures, laid out left to right", async () => {
  await using server = await startServer();
  await server.post("/api/calls", [
    { source: "web", target: "cart", count: 3, durationMs: 20 },
    { source: "web", target: "cart", error: true, durationMs: 20 },
    { source: "cart", target: "stock" },
  ]);
  assertEquals((await server.getJson("/api/status")).layout.resting, false);
  const map = await server.restingMap();
  const edge = map.edges.find(({ source }) => source === "web");
  assertEquals([edge.calls, edge.errors, edge.inferred, edge.errorRate], [4, 1, 0, 0.25]);
  assertAlmostEquals(edge.p50, 20, 0.4);
  const x = Object.fromEntries(map.nodes.map(({ name, position }) => [name, position[0]]));
  assertLess(x.web, x.cart);
  assertLess(x.cart, x.stock);
});

Deno.test("edits come out of the event stream as they went in", async () => {
  await using server = await startServer();
  await using listener = await listen(server);
  assertEquals(listener.response.headers.get("content-type"), "text/event-stream");
  const events = [
    { op: "addNode", id: "a" },
    { op: "addNode", id: '<b> "é"' },
    addEdge("a", '<b> "é"'),
    { op: "removeEdge", source: "a", target: '<b> "é"' },
    { op: "removeNode", id: "a" },
  ];
  await server.post("/api/events", events.map((event) => JSON.stringify(event)).join("\n"));
  await eventually(() => assertEquals(listener.events(), events));
  await using latecomer = await listen(server, "?snapshot");
  await eventually(() => assertEquals(latecomer.events(), [events[1]]));
  await server.close();
  await listener.ended;
});

Deno.test("a batch of edits with one bad record changes nothing", async () => {
  await using server = await startServer();
  for (const body of [[addEdge("a", "b"), { op: "addEdge", source: "a" }], "{", [{ op: "fly" }]]) {
    const response = await server.post("/api/events", body);
    assertEquals(response.status, 400);
    assert((await response.json()).error.length > 10);
  }
  assertEquals(await server.getJson("/api/graph"), { nodes: [], edges: [] });
  assertEquals((await server.getJson("/api/status")).refused, { malformed: 3 });
});

Deno.test("silent calls expire, while edits and files stay", async () => {
  let nowMs = Date.now();
  await using server = await startServer({ now: () => nowMs, expireMs: 60_000 });
  await server.post("/api/calls", [{ source: "a", target: "b" }]);
  await server.post("/api/events", [addEdge("c", "d")]);
  await server.post("/api/files?name=calls.csv", "source,target\ne,f\n");
  assertEquals(edgeNames(await server.getJson("/api/graph")), ["a>b", "c>d", "e>f"]);
  nowMs += 61_000;
  await eventually(async () => {
    const map = await server.getJson("/api/graph");
    assertEquals([edgeNames(map), map.nodes.length], [["c>d", "e>f"], 4]);
  });
});

Deno.test("a file that breaks halfway is refused whole", async () => {
  await using server = await startServer();
  const good = `${JSON.stringify({ source: "a", target: "b" })}\n`.repeat(20_000);
  const response = await server.post("/api/files?name=calls.jsonl", `${good}{"source": oops}\n`);
  assertEquals(response.status, 400);
  assertStringIncludes((await response.json()).error, "calls.jsonl");
  assertEquals((await server.getJson("/api/status")).edges, 0);
});

Deno.test("a pinned node stays where it is put until released", async () => {
  await using server = await startServer();
  await server.post("/api/events", [addEdge("a", "b"), addEdge("b", "c")]);
  assertEquals((await server.post("/api/pins", { id: "b", position: [4, 3] })).status, 200);
  const b = async () => (await server.restingMap()).nodes.find(({ id }) => id === "b");
  assertEquals([(await b()).position, (await b()).pinned], [[4, 3], true]);
  assertEquals((await fetch(`${server.url}/api/pins?id=b`, { method: "DELETE" })).status, 204);
  assertEquals((await b()).pinned, undefined);
  assertEquals((await server.post("/api/pins", { id: "z", position: [0, 0] })).status, 404);
  assertEquals((await server.post("/api/pins", { id: "b", position: [0] })).status, 400);
});

Deno.test("the past and the difference come through the API", async () => {
  let nowMs = Date.parse("2030-01-01T00:00:00Z");
  await using server = await startServer({ now: () => nowMs });
  nowMs += 1000;
  await server.post("/api/events", [addEdge("a", "b")]);
  nowMs += 1000;
  await server.post("/api/events", [{ op: "removeNode", id: "b" }, addEdge("a", "c")]);
  const at = async (time) => edgeNames(await server.getJson(`/api/graph?at=${time}`));
  assertEquals(await at("2030-01-01T00:00:00.999Z"), []);
  assertEquals(await at("2030-01-01T00:00:01Z"), ["a>b"]);
  assertEquals(await at("2030-01-01T02:00:01.999+02:00"), ["a>b"]);
  assertEquals(await at("2040-01-01"), ["a>c"]);
  const diff = await server.getJson("/api/diff?from=2030-01-01T00:00:01Z&to=2030-01-01T00:00:02Z");
  assertEquals(edgeNames({ edges: diff.added }), ["a>c"]);
  assertEquals(edgeNames({ edges: diff.removed }), ["a>b"]);
});

Deno.test("every format is served with its type, and bad queries name their parameter", async () => {
  await using server = await startServer();
  await server.post("/api/calls", [{ source: "web", target: "cart" }]);
  const types = { dot: "graphviz", mermaid: "text/", csv: "text/csv", svg: "image/svg+xml" };
  for (const [format, type] of Object.entries(types)) {
    const response = await fetch(`${server.url}/api/graph?format=${format}`);
    assertStringIncludes(response.headers.get("content-type"), type);
    const text = await response.text();
    assert(text.includes("cart") && !text.includes("NaN"), text);
  }
  assertEquals((await server.getJson("/api/detail?source=web&target=cart")).calls, 1);
  assertEquals(await server.getJson("/api/detail?id=nobody&missing=null"), null);
  const faults = [
    ["/api/graph?format=png", 400, '"format"'],
    ["/api/graph?at=yesterday", 400, '"at"'],
    ["/api/diff", 400, '"from"'],
    ["/api/diff?from=2030-01-02&to=2030-01-01", 400, "later"],
    ["/api/timeline?steps=0", 400, '"steps"'],
    ["/api/detail?source=web", 400, '"target"'],
    ["/api/detail?id=nobody", 404, "No such"],
    ["/api/nothing", 404, "/api/nothing"],
    ["/api/stream", 426, "WebSocket"],
  ];
  for (const [path, status, words] of faults) {
    const response = await fetch(server.url + path);
    assertEquals(response.status, status, path);
    assertStringIncludes((await response.json()).error, words);
  }
});

Deno.test("times are read as ISO 8601 and nothing looser", () => {
  const noon = Date.UTC(2030, 0, 1, 12);
  const noons = [
    "T12:00",
    " 12:00:00",
    "T12:00:00,000z",
    "T14:00+02",
    "T14:00 0200",
    "T06:30-05:30",
  ];
  for (const time of noons) assertEquals(parseIsoTime(`2030-01-01${time}`), noon, time);
  for (const text of ["", "1", "2030-02-30", "2030-13-01", "2030-01-01T25:00Z", "01/02/2030"]) {
    assertEquals(parseIsoTime(text), undefined, text);
  }
});

Deno.test("viewers past the limit are refused, and a place is free again when one leaves", async () => {
  await using server = await startServer({ limits: { maxViewers: 1 } });
  {
    await using _first = await listen(server);
    const second = await fetch(`${server.url}/api/events`);
    assertEquals(second.status, 503);
    assertStringIncludes((await second.json()).error, "--max-viewers");
  }
  await eventually(async () => assertEquals((await server.getJson("/api/status")).viewers, 0));
  assertEquals((await server.getJson("/api/status")).refused, { "too-many-viewers": 1 });
});
