// What each tier of the Collector route costs, and from that the size of one for ten million spans a
// second. The balancer and two connectors of deploy/collector/ take the Astronomy Shop's requests
// over gRPC with fresh trace ids, and their CPU time is read once all that waited has expired.
// Spanscape's decoder and topology then take, in this process, made-up reports of a large map that
// are shaped like those connectors' own.
import assert from "node:assert/strict";
import { Ingest } from "../../ingest/ingest.ts";
import { EdgeMetrics } from "../../ingest/metrics/edge-metrics.ts";
import { startSpanscape } from "../../interop/processes.ts";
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
import { Topology } from "../../topology/topology.ts";
import { figure, type Report, type Suite } from "../suite.ts";
import { obstacle, pause, sendOverGrpc } from "./support.ts";

const GOAL_SPANS_PER_SECOND = 10_000_000;
const ROUNDS = 10;
const DRAIN_MS = 13_000;

const SERVICES = 1000;
const EDGES = 5000;
const CONNECTORS = 4;
const FLUSHES = 3;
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

function measureSpanscape(report: Report): void {
  const topology = new Topology();
  const { nodes, drops } = new Ingest(topology);
  const metrics = new EdgeMetrics(topology, nodes, drops);
  let cpuMs = 0;
  // The first flush makes the map and warms the code, and is not timed.
  for (let flush = 1; flush <= 1 + FLUSHES; flush++) {
    for (let connector = 0; connector < CONNECTORS; connector++) {
      const body = flushOf(connector, flush);
      // The encoder's garbage is not ours to pay for.
      (globalThis as { gc?(): void }).gc?.();
      const before = process.cpuUsage();
      assert.equal(metrics.protobuf(body, 10_000 * flush + 2500 * connector).rejected, 0);
      const { user, system } = process.cpuUsage(before);
      if (flush > 1) cpuMs += (user + system) / 1000;
    }
  }
  const calls = CONNECTORS * BUCKETS * (1 + FLUSHES);
  const right = topology.map().edges.filter((edge) => Math.round(edge.calls) === calls);
  assert.equal(right.length, EDGES);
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
    measureSpanscape(report);
  },
};

export default suite;
