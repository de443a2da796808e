import { fleetRequests, planFleet, spansInRound, startFleet } from "../../demo/fleet.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertRejects,
  assertThrows,
} from "../assert.ts";
import { eventually } from "../support/eventually.ts";
import { startServer } from "../support/server.ts";

const pairOf = ({ source, target }) => `${source.name}>${target.name}`;

async function edgesOn(server) {
  const { nodes, edges } = await server.getJson("/api/graph");
  const byId = new Map(nodes.map((node) => [node.id, node]));
  return edges.map((edge) => ({
    ...edge,
    source: byId.get(edge.source),
    target: byId.get(edge.target),
  }));
}

Deno.test("a plan has the services asked for, each name once, and repeats with its seed", () => {
  for (const size of [1, 2, 7, 300, 4000]) {
    const { nodes } = planFleet(size);
    assertEquals(nodes.filter(({ kind }) => kind === "service").length, size);
    assertEquals(new Set(nodes.map(({ name }) => name)).size, nodes.length);
  }
  assertEquals(planFleet(80, 5), planFleet(80, 5));
  assert(planFleet(80, 5).edges.map(pairOf).join() !== planFleet(80, 6).edges.map(pairOf).join());
  assertThrows(() => planFleet(0), RangeError, "got 0");
});

for (const encoding of ["protobuf", "json"]) {
  Deno.test(`one round in ${encoding} gives the planned edges at the planned rates`, async () => {
    await using server = await startServer({ waitMs: 50 });
    const plan = planFleet(200);
    const type = encoding === "json" ? "application/json" : "application/x-protobuf";
    for (const body of fleetRequests(plan, { encoding, spansPerRequest: 300 })) {
      assertEquals((await server.post("/v1/traces", body, { "content-type": type })).status, 200);
    }
    assertEquals((await server.getJson("/api/status")).spans, spansInRound(plan));
    await eventually(async () =>
      assertEquals((await edgesOn(server)).map(pairOf).sort(), plan.edges.map(pairOf).sort())
    );
    const edges = await edgesOn(server);
    const [planned] = plan.edges;
    const { calls } = edges.find((edge) => pairOf(edge) === pairOf(planned));
    assertAlmostEquals(calls, 10 * planned.callsPerSecond, 0.5);
    assert(edges.some(({ errors }) => errors > 0));
  });
}

Deno.test("a started fleet keeps sending, and says so when it is refused", async () => {
  await using server = await startServer({ token: "secret" });
  const options = { endpoint: server.url, services: 40 };
  await assertRejects(() => startFleet(options), Error, "401");
  const fleet = await startFleet({ ...options, headers: { authorization: "Bearer secret" } });
  try {
    await eventually(async () =>
      assert((await server.getJson("/api/status")).spans > spansInRound(planFleet(40)))
    );
  } finally {
    await fleet.close();
  }
});
