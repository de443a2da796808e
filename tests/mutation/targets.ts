// Each target has sound `samples`, perhaps a way to `mutate` them that knows their structure, and
// `feed`, which says whether an input was accepted, and throws if it did harm.
import { GraphFileError } from "../../engine/formats/graph-file.ts";
import { readGraph } from "../../engine/formats/read-graph.ts";
import { readTelemetry } from "../../ingest/files/read-file.ts";
import { Ingest } from "../../ingest/ingest.ts";
import { InputError } from "../../ingest/input-error.ts";
import { jsonRecords } from "../../ingest/json-records.ts";
import { EdgeMetrics } from "../../ingest/metrics/edge-metrics.ts";
import { compressionOf, decompress } from "../../ingest/transport/decompress.ts";
import { parseIsoTime } from "../../server/routes/query.ts";
import { parsePageMessage } from "../../server/stream/page-message.ts";
import { parseAgreedEdges } from "../../topology/agreed-edges.ts";
import { formatMap } from "../../topology/formats/mod.ts";
import { parseGraphEvents } from "../../topology/graph-events.ts";
import { Topology } from "../../topology/topology.ts";
import { assert, assertEquals } from "../assert.ts";
import { encodeMetrics } from "../support/edge-metrics.ts";
import { toProtobuf } from "../support/otlp-schema.ts";
import { http2Target } from "./http2.ts";
import { mutateJson } from "./json.ts";
import { mutateProtobuf } from "./protobuf.ts";
import * as samples from "./samples.ts";

const { json, text } = samples;
const MAX_BYTES = 2 ** 20;
/** Between cases: long enough for waits to end and edges to expire within a few of them. */
const STEP_MS = 4000;

/** Whether `read` accepts. The only way to refuse is an error of the parser's own, with words. */
async function accepts(read, Refusal = InputError) {
  try {
    await read();
    return true;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    assert(/\w/.test(error.message), "The refusal says nothing");
    assert(error.message.length < 2000, `The refusal has ${error.message.length} characters`);
    return false;
  }
}

function checkMap(map) {
  const ids = new Set(map.nodes.map(({ id }) => id));
  assertEquals(ids.size, map.nodes.length);
  for (const node of map.nodes) {
    const texts = [node.id, node.name, node.namespace ?? "", node.version ?? ""];
    const isSound = node.name !== "" && node.entries >= 0 && node.entries < Infinity &&
      texts.every((text) => typeof text === "string" && text.length < 5000);
    assert(isSound, `Unsound node: ${JSON.stringify(node)}`);
  }
  for (const edge of map.edges) {
    const { source, target, dormant: _, ...figures } = edge;
    const isSound = ids.has(source) && ids.has(target) && !(edge.errorRate > 1) &&
      Math.max(edge.errors, edge.inferred) <= edge.calls * (1 + 1e-9) &&
      Object.values(figures).every((value) =>
        value === undefined || value >= 0 && value < Infinity
      );
    assert(isSound, `Unsound edge: ${Deno.inspect(edge)}`);
  }
}

/** A parser in front of a real joiner and map, which must stay sound whatever it lets through. */
function onMap(samples, mutate, read, { refusesWhole = true } = {}) {
  const topology = new Topology({ expireMs: 5 * STEP_MS });
  const ingest = new Ingest(topology, { memoryBytes: 4 * 2 ** 20 });
  const stages = {
    topology,
    ingest,
    metrics: new EdgeMetrics(topology, ingest.nodes, ingest.drops),
  };
  let nowMs = Date.UTC(2026, 2, 1);
  return {
    samples,
    mutate,
    async feed(bytes) {
      nowMs += STEP_MS;
      ingest.tick(nowMs);
      topology.tick(nowMs);
      const before = [topology.map(), ingest.spans];
      const isAccepted = await accepts(() => read(stages, bytes, nowMs));
      if (!isAccepted && refusesWhole) {
        assertEquals([topology.map(), ingest.spans], before, "A refused input changed the map");
      }
      checkMap(topology.map(nowMs));
      return isAccepted;
    },
    finish() {
      ingest.settle(nowMs);
      const map = topology.map(nowMs);
      checkMap(map);
      for (const format of ["json", "dot", "mermaid", "csv"]) formatMap(map, format);
    },
  };
}

function request(stage, method, samples, mutate) {
  return onMap(samples, mutate, (stages, bytes, nowMs) => stages[stage][method](bytes, nowMs));
}

/** The file arrives in chunks of a size that follows from its length, so their ends fall anywhere. */
function file(samples, mutate?) {
  return onMap(samples, mutate, ({ ingest }, bytes, nowMs) => {
    const size = 1 + Math.floor(bytes.length / (1 + bytes.length % 40));
    const chunks = Array.from(
      { length: Math.ceil(bytes.length / size) },
      (_, index) => bytes.slice(index * size, (index + 1) * size),
    );
    return readTelemetry("file", ReadableStream.from(chunks), ingest, {
      nowMs,
      maxBytes: MAX_BYTES,
    });
  }, { refusesWhole: false });
}

function graphFile(samples) {
  const read = (bytes) => {
    const { names, edges } = readGraph(bytes);
    assertEquals(new Set(names).size, names.length);
    assert(edges.length % 2 === 0 && edges.every((end) => typeof names[end] === "string"));
  };
  return { samples, feed: (bytes) => accepts(() => read(bytes), GraphFileError) };
}

const traces = (encode) => samples.traceRequests().map((request) => encode(request));
const metrics = (encoding) => samples.metricsRequests().map((one) => encodeMetrics(one, encoding));
const packed = (bytes) => Object.values(samples.PACKERS).map((pack) => pack(bytes));
const records = (values) => [json(values), json(...values)];

export const TARGETS = {
  "otlp-protobuf": () => request("ingest", "otlpProtobuf", traces(toProtobuf), mutateProtobuf),
  "otlp-json": () => request("ingest", "otlpJson", traces(json), mutateJson),
  "zipkin": () => request("ingest", "zipkinJson", [json(samples.ZIPKIN)], mutateJson),
  "call-records": () => request("ingest", "callRecords", records(samples.CALLS), mutateJson),
  "metrics-protobuf": () => request("metrics", "protobuf", metrics("protobuf"), mutateProtobuf),
  "metrics-json": () => request("metrics", "json", metrics("json"), mutateJson),
  "graph-events": () =>
    onMap(
      records(samples.GRAPH_EVENTS),
      mutateJson,
      ({ topology }, bytes, nowMs) => topology.edit(parseGraphEvents(jsonRecords(bytes)), nowMs),
    ),
  "jaeger-file": () => file([json(samples.JAEGER), json(samples.JAEGER.data[0])], mutateJson),
  "json-files": () => {
    const [first, second] = samples.traceRequests();
    const tempo = [{ batches: first.resourceSpans }, { trace: second }];
    const documents = [...tempo, samples.ZIPKIN, [samples.ZIPKIN]].map((one) => json(one));
    return file([json(first, second), ...documents], mutateJson);
  },
  "csv-files": () => file(samples.CALL_TABLES),
  "binary-files": () => {
    const [first, second] = traces(toProtobuf);
    const framed = samples.lengthPrefixed(first, second);
    return file([
      first,
      framed,
      samples.utf16(JSON.stringify(samples.ZIPKIN)),
      ...packed(framed),
      ...packed(json(samples.JAEGER)),
    ]);
  },
  "compression": () => ({
    samples: packed(json(samples.ZIPKIN)),
    feed: (bytes) =>
      accepts(() => {
        assert(decompress(bytes, compressionOf(bytes) ?? "deflate", MAX_BYTES).length <= MAX_BYTES);
      }),
  }),
  "http2-and-grpc": http2Target,
  "edge-list": () => graphFile(samples.EDGE_LISTS),
  "matrix-market": () => graphFile(samples.MATRICES),
  "agreed-map": () => ({
    samples: [json({ nodes: [], edges: samples.CALLS })],
    mutate: mutateJson,
    feed: (bytes) =>
      accepts(() => {
        const ends = parseAgreedEdges(bytes).flatMap(({ source, target }) => [source, target]);
        assert(ends.every((end) => typeof end === "string"));
      }),
  }),
  "stream-messages": () => ({
    samples: samples.PAGE_MESSAGES.map((message) => json(message)),
    mutate: mutateJson,
    feed: (bytes) =>
      accepts(() => {
        const { position = [], moment = {} } = parsePageMessage(new TextDecoder().decode(bytes), 2);
        const numbers = [...position, moment.atMs ?? 0, moment.sinceMs ?? 0];
        assert(numbers.every(Number.isFinite), `Not finite: ${numbers}`);
      }),
  }),
  "times": () => ({
    samples: ["2026-03-01T14:30:00.250Z", "2026-03-01 14:30+05:30", "2026-03-01"].map(text),
    feed(bytes) {
      const ms = parseIsoTime(new TextDecoder().decode(bytes));
      assert(ms === undefined || Number.isFinite(ms));
      return ms !== undefined;
    },
  }),
};
