import * as fc from "fast-check";
import { GraphEdge, GraphNode } from "../../../web/model/elements.ts";
import { arrangeInColumns } from "../../../web/scene/columns.ts";
import { assert, assertEquals, assertLess } from "../../assert.ts";

function arrange(size, pairs) {
  const nodes = Array.from(
    { length: size },
    (_, at) => Object.assign(new GraphNode(`${at}`), { x: at % 3, y: at % 7 }),
  );
  const edges = pairs.map(([source, target]) =>
    new GraphEdge(nodes[source % size], nodes[target % size])
  );
  const places = arrangeInColumns(nodes, edges);
  return nodes.map((node) => places.get(node));
}

Deno.test("columns put callers left of callees", () => {
  const pairs = [[3, 1], [1, 0], [3, 0], [4, 1], [0, 2]];
  const places = arrange(5, pairs);
  for (const [source, target] of pairs) assertLess(places[source].x, places[target].x);
});

Deno.test("columns leave every node room for its label, whatever the graph", async () => {
  const pairs = fc.array(fc.tuple(fc.nat(200), fc.nat(200)), { maxLength: 150, size: "max" });
  await fc.assert(
    fc.property(fc.integer({ min: 1, max: 90 }), pairs, (size, pairs) => {
      const places = arrange(size, pairs);
      assertEquals(places.length, size);
      places.forEach((a, at) => {
        for (const b of places.slice(0, at)) {
          assert(Math.abs(a.x - b.x) > 2 || Math.abs(a.y - b.y) > 1);
        }
      });
    }),
    { seed: 1, numRuns: 150 },
  );
});
