// Sound inputs for each parser, which between them use the fields that it reads.
import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import { metric, metricsRequest, requests } from "../support/edge-metrics.ts";
import { concat } from "./bytes.ts";

export const text = (content) => new TextEncoder().encode(content);
export const json = (...values) => text(values.map((value) => JSON.stringify(value)).join("\n"));

const SCENARIOS = join(import.meta.dirname!, "../fixtures/scenarios");

/** Each scenario as one OTLP request. */
export function traceRequests() {
  return readdirSync(SCENARIOS).filter((name) => name.endsWith(".jsonl")).sort().map((name) => ({
    resourceSpans: Deno.readTextFileSync(join(SCENARIOS, name)).trim().split("\n")
      .flatMap((line) => JSON.parse(line).resourceSpans),
  }));
}

export function metricsRequests() {
  const edge = { client: "web", server: "cart", connection_type: "", failed: false };
  const buckets = { count: "6", sum: 0.9, explicitBounds: [0.01, 0.1], bucketCounts: [1, 2, 3] };
  const positive = { offset: -9, bucketCounts: [2, 0, 3] };
  const exponential = { count: "6", sum: 0.9, scale: 2, zeroCount: "1", positive };
  return [{ at: 60 }, { start: 60, at: 120, delta: true }].flatMap((when) => [
    metricsRequest([
      requests(edge, 6, when),
      requests({ ...edge, failed: true }, 2, when),
      metric("_client", "histogram", edge, when, buckets),
    ], { "service.name": "collector" }),
    metricsRequest([
      requests({ client: "cart", server: "redis", connection_type: "database" }, 4, when),
      requests({ client: "user", server: "web", connection_type: "virtual_node" }, 9, when),
      metric("_failed_total", "sum", { client: "a", server: "b" }, when, { asDouble: 1 }),
      metric("_server", "exponentialHistogram", edge, when, exponential),
    ]),
  ]);
}

const TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736";
const spanId = (number) => String(number).padStart(16, "a");
const TIME_US = 1_773_133_200_000_000;

function zipkinSpan(id, kind, serviceName, more) {
  const localEndpoint = { serviceName, ipv4: "10.0.0.1", port: 80 };
  const times = { timestamp: TIME_US, duration: 4200 };
  return { traceId: TRACE_ID, id: spanId(id), name: "get", kind, localEndpoint, ...times, ...more };
}

export const ZIPKIN = [
  zipkinSpan(1, "SERVER", "web", { annotations: [{ timestamp: TIME_US, value: "sr" }] }),
  zipkinSpan(2, "CLIENT", "web", { parentId: spanId(1), tags: { "http.url": "http://cart/a" } }),
  zipkinSpan(2, "SERVER", "cart", { parentId: spanId(1), shared: true, tags: { error: "" } }),
  zipkinSpan(2, undefined, "cart", { tags: { "http.status_code": "500" } }),
  zipkinSpan(3, "PRODUCER", "cart", {
    parentId: spanId(2),
    remoteEndpoint: { serviceName: "kafka", ipv6: "::1", port: 9092 },
    tags: { "kafka.topic": "orders" },
  }),
  zipkinSpan(4, "CONSUMER", "mail", { parentId: spanId(3), tags: { "kafka.topic": "orders" } }),
];

function jaegerSpan(id, parent, processID, tags) {
  const types = { string: "string", boolean: "bool", number: "int64" };
  return {
    traceID: TRACE_ID,
    spanID: spanId(id),
    operationName: "get",
    references: parent ? [{ refType: "CHILD_OF", traceID: TRACE_ID, spanID: spanId(parent) }] : [],
    startTime: TIME_US,
    duration: 4200,
    processID,
    tags: Object.entries(tags).map(([key, value]) => ({ key, type: types[typeof value], value })),
  };
}

export const JAEGER = {
  data: [{
    traceID: TRACE_ID,
    spans: [
      jaegerSpan(1, 0, "p1", { "span.kind": "client", "http.url": "http://cart:81/" }),
      jaegerSpan(2, 1, "p2", { "span.kind": "server", "http.status_code": 500, error: true }),
      jaegerSpan(3, 2, "p2", { "span.kind": "client", "db.system": "redis", "net.peer.port": 1 }),
    ],
    processes: {
      p1: { serviceName: "web", tags: [{ key: "service.namespace", type: "string", value: "a" }] },
      p2: { serviceName: "cart", tags: [] },
    },
  }],
};

export const CALLS = [
  { source: "web", target: "cart", count: 3, error: true, durationMs: 4.5 },
  { source: "cart", target: "stock" },
];

export const utf16 = (content) => concat([0xff, 0xfe], Buffer.from(content, "utf16le"));

export const CALL_TABLES = [
  text('source,target,count,error,durationMs\nweb,cart,3,true,4.5\n"a, ""b""",cart,1,,\n'),
  text("\ufeffFrom;To;Calls;Errors\r\nweb;cart;10;2\r\ncart;stock;5;0\r\n"),
  utf16("source\ttarget\nweb\tcafé\n"),
];

export const GRAPH_EVENTS = [
  { op: "addEdge", source: "a", target: "b" },
  { op: "addNode", id: "c" },
  { op: "removeEdge", source: "a", target: "b" },
  { op: "removeNode", id: "b" },
];

export const PAGE_MESSAGES = [
  { type: "ack" },
  { type: "pin", id: "cart", position: [1.5, -2] },
  { type: "unpin", id: "cart" },
  { type: "show", moment: { atMs: 1_773_133_200_000, sinceMs: 1_773_133_100_000 } },
];

export const EDGE_LISTS = [
  text("# a comment\na b\nb c 2.5\n\nc\ta\n"),
  text('\ufeffsource,target,weight\r\n"a, inc",b,1\r\n"say ""b""",c,2\r\n'),
  text("from;to\nweb;cart\ncart;stock\n"),
  utf16("a\tb\nb\tç\n"),
];

export const MATRICES = [
  text("%%MatrixMarket matrix coordinate pattern symmetric\n% note\n4 4 3\n2 1\n3 2\n4 1\n"),
  text("%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 0.5\n2 3 -1e3\n3 3 1\n"),
];

export const PACKERS = {
  gzip: (bytes) => concat(gzipSync(bytes)),
  deflate: (bytes) => concat(deflateSync(bytes)),
  zstd: (bytes) => concat(zstdCompressSync(bytes.slice(0, 99)), zstdCompressSync(bytes.slice(99))),
};

/** As the Collector's file exporter writes protobuf: each request after its length. */
export function lengthPrefixed(...messages) {
  return concat(...messages.flatMap((message) => {
    const prefix = Buffer.alloc(4);
    prefix.writeUInt32BE(message.length);
    return [prefix, message];
  }));
}
