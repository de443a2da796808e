// The rules beyond the scenarios. Each case is sent at once, and span by span in both directions.
import { assertAlmostEquals, assertEquals } from "../assert.ts";
import { Mapper, WAIT_MS } from "../support/mapper.ts";
import { call, client, consumer, internal, producer, server } from "../support/spans.ts";

function assertEdges(spans, expected) {
  const atOnce = new Mapper().send(spans).pass();
  assertEquals(atOnce.edges(), expected);
  for (const [order, encoding] of [[spans, "json"], [spans.toReversed(), "protobuf"]]) {
    const mapper = new Mapper();
    for (const span of order) mapper.send([span], encoding).pass();
    assertEquals(mapper.map(), atOnce.map());
  }
  return atOnce;
}

const to = (host, port = 80) => ({ attributes: { "server.address": host, "server.port": port } });
const database = (name, more) => ({
  attributes: { "db.system": "mysql", "db.name": name, ...more },
});
const message = (operation, destination, more) => ({
  attributes: {
    "messaging.system": "kafka",
    "messaging.operation.type": operation,
    ...destination && { "messaging.destination.name": destination },
    ...more,
  },
});
const within = (namespace, environment = "") => ({
  resource: { "service.namespace": namespace, "deployment.environment": environment },
});

Deno.test("a call shows when both halves are here, and a guess only after the wait", () => {
  const mapper = new Mapper().send([
    ...call("a", "b"),
    client("a", to("x")),
    client("a", database("d")),
  ]);
  assertEquals(mapper.pass(WAIT_MS - 1).edges(), ["a > b 1", "a > database:d 1"]);
  assertEquals(mapper.ingest.busy, true);
  assertEquals(mapper.pass(1).edges(), ["a > b 1", "a > database:d 1", "a > external:x 1"]);
  assertEquals(mapper.ingest.busy, false);
});

Deno.test("a correction on the same edge never removes it", () => {
  const mapper = new Mapper().send([server("b")]);
  const [caller, callee] = call("a", "b", to("b"));
  mapper.send([caller]).pass();
  const events = [];
  mapper.topology.subscribe(({ op }) => events.push(op));
  assertEquals(mapper.send([callee]).edges(), ["a > b 1"]);
  assertEquals(events, []);
});

Deno.test("a host that leads to two services infers neither", () => {
  const spans = [client("a", to("gw")), ...call("a", "b", to("gw")), ...call("a", "c", to("gw"))];
  assertEdges(spans, ["a > b 1", "a > c 1", "a > external:gw 1"]);
});

Deno.test("what an answer showed holds for its port, its peer name and any caller", () => {
  const named = { attributes: { "peer.service": "bee" } };
  assertEdges(
    [
      ...call("a", "b", to("h", 81)),
      ...call("a", "b", named),
      client("c", to("h", 81)),
      client("c", to("h", 82)),
      client("d", named),
    ],
    ["a > b 2", "c > b 1 inferred=1", "c > external:h:82 1", "d > b 1 inferred=1"],
  );
});

Deno.test("an address that has changed hands belongs to its new owner", () => {
  const mapper = new Mapper().send(call("a", "old", to("10.0.0.1")));
  for (let minute = 0; minute < 70; minute += 5) {
    mapper.pass(5 * 60_000).send(call("a", "new", to("10.0.0.1")));
  }
  mapper.send([client("a", to("10.0.0.1"))]).pass();
  assertEquals(mapper.edges(), ["a > new 15 inferred=1", "a > old 1"]);
});

Deno.test("among namesakes the named namespace wins, then the caller's own", () => {
  const web = within("x", "prod");
  assertEdges([
    ...[["x", "prod"], ["y", "prod"], ["x", "test"], ["z", "prod"]].map((place) =>
      server("api", within(...place))
    ),
    client("web", { ...web, ...to("api") }),
    client("web", { ...web, ...to("api.y.svc") }),
    client("web", {
      ...web,
      attributes: { "service.peer.name": "api", "service.peer.namespace": "z" },
    }),
    client("web", { ...web, ...to("api.example.com") }),
  ], [
    "x/web@prod > external:api.example.com 1",
    "x/web@prod > x/api@prod 1 inferred=1",
    "x/web@prod > y/api@prod 1 inferred=1",
    "x/web@prod > z/api@prod 1 inferred=1",
  ]);
});

Deno.test("a database that sends spans has no ghost, and one named like a service stays", () => {
  assertEdges([...call("a", "store", database("d")), client("b", database("d"))], [
    "a > store 1",
    "b > store 1 inferred=1",
  ]);
  assertEdges(
    [server("orders"), client("orders", database("orders", { "server.address": "orders" }))],
    ["orders > database:orders 1"],
  );
});

Deno.test("a lost producer leaves no ghost beside the exchange, unless there are two", () => {
  const [x, y] = ["x", "y"].map((name) => producer("a", message("send", name)));
  const taken = (parent) => consumer("b", { parent, ...message("process", "bound") });
  const spans = [x, taken(x), taken(producer("lost"))];
  assertEdges(spans, ["a > queue:x 1", "queue:x > b 2"]);
  assertEdges(
    [...spans, y, taken(y)],
    ["a > queue:x 1", "a > queue:y 1", "queue:bound > b 1", "queue:x > b 1", "queue:y > b 1"],
  );
});

Deno.test("create and receive spans count only where there is no send or process", () => {
  const created = [1, 2, 3].map(() => producer("a", message("create", "q")));
  const received = client("b", { links: created, ...message("receive", "q") });
  assertEdges([...created, received], ["a > queue:q 3", "queue:q > b 1"]);
  assertEdges([
    ...created,
    client("a", { links: created, ...message("publish", "q") }),
    producer("a", message("create", "other")),
    received,
    client("b", message("receive")),
    ...created.map((span) => consumer("b", { links: [span], ...message("process", "q") })),
    client("b", { parent: created[0], ...message("settle", "q") }),
    client("b", message("", "q", { "messaging.operation.name": "ack" })),
  ], ["a > queue:other 1", "a > queue:q 1", "queue:q > b 3"]);
});

Deno.test("a batch is one call for each queue in it", () => {
  const created = ["p", "p", "q"].map((name) => producer("a", message("create", name)));
  const lost = { span: producer("lost"), attributes: { "messaging.destination.name": "r" } };
  assertEdges([
    ...created,
    client("a", { links: created, ...message("send") }),
    consumer("b", { links: [...created, lost, lost], ...message("process") }),
  ], ["a > queue:p 1", "a > queue:q 1", "queue:p > b 1", "queue:q > b 1", "queue:r > b 1"]);
});

Deno.test("a consumer that names no queue comes through its producer's", () => {
  const sent = producer("a", message("send", "q"));
  assertEdges(
    [
      sent,
      consumer("b", { parent: sent }),
      server("c", { parent: sent }),
      internal("a", { parent: sent }),
    ],
    ["a > queue:q 1", "queue:q > b 1", "queue:q > c 1"],
  );
});

Deno.test("the request inside a messaging span is the message, and no call to the broker's host", () => {
  const sent = producer("a", message("send", "q"));
  const request = client("a", { parent: sent, ...to("sqs.example") });
  const poll = client("b", message("receive", "q", { "messaging.batch.message_count": 0 }));
  assertEdges([
    sent,
    request,
    poll,
    client("b", { parent: poll, ...to("sqs.example") }),
    consumer("b", { parent: request, ...message("process", "q") }),
  ], ["a > queue:q 1", "queue:q > b 1"]);
});

Deno.test("nested CLIENT spans: the innermost count, under the best name", () => {
  const outer = client("a", { attributes: { "gen_ai.provider.name": "openai" } });
  const loop = internal("a", { parent: outer });
  assertEdges([outer, client("a", { parent: outer })], ["a > external:openai 1"]);
  assertEdges([outer, loop, ...[1, 2].map(() => client("a", { parent: loop, ...to("h") }))], [
    "a > external:h 2",
  ]);
  // The outer span's context travelled, so its answer is the inner one's.
  assertEdges(
    [
      outer,
      client("a", { parent: outer, ...to("h") }),
      server("b", { parent: outer }),
      client("c", to("h")),
    ],
    ["a > b 1", "c > b 1 inferred=1"],
  );
});

Deno.test("a link stands in only where there is no parent in another service", () => {
  const [caller, linked] = [client("a", to("x")), client("c", to("y"))];
  const callee = server("b", { parent: caller, links: [linked] });
  assertEdges([caller, linked, callee], ["a > b 1", "c > external:y 1"]);
  assertEquals(assertEdges([linked, callee], ["c > b 1"]).topology.node("b").entries, 0);
});

Deno.test("entries and missing parents are taken back when the parent comes", () => {
  const [caller, callee] = call("a", "b");
  const mapper = new Mapper().send([callee, server("b", { traceState: "ot=th:8" }), client("b")]);
  assertEquals(mapper.topology.node("b").entries, 2);
  assertEquals(mapper.pass().topology.node("b").entries, 3);
  assertEquals(mapper.ingest.drops.findings(), [
    { reason: "missing-parent", service: "b", count: 1 },
    { reason: "unnamed-peer", service: "b", count: 1 },
  ]);
  assertEquals(mapper.send([caller]).topology.node("b").entries, 2);
  assertEquals(mapper.drops(), { "unnamed-peer": 1 });
});

Deno.test("latency is the CLIENT span's, else the callee's, and the weight the larger", () => {
  const caller = client("a", { durationMs: 100, traceState: "x=th:f, ot=rv:01;th:8" });
  const callee = server("b", { parent: caller, durationMs: 10, traceState: "ot=th:c" });
  const next = server("c", { parent: callee, durationMs: 1, traceState: "ot=th:C" });
  const [first, second] = assertEdges([caller, callee, next], ["a > b 4", "b > c 4"]).map().edges;
  assertAlmostEquals(first.p50, 100, 2);
  assertAlmostEquals(second.p50, 1, 0.02);
});

Deno.test("one span id in two traces is two spans, and cycles of parents end", () => {
  const [caller, callee] = call("a", "b", { traceId: "1".padEnd(32, "7") });
  assertEdges([caller, { ...callee, traceId: "2".padEnd(32, "7") }], []);
  for (const kind of [client, internal, producer, consumer]) {
    const ring = ["x", "y", "z"].map((name) =>
      kind("a", { traceId: caller.traceId, ...database(name) })
    );
    ring.forEach((span, index) =>
      Object.assign(span, { parent: ring[(index + 1) % 3], links: ring })
    );
    assertEquals(new Mapper().send(ring).pass().ingest.spans, 3);
  }
  const own = server("a");
  assertEdges([{ ...own, parent: own }], []);
});

Deno.test("a proxy does not call itself at the address that it answers for", () => {
  const through = (options, resource) => {
    const [caller, proxy] = call("a", "proxy", { ...options, ...resource });
    const onward = client("proxy", { parent: proxy, ...options, ...resource });
    return [caller, { ...proxy, ...resource }, onward];
  };
  assertEdges([...through(to("b")), server("b")], ["a > proxy 1", "proxy > b 1 inferred=1"]);
  assertEdges(
    [...through(to("10.0.0.1")), ...call("proxy", "b", to("10.0.0.1"))],
    ["a > proxy 1", "proxy > b 2 inferred=1"],
  );
  for (const more of [{}, { "peer.service": "o" }, { "server.address": "proxy" }]) {
    assertEdges(through(database("o", more)), ["a > proxy 1", "proxy > database:o 1"]);
  }
  assertEdges(
    [
      ...through(to("h"), within("", "prod")),
      client("proxy", { ...to("h"), ...within("", "test") }),
    ],
    ["a@prod > proxy@prod 1", "proxy@prod > external:h 1", "proxy@test > external:h 1"],
  );
  assertEdges([...call("a", "a", to("h")), client("a", to("h"))], ["a > a 2 inferred=1"]);
});

Deno.test("a database's INTERNAL spans are its own work, unless they name another", () => {
  const query = database("o", { "server.address": "h" });
  const [caller, callee] = call("a", "db", query);
  assertEdges([caller, internal("db", { parent: caller, ...query })], ["a > db 1"]);
  for (const own of [query, database("o"), database("o", { "server.address": "db" })]) {
    assertEdges([caller, callee, internal("db", { parent: callee, ...own })], ["a > db 1"]);
  }
  assertEdges(
    [caller, callee, internal("db", database("p", { "server.address": "far" }))],
    ["a > db 1", "db > database:p 1"],
  );
});

Deno.test("a copy near the caller wins over the one that answered elsewhere", () => {
  const answered = (host, from, by) => {
    const caller = client("web", { ...to(host), ...from });
    return [caller, server("cart", { parent: caller, ...by })];
  };
  const lost = (host, there, here) => [
    ...answered(host, there, there),
    client("web", { ...to(host), ...here }),
    internal("cart", here),
  ];
  const [prod, test, p, q] = [within("", "prod"), within("", "test"), within("p"), within("q")];
  for (const host of ["cart", "h", "cart.example"]) {
    assertEdges(lost(host, prod, test), [
      "web@prod > cart@prod 1",
      "web@test > cart@test 1 inferred=1",
    ]);
  }
  assertEdges(lost("cart", p, q), ["p/web > p/cart 1", "q/web > q/cart 1 inferred=1"]);
  assertEdges(lost("cart.p.svc", p, q), ["p/web > p/cart 1", "q/web > p/cart 1 inferred=1"]);
  // What this environment's own calls have shown counts for more.
  assertEdges(
    [...lost("cart", prod, test), ...answered("cart", test, prod)],
    ["web@prod > cart@prod 1", "web@test > cart@prod 2 inferred=1"],
  );
});

Deno.test("who answers a database client's request to another address is not the database", () => {
  const outer = client("a", database("o", { "server.address": "h", "server.port": 80 }));
  const inner = (...address) => client("a", { parent: outer, ...to(...address) });
  for (const address of [["auth"], ["h", 81]]) {
    const token = inner(...address);
    const spans = [outer, token, server("auth", { parent: token }), inner("h")];
    assertEdges(spans, ["a > auth 1", "a > database:o 1"]);
    assertEdges([...spans, inner(...address)], ["a > auth 2 inferred=1", "a > database:o 1"]);
  }
  assertEdges(
    [outer, server("db", { parent: outer }), inner("auth"), client("b", to("auth"))],
    ["a > db 1", "b > external:auth 1"],
  );
});

Deno.test("a consumer answers a plain request, and not a database span", () => {
  const [request, insert] = [client("a", to("h")), client("a", database("outbox"))];
  const taken = (tie) => consumer("b", { ...tie, ...message("process", "q") });
  for (const tie of [{ parent: request }, { links: [request] }]) {
    assertEdges([request, taken(tie)], ["a > b 1", "queue:q > b 1"]);
  }
  assertEdges([insert, taken({ parent: insert })], ["a > database:outbox 1", "queue:q > b 1"]);
});

Deno.test("ports 80 and 443 may lead to two services, and no port stands for either", () => {
  const portless = { attributes: { "server.address": "h" } };
  const plain = call("a", "b", to("h", 80));
  assertEdges(
    [...plain, ...call("a", "c", to("h", 443)), client("x", to("h", 80)), client("y", portless)],
    ["a > b 1", "a > c 1", "x > b 1 inferred=1", "y > external:h 1"],
  );
  assertEdges([...plain, client("y", portless)], ["a > b 1", "y > b 1 inferred=1"]);
  assertEdges(
    [...call("a", "b", portless), client("y", to("h", 443))],
    ["a > b 1", "y > b 1 inferred=1"],
  );
});
