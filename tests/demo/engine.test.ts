import { ENGINE_DEMOS } from "../../demo/engine/mod.ts";
import * as scripts from "../../demo/engine/scripts.ts";
import { assert, assertEquals, assertGreater } from "../assert.ts";

function recordingStage() {
  const nodes = new Set();
  const edges = new Set();
  const most = { nodes: 0, edges: 0 };
  const captions = [];
  const stage = {
    resting: true,
    addNode: (id) => nodes.add(id),
    removeNode: (id) => assert(nodes.delete(id), `${id} is not on stage`),
    addEdge(source, target) {
      nodes.add(source).add(target);
      edges.add(`${source} ${target}`);
      most.nodes = Math.max(most.nodes, nodes.size);
      most.edges = Math.max(most.edges, edges.size);
    },
    removeEdge: (source, target) => assert(edges.delete(`${source} ${target}`)),
    randomize() {},
    caption: (text) => captions.push(text),
  };
  return { stage, nodes, most, captions };
}

Deno.test("each round builds a graph, explains it, and leaves the stage empty", () => {
  for (const [name, script] of Object.entries(scripts)) {
    const { stage, nodes, most, captions } = recordingStage();
    const pauses = [...script(stage)];
    assert(pauses.every((pause) => pause === "rest" || Number.isFinite(pause)), name);
    assertGreater(most.nodes, 40, name);
    assertGreater(captions.length, 0, name);
    assertEquals(nodes.size, 0);
    if (name === "cube") assertEquals(most, { nodes: 1000, edges: 2700 });
  }
});

Deno.test("all eight demonstrations start at once and stop when aborted", async () => {
  assertEquals(
    Object.keys(ENGINE_DEMOS).join(" "),
    "cube coarsening two-level three-level compare reset giant-component tree",
  );
  for (const demo of Object.values(ENGINE_DEMOS)) {
    const { stage, nodes } = recordingStage();
    const stop = new AbortController();
    const running = demo.run(stage, stop.signal);
    assertGreater(nodes.size, 0, demo.title);
    stop.abort();
    await running;
  }
});
