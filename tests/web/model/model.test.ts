import * as fc from "fast-check";
import { namespaceId } from "../../../web/model/fold.ts";
import { Model } from "../../../web/model/model.ts";
import { NO_FILTERS } from "../../../web/model/narrow.ts";
import { assert, assertEquals } from "../../assert.ts";
import { messagesFor } from "../../support/scripted-map.ts";

/** Each edge is `[source, target, rate, errorRate]`. */
function load(model, edges, traits = {}) {
  const ids = new Set(edges.flatMap(([source, target]) => [source, target]));
  messagesFor({
    nodes: [...ids].map((id, x) => ({ id, at: [x, 0], ...traits[id] })),
    edges: edges.map(([source, target, rate = 1, errorRate = 0]) => ({
      source,
      target,
      rate,
      errorRate,
    })),
  }).forEach((message) => model.receive(message));
  return model;
}

const modelOf = (edges, traits = {}) => load(new Model("http://localhost/"), edges, traits);
const shownIds = (model) => [...model.shown.value.nodes.keys()].sort().join(" ");
const healthOf = (model) =>
  Object.fromEntries(
    [...model.graph.nodes].map((
      [id, { health, cause }],
    ) => [id, cause ? `${health} by ${cause.id}` : health]),
  );

Deno.test("errors are blamed on where they start, and their callers are hurt", () => {
  const model = modelOf([["web", "cart", 10, 0.3], ["cart", "pay", 10, 0.3], ["pay", "db"], [
    "job",
    "db",
  ]]);
  assertEquals(healthOf(model), {
    web: "hurt by pay",
    cart: "hurt by pay",
    pay: "failing",
    db: "healthy",
    job: "healthy",
  });
});

Deno.test("a node that fails more than its own calls do is an origin too", () => {
  const model = modelOf([["web", "cart", 100, 0.5], ["cart", "db", 10, 0.02]]);
  assertEquals(healthOf(model), { web: "hurt by cart", cart: "failing", db: "degraded" });
});

Deno.test("a callee that fails one small caller among large healthy ones is still the cause", () => {
  const model = modelOf([["web", "db", 1000, 0], ["job", "db", 1, 1]]);
  assertEquals(healthOf(model), { web: "healthy", db: "degraded", job: "hurt by db" });
});

Deno.test("errors that go round a cycle still have an origin", () => {
  const model = modelOf([["web", "a", 1, 0.9], ["a", "b", 10, 0.5], ["b", "a", 10, 0.4]]);
  assertEquals(healthOf(model), { web: "hurt by b", a: "hurt by b", b: "failing" });
});

Deno.test("every hurt node has a cause, and no failing edge goes unmarked", async () => {
  const id = fc.constantFrom(..."abcdef");
  const edge = fc.tuple(id, id, fc.constantFrom(0.1, 5, 900), fc.constantFrom(0, 0, 0.02, 0.6));
  const edges = fc.uniqueArray(edge, { selector: ([source, target]) => source + target });
  await fc.assert(
    fc.property(edges, (edges) => {
      const { graph } = modelOf(edges);
      for (const node of graph.nodes.values()) {
        assertEquals(node.cause !== undefined, node.health === "hurt");
      }
      for (const edge of graph.edges.values()) {
        assert(edge.health === "healthy" || edge.source.health !== "healthy");
      }
    }),
    { seed: 1, numRuns: 400 },
  );
});

Deno.test("an edge without rates takes its health from all its calls, and a silent one is well", () => {
  const model = new Model("http://localhost/");
  const nodes = ["a", "file", "silent"].map((id) => ({ id, at: [0, 0] }));
  const edges = [{ source: "a", target: "file", errors: 20 }, {
    source: "a",
    target: "silent",
    errors: 20,
    rate: 0,
  }];
  for (const message of messagesFor({ nodes, edges })) model.receive(message);
  assertEquals(healthOf(model), { a: "hurt by file", file: "failing", silent: "healthy" });
});

Deno.test("a focus reaches upstream, downstream or both, to its depth", () => {
  const model = modelOf([["a", "b"], ["b", "c"], ["c", "d"], ["d", "e"], ["b", "sibling"], [
    "e",
    "e",
  ]]);
  const focused = (direction, depth, id = "c") => {
    model.focus.value = { id, direction, depth };
    return shownIds(model);
  };
  assertEquals(focused("upstream", Infinity), "a b c");
  assertEquals(focused("downstream", 1), "c d");
  assertEquals(focused("both", 1), "b c d");
  assertEquals(focused("both", Infinity), "a b c d e");
  assertEquals(focused("both", 1, "not there"), "a b c d e sibling");
});

Deno.test("filters keep a service's databases with it, and errors only follows the figures", () => {
  const traits = {
    a: { environment: "prod" },
    b: { environment: "test" },
    x: { kind: "database" },
    y: { kind: "database" },
  };
  const model = modelOf([["a", "x"], ["b", "y", 1, 0.5]], traits);
  const filtered = (filters) => {
    model.filters.value = { ...NO_FILTERS, ...filters };
    return shownIds(model);
  };
  assertEquals(filtered({ environments: ["prod"] }), "a x");
  assertEquals(filtered({ kinds: ["service"] }), "a b");
  assertEquals(filtered({ errorsOnly: true }), "b y");
  load(model, [["a", "x", 1, 0.5], ["b", "y"]], traits);
  assertEquals(shownIds(model), "a x");
});

Deno.test("a collapsed namespace sums its edges and keeps its worst health", () => {
  const traits = { a: { namespace: "n" }, b: { namespace: "n" } };
  const model = modelOf([["web", "a", 3, 0], ["web", "b", 1, 0.5], ["a", "b", 1, 0]], traits);
  model.toggleCollapsed("n");
  const id = namespaceId("n");
  assertEquals(model.find({ id }).node.health, "failing");
  const { nodes, edges } = model.visibleMap();
  assertEquals(nodes.map(({ name }) => name), ["web", "n"]);
  assertEquals(edges, [{
    source: "web",
    target: id,
    calls: 200,
    inferred: 0,
    errors: 0,
    rate: 4,
    errorRate: 0.125,
  }]);
  assertEquals(nodes[1].position, [1, 0]);
});

Deno.test("a whole graph under new slots keeps the same objects, and drops the rest", () => {
  const model = modelOf([["a", "b"], ["b", "c"]]);
  const [b, edge] = [model.graph.nodes.get("b"), model.graph.edge("b", "c")];
  load(model, [["b", "c", 7]]);
  assert(model.graph.nodes.get("b") === b && model.graph.edge("b", "c") === edge);
  assertEquals([shownIds(model), b.incoming.size, edge.rate, b.x], ["b c", 0, 7, 0]);
});

Deno.test("a slot that is used again within one message goes to the new node", () => {
  const model = modelOf([["a", "b"]]);
  model.receive({
    type: "graph",
    whole: false,
    removedNodes: [1],
    removedEdges: [0],
    nodes: [{ slot: 1, id: "c", name: "c", kind: "service" }],
    edges: [{ slot: 0, source: 1, target: 0 }],
  });
  assertEquals(model.visibleMap().edges.map(({ source, target }) => source + target), ["ca"]);
  assertEquals(model.visibleMap().nodes[1], { id: "c", name: "c", kind: "service", entries: 0 });
});
