import { deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import { joinBytes } from "../../../ingest/transport/bytes.ts";
import { assertEquals, assertMatch, assertStringIncludes } from "../../assert.ts";
import { eventually } from "../../support/eventually.ts";
import { GrpcClient, TRACES } from "../../support/grpc-client.ts";
import { rawConnection, startReceivers, text } from "../../support/receivers.ts";

const PROTOBUF = "application/x-protobuf";
const JSON_TYPE = "application/json";

async function post(server, path, body, type = JSON_TYPE, headers = {}) {
  const init = { method: "POST", body, headers: { "content-type": type, ...headers } };
  const response = await fetch(server.url + path, init);
  return {
    status: response.status,
    type: response.headers.get("content-type"),
    retryAfter: response.headers.get("retry-after"),
    text: String.fromCharCode(...await response.bytes()),
  };
}

function halfRequest(server, length = 10) {
  const head = `POST /v1/traces HTTP/1.1\r\nhost: x\r\ncontent-type: ${JSON_TYPE}\r\n`;
  return rawConnection(server.httpPort, text(`${head}content-length: ${length}\r\n\r\n12345`));
}

Deno.test("each route reaches its decoder and answers in the request's encoding", async () => {
  await using server = startReceivers();
  const cases = [
    ["/v1/traces", PROTOBUF, ["otlpProtobuf"], 200, PROTOBUF, ""],
    ["/v1/traces", "Application/JSON; charset=utf-8", ["otlpJson"], 200, JSON_TYPE, "{}"],
    ["/v1/metrics", PROTOBUF, ["metricsProtobuf"], 200, PROTOBUF, ""],
    ["/v1/metrics", JSON_TYPE, ["metricsJson"], 200, JSON_TYPE, "{}"],
    ["/v1/logs", PROTOBUF, [], 200, PROTOBUF, ""],
    ["/v1development/profiles", JSON_TYPE, [], 200, JSON_TYPE, "{}"],
    ["/api/v2/spans", JSON_TYPE, ["zipkinJson"], 202, null, ""],
    ["/api/calls", "text/plain", ["callRecords"], 200, JSON_TYPE, '{"accepted":1,"rejected":0}'],
  ];
  for (const [path, type, ...expected] of cases) {
    const reply = await post(server, path, "body", type);
    const decoders = server.decoded.splice(0).map(({ decoder }) => decoder);
    assertEquals([decoders, reply.status, reply.type, reply.text], expected);
  }
  assertEquals(server.refusals, []);
});

Deno.test("compressed and chunked bodies arrive whole", async () => {
  await using server = startReceivers();
  const body = text("span ".repeat(100_000));
  const packers = { gzip: gzipSync, deflate: deflateSync, zstd: zstdCompressSync };
  for (const [name, pack] of Object.entries({ ...packers, identity: (bytes) => bytes })) {
    const packed = pack(body);
    const chunks = ReadableStream.from([packed.subarray(0, 9), packed.subarray(9)]);
    await post(server, "/v1/traces", chunks, PROTOBUF, { "content-encoding": name });
    assertEquals(server.decoded.pop().bytes, body, name);
  }
});

Deno.test("partial success and failure are OTLP messages", async () => {
  await using server = startReceivers();
  const partly = await post(server, "/v1/traces", "partly", PROTOBUF);
  assertEquals([partly.status, partly.text], [200, "\x0a\x0a\x08\xac\x02\x12\x05no id"]);
  assertEquals(JSON.parse((await post(server, "/v1/metrics", "partly")).text), {
    partialSuccess: { rejectedDataPoints: "300", errorMessage: "no id" },
  });
  const broken = await post(server, "/v1/traces", "broken", PROTOBUF);
  assertEquals([broken.status, broken.type], [400, PROTOBUF]);
  assertEquals(broken.text.slice(0, 15), "\x08\x03\x12\x1f100% broken");
  assertMatch(JSON.parse((await post(server, "/v1/traces", "broken")).text).message, /^100% bro/);
  assertMatch(JSON.parse((await post(server, "/api/calls", "broken")).text).error, /^100% bro/);
});

Deno.test("a wrong set-up is refused, and the log names what to change", async () => {
  await using server = startReceivers();
  const cases = [
    ["/", PROTOBUF, {}, 404, "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT"],
    ["/v1/traces/v1/traces", JSON_TYPE, {}, 404, "without that path"],
    ["//v1/traces", JSON_TYPE, {}, 404, '"//v1/traces"'],
    ["/otlp", PROTOBUF, {}, 404, "/v1/traces"],
    ["/api/traces", "application/x-thrift", {}, 404, "OTEL_TRACES_EXPORTER=otlp"],
    ["/v1/traces", "text/plain", {}, 415, "OTEL_EXPORTER_OTLP_PROTOCOL"],
    ["/api/v2/spans", PROTOBUF, {}, 415, "v2 JSON"],
    ["/v1/traces", JSON_TYPE, { "content-encoding": "snappy" }, 400, "compression to gzip"],
    ["/v1/traces", JSON_TYPE, { "content-encoding": "gzip" }, 400, "Cannot unpack gzip"],
  ];
  for (const [path, type, headers, status, advice] of cases) {
    const reply = await post(server, path, "body", type, headers);
    assertEquals(reply.status, status, path);
    assertStringIncludes(server.refusals.pop().hint, advice);
  }
  const get = await fetch(`${server.url}/v1/traces`);
  await get.body.cancel();
  assertEquals([get.status, get.headers.get("allow")], [405, "POST"]);
  assertEquals(server.decoded, []);
});

Deno.test("a POST that is not telemetry is left to other routes", async () => {
  await using server = startReceivers();
  assertEquals((await post(server, "/orders", "{}")).status, 404);
  assertEquals(server.refusals, []);
});

Deno.test("gRPC on the HTTP port is told so in gRPC", async () => {
  await using server = startReceivers();
  using client = new GrpcClient(server.httpPort);
  const reply = await client.call(TRACES, text("body"));
  assertEquals(reply.status, 12);
  assertStringIncludes(reply.message, "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf");
  assertEquals(server.refusals, [{ reason: "wrong-port", hint: reply.message }]);
});

Deno.test("a body over the limit gets 413: stated, streamed or unpacked", async () => {
  await using server = startReceivers({ limits: { maxBodyBytes: 2 ** 20 } });
  const gigabyte = joinBytes(Array(100).fill(gzipSync(new Uint8Array(10 * 2 ** 20))));
  const large = new Uint8Array(2 ** 20 + 1);
  const replies = [
    await post(server, "/v1/traces", large),
    await post(server, "/v1/traces", ReadableStream.from([large])),
    await post(server, "/v1/traces", gigabyte, JSON_TYPE, { "content-encoding": "gzip" }),
  ];
  assertEquals(replies.map(({ status }) => status), [413, 413, 413]);
  assertStringIncludes(replies[2].text, "unpacked body is over the limit of 1 MiB");
  using neverSent = await halfRequest(server, 2 ** 40);
  assertMatch(await neverSent.readUntil(/\r\n/), /^HTTP\/1.1 413/);
  assertEquals((await post(server, "/v1/traces", large.subarray(1))).status, 200);
});

Deno.test("a slow sender gets 408", async () => {
  await using server = startReceivers({ limits: { slowSenderMs: 50 } });
  using slow = await halfRequest(server);
  assertMatch(await slow.readUntil(/\r\n/), /^HTTP\/1.1 408/);
  assertEquals([server.refusals[0].reason, server.decoded], ["slow-sender", []]);
});

Deno.test("past the limit on requests comes 503, until a sender hangs up", async () => {
  await using server = startReceivers({ limits: { maxRequests: 1 } });
  const refused = await eventually(async () => {
    using _held = await halfRequest(server);
    const reply = await post(server, "/v1/traces", "body");
    assertEquals(reply.status, 503);
    return reply;
  });
  assertEquals(refused.retryAfter, "1");
  await eventually(async () => assertEquals((await post(server, "/v1/traces", "x")).status, 200));
  assertEquals(server.decoded.filter(({ bytes }) => bytes.length === 5), []);
});

Deno.test("a slow sender of chunks gets 408 too", async () => {
  await using server = startReceivers({ limits: { slowSenderMs: 50 } });
  const head = `POST /v1/logs HTTP/1.1\r\nhost: x\r\ncontent-type: ${JSON_TYPE}\r\n`;
  const start = text(`${head}transfer-encoding: chunked\r\n\r\n1\r\n{\r\n`);
  using slow = await rawConnection(server.httpPort, start);
  assertMatch(await slow.readUntil(/\r\n/), /^HTTP\/1.1 408/);
});
