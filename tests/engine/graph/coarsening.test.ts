import * as fc from "fast-check";
import { NONE } from "../../../engine/graph/arrays.ts";
import { Coarsener } from "../../../engine/graph/coarsener.ts";
import { Graph, hashedRanking } from "../../../engine/graph/graph.ts";
import { Hierarchy } from "../../../engine/graph/hierarchy.ts";
import { seededRandom } from "../../../engine/random.ts";
import { assert, assertEquals, assertLess, assertLessOrEqual } from "../../assert.ts";
import { churn, hierarchyOf, operationsPerEdit } from "../../support/edge-churn.ts";
import { lattice, scaleFree, sharedGraph, star } from "../../support/graphs.ts";
import { testWithSharedData } from "../../support/shared-data.ts";

const upTo = (bound) => Array.from({ length: bound }, (_, i) => i);
const verticesOf = (graph) => upTo(graph.vertexBound).filter((i) => graph.hasVertex(i));
const edgesOf = (graph) => upTo(graph.edgeBound).filter((edge) => graph.hasEdge(edge));
const endsOf = (graph, edge) => [graph.lowEnd(edge), graph.highEnd(edge)];

/** Each vertex's matched edge, and the matched edge whose group it is in, from nothing. */
function groupFromScratch(graph) {
  const inOrder = edgesOf(graph).sort((a, b) => graph.precedes(a, b) ? -1 : 1);
  const matched = new Map();
  for (const edge of inOrder) {
    const ends = endsOf(graph, edge);
    if (!ends.some((end) => matched.has(end))) { for (const end of ends) matched.set(end, edge); }
  }
  const groups = new Map(matched);
  for (const edge of inOrder) {
    for (const end of endsOf(graph, edge)) {
      if (!groups.has(end)) groups.set(end, matched.get(graph.otherEnd(edge, end)));
    }
  }
  return { matched, groups };
}

function assertLevelIsFromScratch({ fine, coarse, parents, matching }) {
  const { matched, groups } = groupFromScratch(fine);
  const idOf = (group) => group === undefined ? NONE : parents[fine.lowEnd(group)];
  for (const vertex of verticesOf(fine)) {
    assertEquals(matching.edgeAt[vertex], matched.get(vertex) ?? NONE);
    assertEquals(parents[vertex], idOf(groups.get(vertex)));
  }
  assertEquals([...new Set(matched.values())].map(idOf).sort((a, b) => a - b), verticesOf(coarse));

  const counts = {};
  for (const edge of edgesOf(fine)) {
    const ends = endsOf(fine, edge).map((end) => parents[end]).sort((a, b) => a - b);
    if (ends[0] !== ends[1]) counts[`${ends}`] = (counts[`${ends}`] ?? 0) + 1;
  }
  const kept = edgesOf(coarse).map((edge) => [`${endsOf(coarse, edge)}`, coarse.tags[edge]]);
  assertEquals(kept.length, coarse.edgeCount);
  assertEquals(Object.fromEntries(kept), counts);
}

function assertIsFromScratch(hierarchy) {
  hierarchy.coarseners.forEach(assertLevelIsFromScratch);
  assertEquals(hierarchy.graphs[hierarchy.depth - 1].edgeCount, 0, "The top has no edge left");
}

Deno.test("the paper's example matches e2 and e6, and without e2 matches e6, e5 and e1", () => {
  // A ladder: 0 and 1 on the top rung, 2 and 3 on the middle one, 4 and 5 on the bottom one.
  const edges = { e1: "0,1", e2: "0,2", e3: "1,3", e4: "2,3", e5: "2,4", e6: "3,5", e7: "4,5" };
  const order = ["e6", "e2", "e3", "e7", "e5", "e1", "e4"];
  const fine = new Graph((low, high) =>
    order.findIndex((name) => edges[name] === `${low},${high}`)
  );
  const coarsener = new Coarsener(fine, new Graph(hashedRanking(1)));
  upTo(6).forEach(() => fine.addVertex());
  const ids = {};
  for (const [name, ends] of Object.entries(edges)) {
    const [a, b] = ends.split(",").map(Number);
    ids[name] = fine.connect(a, b);
  }
  const matching = () => order.filter((name) => coarsener.matching.edgeAt.includes(ids[name]));

  coarsener.update();
  assertEquals(matching(), ["e6", "e2"]);

  fine.removeEdge(ids.e2);
  coarsener.update();
  assertEquals(matching(), ["e6", "e5", "e1"]);
  const { coarse } = coarsener;
  assertEquals(coarse.vertexCount, 3);
  assertEquals(edgesOf(coarse).map((edge) => coarse.tags[edge]).sort(), [1, 2]);
});

Deno.test("after any edits, every level equals the one computed from scratch", async () => {
  // Half of all ends fall on three vertices, which become hubs.
  const name = fc.oneof(fc.nat(2), fc.nat(39));
  const kind = fc.constantFrom("link", "link", "link", "link", "cut", "cut", "drop", "lone");
  const edit = fc.tuple(kind, name, name, fc.boolean());
  const edits = fc.array(edit, { minLength: 1, maxLength: 200, size: "max" });
  const property = fc.property(fc.nat(), edits, (seed, edits) => {
    const hierarchy = new Hierarchy(seed), graph = hierarchy.finest, vertices = new Map();
    const vertexOf = (name) =>
      vertices.get(name) ?? vertices.set(name, graph.addVertex()).get(name);
    for (const [kind, a, b, isLastOfBatch] of edits) {
      const from = vertexOf(a), present = edgesOf(graph);
      if (kind === "link" && a !== b) graph.connect(from, vertexOf(b));
      if (kind === "cut" && present.length > 0) graph.removeEdge(present[(a + b) % present.length]);
      if (kind === "drop" && vertices.delete(a)) graph.removeVertex(from);
      if (!isLastOfBatch) continue;
      hierarchy.update();
      assertIsFromScratch(hierarchy);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 120 });
});

Deno.test("deep hierarchies stay equal to scratch under single edits and batches", () => {
  for (const graph of [lattice(30, 30), scaleFree(800, 2)]) {
    const hierarchy = hierarchyOf(graph), { finest } = hierarchy, random = seededRandom(1);
    const edit = churn(
      graph.edges,
      (a, b) => finest.removeEdge(finest.findEdge(a, b)),
      (a, b) => finest.connect(a, b),
    );
    for (let round = 0; round < 25; round++) {
      for (let i = 0; i < 100; i++) {
        edit();
        if (random() < 0.3) hierarchy.update();
      }
      hierarchy.update();
      assertIsFromScratch(hierarchy);
    }
    assert(hierarchy.depth >= 7);
  }
});

Deno.test("levels come and go with the graph, up to the limit", () => {
  const hierarchy = hierarchyOf(lattice(20, 20)), { finest, sizes } = hierarchy;
  assertEquals([sizes[0], sizes.at(-1)], [400, 1]);
  sizes.slice(1).forEach((size, k) => assertLessOrEqual(size, sizes[k] / 2));
  for (const edge of edgesOf(finest)) finest.removeEdge(edge);
  hierarchy.update();
  assertEquals(hierarchy.sizes, [400]);

  const limited = new Hierarchy(1, 3);
  upTo(400).forEach(() => limited.finest.addVertex());
  for (const [a, b] of lattice(20, 20).edges) limited.finest.connect(a, b);
  limited.update();
  assertEquals(limited.sizes, sizes.slice(0, 3));
});

Deno.test("a hub takes its leaves along, and an edit beside it costs a few operations", () => {
  const graph = star(10_000), hierarchy = hierarchyOf(graph);
  assertEquals(hierarchy.sizes, [10_001, 1]);
  assertLess(operationsPerEdit(hierarchy, graph.edges, 40_000)[0], 10);
});

Deno.test("a hub keeps its coarse id when it loses its partner", () => {
  const hierarchy = hierarchyOf(scaleFree(2000, 2)), { finest } = hierarchy;
  const [coarsener] = hierarchy.coarseners,
    hub = finest.degrees.indexOf(Math.max(...finest.degrees));
  const id = coarsener.parents[hub];
  for (let i = 0; i < 20; i++) {
    finest.removeEdge(coarsener.matching.edgeAt[hub]);
    hierarchy.update();
    assertEquals(coarsener.parents[hub], id);
  }
});

testWithSharedData(
  "the Internet graph, on which matching alone stalls, coarsens to a point",
  () => {
    const { sizes } = hierarchyOf(sharedGraph("as-22july06"));
    assertLess(sizes[1], sizes[0] / 5);
    assertEquals(sizes.at(-1), 1);
  },
);

Deno.test("operations per edit on the first level do not grow from 1,000 to 100,000 vertices", () => {
  const [small, large] = [lattice(32, 32), lattice(316, 316)]
    .map((graph) => operationsPerEdit(hierarchyOf(graph), graph.edges, 10_000));
  assert(small[0] > 1, "Operations are counted");
  assertLess(large[0], 1.15 * small[0]);
  const total = (levels) => levels.reduce((sum, operations) => sum + operations);
  assertLess(total(large), 2.5 * total(small), "Nor does the cost on all levels grow much");
});
