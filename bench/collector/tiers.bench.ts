// What each tier of the Collector route costs, and from that the size of one for ten million spans a
// second. The balancer and two connectors of deploy/collector/ take the Astronomy Shop's requests
// over gRPC with fresh trace ids, and their CPU time is read once all that waited has expired.
// Spanscape then takes made-up reports of a large map, shaped like those connectors' own.
import assert from "node:assert/strict";
import { HOST, startSpanscape } from "../../interop/processes.ts";
import { startTiers } from "../../interop/tiers.ts";
import {
  astronomyPairs,
  astronomyRequests,
  traceIdRefresher,
} from "../../tests/support/astronomy.ts";
import {
  encodeMetrics,
  metric,
  metricsRequest,
  requests,
} from "../../tests/support/edge-metrics.ts";
import { figure, type Report, type Suite } from "../suite.ts";
import { obstacle, pause, sendOverGrpc } from "./support.ts";

const GOAL_SPANS_PER_SECOND = 10_000_000;
const ROUNDS = 10;
const DRAIN_MS = 13_000;

const SERVICES = 1000;
const EDGES = 5000;
const CONNECTORS = 4;
const FLUSHES = 6;
const POINTS_PER_EDGE = 3;
const BUCKETS = 40;

async function measureCollectors(report: Report): Promise<void> {
  const bodies = astronomyRequests();
  const refresh = traceIdRefresher(bodies);
  await using server = await startSpanscape();
  await using tiers = await startTiers(server.url);
  const groups = { balancer: [tiers.balancer], connector: tiers.connectors };
  const startMs = new Map(Object.values(groups).flat().map((each) => [each, each.cpuMs()]));
  for (let round = 0; round < ROUNDS; round++) {
    refresh();
    await sendOverGrpc(tiers.balancer.grpcPort, bodies);
  }
  await pause(DRAIN_MS);
  const spans = ROUNDS * astronomyPairs().spans;
  for (const [name, members] of Object.entries(groups)) {
    const cpuMs = members.reduce((sum, each) => sum + each.cpuMs() - startMs.get(each)!, 0);
    const rate = 1000 * spans / cpuMs;
    report.row({ measure: `${name}: spans a CPU second`, ours: figure(rate) });
    const cores = figure(GOAL_SPANS_PER_SECOND / rate);
    report.row({ measure: `${name}: busy cores for ten million spans a second`, ours: cores });
  }
  const bytes = bodies.reduce((sum, { length }) => sum + length, 0) / astronomyPairs().spans;
  report.row({ measure: "bytes a span, uncompressed", ours: figure(bytes) });
}

function flushOf(connector: number, flush: number): Uint8Array {
  const when = { start: connector, at: 10 * (flush + 1) };
  const histogram = {
    count: BUCKETS * flush,
    sum: flush,
    scale: 2,
    positive: { offset: -40, bucketCounts: Array(BUCKETS).fill(flush) },
  };
  const metrics = Array.from({ length: EDGES }, (_, edge) => {
    const client = edge % SERVICES;
    const labels = {
      "client": `service-${client}`,
      "server": `service-${(client + 1 + Math.floor(edge / SERVICES)) % SERVICES}`,
      "connection_type": "",
      "failed": false,
      "virtual_node": "",
      "client_service.namespace": "shop",
      "server_service.namespace": "shop",
      "client_deployment.environment.name": "production",
      "server_deployment.environment.name": "production",
    };
    return [
      requests(labels, BUCKETS * flush, when),
      metric("_server", "exponentialHistogram", labels, when, histogram),
      metric("_client", "exponentialHistogram", labels, when, histogram),
    ];
  });
  return encodeMetrics(metricsRequest(metrics.flat()), "protobuf");
}

async function measureSpanscape(report: Report): Promise<void> {
  await using server = await startSpanscape();
  async function send(flush: number): Promise<void> {
    for (let connector = 0; connector < CONNECTORS; connector++) {
      const response = await fetch(`http://${HOST}:${server.httpPort}/v1/metrics`, {
        method: "POST",
        headers: { "content-type": "application/x-protobuf" },
        body: flushOf(connector, flush) as BodyInit,
      });
      assert.deepEqual([response.status, await response.text()], [200, ""]);
    }
  }
  await send(1);
  // The layout of the new map must not be charged to the reports that follow.
  while (!(await server.status()).layout.resting) await pause(500);
  const startMs = server.cpuMs();
  for (let flush = 2; flush <= 1 + FLUSHES; flush++) await send(flush);
  const cpuMs = server.cpuMs() - startMs;
  const { edges } = await server.map();
  const calls = CONNECTORS * BUCKETS * (1 + FLUSHES);
  assert.equal(edges.filter((edge) => edge.calls === calls).length, EDGES);
  report.row({
    measure: `Spanscape: edge reports a CPU second (${POINTS_PER_EDGE} points each)`,
    ours: figure(1000 * FLUSHES * CONNECTORS * EDGES / cpuMs),
  });
}

const suite: Suite = {
  title: "The tiers of the Collector route",
  long: true,
  async run(report): Promise<void> {
    const why = await obstacle();
    if (why) return report.skip("the tiers", why);
    await measureCollectors(report);
    await measureSpanscape(report);
  },
};

export default suite;
