import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import { fleetRequests, planFleet } from "../../../demo/fleet.ts";
import { FORMATS } from "../../../topology/formats/mod.ts";
import { openApiDocument } from "../../../server/integrations/openapi/document.ts";
import { assert, assertEquals } from "../../assert.ts";
import { eventually } from "../../support/eventually.ts";
import { startServer } from "../../support/server.ts";
import { openStream } from "../../support/stream-client.ts";
import { fillMap } from "./sample-map.ts";

const TOKEN = "secret";
const HOUR_MS = 3_600_000;
const document = openApiDocument();

const operations = Object.entries(document.paths).flatMap(([path, item]) =>
  Object.entries(item).map(([method, operation]) => {
    return { method: method.toUpperCase(), path, ...operation };
  })
);
const nameOf = ({ method, path }) => `${method} ${path}`;

/** The description lets replies gain fields. Here one that it does not name is a fault. */
function closed(schema) {
  return JSON.parse(JSON.stringify(schema), (_, value) => {
    return value?.type === "object" && value.properties
      ? { ...value, additionalProperties: false }
      : value;
  });
}

const ajv = new Ajv2020({ strict: false, validateFormats: false });

function checkFit(schema, value, what) {
  const fits = ajv.compile(closed({ ...schema, components: document.components }));
  assert(fits(value), `${what}: ${JSON.stringify(fits.errors)} in ${JSON.stringify(value)}`);
}

/** Sends a request, and holds it and its reply against the description. Returns the status. */
async function exchange(server, request, { body = undefined, headers = {} } = {}) {
  const [method, target] = request.split(" ");
  const url = new URL(server.url + target);
  const operation = operations.find((known) => nameOf(known) === `${method} ${url.pathname}`);
  for (const name of url.searchParams.keys()) {
    assert(operation.parameters.some((known) => known.name === name), `${request}: ${name}`);
  }
  const isJson = typeof body === "object" && !(body instanceof Uint8Array);
  if (isJson) checkFit(operation.requestBody.content["application/json"].schema, body, request);
  const response = await fetch(url, {
    method,
    headers: { authorization: `Bearer ${TOKEN}`, "content-type": "application/json", ...headers },
    body: isJson ? JSON.stringify(body) : body,
  });
  const what = `${request} gave ${response.status}`;
  const reply = operation.responses[response.status];
  assert(reply, `${what}, which is not described`);
  const type = response.headers.get("content-type")?.split(";")[0];
  assert(reply.content ? type in reply.content : type === undefined, `${what} as ${type}`);
  if (type === "application/json") {
    checkFit(reply.content[type].schema, await response.json(), what);
  } else await response.body?.cancel();
  return response.status;
}

Deno.test("the served description is valid OpenAPI", async () => {
  await using server = await startServer();
  const served = await server.getJson("/api/openapi.json");
  assertEquals(await new Validator().validate(served), { valid: true });
  assertEquals(new URL(served.servers[0].url, "http://h/map/api/openapi.json").pathname, "/map/");
});

Deno.test("the description and the server have the same routes", async () => {
  await using server = await startServer();
  // Wildcards are guards, hints and the page's files. The receivers take any method, to refuse it.
  const served = server.app.routes
    .filter((route) => !route.path.includes("*") && nameOf(route) !== "POST /")
    .map(({ method, path }) => `${method === "ALL" ? "POST" : method} ${path}`);
  assertEquals([...new Set([...served, "GET /"])].sort(), operations.map(nameOf).sort());
});

Deno.test("real replies of every operation fit the description", async () => {
  let skippedMs = 0;
  const now = () => performance.timeOrigin + performance.now() + skippedMs;
  await using server = await startServer({ token: TOKEN, waitMs: 50, expireMs: HOUR_MS, now });
  const before = new Date(now() - HOUR_MS).toISOString();
  await fillMap(server);
  await server.restingMap();
  skippedMs = 90_000;
  const at = new Date(now()).toISOString();
  await eventually(async () => assert((await server.getJson(`/api/graph?at=${at}`)).edges.length));

  const [protobuf] = fleetRequests(planFleet(6));
  const [json] = fleetRequests(planFleet(6), { encoding: "json" });
  const asProtobuf = { "content-type": "application/x-protobuf" };
  const requests = [
    ["POST /v1/traces", { body: json }],
    ["POST /v1/traces", { body: protobuf, headers: asProtobuf }],
    ["POST /v1/traces", { body: { resourceSpans: [{ scopeSpans: [{ spans: [{}] }] }] } }],
    ["POST /v1/metrics", { body: {} }],
    ["POST /v1/logs", { body: {} }],
    ["POST /v1development/profiles", { body: {} }],
    ["POST /api/v2/spans", { body: [] }],
    ["POST /api/calls", { body: [{ source: "a", target: "b", count: 2, error: true }] }],
    ["POST /api/events", { body: { op: "addEdge", source: "b", target: "c" } }],
    ["POST /api/files?name=fleet.json", { body: json }],
    ["POST /api/pins", { body: { id: "cart", position: [1, 2] } }],
    ...FORMATS.map((format) => [`GET /api/graph?format=${format}`]),
    ["DELETE /api/pins?id=cart"],
    ...[
      `/api/graph?at=${at}`,
      "/api/events?snapshot",
      "/api/detail?id=cart",
      "/api/detail?id=nobody&missing=null",
      `/api/detail?source=web&target=cart&at=${at}`,
      `/api/diff?from=${before}&to=${at}`,
      `/api/timeline?from=${before}&to=${at}&steps=10`,
      "/api/status",
      "/healthz",
      "/?embed",
      "/metrics?edges=counters",
      "/api/dependencies?service=web",
      `/api/v2/dependencies?endTs=${Math.ceil(now())}&lookback=${HOUR_MS}`,
      "/api/grafana/frames",
      `/api/grafana/nodes?at=${at}`,
      "/api/grafana/edges",
      "/api/openapi.json",
    ].map((target) => [`GET ${target}`]),
  ];
  for (const [request, options] of requests) {
    assert(await exchange(server, request, options) < 300, `${request} failed`);
  }
  await using _viewer = await openStream(server.url, { token: TOKEN });
  const tried = new Set([...requests.map(([request]) => request.split("?")[0]), "GET /api/stream"]);
  assertEquals([...tried].sort(), operations.map(nameOf).sort());
});

Deno.test("refusals fit the description, and only the open routes need no token", async () => {
  await using server = await startServer({ token: TOKEN, limits: { maxBodyBytes: 1000 } });
  for (const operation of operations) {
    const request = nameOf(operation);
    const status = await exchange(server, request, { headers: { authorization: "" } });
    assertEquals(status, operation.security?.length === 0 ? 200 : 401, request);
    if (operation.method !== "POST") continue;
    const foreign = { origin: "https://elsewhere.example" };
    assertEquals(await exchange(server, request, { headers: foreign }), 403, request);
    assertEquals(await exchange(server, request, { body: " ".repeat(2000) }), 413, request);
  }
  assertEquals(await exchange(server, "POST /v1/traces", { body: "{" }), 400);
  assertEquals(await exchange(server, "POST /api/calls", { body: "{" }), 400);
  assertEquals(await exchange(server, "GET /api/diff"), 400);
  assertEquals(await exchange(server, "GET /api/detail?id=nobody"), 404);
  assertEquals(await exchange(server, "GET /api/stream"), 426);
});
