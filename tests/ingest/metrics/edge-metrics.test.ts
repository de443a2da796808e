import * as fc from "fast-check";
import { DropCounts } from "../../../ingest/drop-counts.ts";
import { InputError } from "../../../ingest/input-error.ts";
import { EdgeMetrics } from "../../../ingest/metrics/edge-metrics.ts";
import { NodeDirectory } from "../../../ingest/node-directory.ts";
import { Topology } from "../../../topology/topology.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertStringIncludes,
  assertThrows,
} from "../../assert.ts";
import { encodeMetrics, metric, metricsRequest, requests } from "../../support/edge-metrics.ts";

const NOW_MS = 1_800_000_000_000;
const OK = { client: "web", server: "cart", connection_type: "", failed: false };
const FAILED = { ...OK, failed: true };
const BOUNDS = [0.01, 0.05, 0.1, 1];

function receiver(encoding, options = {}) {
  const drops = new DropCounts();
  const nodes = new NodeDirectory(drops, options);
  const topology = new Topology();
  const reports = [];
  const addTotals = topology.addTotals.bind(topology);
  topology.addTotals = (totals, nowMs) => (reports.push(totals), addTotals(totals, nowMs));
  const metrics = new EdgeMetrics(topology, nodes, drops, options);
  const self = {
    drops,
    nodes,
    topology,
    metrics,
    reports,
    nowMs: NOW_MS,
    send: (list, resource) =>
      metrics[encoding](encodeMetrics(metricsRequest(list, resource), encoding), self.nowMs += 10),
    calls: () =>
      Object.fromEntries(topology.map().edges.map((e) => [`${e.source} > ${e.target}`, e.calls])),
    edge: () => topology.map().edges[0],
  };
  return self;
}

/** Runs a test once for each encoding. */
function test(name, run, options) {
  for (const encoding of ["protobuf", "json"]) {
    Deno.test(`${name} (${encoding})`, () => run(receiver(encoding, options)));
  }
}

function explicit(suffix, labels, when, bucketCounts, sum) {
  const count = bucketCounts.reduce((a, b) => a + b);
  const point = { count, sum, bucketCounts, explicitBounds: BOUNDS };
  return metric(suffix, "histogram", labels, when, point);
}

function exponential(labels, when, scale, offset, bucketCounts) {
  const count = bucketCounts.reduce((a, b) => a + b);
  const point = { count, scale, positive: { offset, bucketCounts } };
  return metric("_client", "exponentialHistogram", labels, when, point);
}

const total = (latencies) => latencies.reduce((sum, { count }) => sum + count, 0);

test("a cumulative series adds its increases, and failures count once", ({ send, edge }) => {
  for (const [at, good, bad] of [[60, 10, 2], [120, 25, 3]]) {
    const failures = metric("_failed_total", "sum", FAILED, { at }, { asInt: bad });
    send([failures, requests(OK, good, { at }), requests(FAILED, bad, { at })]);
  }
  assertEquals([edge().calls, edge().errors], [28, 3]);
});

test("an idle series sent again does not keep its edge alive", (server) => {
  for (let minute = 1; minute <= 14; minute++) {
    server.send([requests(OK, 10, { at: 60 * minute })]);
    server.topology.tick(server.nowMs += 60_000);
  }
  assertEquals(server.topology.map(), { nodes: [], edges: [] });
  server.send([requests(OK, 11, { at: 900 })]);
  assertEquals(server.calls(), { "web > cart": 1 });
});

test("a count that falls has restarted, and a late old reading has not", ({ send, edge }) => {
  for (const [at, count] of [[60, 100], [180, 130], [120, 110], [180, 130], [240, 4]]) {
    send([requests(OK, count, { at })]);
  }
  assertEquals(edge().calls, 134);
});

test("a series that the connector deleted restarts even above its old count", (server) => {
  for (let minute = 1; minute <= 16; minute++) server.send([requests(OK, 3, { at: 60 * minute })]);
  server.send([requests(OK, 5, { at: 1500 })]);
  assertEquals(server.edge().calls, 8);
});

test("a gap in a busy series is no restart", ({ send, edge }) => {
  for (const [at, count] of [[60, 3], [120, 4], [1500, 9]]) send([requests(OK, count, { at })]);
  assertEquals(edge().calls, 9);
});

test("several senders add up, told apart by start time or by resource", ({ send, edge }) => {
  for (const round of [1, 2]) {
    const at = 30 * round;
    send([requests(OK, 100 * round, { start: 0, at })]);
    send([requests(OK, 10 * round, { start: 1, at })]);
    send([requests(OK, round, { start: 1, at })], { "service.instance.id": "third" });
  }
  assertEquals(edge().calls, 222);
});

test("deltas add up, once each however they are repeated or ordered", ({ send, edge }) => {
  for (const [at, count] of [[20, 5], [10, 5], [20, 5], [30, 1]]) {
    send([requests(OK, count, { start: at - 10, at, delta: true })]);
  }
  assertEquals(edge().calls, 11);
});

test("the past of a sender that has run for hours makes no rate", (server) => {
  server.send([requests(OK, 1e6, { at: 36_000 })]);
  assertEquals(server.topology.map(server.nowMs).edges[0].rate, undefined);
  const search = { ...OK, server: "search" };
  server.send([requests(OK, 1e6 + 7, { at: 36_060 }), requests(search, 2, { at: 36_060 })]);
  assertEquals(
    server.reports.map(({ calls, earlier }) => [calls, earlier]),
    [[1e6, true], [7, false], [2, false]],
  );
});

test("latency is the client's, spread inside its bucket", ({ send, edge, reports }) => {
  const report = (at, client) => [
    explicit("_server", OK, { at }, [at, 0, 0, 0, 0], 0.1),
    explicit("_client", OK, { at }, client),
    requests(OK, client.reduce((a, b) => a + b), { at }),
  ];
  send(report(10, [0, 0, 10, 0, 0]));
  send(report(20, [0, 0, 100, 0, 2]));
  assertEquals(reports.map(({ latencies }) => total(latencies)), [10, 92]);
  assertAlmostEquals(edge().p50, 75, 5);
  assertAlmostEquals(edge().p99, 1000, 20);
});

test("the server's latency stands in where the client's was never seen", ({ send, edge }) => {
  send([
    requests(OK, 1, { at: 10 }),
    explicit("_client", OK, { at: 10 }, [1, 0, 0, 0, 0], 0),
    explicit("_server", OK, { at: 10 }, [0, 0, 0, 1, 0], 0.25),
  ]);
  assertAlmostEquals(edge().p50, 250, 5);
});

test("the legacy histogram is read in its own unit", ({ send, edge }) => {
  const legacy = { ...explicit("_duration", OK, { at: 10 }, [0, 0, 0, 0, 1], 40), unit: "ms" };
  send([requests(OK, 1, { at: 10 }), legacy]);
  assertAlmostEquals(edge().p50, 40, 1);
});

test("an exponential histogram may change scale between readings", ({ send, reports }) => {
  // (1/16, 1/8] s in four buckets, and then in one, beside a new one for (1/4, 1/2].
  send([requests(OK, 10, { at: 10 }), exponential(OK, { at: 10 }, 2, -16, [1, 2, 3, 4])]);
  send([requests(OK, 15, { at: 20 }), exponential(OK, { at: 20 }, 0, -4, [10, 0, 5])]);
  const ranges = reports.map(({ latencies }) => {
    const durations = latencies.map(({ durationMs }) => durationMs);
    return [total(latencies), Math.min(...durations), Math.max(...durations)];
  });
  assertEquals(ranges.map((range) => range.map(Math.round)), [[10, 65, 120], [5, 266, 484]]);
});

test("OBI's failures, which both ends report, count once", ({ send, edge, calls }) => {
  const labels = {
    client: "web",
    client_service_namespace: "shop",
    server: "cart",
    server_service_namespace: "shop",
    source: "obi",
  };
  const failures = metric("_failed_total", "sum", labels, { at: 10 }, { asDouble: 2 });
  send([failures], { "service.name": "web" });
  send([failures, requests(labels, 9, { at: 10 })], { "service.name": "cart" });
  assertEquals(calls(), { "service:shop/web > service:shop/cart": 9 });
  assertEquals(edge().errors, 2);
});

test("virtual nodes make entries and peers, and never a user or an unknown", (server) => {
  const virtual = (client, name, count) =>
    requests({ client, server: name, connection_type: "virtual_node" }, count, { at: 10 });
  server.send([
    virtual("web", "cart.shop.svc.cluster.local", 1),
    virtual("user", "web", 7),
    virtual("web", "unknown", 3),
    virtual("web", "redis", 4),
    virtual("web", "api.stripe.com", 5),
    requests({ ...OK, client: "user" }, 6, { at: 10 }),
    requests({ client: "cart", server: "orders", connection_type: "database" }, 2, { at: 10 }),
  ]);
  assertEquals(server.calls(), {
    "cart > database://orders": 2,
    "user > cart": 6,
    "web > cart": 1,
    "web > database:redis//": 4,
    "web > external:api.stripe.com": 5,
  });
  assertEquals(server.topology.node("web").entries, 7);
  assertEquals(server.topology.map().edges.map(({ inferred }) => inferred), [0, 0, 1, 0, 0]);
  assertEquals(server.drops.byReason(), { "metric-unnamed-peer": 3 });
});

test("an outside peer has the name that spans give it, port included", ({ nodes, send, calls }) => {
  nodes.external("ledger:7070");
  const virtual = { client: "web", connection_type: "virtual_node" };
  send([
    requests({ ...virtual, server: "ledger" }, 1, { at: 10 }),
    requests({ ...virtual, "server": "mail", "client_server.port": "25" }, 2, { at: 10 }),
    requests({ ...virtual, "server": "bank", "client_server.port": "443" }, 3, { at: 10 }),
  ]);
  assertEquals(calls(), {
    "web > external:bank": 3,
    "web > external:ledger:7070": 1,
    "web > external:mail:25": 2,
  });
});

test("a message goes through its queue where a dimension names it", ({ send, calls }) => {
  const labels = { ...OK, connection_type: "messaging_system" };
  const dimensions = {
    "client_messaging.system": "kafka",
    "client_messaging.destination.name": "orders",
  };
  send([requests({ ...labels, ...dimensions }, 3, { at: 10 }), requests(labels, 1, { at: 10 })]);
  assertEquals(calls(), {
    "queue:kafka/orders > cart": 3,
    "web > cart": 1,
    "web > queue:kafka/orders": 3,
  });
});

test("bare names meet the nodes that spans made, and shared calls count once", (server) => {
  const { nodes, topology, send, calls } = server;
  nodes.service("cart", "other");
  const [web, cart] = ["web", "cart"].map((name) => nodes.service(name, "shop", "prod"));
  const orders = nodes.database({ system: "postgresql", authority: "db", name: "orders" });
  for (const [source, target] of [[web, cart], [cart, orders]]) {
    const call = { source, target, weight: 5, failed: false, inferred: false, durationMs: 1 };
    topology.addCall({ ...call, operation: "", claim: 0, traceId: () => "" }, server.nowMs);
  }
  const query = { "client_service.namespace": "shop", connection_type: "database" };
  send([
    requests(OK, 5, { at: 10 }),
    requests({ ...query, client: "cart", server: "orders" }, 5, { at: 10 }),
  ]);
  assertEquals(calls(), { [`${cart.id} > ${orders.id}`]: 5, [`${web.id} > ${cart.id}`]: 5 });
});

test("--rename and --ignore hold for metrics", ({ send, calls }) => {
  send(["cart-1", "cart-2", "health"].map((server) => requests({ ...OK, server }, 2, { at: 10 })));
  assertEquals(calls(), { "web > cart": 4 });
}, { rename: [{ pattern: /^cart-/, name: "cart" }], ignore: [/^health$/] });

test("unusable points are rejected and counted, and other metrics discarded", (server) => {
  const receipt = server.send([
    { ...requests(OK, 1, { at: 10 }), name: "http.server.requests" },
    metric("_total", "sum", OK, { at: 10 }, { asInt: 50, flags: 1 }),
    requests({ from: "web" }, 1, { at: 10 }),
    requests(OK, -1, { at: 10 }),
    metric("_total", "sum", OK, { at: 10 }, { asDouble: "NaN" }),
    explicit("_client", OK, { at: 10 }, [1, 2]),
    requests(OK, 2, { at: 10 }),
  ]);
  assertEquals([receipt.accepted, receipt.rejected], [1, 4]);
  assertEquals(server.calls(), { "web > cart": 2 });
  assertEquals(server.drops.byReason(), { "metric-invalid": 4 });
});

test("past the limit new series are refused, and old ones go on until they fade", (server) => {
  server.send([requests(OK, 1, { at: 10 })]);
  const pods = Array.from({ length: 500 }, (_, pod) => ({ ...OK, server: "db", pod: `${pod}` }));
  const { accepted, message } = server.send(pods.map((labels) => requests(labels, 1, { at: 10 })));
  assertLess(accepted, 100);
  assertStringIncludes(message, "limit on series");
  server.send([requests(OK, 5, { at: 20 })]);
  assertEquals(server.calls(), { "web > cart": 5, "web > db": accepted });
  server.nowMs += 2 * 3_600_000;
  assertEquals(server.send([requests(pods[499], 1, { at: 7200 })]).rejected, 0);
}, { memoryBytes: 10_000 });

Deno.test("a broken request names its cause and changes nothing", () => {
  const { metrics, calls } = receiver("json");
  const good = metricsRequest([requests(OK, 1, { at: 10 })]);
  const bytes = Uint8Array.of(...encodeMetrics(good, "protobuf"), 0x0a, 0x05);
  assertThrows(() => metrics.protobuf(bytes, NOW_MS), InputError, "Invalid protobuf at byte");
  const json = encodeMetrics({ resourceMetrics: [...good.resourceMetrics, 7] }, "json");
  assertThrows(() => metrics.json(json, NOW_MS), InputError, "resourceMetrics must be an object");
  assertThrows(() => metrics.json(json.subarray(0, 30), NOW_MS), InputError, "JSON");
  assertEquals(calls(), {});
});

Deno.test("readings of several senders, shuffled and repeated, give the true total", () => {
  const steps = fc.array(fc.nat(50), { minLength: 1, maxLength: 6 });
  const senders = fc.array(fc.record({ delta: fc.boolean(), steps }), { minLength: 1 });
  const property = fc.property(senders, fc.gen(), (senders, draw) => {
    const readings = senders.flatMap(({ delta, steps }, sender) => {
      let sum = 0;
      return steps.map((step, index) =>
        requests(OK, delta ? step : sum += step, { start: sender, at: 20 + index, delta })
      );
    });
    const twice = [...readings, ...readings];
    const server = receiver("protobuf");
    for (const reading of draw(fc.shuffledSubarray, twice, { minLength: twice.length })) {
      server.send([reading]);
    }
    const expected = senders.flatMap(({ steps }) => steps).reduce((a, b) => a + b);
    assertEquals(server.edge()?.calls ?? 0, expected);
  });
  fc.assert(property, { seed: 4, numRuns: 40 });
});
