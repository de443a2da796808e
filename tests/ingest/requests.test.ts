// The readers of request bodies: what real senders write, and what is refused.
import * as fc from "fast-check";
import { InputError } from "../../ingest/input-error.ts";
import { findSyntaxFault } from "../../ingest/json/syntax-fault.ts";
import { samplingWeightAt } from "../../ingest/protobuf/trace-state.ts";
import { WireReader } from "../../ingest/protobuf/wire-reader.ts";
import { samplingWeight } from "../../ingest/spans/span.ts";
import { assertAlmostEquals, assertEquals, assertStringIncludes, assertThrows } from "../assert.ts";
import { Mapper } from "../support/mapper.ts";
import { toProtobuf } from "../support/otlp-schema.ts";
import {
  call,
  client,
  jsonBytes,
  otlpJson,
  otlpProtobuf,
  otlpRequest,
  server,
} from "../support/spans.ts";

const utf8 = (text) => new TextEncoder().encode(text);

function assertRefused(method, body, message) {
  const mapper = new Mapper();
  assertThrows(() => mapper.ingest[method](body, mapper.nowMs), InputError, message);
  assertEquals([mapper.pass().map(), mapper.ingest.spans, mapper.drops()], [
    { nodes: [], edges: [] },
    0,
    {},
  ]);
}

/** A field whose length is padded to four bytes, as .NET writes it. */
function field(number, ...parts) {
  const content = parts.flatMap((part) => [...typeof part === "string" ? utf8(part) : part]);
  return [
    number * 8 + 2,
    content.length & 0x7f | 0x80,
    content.length >> 7 | 0x80,
    0x80,
    0,
    ...content,
  ];
}

Deno.test("protobuf: padded lengths, any order of fields, unknown fields and groups", () => {
  const attribute = (number, key, value) => field(number, field(2, field(1, value)), field(1, key));
  const unknown = [0xf8, 0x07, 1, 0xfb, 0x07, 0x08, 1, 0xfc, 0x07, 0xfd, 0x07, 1, 2, 3, 4];
  const span = field(
    2,
    attribute(9, "peer.service", "b"),
    unknown,
    [0x30, 3],
    field(2, "8 bytes!"),
    field(1, "16 bytes of text"),
  );
  const body = field(
    1,
    field(2, span, unknown),
    unknown,
    field(1, attribute(1, "service.name", "a")),
  );
  const mapper = new Mapper();
  mapper.ingest.otlpProtobuf(Uint8Array.from([...unknown, ...body]), mapper.nowMs);
  assertEquals(mapper.pass().edges(), ["a > external:b 1"]);
});

Deno.test("the field of before 2022 is read only where the present one is empty", () => {
  const [old, both] = [otlpRequest(call("a", "b")), otlpRequest(call("a", "b"))];
  for (const each of old.resourceSpans) {
    [each.instrumentationLibrarySpans, each.scopeSpans] = [each.scopeSpans, []];
  }
  for (const each of both.resourceSpans) each.instrumentationLibrarySpans = each.scopeSpans;
  for (const [method, encode] of [["otlpJson", jsonBytes], ["otlpProtobuf", toProtobuf]]) {
    const mapper = new Mapper();
    for (const request of [old, both]) mapper.ingest[method](encode(request), mapper.nowMs);
    assertEquals([mapper.edges(), mapper.ingest.spans], [["a > b 2"], 4]);
  }
});

Deno.test("spans with invalid ids are rejected, and the rest of their request counts", () => {
  const spans = [
    ...call("a", "b"),
    server("a", { traceId: "0".repeat(32) }),
    server("c", { spanId: "abcd" }),
    server("c", { spanId: "" }),
    server("b", { parent: { traceId: "1".repeat(32), spanId: "0".repeat(16) } }),
  ];
  for (const [method, encode] of [["otlpJson", otlpJson], ["otlpProtobuf", otlpProtobuf]]) {
    const mapper = new Mapper();
    const { accepted, rejected, message } = mapper.ingest[method](encode(spans), mapper.nowMs);
    assertEquals([accepted, rejected, mapper.drops()], [3, 3, { "invalid-id": 3 }]);
    assertStringIncludes(message, "3 spans have a missing, zero or wrong-length id");
    assertEquals(mapper.map().nodes.map(({ id, entries }) => [id, entries]), [["a", 0], ["b", 1]]);
  }
});

Deno.test("protobuf with a fault anywhere changes nothing", () => {
  const good = otlpProtobuf(call("a", "b"));
  const after = (...bytes) => Uint8Array.from([...good, ...bytes]);
  assertRefused("otlpProtobuf", good.subarray(0, -1), "a field needs");
  assertRefused("otlpProtobuf", after(0x0f), "wire type 7");
  assertRefused("otlpProtobuf", after(0), "not a field number");
  assertRefused("otlpProtobuf", after(0x10, ...Array(10).fill(0xff), 1), "longer than ten bytes");
  assertRefused("otlpProtobuf", after(...Array(200).fill(0x13)), "nested more than 64");
  const ids = [...field(1, "16 bytes of text"), ...field(2, "8 bytes!")];
  assertRefused(
    "otlpProtobuf",
    after(...field(1, field(2, field(2, ids, field(13, [0x0a, 9]))))),
    "a field needs 9",
  );
  assertRefused("otlpProtobuf", otlpJson(call("a", "b")), "Invalid protobuf");
});

Deno.test("the wire reader reads signed numbers", () => {
  const reader = new WireReader(Uint8Array.of(0xfe, ...Array(8).fill(0xff), 1, 5, 0xac, 0x02));
  assertEquals([reader.int64(13), reader.zigzag(13), reader.int64(13)], [-2, -3, 300]);
});

Deno.test("OTLP JSON: snake_case, base64 ids, enum names, and times in any form", () => {
  const [trace_id, span_id] = [16, 8].map((length) => new Uint8Array(length).fill(0xfb).toBase64());
  const resource = (name, span) => ({
    resource: { attributes: [{ key: "service.name", value: { string_value: name } }] },
    scope_spans: [{ spans: [{ trace_id, attributes: null, unknown: [{}], ...span }] }],
  });
  for (
    const times of [["1800000000000000001", "1800000000000001001"], [5000, 6000], [{
      low: -1,
      high: 1,
    }, { low: 999, high: 2 }]]
  ) {
    const [start_time_unix_nano, end_time_unix_nano] = times;
    const resource_spans = [
      resource("a", {
        span_id,
        kind: "SPAN_KIND_CLIENT",
        start_time_unix_nano,
        end_time_unix_nano,
      }),
      resource("a", {
        spanId: "1".repeat(16),
        parentSpanId: "FB".repeat(8),
        kind: "2",
        status: { code: "STATUS_CODE_ERROR" },
      }),
    ];
    const mapper = new Mapper();
    mapper.ingest.otlpJson(jsonBytes({ resource_spans }), mapper.nowMs);
    assertEquals(mapper.edges(), ["a > a 1 errors=1"]);
    assertAlmostEquals(mapper.map().edges[0].p50, 0.001, 0.00002);
  }
});

Deno.test("JSON with a fault anywhere changes nothing, and the message says where", () => {
  const broken = (change) => {
    const request = otlpRequest(call("a", "b"));
    Object.assign(request.resourceSpans[1].scopeSpans[0].spans[0], change);
    return jsonBytes(request);
  };
  const place = "resourceSpans[1].scopeSpans[0].spans[0]";
  assertRefused(
    "otlpJson",
    broken({ spanId: "z".repeat(16) }),
    `${place}.spanId: expected 16 hex digits`,
  );
  assertRefused(
    "otlpJson",
    broken({ attributes: [7] }),
    `${place}.attributes[0]: expected an object, found 7`,
  );
  assertRefused("otlpJson", broken({ endTimeUnixNano: "soon" }), 'expected a number, found "soon"');
  assertRefused("otlpJson", utf8('{"resourceSpans": {}}'), "expected an array");
  assertRefused("otlpJson", utf8("[]"), "expected an object");
  assertRefused(
    "otlpJson",
    utf8('{\n  "a": tru}'),
    'line 2, column 8: expected a value, found "t"',
  );
  assertRefused("otlpJson", utf8("{} {}"), "column 4: more follows");
  assertRefused("otlpJson", utf8("[".repeat(1e5)), "nested more than 100 deep");
  assertRefused("otlpJson", utf8(`[${"0,".repeat(6.1e6)}0]`), "smaller batches");
  assertRefused(
    "zipkinJson",
    jsonBytes([{ traceId: "a", id: "b" }, { traceId: "a" }]),
    "[1].id: expected",
  );
  assertRefused("zipkinJson", jsonBytes([{ binaryAnnotations: [] }]), "Zipkin v1");
  const record = '{"source": "a", "target": "b"}';
  assertRefused(
    "callRecords",
    utf8(`${record}\n\n{"source": "a"}`),
    "line 3: target: expected a name",
  );
  assertRefused(
    "callRecords",
    utf8(`[${record}, {"source": "a", "target": "b", "count": -1}]`),
    "record 2: count",
  );
});

Deno.test("empty requests are fine", () => {
  const { ingest, nowMs } = new Mapper();
  for (const method of ["otlpProtobuf", "otlpJson", "zipkinJson", "callRecords"]) {
    assertEquals(ingest[method](new Uint8Array(), nowMs), { accepted: 0, rejected: 0 });
  }
});

Deno.test("Zipkin: parts add up, any error tag fails, and a half may come by OTLP", () => {
  const caller = client("a", { traceId: "ab".padStart(32, "0") });
  const span = {
    traceId: "ab".padStart(16, "0"),
    id: caller.spanId,
    localEndpoint: { serviceName: "b" },
  };
  const sent = { ...span, id: "1", parentId: caller.spanId };
  const records = [
    { ...span, tags: { error: "false" } },
    { ...span, kind: "SERVER", shared: true },
    { ...sent, kind: "PRODUCER", remoteEndpoint: { serviceName: "kafka" } },
    { ...sent, tags: { "kafka.topic": "t" } },
    {
      ...sent,
      id: "2",
      kind: "CLIENT",
      remoteEndpoint: { serviceName: "b" },
      tags: { "cassandra.query": "" },
    },
  ];
  for (const order of [records, records.toReversed()]) {
    const mapper = new Mapper().send([caller]);
    for (const record of order) mapper.ingest.zipkinJson(jsonBytes([record]), mapper.pass().nowMs);
    assertEquals(mapper.pass().edges(), ["a > b 1 errors=1", "b > database:b 1", "b > queue:t 1"]);
  }
});

Deno.test("a trace state gives one weight, as bytes and as text", async () => {
  const pieces = fc.constantFrom(
    "ot=",
    "ot=th:",
    "th:",
    ";",
    ",",
    " ",
    "8",
    "c",
    "F",
    "ffffff",
    "x=",
  );
  await fc.assert(
    fc.property(fc.array(pieces, { maxLength: 7 }), (parts) => {
      const text = parts.join("");
      assertAlmostEquals(
        samplingWeightAt(utf8(text), 0, text.length) / samplingWeight(text),
        1,
        1e-12,
      );
    }),
    { seed: 1, numRuns: 3000 },
  );
  assertEquals(samplingWeight("ot=th:ffffffffffffff"), 2 ** 56);
});

Deno.test("a syntax fault is found in just the texts that JSON.parse refuses", async () => {
  const pieces = fc.constantFrom(...'{}[],:" \n\\-.e01', '"a"', '"a":', "null", "\\u00e9");
  await fc.assert(
    fc.property(fc.array(pieces, { maxLength: 8 }), (parts) => {
      let isValid = true;
      try {
        JSON.parse(parts.join(""));
      } catch {
        isValid = false;
      }
      assertEquals(findSyntaxFault(parts.join("")) === undefined, isValid);
    }),
    { seed: 1, numRuns: 3000 },
  );
});
