import { listenHttp } from "../../../server/listen.ts";
import { assertEquals, assertMatch, assertRejects } from "../../assert.ts";
import { makeCertificate } from "../../support/certificate.ts";
import { eventually } from "../../support/eventually.ts";
import { GrpcClient } from "../../support/grpc-client.ts";
import { rawConnection, text } from "../../support/receivers.ts";

const GET = text("GET / HTTP/1.1\r\nhost: x\r\n\r\n");

async function listen({ tls, slowSenderMs = 120_000, handler = () => new Response("hello") } = {}) {
  const hints = [];
  const watcher = { limits: { slowSenderMs }, refuse: (_, hint) => hints.push(hint) };
  const address = { hostnames: ["127.0.0.1"], port: 0, tls };
  const { port, close } = await listenHttp(handler, address, () => watcher);
  let closed;
  return { port, hints, [Symbol.asyncDispose]: () => closed ??= close() };
}

Deno.test("TLS on the plain HTTP port gets a hint, once", async () => {
  await using server = await listen();
  const tryTls = () => assertRejects(() => fetch(`https://127.0.0.1:${server.port}/`));
  await eventually(async () => {
    await tryTls();
    assertMatch(server.hints[0], /tried TLS.*OTEL_EXPORTER_OTLP_ENDPOINT with http:/);
  });
  await tryTls();
  assertEquals(await (await fetch(`http://127.0.0.1:${server.port}/`)).text(), "hello");
  assertEquals(server.hints.length, 1);
});

Deno.test("the TLS port serves HTTP/1.1 and HTTP/2, and plain text gets a hint", async () => {
  const tls = makeCertificate();
  await using server = await listen({ tls });
  using client = Deno.createHttpClient({ caCerts: [tls.cert], http2: false });
  assertEquals(
    await (await fetch(`https://127.0.0.1:${server.port}/`, { client })).text(),
    "hello",
  );
  using http2 = new GrpcClient(server.port, { ca: tls.cert, host: "localhost" });
  assertEquals((await http2.call("/", new Uint8Array())).body, text("hello"));
  using _plain = await rawConnection(server.port, GET);
  await eventually(() => assertMatch(server.hints[0], /plain text to the HTTP port/));
});

Deno.test("headers that never end lose their connection, and a served one is kept", async () => {
  await using server = await listen({ slowSenderMs: 200 });
  await eventually(async () => {
    using served = await rawConnection(server.port, GET);
    await served.readUntil(/hello/);
    using slow = await rawConnection(server.port, GET.subarray(0, 20));
    assertEquals(await slow.readUntil(/./), "");
    await served.send(GET);
    assertMatch(await served.readUntil(/hello/), /200 OK/);
  });
});

Deno.test("closing lets a request under way finish", async () => {
  const [arrived, reply] = [Promise.withResolvers(), Promise.withResolvers()];
  const server = await listen({ handler: () => (arrived.resolve(), reply.promise) });
  using connection = await rawConnection(server.port, GET);
  await arrived.promise;
  const closed = server[Symbol.asyncDispose]();
  reply.resolve(new Response("hello"));
  assertMatch(await connection.readUntil(/hello/), /200 OK/);
  await closed;
});
