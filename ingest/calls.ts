// What ingestion hands to the next stage: nodes, and the calls between them.

export type NodeKind = "service" | "database" | "queue" | "external";

/** One object stands for a node while ingestion remembers it, so a sink may cache by identity. */
export interface NodeIdentity {
  /** Derived from the node's attributes alone, and so the same after a restart. */
  readonly id: string;
  readonly name: string;
  readonly kind: NodeKind;
  readonly namespace?: string;
  readonly environment?: string;
  /** The product behind a database or queue, such as `postgresql` or `kafka`. */
  readonly system?: string;
}

/** The sender reuses this object: a sink copies what it keeps. */
export interface Call {
  source: NodeIdentity;
  target: NodeIdentity;
  /** How many calls this one stands for. */
  weight: number;
  failed: boolean;
  /** Between two services, and reported by the caller alone. */
  inferred: boolean;
  /** NaN where unknown. */
  durationMs: number;
  /** Empty where unknown. */
  operation: string;
  /** Not 0 where later news may move the call: it names the calls that would move together. */
  claim: number;
  /** The trace id in hex, or empty. A method, so that only sampled calls pay for the string. */
  traceId(): string;
}

/** Calls that another program has already counted, as an increase since its last report. */
export interface CallTotals {
  source: NodeIdentity;
  target: NodeIdentity;
  calls: number;
  errors: number;
  latencies: readonly { durationMs: number; count: number }[];
  /** Counted before anyone was listening, so they add to no rate. */
  earlier?: boolean;
  /** Between two services, and reported by the caller alone. */
  inferred?: boolean;
}

export interface CallSink {
  /** A service sent spans. Called once for each resource of a request, not for each span. */
  noteService(service: NodeIdentity, version: string | undefined, nowMs: number): void;
  /** Requests from outside. A negative weight takes one back, when its parent came after all. */
  addEntries(service: NodeIdentity, weight: number, nowMs: number, fromMetrics?: boolean): void;
  addCall(call: Call, nowMs: number): void;
  /** Takes back a call. An edge left with none goes at once, and with it a node that never spoke. */
  retractCall(call: Call, countedAtMs: number, nowMs: number): void;
  /** Moves every call of a claim to another edge, figures and all. It may move again later. */
  moveClaim(
    claim: number,
    to: { source: NodeIdentity; target: NodeIdentity; inferred: boolean },
    nowMs: number,
  ): void;
  /** Takes back every call of a claim, as `retractCall` would, and ends the claim. */
  dropClaim(claim: number, nowMs: number): void;
  /** The claim's calls stay where they are for good. No number is used twice. */
  releaseClaim(claim: number): void;
  /** Adds calls known from metrics. An edge that spans report too is not counted twice. */
  addTotals(totals: CallTotals, nowMs: number): void;
}
