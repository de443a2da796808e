import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import { joinBytes } from "../../../ingest/transport/bytes.ts";
import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
} from "../../assert.ts";
import { makeCertificate } from "../../support/certificate.ts";
import { eventually } from "../../support/eventually.ts";
import { GrpcClient, grpcFrame, LOGS, METRICS, TRACES } from "../../support/grpc-client.ts";
import { rawConnection, startReceivers, text } from "../../support/receivers.ts";

const BODY = text("body");

function hint(server, reason) {
  return eventually(() => server.refusals.find((refusal) => refusal.reason === reason).hint);
}

/** A ping is answered only after everything sent before it has been read. */
async function delivered(client, stream, bytes) {
  await new Promise((resolve) => stream.write(bytes, resolve));
  await new Promise((resolve) => client.session.ping(resolve));
}

Deno.test("each Export method is answered with an empty message and status 0", async () => {
  await using server = startReceivers();
  using client = new GrpcClient(server.grpcPort);
  for (const path of [TRACES, METRICS, LOGS]) {
    const { status, body } = await client.call(path, new Uint8Array());
    assertEquals([status, body], [0, new Uint8Array(5)]);
  }
  assertEquals(server.decoded.map(({ decoder }) => decoder), ["otlpProtobuf", "metricsProtobuf"]);
  const partly = await client.call(TRACES, text("partly"));
  assertEquals(
    String.fromCharCode(...partly.body),
    "\0\0\0\0\x0c\x0a\x0a\x08\xac\x02\x12\x05no id",
  );
});

Deno.test("messages arrive whole: compressed, past the window, or a byte at a time", async () => {
  await using server = startReceivers();
  using client = new GrpcClient(server.grpcPort);
  const packers = { gzip: gzipSync, deflate: deflateSync, zstd: zstdCompressSync };
  for (const [name, pack] of Object.entries(packers)) {
    await client.call(TRACES, pack(BODY), { "grpc-encoding": name });
    assertEquals(server.decoded.pop().bytes, BODY);
  }
  const large = [randomBytes(9 * 2 ** 20), randomBytes(5 * 2 ** 20)];
  await Promise.all(large.map((bytes) => client.call(TRACES, bytes)));
  assert(large.every((sent) => server.decoded.some(({ bytes }) => sent.equals(bytes))));

  const { stream, reply } = client.open(TRACES, { "grpc-encoding": "gzip" });
  for (const byte of grpcFrame(BODY)) await delivered(client, stream, Uint8Array.of(byte));
  stream.end();
  assertEquals([(await reply).status, server.decoded.pop().bytes], [0, BODY]);
});

Deno.test("each fault has its status and cause, and the connection goes on", async () => {
  await using server = startReceivers({ limits: { maxBodyBytes: 1000 } });
  using client = new GrpcClient(server.grpcPort);
  const bomb = grpcFrame(gzipSync(new Uint8Array(100_000)), true);
  const cases = [
    [TRACES, {}, grpcFrame(text("broken")), 3, "100% broken: “naïve” bytes"],
    [TRACES, {}, grpcFrame(BODY).subarray(0, 7), 3, "before its gRPC message was complete"],
    [TRACES, {}, joinBytes([grpcFrame(BODY), grpcFrame(BODY)]), 3, "only one message"],
    [TRACES, {}, text("no frame at all"), 3, "does not begin as a gRPC message"],
    [TRACES, {}, grpcFrame(BODY, true), 3, "grpc-encoding"],
    [TRACES, {}, grpcFrame(new Uint8Array(2 ** 20)), 8, "limit of 1000 bytes"],
    [TRACES, { "grpc-encoding": "gzip" }, bomb, 8, "limit of 1000 bytes"],
    [TRACES, { "grpc-encoding": "snappy" }, grpcFrame(BODY, true), 12, "compression to gzip"],
    [TRACES, { "content-type": "application/grpc+json" }, grpcFrame(BODY), 12, "protobuf"],
    ["/jaeger.api_v2.CollectorService/PostSpans", {}, grpcFrame(BODY), 12, "OTEL_TRACES_EXPORTER"],
    [TRACES, {}, grpcFrame(text("bug")), 13, "a bug"],
  ];
  for (const [path, headers, bytes, expected, cause] of cases) {
    const { stream, reply } = client.open(path, headers);
    stream.end(bytes);
    const { status, message, metadata } = await reply;
    assertEquals([status, metadata["grpc-status-details-bin"]], [expected, undefined], cause);
    assertStringIncludes(message, cause);
    assertStringIncludes(server.refusals.pop().hint, cause);
  }
  assertEquals([(await client.call(TRACES, BODY)).status, server.decoded.length], [0, 1]);
});

Deno.test("the token is required, and never repeated in a hint", async () => {
  await using server = startReceivers({ token: "right" });
  using client = new GrpcClient(server.grpcPort);
  const statuses = [(await client.call(TRACES, BODY)).status];
  for (const authorization of ["Bearer s3cret", "Bearer right", "Bearer%20right"]) {
    statuses.push((await client.call(TRACES, BODY, { authorization })).status);
  }
  assertEquals([statuses, server.decoded.length], [[16, 16, 0, 0], 2]);
  assert(!JSON.stringify(server.refusals).includes("s3cret"));
});

Deno.test("overload is UNAVAILABLE with a delay, and a cancelled call frees its place", async () => {
  await using server = startReceivers({ limits: { maxRequests: 1 } });
  using client = new GrpcClient(server.grpcPort);
  const { metadata } = await eventually(async () => {
    const held = client.open(TRACES);
    await delivered(client, held.stream, Uint8Array.of(0));
    const reply = await client.call(TRACES, BODY);
    held.stream.destroy();
    assertEquals(reply.status, 14);
    return reply;
  });
  const decode = (name) => Buffer.from(metadata[name], "base64").toString("latin1");
  assertEquals(decode("google.rpc.retryinfo-bin"), "\x0a\x02\x08\x01");
  assert(decode("grpc-status-details-bin").startsWith("\x08\x0e\x12"));
  assert(decode("grpc-status-details-bin").endsWith("rpc.RetryInfo\x12\x04\x0a\x02\x08\x01"));
  await hint(server, "hung-up");
  assertEquals((await client.call(TRACES, BODY)).status, 0);
});

Deno.test("a slow sender is cut off, and so is a connection that says nothing", async () => {
  await using server = startReceivers({ limits: { slowSenderMs: 300 } });
  using silent = await rawConnection(server.grpcPort, new Uint8Array());
  await eventually(async () => {
    using client = new GrpcClient(server.grpcPort);
    const { stream, reply } = client.open(TRACES);
    stream.write(Uint8Array.of(0));
    assertEquals((await reply).status, 4);
  });
  assertEquals(await silent.readUntil(/./), "");
});

Deno.test("the server survives busy clients that come and go", async () => {
  await using server = startReceivers();
  for (let round = 0; round < 6; round++) {
    using client = new GrpcClient(server.grpcPort);
    for (let burst = 0; burst < 8; burst++) {
      const calls = Array.from({ length: 50 }, () => client.call(TRACES, BODY));
      assert((await Promise.all(calls)).every(({ status }) => status === 0));
    }
    for (let unfinished = 0; unfinished < 10; unfinished++) {
      const { stream, reply } = client.open(TRACES);
      reply.catch(() => {});
      await delivered(client, stream, grpcFrame(BODY).subarray(0, unfinished % 9 + 1));
    }
  }
  await eventually(() => assertEquals(server.refusals.length, 60));
  assertEquals(new Set(server.refusals.map(({ reason }) => reason)), new Set(["hung-up"]));
  assertEquals(server.decoded.length, 6 * 8 * 50);
});

Deno.test("closing lets a call under way finish", async () => {
  await using server = startReceivers();
  using client = new GrpcClient(server.grpcPort);
  const { stream, reply } = client.open(TRACES);
  await delivered(client, stream, grpcFrame(BODY));
  const closed = server.closeGrpc();
  stream.end();
  assertEquals((await reply).status, 0);
  await closed;
});

Deno.test("past the limit on connections the quietest is closed", async () => {
  await using server = startReceivers({ grpc: { maxConnections: 2 } });
  using quiet = await rawConnection(server.grpcPort, new Uint8Array());
  using first = new GrpcClient(server.grpcPort);
  await first.call(TRACES, BODY);
  using second = new GrpcClient(server.grpcPort);
  for (const client of [second, first]) assertEquals((await client.call(TRACES, BODY)).status, 0);
  assertEquals(await quiet.readUntil(/./), "");
  await hint(server, "too-many-connections");
});

Deno.test("HTTP and TLS on the plain gRPC port get hints", async () => {
  await using server = startReceivers();
  const address = `127.0.0.1:${server.grpcPort}/v1/traces`;
  const response = await fetch(`http://${address}`, { method: "POST", body: randomBytes(500_000) });
  assertEquals([response.status, await response.text()], [415, await hint(server, "wrong-port")]);
  assertMatch(await hint(server, "wrong-port"), /OTEL_EXPORTER_OTLP_PROTOCOL=grpc/);

  using client = new GrpcClient(server.grpcPort);
  const overHttp2 = await client.call("/v1/traces", BODY, { "content-type": "application/json" });
  assertEquals(overHttp2.metadata[":status"], 415);

  await assertRejects(() => fetch(`https://${address}`));
  assertMatch(await hint(server, "tls-mismatch"), /OTEL_EXPORTER_OTLP_INSECURE=true/);
});

Deno.test("with TLS, calls work, and plain text or distrust gets a hint", async () => {
  const tls = makeCertificate();
  await using server = startReceivers({ grpc: { tls } });
  (await rawConnection(server.grpcPort, new Uint8Array()))[Symbol.dispose]();
  using client = new GrpcClient(server.grpcPort, { ca: tls.cert, host: "localhost" });
  assertEquals((await client.call(TRACES, randomBytes(300_000))).status, 0);
  assertEquals(server.refusals, []);

  using _plain = await rawConnection(server.grpcPort, text("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"));
  assertMatch(await hint(server, "tls-mismatch"), /ENDPOINT with https:/);
  server.refusals.length = 0;
  await assertRejects(() => fetch(`https://127.0.0.1:${server.grpcPort}/`));
  assertMatch(await hint(server, "tls-mismatch"), /OTEL_EXPORTER_OTLP_CERTIFICATE/);
});
