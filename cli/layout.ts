import { Command } from "commander";
import { type GraphFile, GraphFileError } from "../engine/formats/graph-file.ts";
import { readGraph } from "../engine/formats/read-graph.ts";
import { toSvg } from "../engine/formats/svg.ts";
import type { Layout } from "../engine/layout.ts";
import type { ServiceMapOptions } from "../engine/map/placement.ts";
import { flag, oneOf, wholeNumber } from "./flags.ts";
import { addLayoutFlags, layoutOptionsFrom } from "./layout-flags.ts";
import { print } from "./output.ts";
import { Progress } from "./progress.ts";
import { UsageError } from "./usage-error.ts";

interface Flags {
  format: "json" | "svg";
  steps?: number;
  serviceMap?: boolean;
}

interface Result {
  positions: number[][];
  levels: number[];
  steps: number;
  seconds: number;
  resting: boolean;
}

const EDGES_BETWEEN_UPDATES = 10_000;

export function layoutCommand(): Command {
  const command = new Command("layout")
    .description("lay out an edge list or a Matrix Market file until it rests")
    .argument("<file>", '"source target" a line, CSV, or Matrix Market; - is standard input')
    .addOption(flag("--format <json|svg>", "what to print", oneOf("json", "svg"), "json"))
    .addOption(flag("--steps <n>", "stop after this many steps", wholeNumber(0, 2 ** 31)))
    .addOption(flag("--service-map", "draw it as a call graph: left to right, room for labels"))
    .action(run);
  return addLayoutFlags(command);
}

async function run(file: string, flags: Flags): Promise<void> {
  const options = layoutOptionsFrom(flags);
  if (options.placement) flags = { ...flags, serviceMap: true };
  const graph = await load(file);
  const progress = new Progress("Laying out");
  const result = await layOut(graph, options, flags, progress).finally(() => progress.done());
  if (flags.format === "json") return print(toJson(graph.names, result));
  const serviceMap = flags.serviceMap && options.dims !== 3;
  const arrows = flags.serviceMap || Array.isArray(options.gravity);
  await print(toSvg({ ...graph, positions: result.positions, serviceMap, arrows }));
}

async function load(file: string): Promise<GraphFile> {
  const name = file === "-" ? "standard input" : file;
  try {
    const graph = readGraph(await readBytes(file));
    if (graph.names.length === 0) graph.notes.push("holds no edges");
    for (const note of graph.notes) console.error(`${name}: ${note}`);
    return graph;
  } catch (error) {
    if (error instanceof GraphFileError) throw new UsageError(`${name}: ${error.message}`);
    const reason = (error as Error).message.replace(/ \(os error.*/, "");
    throw new UsageError(`Cannot read ${name}: ${reason}`);
  }
}

/** Collections of graphs often come gzipped. */
async function readBytes(file: string): Promise<Uint8Array> {
  const bytes =
    await (file === "-" ? new Response(Deno.stdin.readable).bytes() : Deno.readFile(file));
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const { gunzipSync } = await import("node:zlib");
  return gunzipSync(bytes, { maxOutputLength: 2 ** 29 });
}

async function layOut(
  { names, edges }: GraphFile,
  options: ServiceMapOptions,
  flags: Flags,
  progress: Progress,
): Promise<Result> {
  // Imported here, so that the other commands start without the engine.
  const graph = flags.serviceMap
    ? new (await import("../engine/map/service-map.ts")).ServiceMapLayout(options)
    : new (await import("../engine/layout.ts")).Layout(options);
  const layout: Layout = "layout" in graph ? graph.layout : graph;
  try {
    const startMs = performance.now();
    for (const name of names) graph.addVertex(name);
    for (let edge = 0; 2 * edge < edges.length; edge++) {
      if (edge % EDGES_BETWEEN_UPDATES === 0) {
        progress.update(`edge ${edge} of ${edges.length / 2}`);
      }
      graph.addEdge(names[edges[2 * edge]], names[edges[2 * edge + 1]]);
    }
    graph.settle({
      maxSteps: flags.steps,
      onProgress: ({ level, levels, steps }) =>
        progress.update(`level ${levels - level} of ${levels}, step ${steps}`),
    });
    const seconds = Math.round(1000 * (performance.now() - startMs)) / 1e6;
    const positions = names.map((name) => graph.position(name));
    const { levelSizes: levels, steps } = layout;
    return { positions, levels, steps, seconds, resting: graph.resting };
  } finally {
    graph.close();
  }
}

/** Written by hand, since an object would reorder names such as "2" and mistake "__proto__". */
function toJson(names: string[], { positions, ...figures }: Result): string {
  const entries = names.map((name, vertex) => {
    const position = positions[vertex].map((value) => Number(value.toPrecision(8)));
    return `${JSON.stringify(name)}:${JSON.stringify(position)}`;
  });
  return `{"positions":{${entries.join(",")}},${JSON.stringify(figures).slice(1)}`;
}
