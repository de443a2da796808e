import { assertEquals, assertStringIncludes } from "../../assert.ts";
import { eventually } from "../../support/eventually.ts";
import { startServer } from "../../support/server.ts";
import { AWKWARD_NAME, fillMap } from "./sample-map.ts";

const HOUR_MS = 3_600_000;
const sorted = (links) => links.toSorted((a, b) => a.child < b.child ? -1 : 1);

Deno.test("Zipkin's and Jaeger's links go by name, at once, with namesakes merged", async () => {
  await using server = await startServer({ waitMs: 50 });
  await fillMap(server);
  const links = [
    { parent: "web", child: "cart", callCount: 8, errorCount: 2 },
    { parent: "billing", child: "invoices", callCount: 1 },
    { parent: "billing", child: "ledger", callCount: 2, errorCount: 1 },
    { parent: "web", child: AWKWARD_NAME, callCount: 1 },
  ];
  const window = `endTs=${Date.now()}&lookback=${HOUR_MS}`;
  assertEquals(sorted(await server.getJson(`/api/v2/dependencies?${window}`)), links);
  const { data, ...envelope } = await server.getJson("/api/dependencies");
  assertEquals(sorted(data), links.map(({ errorCount: _, ...link }) => link));
  assertEquals(envelope, { total: 0, limit: 0, offset: 0, errors: null });
  assertEquals((await server.getJson("/api/dependencies?service=cart")).data, [
    { parent: "web", child: "cart", callCount: 8 },
  ]);
});

Deno.test("only the calls in the window count, those of expired edges too", async () => {
  const startMs = Date.UTC(2026, 2, 1);
  let nowMs = startMs;
  await using server = await startServer({ now: () => nowMs });
  await server.post("/api/calls", [{ source: "a", target: "old", count: 5 }]);
  nowMs += 2 * HOUR_MS;
  await eventually(async () => assertEquals((await server.getJson("/api/status")).edges, 0));
  await server.post("/api/calls", [{ source: "a", target: "new", count: 3 }]);
  const within = async (endMs, hours) =>
    sorted(await server.getJson(`/api/v2/dependencies?endTs=${endMs}&lookback=${hours * HOUR_MS}`))
      .map(({ child, callCount }) => `${child} ${callCount}`);
  assertEquals(await within(nowMs, 1), ["new 3"]);
  assertEquals(await within(nowMs, 3), ["new 3", "old 5"]);
  assertEquals(await within(startMs + HOUR_MS, 2), ["old 5"]);
  assertEquals(await within(startMs - HOUR_MS, 1), []);
});

Deno.test("a window that is no number is refused by name", async () => {
  await using server = await startServer();
  const response = await fetch(`${server.url}/api/dependencies?lookback=1h`);
  assertEquals(response.status, 400);
  assertStringIncludes((await response.json()).error, '"lookback"');
});
