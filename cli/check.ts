import { Command } from "commander";
import { InputError } from "../ingest/input-error.ts";
import { parseAgreedEdges } from "../topology/agreed-edges.ts";
import { printable } from "../topology/formats/labels.ts";
import type { MapEdge } from "../topology/map.ts";
import { edgeKey } from "../topology/order.ts";
import { addNamingFlags, flag } from "./flags.ts";
import { joinMemoryFlag, mapFiles, type MapFilesOptions } from "./map-files.ts";
import { print } from "./output.ts";
import { UsageError } from "./usage-error.ts";

interface CheckOptions extends MapFilesOptions {
  against: string;
}

export function checkCommand(): Command {
  const command = new Command("check")
    .description("list the dependencies that an agreed map lacks, and exit 1 if there are any")
    .argument("<file...>", "trace files, or - for standard input")
    .addOption(
      flag("--against <map.json>", "the agreed map, as `spanscape graph` prints it, or -")
        .makeOptionMandatory(),
    ).addOption(joinMemoryFlag());
  return addNamingFlags(command).action(check);
}

async function check(files: string[], options: CheckOptions): Promise<void> {
  if (options.against === "-" && files.includes("-")) {
    throw new UsageError("Standard input can hold the traces or the agreed map, but not both");
  }
  const mapFile = mapNameOf(options);
  const agreed = new Set((await readAgreedEdges(files, options)).map(edgeKey));
  const topology = await mapFiles(files, options);
  // Otherwise a test run that exported nothing would pass for ever.
  if (topology.nodeCount === 0) {
    throw new UsageError(
      `There is nothing to check: found no spans or calls in ${files.join(", ")}`,
    );
  }

  const { edges } = topology.map();
  const added = edges.filter((edge) => !agreed.has(edgeKey(edge)));
  const unseen = agreed.size - (edges.length - added.length);
  if (unseen > 0) {
    console.error(`${dependencies(unseen)} in ${mapFile} did not show in the traces.`);
  }
  if (added.length === 0) {
    return await print(`No new dependencies: ${mapFile} has all ${edges.length} that were found.`);
  }
  await print([
    `${mapFile} lacks ${dependencies(added.length)}:\n`,
    ...added.map((edge) => describe(edge, topology.exampleTrace(edge.source, edge.target))),
    `\nTo accept ${added.length === 1 ? "it" : "them"}, add to "edges" in ${mapFile}:\n`,
    ...added.map(({ source, target }) => `  ${JSON.stringify({ source, target })},`),
    "\nor write the map anew from these traces:\n",
    `  ${graphCommandLine(files, options)}`,
  ].join("\n"));
  Deno.exitCode = 1;
}

async function readAgreedEdges(
  files: string[],
  options: CheckOptions,
): Promise<{ source: string; target: string }[]> {
  const path = options.against;
  try {
    return parseAgreedEdges(
      path === "-" ? await new Response(Deno.stdin.readable).bytes() : await Deno.readFile(path),
    );
  } catch (error) {
    if (error instanceof InputError) {
      throw new UsageError(`${mapNameOf(options)}: ${error.message}`);
    }
    if (error instanceof Deno.errors.NotFound) {
      throw new UsageError(
        `${path} does not exist. Make it with: ${graphCommandLine(files, options)}`,
      );
    }
    throw new UsageError(`Cannot read ${path}: ${(error as Error).message}`);
  }
}

function mapNameOf({ against }: CheckOptions): string {
  return against === "-" ? "the agreed map" : against;
}

function describe({ source, target, calls }: MapEdge, traceId: string | undefined): string {
  const count = `${calls} ${calls === 1 ? "call" : "calls"}`;
  const example = traceId ? `, for example in trace ${traceId}` : "";
  return printable(`  ${source} -> ${target} (${count}${example})`);
}

function dependencies(count: number): string {
  return `${count} ${count === 1 ? "dependency" : "dependencies"}`;
}

function graphCommandLine(files: string[], options: CheckOptions): string {
  const words = [
    ...files,
    ...(options.rename ?? []).flatMap((
      { pattern, name },
    ) => ["--rename", `${pattern.source}=${name}`]),
    ...(options.ignore ?? []).flatMap((pattern) => ["--ignore", pattern.source]),
  ];
  const mapFile = options.against === "-" ? "map.json" : options.against;
  return `spanscape graph ${words.map(shellWord).join(" ")} > ${shellWord(mapFile)}`;
}

function shellWord(word: string): string {
  return /^[\w./:=@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
