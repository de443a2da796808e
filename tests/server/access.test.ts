import { assert, assertEquals, assertRejects, assertStringIncludes } from "../assert.ts";
import { eventually } from "../support/eventually.ts";
import { rawRequest, UPGRADE } from "../support/raw-http.ts";
import { startServer } from "../support/server.ts";
import { openStream } from "../support/stream-client.ts";

const CALL = JSON.stringify([{ source: "a", target: "b" }]);
const JSON_TYPE = { "content-type": "application/json" };
const READS = ["/api/graph", "/api/status", "/api/events", "/api/timeline", "/metrics"];
const WRITES = [
  "/v1/traces",
  "/v1/metrics",
  "/v1/logs",
  "/api/v2/spans",
  "/api/calls",
  "/api/events",
  "/api/files",
  "/api/pins",
];

async function statusOf(server, method, path, headers = {}, body = "") {
  return (await rawRequest(server.url, method, path, { ...JSON_TYPE, ...headers }, body)).status;
}

Deno.test("a token guards all but the health check and the page's files", async () => {
  await using server = await startServer({ token: "s3cret-token" });
  for (const path of ["/healthz", "/", "/icon.svg"]) {
    assertEquals(await statusOf(server, "GET", path), 200, path);
  }
  for (const authorization of ["", "Bearer wrong-guess", "Bearer s3cret-token2", "s3cret-token"]) {
    for (const path of READS) {
      assertEquals(await statusOf(server, "GET", path, { authorization }), 401, path);
    }
    for (const path of WRITES) {
      assertEquals(await statusOf(server, "POST", path, { authorization }, CALL), 401, path);
    }
    assertEquals(await statusOf(server, "GET", "/api/stream", { ...UPGRADE, authorization }), 401);
  }
  const authorization = "bearer s3cret-token";
  for (const path of READS) {
    assertEquals(await statusOf(server, "GET", path, { authorization }), 200, path);
  }
  await using viewer = await openStream(server.url, { token: "s3cret-token" });
  assertEquals(viewer.latest.hello.settings.canWrite, true);
  const status = await server.getJson("/api/status");
  assertEquals(status.edges, 0);
  assert(status.refused.unauthorized >= 4 * WRITES.length);
  assert(!/s3cret|wrong-guess/.test(JSON.stringify([server.logs, status])));
  assertEquals(server.logs.length, 1);
});

Deno.test("the read token looks but does not write", async () => {
  await using server = await startServer({ token: "writer", readToken: "reader" });
  await server.post("/api/calls", CALL);
  const reader = { authorization: "Bearer reader" };
  for (const path of READS) assertEquals(await statusOf(server, "GET", path, reader), 200, path);
  for (const path of WRITES) {
    assertEquals(await statusOf(server, "POST", path, reader, CALL), 403, path);
  }
  assertEquals(await statusOf(server, "DELETE", "/api/pins?id=a", reader), 403);
  await using viewer = await openStream(server.url, { token: "reader" });
  assertEquals(viewer.latest.hello.settings.canWrite, false);
  viewer.send({ type: "pin", id: "a", position: [5, 5] });
  await eventually(() => assertStringIncludes(viewer.latest.refused.reason, "read token"));
  const { nodes, edges } = await server.getJson("/api/graph");
  assertEquals([nodes.some((node) => node.pinned), edges[0].calls], [false, 1]);
});

Deno.test("tokens that could not protect anything are refused", async () => {
  for (const options of [{ token: "" }, { readToken: "r" }, { token: "t", readToken: "t" }]) {
    await assertRejects(() => startServer(options), RangeError, "token");
  }
});

Deno.test("on loopback, only known host names pass", async () => {
  await using server = await startServer({ allowHosts: ["Map.Example.com"] });
  const passing = [
    "localhost:1",
    "127.0.0.1",
    "[::1]:4318",
    "map.localhost",
    "map.example.com:8443",
  ];
  for (const host of passing) assertEquals(await statusOf(server, "GET", "/", { host }), 200, host);
  const foreign = ["other.example", "localhost.other.example", "127.0.0.1.other.example"];
  for (const host of foreign) {
    for (const path of ["/", "/api/graph", "/healthz"]) {
      assertEquals(await statusOf(server, "GET", path, { host }), 403, host + path);
    }
  }
  assertStringIncludes(server.logs[0], "--allow-host");

  await using byDefault = await startServer();
  assertEquals(await statusOf(byDefault, "GET", "/api/graph", { host: "map.example.com" }), 403);
});

Deno.test("a foreign origin can neither write, stream nor read", async () => {
  await using server = await startServer();
  for (const origin of ["https://other.example", "http://localhost:1", "null"]) {
    for (const path of WRITES) {
      assertEquals(await statusOf(server, "POST", path, { origin }, CALL), 403, path);
    }
    assertEquals(await statusOf(server, "OPTIONS", "/v1/traces", { origin }), 403);
    assertEquals(await statusOf(server, "GET", "/api/stream", { ...UPGRADE, origin }), 403);
    const { text } = await rawRequest(server.url, "GET", "/api/graph", { origin });
    assert(!text.includes("access-control-allow-origin"));
    assertStringIncludes(text, "cross-origin-resource-policy: same-origin");
  }
  assertEquals((await server.getJson("/api/status")).edges, 0);
  const own = { origin: server.url };
  assertEquals(await statusOf(server, "POST", "/api/calls", own, CALL), 200);
  assertEquals(await statusOf(server, "GET", "/api/stream", { ...UPGRADE, ...own }), 101);
});

Deno.test("an allowed origin gets CORS and may embed the page", async () => {
  const origin = "https://app.example";
  await using server = await startServer({ allowOrigins: [`${origin}/`], token: "t" });
  const preflight = await rawRequest(server.url, "OPTIONS", "/v1/traces", {
    origin,
    "access-control-request-headers": "authorization,content-type",
  });
  assertEquals(preflight.status, 204);
  assertStringIncludes(preflight.text, "access-control-allow-headers: authorization,content-type");
  const { headers, status } = await server.post("/v1/traces", {}, { origin });
  assertEquals([status, headers.get("access-control-allow-origin")], [200, origin]);
  assertEquals(headers.get("access-control-expose-headers"), "retry-after");
  const { text } = await rawRequest(server.url, "GET", "/");
  assertStringIncludes(text, `frame-ancestors 'self' ${origin}`);
  assertStringIncludes(text, "default-src 'none'; script-src 'self'");
});

Deno.test("a proxy that rewrites the Host works once its name is allowed", async () => {
  await using server = await startServer({ allowHosts: ["map.example.com"] });
  const upgrade = (origin) => statusOf(server, "GET", "/api/stream", { ...UPGRADE, origin });
  assertEquals(await upgrade("https://map.example.com"), 101);
  assertEquals(await upgrade("https://map.example.com:8443"), 403);
});
