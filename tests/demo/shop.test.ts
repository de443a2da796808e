import { BLUEPRINTS } from "../../demo/shop/blueprint.ts";
import { INCIDENT_SECONDS, startShop, STORY_SECONDS } from "../../demo/shop/shop.ts";
import { castAt } from "../../demo/shop/story.ts";
import { assert, assertEquals, assertGreater } from "../assert.ts";
import { eventually } from "../support/eventually.ts";
import { startServer } from "../support/server.ts";

/** The SDK's exporter leaves a kept-alive socket and its timer behind. */
const LENIENT = { sanitizeOps: false, sanitizeResources: false };

async function edgesByName(server) {
  const { nodes, edges } = await server.getJson("/api/graph");
  const name = (id) => nodes.find((node) => node.id === id).name;
  return new Map(edges.map((edge) => [`${name(edge.source)}>${name(edge.target)}`, edge]));
}

function plannedEdges(cast) {
  const edges = new Set();
  for (const name of cast.keys()) {
    const { routes = {}, consumes = {} } = BLUEPRINTS[name];
    for (const topic of Object.keys(consumes)) edges.add(`${topic}>${name}`);
    for (const step of Object.values({ ...routes, ...consumes }).flatMap(({ steps }) => steps)) {
      if (step.call && !cast.has(step.call)) continue;
      edges.add(`${name}>${step.call ?? step.publish ?? step.outside ?? step.database.name}`);
    }
  }
  return [...edges].sort();
}

Deno.test("the story has arrivals, departures and an incident, and goes round again", () => {
  const casts = Array.from({ length: STORY_SECONDS }, (_, second) => castAt(second));
  assert(casts.every((cast) => cast.size >= 12));
  assert(casts[0].has("coupons") && !casts[60].has("coupons"));
  assert(!casts[0].has("reviews") && casts[60].has("reviews"));
  assertEquals(casts[0].get("payments"), { version: "2.3.1", failing: false });
  assertEquals(casts[INCIDENT_SECONDS].get("payments"), { version: "2.4.0", failing: true });
  assertEquals(castAt(STORY_SECONDS + 60), casts[60]);
});

Deno.test("the incident shows as the planned edges, with callers hurt", LENIENT, async () => {
  await using server = await startServer({ waitMs: 300, token: "secret" });
  const shop = await startShop({
    endpoint: server.url,
    headers: { authorization: "Bearer secret" },
    pace: 0,
    startAtSeconds: INCIDENT_SECONDS,
    visitsPerSecond: 15,
  });
  try {
    const edges = await eventually(async () => {
      const edges = await edgesByName(server);
      assertEquals([...edges.keys()].sort(), plannedEdges(castAt(INCIDENT_SECONDS)));
      assertGreater(edges.get("checkout>payments").errors, 0);
      assertGreater(edges.get("storefront>checkout").errors, 0);
      return edges;
    });
    assertEquals(edges.get("storefront>catalog").errors, 0);
  } finally {
    await shop.close();
  }
});

Deno.test("as the story goes on, services come and go and a version changes", LENIENT, async () => {
  let nowMs = 0;
  await using server = await startServer({ now: () => Date.UTC(2026, 2, 1) + nowMs });
  const shop = await startShop({ endpoint: server.url, pace: 2, now: () => nowMs });
  const sees = (expected) =>
    eventually(async () => {
      const { nodes } = await server.getJson("/api/graph");
      for (const [service, version] of Object.entries(expected)) {
        assertEquals(nodes.find(({ name }) => name === service)?.version, version, service);
      }
    });
  try {
    await sees({ coupons: "1.0.9", reviews: undefined, payments: "2.3.1" });
    nowMs = 18_000;
    await sees({ reviews: "0.1.0", payments: "2.4.0" });
    // Late spans may keep it on the map for a round: each round is longer than the expiry.
    await eventually(async () => {
      nowMs += 3 * STORY_SECONDS * 1000;
      const { nodes } = await server.getJson("/api/graph");
      assert(!nodes.some(({ name }) => name === "coupons"));
    });
    await sees({ coupons: undefined, checkout: "6.2.4" });
  } finally {
    await shop.close();
  }
});
