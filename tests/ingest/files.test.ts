import { Buffer } from "node:buffer";
import { deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import { readTelemetry } from "../../ingest/files/read-file.ts";
import { InputError } from "../../ingest/input-error.ts";
import { toCsv } from "../../topology/formats/csv.ts";
import { assert, assertEquals, assertRejects, assertStringIncludes } from "../assert.ts";
import { Mapper } from "../support/mapper.ts";
import { call, client, otlpProtobuf, otlpRequest, producer, server } from "../support/spans.ts";

const [caller, callee] = call("café", "b");
const EDGES = ["café > b 1"];
const requests = [otlpRequest([caller]), otlpRequest([callee])];
const { resourceSpans } = otlpRequest([caller, callee]);
const zipkin = [
  { traceId: "a", id: "1", kind: "CLIENT", localEndpoint: { serviceName: "café" } },
  { traceId: "a", id: "2", parentId: "1", name: 'a "}\\', localEndpoint: { serviceName: "b" } },
];
const jaeger = {
  traceID: "t-1",
  spans: [
    { spanID: "x", processID: "p1" },
    { spanID: "y", processID: "p2", references: [{ refType: "FOLLOWS_FROM", spanID: "x" }] },
  ],
  processes: { p1: { serviceName: "café" }, p2: { serviceName: "b" } },
};
const lines = (values) => values.map((value) => JSON.stringify(value)).join("\n");

async function assertReads(content, expected = EDGES, chunkBytes = undefined) {
  const mapper = await new Mapper().read(content, chunkBytes);
  assertEquals([mapper.edges(), mapper.warnings], [expected, []]);
}

function assertFails(content, message) {
  return assertRejects(() => new Mapper().read(content), InputError, `traces: ${message}`);
}

Deno.test("every JSON format is found by its content, however it is saved", async () => {
  const files = [
    [{ resourceMetrics: [] }, requests[0], {}, { resourceLogs: [{}] }, requests[1]],
    [requests],
    [{ batches: resourceSpans }],
    [{ trace: { resourceSpans } }],
    [{ result: { resourceSpans } }],
    [zipkin],
    [[[], zipkin]],
    zipkin,
    [jaeger],
    [{ data: jaeger }],
    [{ data: [jaeger], errors: null }],
    [[{ source: "café", target: "b" }]],
    [{ source: "café", target: "b", durationMs: 3 }],
  ];
  for (const documents of files) {
    const pretty = `\n\n${
      documents.map((each) => JSON.stringify(each, null, "\t")).join("\n\n")
    }\n`;
    await assertReads(lines(documents), EDGES, 1);
    await assertReads(`\ufeff${pretty.replaceAll("\n", "\r\n")}`, EDGES, 7);
    const legacy = await new Mapper().read(Buffer.from(pretty, "latin1"));
    assertEquals(legacy.edges(), EDGES);
    assertStringIncludes(legacy.warnings[0], "read as Windows-1252");
    for (const text of [pretty, `\ufeff${pretty}`]) {
      await assertReads(Buffer.from(text, "utf16le"), EDGES, 5);
      await assertReads(gzipSync(Buffer.from(text, "utf16le").swap16()));
    }
  }
});

Deno.test("protobuf is read bare or in any framing, compressed whole or by record", async () => {
  const bodies = [otlpProtobuf([caller]), otlpProtobuf([callee])];
  const length32 = ({ length }) => [0, 0, length >> 8, length & 255];
  const framings = [
    (body) => [...body],
    (body) => [...length32(body), ...body],
    (body) => [...length32(body).reverse(), ...body],
    (body) => [0, ...length32(body), ...body],
    (body) => [body.length & 127 | 128, body.length >> 7, ...body],
    (body) => [...length32(zstdCompressSync(body)), ...zstdCompressSync(body)],
  ];
  for (const frame of framings) {
    const file = Uint8Array.from(bodies.flatMap(frame));
    for (const pack of [(bytes) => bytes, gzipSync, deflateSync, zstdCompressSync]) {
      await assertReads(pack(file), EDGES, 9);
    }
    await assertFails(file.subarray(0, -3), "record 2, from byte");
  }
  // A metric with a name and a gauge, and a log record with a time.
  const others = [[10, 1, 109, 42, 0], [9, 1, 2, 3, 4, 5, 6, 7, 8]]
    .flatMap((item) => [10, item.length + 4, 18, item.length + 2, 18, item.length, ...item]);
  await assertReads(Uint8Array.from([...others, ...bodies[0], ...bodies[1]]));
});

Deno.test("call records are read from CSV as spreadsheets write it", async () => {
  const expected = ["a > b 1200 errors=1200", 'a > x, "y" 1'];
  await assertReads('source,target,count,error\na,b,"1,200",TRUE\n\na,"x, ""y""",,\n', expected);
  await assertReads(
    'sep=;\r\nNote;Target;Source;Error;Count;Duration (ms)\r\n"2\r\nrows";b;a;1;1200;0,5\r\n;x, "y";a\r\n;;;\r\n',
    expected,
    3,
  );
  await assertReads("a\tb\t2\rb\tc", ["a > b 2", "b > c 1"]);
  await assertReads("Report;;\n\nfrom;to;count\na;b;1.200\nfrom;to;count\na;b;1 000", [
    "a > b 2200",
  ]);
  await assertReads("source,target,calls,errors\na,b,5,2", ["a > b 5 errors=2"]);
});

Deno.test("a long document is read as it comes, and its faults keep their place", async () => {
  const many = Array.from({ length: 3000 }, () => call("a", "b", { name: "x".repeat(500) })).flat();
  const request = otlpRequest(many);
  const text = JSON.stringify(request, null, 1);
  const mapper = new Mapper();
  const bytes = new TextEncoder().encode(text);
  const spansSeen = new Set();
  const chunks = function* () {
    for (let at = 0; at < bytes.length; at += 50_000) {
      spansSeen.add(mapper.ingest.spans);
      yield bytes.subarray(at, at + 50_000);
    }
  };
  await readTelemetry("long", ReadableStream.from(chunks()), mapper.ingest, { nowMs: 0 });
  assertEquals(mapper.edges(), ["a > b 3000"]);
  assert([...spansSeen].some((count) => count > 0 && count < 3000));

  const resourceLast = request.resourceSpans.map(({ resource, scopeSpans }) => ({
    scopeSpans,
    resource,
  }));
  await assertReads(JSON.stringify({ resourceSpans: resourceLast }), ["a > b 3000"]);
  const at = text.lastIndexOf('"kind"');
  const line = text.slice(0, at).split("\n").length;
  await assertFails(
    `${text.slice(0, at)}?${text.slice(at)}`,
    `Invalid JSON at line ${line}, column 8`,
  );
});

Deno.test("a broken file gets its name, the place and the cause", async () => {
  const good = lines(requests);
  await assertFails(
    `${good}\n{"resourceSpans": [`,
    "Invalid JSON at line 3, column 20: expected a value, but the text ends",
  );
  await assertFails(
    `{"resourceSpans": "a\n${good}`,
    "Invalid JSON at line 1, column 21: expected the closing quote",
  );
  await assertFails(
    `${good}\noops`,
    'Invalid JSON at line 3, column 1: expected "{" or "[", found "o"',
  );
  await assertFails(
    `${good}\n{"resourceSpans": [1]}`,
    "line 3: resourceSpans[0]: expected an object, found 1",
  );
  await assertFails(
    '{"nodes": []}',
    'line 1: expected OTLP, Jaeger or Zipkin traces or call records, found an object with "nodes"',
  );
  await assertFails(
    lines([{ ...jaeger, processes: {} }]),
    "line 1: spans[0].processID: expected a key of processes",
  );
  await assertFails(
    "source,target,count\na,b,1\na,b,many",
    'line 3: count: expected a number, found "many"',
  );
  await assertFails('source,target\na,"b', "line 2: a quote is never closed");
  await assertFails("[{}]", "line 1: [0]: expected OTLP");
  await assertFails("Dear reader, this is prose.", "line 1: expected OTLP");
  await assertFails(
    Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a),
    "byte 0: this is neither text nor",
  );
  await assertFails(gzipSync(good).subarray(0, -12), "");
  await assertFails(
    lines([otlpRequest([{ ...caller, spanId: "ab" }])]),
    "line 1: 1 span has a missing",
  );
});

Deno.test("a file with nothing in it gets a warning, and one too large is refused", async () => {
  assertEquals((await new Mapper().read("")).warnings, ["traces holds no spans or calls"]);
  assertStringIncludes(
    (await new Mapper().read('{"resourceLogs": []}')).warnings[0],
    "only metrics or logs",
  );
  const stream = ReadableStream.from([gzipSync(" ".repeat(1e6))]);
  const reading = () =>
    readTelemetry("f", stream, new Mapper().ingest, { nowMs: 0, maxBytes: 1000 });
  assertEquals(
    (await assertRejects(reading, InputError, "limit of 1000 bytes")).fault,
    "too-large",
  );
});

Deno.test("a record's name means the same service in any order of the files", async () => {
  const record = '{"source":"job","target":"cart"}';
  const cart = (namespace) =>
    otlpProtobuf([server("cart", { resource: { "service.namespace": namespace } })]);
  const cases = [
    [[record, cart("shop"), record], ["job > shop/cart 2"], 2],
    [[cart("shop"), record, cart("other")], ["job > cart 1"], 4],
  ];
  for (const [files, edges, nodeCount] of cases) {
    for (const order of [files, files.toReversed()]) {
      const mapper = new Mapper();
      for (const file of order) await mapper.read(file);
      mapper.ingest.close(mapper.nowMs);
      assertEquals([mapper.edges(), mapper.map().nodes.length], [edges, nodeCount]);
    }
  }
});

Deno.test("an exported CSV gives its nodes and edges back", async () => {
  const resource = {
    "service.namespace": "n/1",
    "deployment.environment": "a@b",
    "container.id": "1",
  };
  const spans = [
    server("solo", { resource }),
    server("=alone"),
    server("queue:x"),
    ...call("web", "web", { resource, status: "error" }),
    producer("web", {
      attributes: { "messaging.system": "kafka", "messaging.destination.name": "a/%2F" },
    }),
    ...[
      { "db.system": "redis", "server.address": "localhost", "server.port": 1 },
      { "db.system": "mysql", "db.name": "o" },
      { "db.system": "mysql", "peer.service": "store" },
      { "server.address": "localhost", "server.port": 2 },
    ].map((attributes) => client("web", { resource, attributes })),
  ];
  const before = new Mapper().send(spans).pass();
  const after = await new Mapper().read(toCsv(before.map()));
  const nodes = (mapper) => mapper.map().nodes.map(({ id, name, kind }) => [id, name, kind]);
  assertEquals([nodes(after), after.edges()], [nodes(before), before.edges()]);
});
