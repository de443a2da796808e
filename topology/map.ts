// The map as the API and the `graph` command give it. Latencies are in milliseconds, rates are per
// second over the last minute, and a field that does not apply is left out.
import type { NodeKind } from "../ingest/calls.ts";

export type { NodeKind };

export interface MapNode {
  id: string;
  name: string;
  kind: NodeKind;
  namespace?: string;
  environment?: string;
  system?: string;
  version?: string;
  entries: number;
  position?: number[];
  pinned?: true;
}

export interface Figures {
  calls: number;
  inferred: number;
  errors: number;
  rate?: number;
  /** The share of the last minute's calls that failed, from 0 to 1. */
  errorRate?: number;
  p50?: number;
  p95?: number;
  p99?: number;
}

export interface MapEdge extends Figures {
  source: string;
  target: string;
  /** Silent for longer than the expiry time, but kept because it recurs at a slow rhythm. */
  dormant?: true;
}

export interface ServiceMap {
  nodes: MapNode[];
  edges: MapEdge[];
}

/** A direct edit of the graph, and equally a change that the graph announces. */
export type GraphEvent =
  | { op: "addEdge" | "removeEdge"; source: string; target: string }
  | { op: "addNode" | "removeNode"; id: string };

/** Equal steps of time, oldest first. Null stands for no data. */
export interface Series {
  startMs: number;
  stepMs: number;
  rate: (number | null)[];
  errorRate: (number | null)[];
  p50: (number | null)[];
  p95: (number | null)[];
}

export interface OperationFigures {
  name: string;
  calls: number;
  errors: number;
}

export interface TraceSample {
  traceId: string;
  atMs: number;
  durationMs?: number;
  operation?: string;
}

/** One edge in depth, or for a node, its incoming edges together (else its outgoing ones). */
export interface Detail extends Figures {
  series: Series;
  operations: OperationFigures[];
  slowTraces: TraceSample[];
  failedTraces: TraceSample[];
}

export interface ChangedEdge extends MapEdge {
  before: Figures;
  /** What clearly changed, the strongest first. */
  changes: { figure: "rate" | "errorRate" | "p95"; from: number; to: number }[];
  score: number;
}

/** Each list is ranked, the most important first. */
export interface MapDiff {
  added: MapEdge[];
  removed: MapEdge[];
  changed: ChangedEdge[];
  /** Every node that the three lists mention. */
  nodes: MapNode[];
}

export interface TimelineMark {
  atMs: number;
  kind: "added" | "removed" | "version";
  /** How many changes the mark stands for, and words for the first of them. */
  count: number;
  text: string;
}

export interface Timeline {
  /** The oldest moment that can be replayed. */
  earliestMs: number;
  startMs: number;
  stepMs: number;
  /** Calls and failed calls a second. Null while nothing was recorded. */
  rate: (number | null)[];
  errors: (number | null)[];
  marks: TimelineMark[];
  /** When the server was down or history was off. */
  gaps: { fromMs: number; toMs: number }[];
}
