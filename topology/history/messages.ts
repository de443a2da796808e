// What passes between the server's thread and the store's. Rows share one sequence of numbers.
import type { NodeIdentity } from "../../ingest/calls.ts";
import type { TraceSample } from "../map.ts";

export const IN_MEMORY = ":memory:";

/** Figures are split this many ways by strand, so that reading one edge skips most of them. */
export const SHARDS = 16;

export interface StoreOptions {
  retainMs: number;
  /** Past this size the oldest history goes early. */
  maxBytes?: number;
}

export interface Place {
  position: number[];
  pinned: boolean;
}

export type Selection = { id: string } | { source: string; target: string };

export interface NodeRow {
  row: number;
  identity: NodeIdentity;
  kept: number;
  sinceMs: number;
}

export interface EdgeRow {
  row: number;
  source: number;
  target: number;
  kept: number;
  rhythmMs: number;
  sinceMs: number;
}

/** Calls of an edge, or entries of a node. */
export interface StrandRow {
  row: number;
  owner: number;
  inferred: boolean;
  fromFile: boolean;
}

export interface FailedTraceRow extends TraceSample {
  strand: number;
}

export interface Ending {
  row: number;
  atMs: number;
  wasGhost: boolean;
}

/** One second's records, each a strand's row and an encoded tally, by shard. */
export interface SecondOfFigures {
  second: number;
  shards: (Uint8Array | undefined)[];
  /** Sums over the live edges, for the timeline. */
  calls: number;
  errors: number;
}

/** All that happened since the last batch. It is stored whole or not at all. */
export interface Batch {
  /** Recording has gone on without a break from this moment to `nowMs`. */
  runningSinceMs: number;
  nowMs: number;
  nextRow: number;
  nodes: NodeRow[];
  edges: EdgeRow[];
  strands: StrandRow[];
  merges: { row: number; heir: number; atMs: number }[];
  droppedStrands: number[];
  endedEdges: (Ending & { calls: number; errors: number })[];
  endedNodes: Ending[];
  versions: { id: string; version: string; atMs: number }[];
  failedTraces: FailedTraceRow[];
  figures: SecondOfFigures[];
  places: [string, Place][];
}

/** The map as the last run left it. */
export interface LastMap {
  nodes: (NodeRow & { version?: string })[];
  edges: EdgeRow[];
  strands: StrandRow[];
  /** A tally for each strand in turn: its totals, with the latencies of its last minutes. */
  tallies: Uint8Array;
  places: Map<string, Place>;
}
