import { SpanKind, SpanStatusCode } from "@opentelemetry/api";
import { assertEquals } from "../../assert.ts";
import { eventually } from "../../support/eventually.ts";

export const AWKWARD_NAME = 'say "hi" \\ 世界';

let lastId = 0;

function attributes(values) {
  return Object.entries(values).map(([key, stringValue]) => ({ key, value: { stringValue } }));
}

function resourceSpans(resource, kind, values, { durationMs = 30, failed = false } = {}) {
  const span = {
    traceId: String(++lastId).padStart(32, "0"),
    spanId: String(lastId).padStart(16, "0"),
    name: "work",
    kind: kind + 1,
    startTimeUnixNano: "1000000000",
    endTimeUnixNano: String(1e9 + durationMs * 1e6),
    attributes: attributes(values),
    status: { code: failed ? SpanStatusCode.ERROR : SpanStatusCode.UNSET },
  };
  return { resource: { attributes: attributes(resource) }, scopeSpans: [{ spans: [span] }] };
}

/** Three plain services, and one that uses a queue and two databases of the same name. */
export async function fillMap(server) {
  const calls = await server.post("/api/calls", [
    { source: "web", target: "cart", count: 6, durationMs: 7 },
    { source: "web", target: "cart", count: 2, durationMs: 300, error: true },
    { source: "web", target: AWKWARD_NAME },
  ]);
  assertEquals(calls.status, 200);
  const billing = { "service.name": "billing", "service.namespace": "money" };
  const database = (host) => ({
    "db.system.name": "postgresql",
    "db.namespace": "ledger",
    "server.address": host,
  });
  const spans = await server.post("/v1/traces", {
    resourceSpans: [
      resourceSpans(billing, SpanKind.CLIENT, database("east")),
      resourceSpans(billing, SpanKind.CLIENT, database("west"), { failed: true }),
      resourceSpans(billing, SpanKind.PRODUCER, {
        "messaging.system": "kafka",
        "messaging.destination.name": "invoices",
      }),
    ],
  });
  assertEquals(spans.status, 200);
  await eventually(async () => assertEquals((await server.getJson("/api/status")).edges, 5));
}
