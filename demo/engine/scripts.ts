// What happens in each demonstration. Every round leaves the stage empty.
import { type Edge, edge, frame, lattice, sierpinski } from "./shapes.ts";
import type { DemoStage, Script } from "./stage.ts";

type Steps = ReturnType<Script>;

const TICK_MS = 50;
const LOOK_MS = 2500;

export function* cube(stage: DemoStage): Steps {
  const edges = lattice([10, 10, 10]);
  stage.caption("A 10×10×10 cube grows under single-level dynamics. Drag to orbit.");
  yield* morph(stage, [], edges, 10);
  yield* admire();
  yield 4 * LOOK_MS;
  yield* clear(stage, edges);
}

export function* coarsening(stage: DemoStage): Steps {
  const edges = lattice([7, 6]);
  stage.caption("Each matched edge becomes one vertex of the coarser graph.");
  yield* morph(stage, [], edges, 10);
  yield* admire();
  for (let turn = 0; turn < 12; turn++) {
    const [source, target] = edges[Math.floor(Math.random() * edges.length)];
    stage.caption(`Edge ${source}–${target} leaves: the matching changes only nearby, if at all.`);
    stage.removeEdge(source, target);
    yield 1500;
    stage.caption(`Edge ${source}–${target} returns, and so does the matching.`);
    stage.addEdge(source, target);
    yield 1500;
  }
  yield* clear(stage, edges);
}

export function twoLevel(stage: DemoStage): Steps {
  return tour(stage, "The coarse graph carries the fine one", [
    ["a grid", lattice([12, 12])],
    ["a frame", frame(12)],
    ["a strip", lattice([6, 24])],
  ]);
}

export function threeLevel(stage: DemoStage): Steps {
  return tour(stage, "Three levels follow every edit", [
    ["a sheet", lattice([12, 30])],
    ["a tube", lattice([12, 30], 1)],
    ["a torus", lattice([12, 30], 2)],
    ["a slab", lattice([12, 10, 3])],
  ]);
}

export function* compare(stage: DemoStage): Steps {
  const edges = lattice([30, 30]);
  stage.caption("A 30×30 grid, given at once: one level on the left, all levels on the right.");
  yield* morph(stage, [], edges, 0);
  yield* admire();
  for (let round = 0; round < 5; round++) {
    stage.caption("One level on the left, all levels on the right, both from random positions.");
    stage.randomize();
    yield* admire();
  }
  yield* clear(stage, edges);
}

export function* reset(stage: DemoStage): Steps {
  const shapes: [string, Edge[]][] = [
    ["A 40×40 grid", lattice([40, 40])],
    ["A Sierpiński triangle", sierpinski(6)],
    ["A frame", frame(40)],
  ];
  for (const [name, edges] of shapes) {
    yield* morph(stage, [], edges, 0);
    stage.caption(`${name}, at rest.`);
    yield* admire();
    stage.caption(`${name}, reset to random positions: all its levels untangle it together.`);
    stage.randomize();
    yield* admire();
    yield* clear(stage, edges);
  }
}

/** Edges join random pairs one by one, which is G(n, p) with p rising. */
export function* giantComponent(stage: DemoStage): Steps {
  const size = 600;
  const components = Array.from({ length: size }, (_, vertex) => [vertex]);
  const joined = new Set<number>();
  let largest = 1;
  components.forEach((_, vertex) => stage.addNode(String(vertex)));
  while (joined.size < size) {
    const [a, b] = [0, 1].map(() => Math.floor(Math.random() * size));
    if (a >= b || joined.has(a * size + b)) continue;
    joined.add(a * size + b);
    stage.addEdge(...edge(a, b));
    if (components[a] !== components[b]) {
      const merged = components[a].concat(components[b]);
      for (const vertex of merged) components[vertex] = merged;
      largest = Math.max(largest, merged.length);
    }
    if (joined.size % 5 === 0) {
      stage.caption(
        `p = ${(2 * joined.size / (size - 1)).toFixed(2)}/n: ` +
          `the largest component has ${largest} of ${size} vertices.`,
      );
    }
    // Near p = 1/n each edge joins two large pieces, which need time to come together.
    yield joined.size < size / 3 ? TICK_MS : 3 * TICK_MS;
  }
  yield* admire();
  components.forEach((_, vertex) => stage.removeNode(String(vertex)));
  yield 1000;
}

export function* tree(stage: DemoStage): Steps {
  const nodes = [{ key: 0.5, children: [-1, -1] }];
  const edges: Edge[] = [];
  while (nodes.length < 1500) {
    const perSecond = 2 + nodes.length / 6;
    const batch = Math.ceil(perSecond / 10);
    for (let count = 0; count < batch; count++) {
      const key = Math.random();
      const sideAt = (node: number): number => key < nodes[node].key ? 0 : 1;
      let parent = 0;
      while (nodes[parent].children[sideAt(parent)] >= 0) {
        parent = nodes[parent].children[sideAt(parent)];
      }
      nodes[parent].children[sideAt(parent)] = nodes.length;
      edges.push(edge(parent, nodes.length));
      stage.addEdge(...edges.at(-1)!);
      nodes.push({ key, children: [-1, -1] });
    }
    stage.caption(
      `${nodes.length} random keys in a search tree, ${Math.round(perSecond)} a second.`,
    );
    yield 1000 * batch / perSecond;
  }
  yield* admire();
  yield* clear(stage, edges);
}

function* tour(stage: DemoStage, theme: string, shapes: [string, Edge[]][]): Steps {
  let current: Edge[] = [];
  for (const [name, edges] of shapes) {
    stage.caption(`${theme}: ${name}.`);
    yield* morph(stage, current, edges, 4);
    yield* admire();
    current = edges;
  }
  yield* clear(stage, current);
}

/** Edits one graph into another over `seconds`, in the order of the vertices' numbers. */
function* morph(stage: DemoStage, from: Edge[], to: Edge[], seconds: number): Steps {
  const [before, after] = [from, to].map((edges) => new Set(edges.map(String)));
  const edits = [
    ...to.filter((ends) => !before.has(String(ends))),
    ...from.filter((ends) => !after.has(String(ends))),
  ].sort((a, b) => Math.max(+a[0], +a[1]) - Math.max(+b[0], +b[1]));
  const degrees = new Map<string, number>();
  const count = (id: string, change: number): void => {
    degrees.set(id, (degrees.get(id) ?? 0) + change);
    if (degrees.get(id) === 0) stage.removeNode(id);
  };
  for (const id of from.flat()) count(id, 1);
  const perTick = Math.ceil(edits.length * TICK_MS / (1000 * seconds));
  for (const [index, ends] of edits.entries()) {
    const isNew = after.has(String(ends));
    if (isNew) stage.addEdge(...ends);
    else stage.removeEdge(...ends);
    for (const id of ends) count(id, isNew ? 1 : -1);
    if ((index + 1) % perTick === 0) yield 1000 * seconds * perTick / edits.length;
  }
}

function* admire(): Steps {
  yield "rest";
  yield LOOK_MS;
}

function* clear(stage: DemoStage, edges: Edge[]): Steps {
  for (const id of new Set(edges.flat())) stage.removeNode(id);
  yield 1000;
}
