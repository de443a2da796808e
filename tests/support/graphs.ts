// Graphs for the layout engine's tests and benchmarks.
import { readFileSync } from "node:fs";
import { seededRandom } from "../../engine/random.ts";
import { sharedPath } from "./shared-data.ts";

/** Vertices are 0 to `size - 1`. */
export interface TestGraph {
  size: number;
  edges: [number, number][];
}

/** A path, a grid or a cube: one side for each dimension. */
export function lattice(...sides: number[]): TestGraph {
  const size = sides.reduce((product, side) => product * side, 1);
  const edges: TestGraph["edges"] = [];
  for (let i = 0; i < size; i++) {
    let stride = 1;
    for (const side of sides) {
      if (Math.floor(i / stride) % side > 0) edges.push([i - stride, i]);
      stride *= side;
    }
  }
  return { size, edges };
}

function treeOf(size: number, parentOf: (vertex: number) => number): TestGraph {
  return { size, edges: Array.from({ length: size - 1 }, (_, i) => [parentOf(i + 1), i + 1]) };
}

export function star(leaves: number): TestGraph {
  return treeOf(leaves + 1, () => 0);
}

export function ring(size: number): TestGraph {
  return { size, edges: [...lattice(size).edges, [size - 1, 0]] };
}

export function fullTree(size: number, children: number): TestGraph {
  return treeOf(size, (vertex) => Math.floor((vertex - 1) / children));
}

export function randomTree(size: number, seed: number = 1): TestGraph {
  const random = seededRandom(seed);
  return treeOf(size, (vertex) => Math.floor(random() * vertex));
}

/** Each vertex links to `links` earlier ones, chosen in proportion to their degree. */
export function scaleFree(size: number, links: number, seed: number = 1): TestGraph {
  const random = seededRandom(seed), edges: TestGraph["edges"] = [[0, 1]];
  for (let vertex = 2; vertex < size; vertex++) {
    const pick = (): number => edges[Math.floor(random() * edges.length)][Number(random() < 0.5)];
    for (const target of new Set(Array.from({ length: links }, pick))) edges.push([target, vertex]);
  }
  return { size, edges };
}

export function complete(size: number): TestGraph {
  const edges: TestGraph["edges"] = [];
  for (let a = 0; a < size; a++) for (let b = 0; b < a; b++) edges.push([b, a]);
  return { size, edges };
}

/** The graphs side by side, with no edge between them. */
export function union(...graphs: TestGraph[]): TestGraph {
  const all: TestGraph = { size: 0, edges: [] };
  for (const { size, edges } of graphs) {
    for (const [a, b] of edges) all.edges.push([all.size + a, all.size + b]);
    all.size += size;
  }
  return all;
}

/** A graph of the shared data folder, numbered in the order in which its file names the vertices. */
export function sharedGraph(name: string): TestGraph {
  const numbers = new Map<string, number>();
  const numberOf = (id: string): number =>
    numbers.get(id) ?? numbers.set(id, numbers.size).size - 1;
  const edges = readFileSync(sharedPath(`graphs/${name}.edges`), "utf8").trim().split("\n")
    .map((line) => line.split(" ").map(numberOf) as [number, number]);
  return { size: numbers.size, edges };
}
