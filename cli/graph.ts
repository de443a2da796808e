import { Command } from "commander";
import { type Format, formatMap, FORMATS } from "../topology/formats/mod.ts";
import { addNamingFlags, flag, oneOf } from "./flags.ts";
import { joinMemoryFlag, mapFiles, type MapFilesOptions } from "./map-files.ts";
import { print } from "./output.ts";

interface GraphOptions extends MapFilesOptions {
  format: Format;
}

export function graphCommand(): Command {
  const command = new Command("graph")
    .description("print the map of trace files")
    .argument("<file...>", "OTLP, Jaeger or Zipkin traces, or call records; - for standard input")
    .addOption(flag("--format <format>", FORMATS.join(", "), oneOf(...FORMATS), "json"))
    .addOption(joinMemoryFlag());
  return addNamingFlags(command).action(graph);
}

async function graph(files: string[], options: GraphOptions): Promise<void> {
  let map = (await mapFiles(files, options)).map();
  if (options.format === "svg") map = (await import("./place-map.ts")).placeMap(map);
  await print(formatMap(map, options.format));
}
