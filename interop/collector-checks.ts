// The configurations in deploy/collector/, on a real Collector, with the Astronomy Shop's traces.
import assert from "node:assert/strict";
import { astronomyPairs, astronomyRequests } from "../tests/support/astronomy.ts";
import { eventually } from "../tests/support/eventually.ts";
import { toOtlpJson } from "../tests/support/otlp-schema.ts";
import { hasSharedData, MISSING_DATA } from "../tests/support/shared-data.ts";
import type { ServiceMap } from "../topology/map.ts";
import { type Check, Unavailable } from "./check.ts";
import { HOST, postTraces, type Spanscape, startCollector, startSpanscape } from "./processes.ts";
import { startTiers } from "./tiers.ts";

const TOKEN = "interop-token";
/** The connector's wait, then a flush, then another in which every series is idle. */
const SETTLE_MS = 35_000;

function recording(): Uint8Array[] {
  if (!hasSharedData) throw new Unavailable(MISSING_DATA);
  return astronomyRequests();
}

async function replay(requests: Uint8Array[], ...ports: number[]): Promise<void> {
  for (const body of requests) await Promise.all(ports.map((port) => postTraces(port, body)));
}

/** Calls between two services that both of them reported. */
function pairsOf({ nodes, edges }: ServiceMap): Record<string, number> {
  const names = new Map(nodes.filter(({ kind }) => kind === "service").map((n) => [n.id, n.name]));
  return Object.fromEntries(
    edges.filter(({ source, target, calls, inferred }) =>
      source !== target && names.has(source) && names.has(target) && calls > inferred
    ).map((e) => [`${names.get(e.source)} > ${names.get(e.target)}`, e.calls - e.inferred]),
  );
}

function everyPair(): Record<string, number> {
  return Object.fromEntries(
    astronomyPairs().pairs.map(({ source, target, calls }) => [`${source} > ${target}`, calls]),
  );
}

/** The connector's own rule: a CLIENT span and one SERVER child, or a PRODUCER and a CONSUMER. */
function pairsForConnector(requests: Uint8Array[]): Record<string, number> {
  const callers = new Map<string, string>();
  const callees = new Map<string, string>();
  for (const request of requests) {
    for (const { resource, scopeSpans } of JSON.parse(toOtlpJson(request)).resourceSpans) {
      const service = resource.attributes.find(({ key }: { key: string }) =>
        key === "service.name"
      );
      for (const { spans } of scopeSpans) {
        for (const { kind, traceId, spanId, parentSpanId } of spans) {
          if (kind === 3 || kind === 4) callers.set(traceId + spanId, service.value.stringValue);
          if (kind === 2 || kind === 5) {
            callees.set(traceId + parentSpanId, service.value.stringValue);
          }
        }
      }
    }
  }
  const pairs: Record<string, number> = {};
  for (const [id, caller] of callers) {
    const key = `${caller} > ${callees.get(id)}`;
    if (callees.has(id) && callees.get(id) !== caller) pairs[key] = (pairs[key] ?? 0) + 1;
  }
  return pairs;
}

function total(pairs: Record<string, number>): number {
  return Object.values(pairs).reduce((a, b) => a + b);
}

async function showsEveryPair(server: Spanscape): Promise<void> {
  const expected = everyPair();
  await eventually(async () => assert.deepEqual(pairsOf(await server.map()), expected), SETTLE_MS);
}

function outlast(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
}

export const collectorChecks: Check[] = [
  {
    name: "copy.yaml gives Spanscape every call, and the backend does not need it",
    async run(): Promise<void> {
      const requests = recording();
      await using backend = await startSpanscape();
      await using server = await startSpanscape({ token: TOKEN });
      await using collector = await startCollector("deploy/collector/copy.yaml", {
        BACKEND_ENDPOINT: `${HOST}:${backend.grpcPort}`,
        SPANSCAPE_ENDPOINT: server.url,
        SPANSCAPE_TOKEN: TOKEN,
      }, ["exporters::otlp_grpc/backend::tls::insecure: true"]);
      await replay(requests, collector.httpPort);
      await showsEveryPair(server);
      await showsEveryPair(backend);

      await server[Symbol.asyncDispose]();
      for (let round = 0; round < 3; round++) await replay(requests, collector.httpPort);
      const spans = 4 * astronomyPairs().spans;
      await eventually(
        async () => assert.deepEqual((await backend.status()).spans, spans),
        SETTLE_MS,
      );
    },
  },
  {
    name: "a balancer and two connectors give every edge, and every call that the connector pairs",
    async run(): Promise<string> {
      const requests = recording();
      await using server = await startSpanscape({ token: TOKEN });
      await using tiers = await startTiers(server.url, TOKEN);
      await replay(requests, tiers.balancer.httpPort);
      await outlast();
      const found = pairsOf(await server.map());
      assert.deepEqual(Object.keys(found).sort(), Object.keys(everyPair()).sort());
      assert.deepEqual(found, pairsForConnector(requests));
      const { spans, refused } = await server.status();
      assert.deepEqual({ spans, refused }, { spans: 0, refused: {} });
      for (const reports of tiers.reports) assert(reports > 1, "a connector had no share");
      assert.deepEqual((await server.map()).edges.filter(({ p50 }) => !(p50! > 0)), []);
      return `${total(found)} of ${total(everyPair())} calls`;
    },
  },
  {
    name: "spans and the connectors' metrics together count each call once",
    async run(): Promise<void> {
      const requests = recording();
      await using server = await startSpanscape();
      await using spansOnly = await startSpanscape();
      await using tiers = await startTiers(server.url);
      await replay(requests, tiers.balancer.httpPort, server.httpPort, spansOnly.httpPort);
      await outlast();
      for (const reports of tiers.reports) assert(reports > 1, "a connector had no share");
      const [both, alone] = await Promise.all([server, spansOnly].map(async (each) => {
        const { nodes, edges } = await each.map();
        return {
          nodes: nodes.map(({ id, entries }) => `${id} ${entries}`),
          edges: edges.map(({ source, target, calls, errors }) =>
            `${source} > ${target} ${calls} ${errors}`
          ),
        };
      }));
      assert.deepEqual(both, alone);
    },
  },
];
