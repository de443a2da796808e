// What the live graph is made of. A `row` is the element's number in history, 0 until it has one.
import type { NodeIdentity } from "../ingest/calls.ts";
import { CallLog } from "./figures/call-log.ts";
import type { Percentiles } from "./figures/figures.ts";
import { Operations } from "./figures/operations.ts";
import { TraceSamples } from "./figures/trace-samples.ts";
import type { MapEdge } from "./map.ts";
import type { Overlap } from "./overlap.ts";
import type { Versions } from "./versions.ts";

/** Why an element never expires. One that a file brought is kept only until the next start. */
export const KEPT_BY_EDIT = 1;
export const KEPT_BY_FILE = 2;

export class GraphNode {
  row = 0;
  kept = 0;
  spokeAtMs = -Infinity;
  entries = 0;
  enteredAtMs = -Infinity;
  entriesRow = 0;
  fileEntriesRow = 0;
  overlap: Overlap | undefined = undefined;
  versions: Versions | undefined = undefined;
  readonly outgoing: Map<GraphNode, GraphEdge> = new Map();
  readonly incoming: Set<GraphEdge> = new Set();

  constructor(readonly identity: NodeIdentity, public sinceMs: number) {}

  get hasEdges(): boolean {
    return this.outgoing.size + this.incoming.size > 0;
  }
}

export interface CachedFigures {
  figures: MapEdge;
  atMs: number;
  staleAtMs: number;
  /** Percentiles cost more, and are kept through small changes: these were the calls back then. */
  percentiles: Percentiles | undefined;
  callsAtPercentiles: number;
}

export class GraphEdge {
  row = 0;
  kept = 0;
  strands: Strand[] = [];
  lastCallMs: number;
  /** The long silence that it last came back from, or 0. */
  rhythmMs = 0;
  /** When its present run of calls began. */
  activeSinceMs: number;
  /** Rates are taken over the time since this, if that is under a minute. */
  watchedSinceMs: number;
  overlap: Overlap | undefined = undefined;
  cached: CachedFigures | undefined = undefined;

  constructor(readonly source: GraphNode, readonly target: GraphNode, public sinceMs: number) {
    this.lastCallMs = this.activeSinceMs = this.watchedSinceMs = sinceMs;
  }

  get calls(): number {
    return this.strands.reduce((sum, strand) => sum + strand.calls, 0);
  }

  get errors(): number {
    return this.strands.reduce((sum, strand) => sum + strand.errors, 0);
  }
}

/** Those calls of an edge that are alike in how they are known, and would move together. */
export class Strand {
  row = 0;
  calls = 0;
  errors = 0;
  /** Its newest call in the journal, or -1. */
  journalHead = -1;
  readonly log: CallLog = new CallLog();
  readonly operations: Operations = new Operations();
  readonly traces: TraceSamples = new TraceSamples();

  constructor(
    public edge: GraphEdge,
    public inferred: boolean,
    readonly fromFile: boolean,
    public claim: number,
    public sinceMs: number,
  ) {}
}
