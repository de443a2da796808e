import { nodesFrame, rowsOf } from "../../../server/integrations/grafana.ts";
import { assert, assertAlmostEquals, assertEquals } from "../../assert.ts";
import { startServer } from "../../support/server.ts";
import { fillMap } from "./sample-map.ts";

Deno.test("the frames keep the node graph panel's rules, with our positions", async () => {
  await using server = await startServer({ waitMs: 50 });
  await fillMap(server);
  const map = await server.restingMap();
  const { frames } = await server.getJson("/api/grafana/frames");
  assertEquals(frames.map(({ schema }) => schema.name), ["nodes", "edges"]);
  for (const { schema, data } of frames) {
    assertEquals(schema.meta.preferredVisualisationType, "nodeGraph");
    for (const [column, { type }] of schema.fields.entries()) {
      assert(data.values[column].every((cell) => cell === null || [typeof cell].includes(type)));
    }
  }
  const [nodes, edges] = frames.map(rowsOf);
  assertEquals(nodes.map(({ id }) => id), map.nodes.map(({ id }) => id));
  for (const [index, { fixedX, fixedY, arc__success, arc__failed }] of nodes.entries()) {
    assertAlmostEquals(fixedX, 220 * map.nodes[index].position[0], 1);
    assertAlmostEquals(fixedY, 220 * map.nodes[index].position[1], 1);
    assertAlmostEquals(arc__success + arc__failed, 1);
  }
  assertAlmostEquals(nodes.find(({ id }) => id === "cart").arc__failed, 0.25);
  const ends = ({ source, target }) => [source, target];
  assertEquals(edges.map(ends), map.edges.map(ends));
  assertEquals(new Set(edges.map(({ id }) => id)).size, 5);

  const rows = await server.getJson("/api/grafana/nodes");
  assertEquals(rows.map(({ fixedX }) => fixedX), nodes.map(({ fixedX }) => fixedX));
  assertEquals(rows[0].arc__failed_color, "red");
  assertEquals((await server.getJson("/api/grafana/edges")).map(ends), edges.map(ends));
});

Deno.test("either every node has a position or none has", () => {
  const node = (id, position?) => ({ id, name: id, kind: "service", entries: 0, position });
  const places = (...nodes) =>
    rowsOf(nodesFrame({ nodes, edges: [] })).map(({ fixedX, fixedY }) => [fixedX, fixedY]);
  assertEquals(places(node("a", [1, -2]), node("b"), node("c")), [
    [220, -440],
    [0, -220],
    [220, -220],
  ]);
  assertEquals(places(node("a")), [[undefined, undefined]]);
  assertEquals(places(), []);
});
