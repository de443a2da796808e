// Counts call records. Which service a bare name means may show only in a later file.
import type { Call, CallSink, NodeIdentity } from "./calls.ts";
import type { DropCounts } from "./drop-counts.ts";
import type { CallRecord } from "./formats/call-records.ts";
import { newClaim } from "./join/route.ts";
import { ownCopy } from "./names.ts";
import type { NodeDirectory } from "./node-directory.ts";

/** The calls between two names, and where they stand at present. */
interface Pair {
  names: [source: string, target: string];
  source: NodeIdentity;
  target: NodeIdentity;
  claim: number;
}

export class RecordedCalls {
  readonly #sink: CallSink;
  readonly #nodes: NodeDirectory;
  readonly #drops: DropCounts;
  readonly #pairs: Map<string, Pair> = new Map();
  readonly #call: Call = { inferred: false, operation: "", claim: 0, traceId: () => "" } as Call;

  constructor(sink: CallSink, nodes: NodeDirectory, drops: DropCounts) {
    this.#sink = sink;
    this.#nodes = nodes;
    this.#drops = drops;
  }

  add(record: CallRecord, mayMove: boolean, nowMs: number): void {
    const { count: weight, failed, durationMs, hasIds } = record;
    if (weight === 0) return;
    const find = (name: string): NodeIdentity | undefined =>
      hasIds ? this.#nodes.withId(name) : this.#nodes.named(name);
    const [from, to] = [find(record.source), find(record.target)];
    if (!from || !to) return this.#drops.add("ignored", Math.ceil(weight));
    const { source, target, claim } = mayMove && !hasIds
      ? this.#pair(record, from, to)
      : { source: from, target: to, claim: 0 };
    Object.assign(this.#call, { source, target, claim, weight, failed, durationMs });
    this.#sink.addCall(this.#call, nowMs);
  }

  /** Moves the calls whose names have come to mean another service. */
  settle(nowMs: number): void {
    for (const pair of this.#pairs.values()) {
      const [source, target] = pair.names.map((name) => this.#nodes.named(name)!);
      if (source.id === pair.source.id && target.id === pair.target.id) continue;
      Object.assign(pair, { source, target });
      this.#sink.moveClaim(pair.claim, { source, target, inferred: false }, nowMs);
    }
  }

  close(nowMs: number): void {
    this.settle(nowMs);
    for (const { claim } of this.#pairs.values()) this.#sink.releaseClaim(claim);
    this.#pairs.clear();
  }

  #pair(record: CallRecord, source: NodeIdentity, target: NodeIdentity): Pair {
    // Names that --rename makes one share a pair, so that there are no more pairs than edges.
    const key = `${this.#nodes.renamed(record.source)}\0${this.#nodes.renamed(record.target)}`;
    let pair = this.#pairs.get(key);
    if (!pair) {
      const names: Pair["names"] = [ownCopy(record.source), ownCopy(record.target)];
      this.#pairs.set(ownCopy(key), pair = { names, source, target, claim: newClaim() });
    }
    return pair;
  }
}
