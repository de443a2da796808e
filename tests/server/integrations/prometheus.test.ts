import { assert, assertAlmostEquals, assertEquals, assertMatch } from "../../assert.ts";
import { succeed, testWithPrograms } from "../../support/processes.ts";
import { startServer } from "../../support/server.ts";
import { fillMap } from "./sample-map.ts";

const EDGE = "traces_service_graph_request";

async function scrape(server, query = "", headers = {}) {
  const response = await fetch(`${server.url}/metrics${query}`, { headers });
  assertMatch(response.headers.get("content-type"), /^text\/plain; version=0\.0\.4/);
  return await response.text();
}

function samples(text) {
  const lines = text.trimEnd().split("\n").filter((line) => !line.startsWith("#"));
  const bySeries = new Map(lines.map((line) => {
    const [, series, value] = /^(.*) (\S+)$/.exec(line);
    return [series, Number(value)];
  }));
  assertEquals(bySeries.size, lines.length, "a series appears twice");
  return bySeries;
}

Deno.test("edges come under the service graph connector's names", async () => {
  await using server = await startServer({ waitMs: 50 });
  await fillMap(server);
  const series = samples(await scrape(server));
  const labels = 'client="web",server="cart",connection_type=""';
  assertEquals(series.get(`${EDGE}_total{${labels}}`), 8);
  assertEquals(series.get(`${EDGE}_failed_total{${labels}}`), 2);
  for (const name of [`${EDGE}_client_seconds`, `${EDGE}_server_seconds`]) {
    const upTo = (bound) => series.get(`${name}_bucket{${labels},le="${bound}"}`);
    assertEquals(["0.006", "0.008", "0.2", "0.4", "+Inf"].map(upTo), [0, 6, 6, 8, 8]);
    assertEquals(series.get(`${name}_count{${labels}}`), 8);
    assertAlmostEquals(series.get(`${name}_sum{${labels}}`), 0.642, 0.013);
  }
  const totals = [...series.keys()].filter((name) => name.startsWith(`${EDGE}_total`));
  const count = (part) => totals.filter((name) => name.includes(part)).length;
  assertEquals(count('connection_type="database"'), 2);
  assertEquals(count('connection_type="messaging_system"'), 1);
  assertEquals(count('client_service_namespace="money"'), 3);
  assertEquals(count(String.raw`server="say \"hi\" \\ 世界"`), 1);
});

Deno.test("our own health is there, and edges can be left out", async () => {
  await using server = await startServer({ waitMs: 50 });
  await fillMap(server);
  await server.post("/v1/traces", "{");
  const text = await scrape(server, "?edges=none", { "accept-encoding": "identity" });
  const series = samples(text);
  assertEquals(series.get("spanscape_edges"), 5);
  assertEquals(series.get("spanscape_spans_received_total"), server.parts.status().spans);
  assertEquals(series.get('spanscape_requests_refused_total{reason="malformed"}'), 1);
  assert(series.get("process_resident_memory_bytes") > 1e6);
  assert(!text.includes(EDGE));
  const counters = await scrape(server, "?edges=counters");
  assert(counters.includes(`${EDGE}_total{`) && !counters.includes("_bucket"));
});

Deno.test("a scrape of many chunks holds every edge", async () => {
  await using server = await startServer();
  const records = Array.from({ length: 400 }, (_, index) => {
    return { source: "hub", target: `service-${index}`, durationMs: 1 + index };
  });
  await server.post("/api/calls", records);
  const names = [...samples(await scrape(server)).keys()];
  assertEquals(names.filter((name) => name.startsWith(`${EDGE}_server_seconds_count`)).length, 400);
});

testWithPrograms(
  ["promtool"],
  "promtool finds no fault, on an empty map or a full one",
  async () => {
    await using server = await startServer({ waitMs: 50 });
    await succeed(["promtool", "check", "metrics"], { input: await scrape(server) });
    await fillMap(server);
    await server.post("/api/calls", [{ source: "two\nlines", target: "{}=,#", durationMs: 1e9 }]);
    await succeed(["promtool", "check", "metrics"], { input: await scrape(server) });
  },
);
