import { assert, assertEquals, assertGreater, assertLess, assertLessOrEqual } from "../assert.ts";
import { Mapper } from "../support/mapper.ts";
import { call, client, consumer, producer, server } from "../support/spans.ts";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).flat();
const SMALL = { memoryBytes: 2 ** 20 };

Deno.test("a full table evicts early, says so, and loses no call whose halves came together", () => {
  const mapper = new Mapper(SMALL);
  mapper.send([client("a", { attributes: { "server.address": "x" } })]);
  mapper.send(times(10_000, () => call("a", "a")), "json");
  assertLessOrEqual(mapper.ingest.usage.bytes, SMALL.memoryBytes);
  assertEquals(mapper.edges(), ["a > a 10000", "a > external:x 1"]);
  assertEquals(mapper.drops(), { "evicted-early": 20_001 - mapper.ingest.usage.spans });
});

Deno.test("the table grows without losing a span, and gives its memory back", () => {
  const mapper = new Mapper();
  const idleBytes = mapper.ingest.usage.bytes;
  const callers = times(5000, () => client("a"));
  mapper.send(callers).pass(9 * 60_000).send(callers.map((parent) => server("b", { parent })));
  assertEquals(mapper.pass().edges(), ["a > b 5000"]);
  assertEquals(mapper.drops(), {});
  assertGreater(mapper.ingest.usage.bytes, idleBytes);
  assertEquals(mapper.pass(11 * 60_000).ingest.usage, { spans: 0, bytes: idleBytes });
});

Deno.test("a flood of peers folds, spares other services, and passes", () => {
  const mapper = new Mapper(SMALL);
  const query = (service, name) => client(service, { attributes: { "db.name": name } });
  mapper.send([query("good", "known")]);
  mapper.send(times(7000, (index) => query("bad", `${index}`.padEnd(200, "x"))), "json");
  mapper.send([query("good", "known"), ...call("good", "other")]);
  const folded = mapper.drops()["too-many-names"];
  assertGreater(folded, 3000);
  const edges = mapper.edges();
  for (
    const edge of [
      "good > database:known 2",
      "good > other 1",
      `bad > external:(overflow) ${folded}`,
    ]
  ) {
    assert(edges.includes(edge), edge);
  }
  mapper.pass(60_000).send([query("bad", "later")]);
  assert(mapper.edges().includes("bad > database:later 1"));
});

Deno.test("a flood of services folds, and the known ones carry on", () => {
  const mapper = new Mapper(SMALL).send(call("a", "b"));
  mapper.send(times(4000, (index) => server(`${index}`.padEnd(200, "x"))));
  mapper.send([...call("a", "b"), client("a", { attributes: { "db.name": "new" } })]);
  assertEquals(mapper.edges(), ["a > b 2", "a > database:new 1"]);
  assertLess(mapper.topology.nodeCount, 2500);
  assertGreater(mapper.drops()["too-many-names"], 1500);
  mapper.pass(60_000).send(times(4000, (index) => server(`${index}`.padEnd(200, "y"))));
  assertEquals(mapper.send(call("a", "b")).edges()[0], "a > b 3");
  assertEquals(mapper.pass(60_000).send([server("c")]).topology.node("c").entries, 1);
});

Deno.test("links and spans that share one id are bounded, and the rest counted", () => {
  const { traceId, spanId } = server("a");
  const mapper = new Mapper()
    .send(times(100, (index) => server(`s${index}`, { traceId, spanId })))
    .send([consumer("a", { links: times(1030, () => producer("b")) })]);
  assertEquals(mapper.drops(), { "reused-id": 36, "too-many-links": 6 });
});

Deno.test("closing leaves the map as it is, and no claim behind", () => {
  const mapper = new Mapper().send([client("a", { attributes: { "server.address": "x" } })]).pass();
  assertEquals(mapper.topology.graph.claims.size, 1);
  mapper.ingest.close(mapper.nowMs);
  assertEquals([mapper.edges(), mapper.topology.graph.claims.size], [["a > external:x 1"], 0]);
});
