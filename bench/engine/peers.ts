// Other layout engines, each with its default settings.
import { spawnSync } from "node:child_process";
import { seededRandom } from "../../engine/random.ts";
import type { TestGraph } from "../../tests/support/graphs.ts";
import { millisecondsOf } from "./measures.ts";

export interface Run {
  milliseconds: number;
  points: number[][];
}

/** Takes `steps` steps from its own starting positions. Loading the graph is not timed. */
export type SteppingPeer = (graph: TestGraph, steps: number) => Promise<Run>;

function numbersOf({ size }: TestGraph): number[] {
  return Array.from({ length: size }, (_, i) => i);
}

export const ngraph: SteppingPeer = async (graph, steps) => {
  const { default: createGraph } = await import("ngraph.graph");
  // deno-lint-ignore no-explicit-any -- its types describe a default export that it lacks
  const createLayout: any = (await import("ngraph.forcelayout")).default;
  const theirs = createGraph();
  for (const [a, b] of graph.edges) theirs.addLink(a, b);
  const layout = createLayout(theirs);
  const milliseconds = millisecondsOf(() => {
    for (let step = 0; step < steps; step++) layout.step();
  });
  const points = numbersOf(graph).map((i) => layout.getNodePosition(i)).map(({ x, y }) => [x, y]);
  return { milliseconds, points };
};

export const d3Force: SteppingPeer = async (graph, steps) => {
  const d3 = await import("d3-force");
  const nodes = numbersOf(graph).map(() => ({ x: NaN, y: NaN }));
  const simulation = d3.forceSimulation(nodes).stop()
    .force("link", d3.forceLink(graph.edges.map(([source, target]) => ({ source, target }))))
    .force("charge", d3.forceManyBody());
  const milliseconds = millisecondsOf(() => simulation.tick(steps));
  return { milliseconds, points: nodes.map(({ x, y }) => [x, y]) };
};

export const forceAtlas2: SteppingPeer = async (graph, steps) => {
  const { UndirectedGraph } = await import("graphology");
  // deno-lint-ignore no-explicit-any -- as above
  const layOut: any = (await import("graphology-layout-forceatlas2")).default;
  const theirs = new UndirectedGraph(), random = seededRandom(1), side = Math.sqrt(graph.size);
  for (const i of numbersOf(graph)) theirs.addNode(i, { x: side * random(), y: side * random() });
  for (const [a, b] of graph.edges) theirs.mergeEdge(a, b);
  const settings = layOut.inferSettings(theirs);
  const milliseconds = millisecondsOf(() => layOut.assign(theirs, { iterations: steps, settings }));
  const points = numbersOf(graph).map((i) => theirs.getNodeAttributes(i)).map(({ x, y }) => [x, y]);
  return { milliseconds, points };
};

export function hasSfdp(): boolean {
  return spawnSync("sfdp", ["-V"]).status === 0;
}

/** The whole process is timed. Points without labels or overlap removal leave it only the layout. */
export function sfdp(graph: TestGraph): Run {
  const statements = [...numbersOf(graph), ...graph.edges.map(([a, b]) => `${a}--${b}`)];
  const input = `graph{${statements.join(";")}}`, start = performance.now();
  const flags = ["-Goverlap=true", "-Nshape=point", "-Tplain"];
  const { stdout, stderr, status } = spawnSync("sfdp", flags, { input, maxBuffer: 2 ** 28 });
  const milliseconds = performance.now() - start, points: number[][] = [];
  if (status !== 0) throw new Error(`sfdp failed: ${stderr}`);
  for (const [, id, x, y] of `${stdout}`.matchAll(/^node (\d+) (\S+) (\S+)/gm)) {
    points[Number(id)] = [Number(x), Number(y)];
  }
  return { milliseconds, points };
}
