// The map of some files, for the commands that have no server.
import { Ingest, type IngestOptions } from "../ingest/ingest.ts";
import { Topology } from "../topology/topology.ts";
import { byteSize, flag } from "./flags.ts";
import { loadFiles, reportDrops } from "./load-files.ts";
import type { Option } from "commander";

export interface MapFilesOptions extends Pick<IngestOptions, "rename" | "ignore"> {
  joinMemory: number;
}

/** More than a server's, since the halves of a call may be whole files apart. */
export function joinMemoryFlag(): Option {
  return flag("--join-memory <size>", "most memory for spans that wait", byteSize, "1GiB");
}

/** Reads the files to their end, settles all that waits and expires nothing. */
export async function mapFiles(
  paths: readonly string[],
  options: MapFilesOptions,
): Promise<Topology> {
  const topology = new Topology({ maxNodes: Infinity, maxEdges: Infinity });
  const { rename, ignore, joinMemory: memoryBytes } = options;
  const ingest = new Ingest(topology, { rename, ignore, memoryBytes });
  const nowMs = Date.now();
  await loadFiles(paths, ingest, nowMs);
  ingest.close(nowMs);
  reportDrops(ingest);
  return topology;
}
