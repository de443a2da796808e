import type { Call, CallSink, CallTotals, NodeIdentity } from "../ingest/calls.ts";
import { OVERFLOW_NODE } from "../ingest/node-directory.ts";
import { dropStrand, mergeStrand, moveStrand, removeIfGhost } from "./corrections.ts";
import { type GraphEdge, type GraphNode, KEPT_BY_FILE, type Strand } from "./elements.ts";
import { binOf, Tally } from "./figures/tally.ts";
import type { Graph } from "./graph.ts";
import { Overlap } from "./overlap.ts";
import { countTotals } from "./reported-totals.ts";
import { Versions } from "./versions.ts";

/** Why calls were folded into the overflow node. */
export type LimitReason = "node-limit" | "edge-limit";

const correction = new Tally();

/** Counts what ingestion finds into the graph. */
export class CallCounter implements CallSink {
  constructor(
    readonly graph: Graph,
    private readonly fromFile: boolean,
    private readonly onDrop?: (reason: LimitReason, count: number) => void,
  ) {}

  noteService(service: NodeIdentity, version: string | undefined, nowMs: number): void {
    const node = this.#speaker(service, nowMs);
    if (!version || node.identity.id === OVERFLOW_NODE.id) return;
    if (!node.versions) node.versions = new Versions(version, nowMs);
    else if (!node.versions.note(version, nowMs)) return;
    this.graph.recorder?.noteVersion(node, version, nowMs);
    this.graph.announce({ op: "updateNode", id: service.id, atMs: nowMs });
  }

  addEntries(service: NodeIdentity, weight: number, nowMs: number, fromMetrics = false): void {
    const node = weight > 0 ? this.#speaker(service, nowMs) : this.graph.nodes.get(service.id);
    if (!node) return;
    if (fromMetrics) {
      node.overlap ??= new Overlap(node.entries, 0, node.enteredAtMs);
      node.overlap.noteReport(nowMs);
      weight = node.overlap.calls.addMetrics(weight);
    } else {
      node.enteredAtMs = nowMs;
      node.overlap?.noteSpan(nowMs);
      weight = node.overlap?.calls.addSpans(weight) ?? weight;
    }
    const change = Math.max(weight, -node.entries);
    const wasEntry = node.entries > 1e-6;
    node.entries += change;
    this.graph.recorder?.noteEntries(node, change, this.fromFile, nowMs);
    if (wasEntry !== node.entries > 1e-6) {
      this.graph.announce({ op: "updateNode", id: node.identity.id, atMs: nowMs });
    }
  }

  addCall(call: Call, nowMs: number): void {
    const { graph } = this;
    const edge = this.#edge(call.source, call.target, nowMs);
    // A flood's claims would each cost a strand, so folded calls stay where they are.
    const claim = call.claim !== 0 && isFolded(edge) ? 0 : call.claim;
    const strand = graph.ensureStrand(edge, call.inferred, this.fromFile, claim, nowMs);
    graph.touch(edge, nowMs);

    let calls = call.weight;
    let errors = call.failed ? calls : 0;
    strand.traces.offer(call, nowMs);
    if (call.operation !== "") strand.operations.add(call.operation, calls, errors);
    if (edge.overlap !== undefined) {
      edge.overlap.noteSpan(nowMs);
      calls = edge.overlap.calls.addSpans(calls);
      errors = edge.overlap.errors.addSpans(errors);
    }
    graph.journal.add(
      strand,
      calls,
      errors,
      observed(strand, calls),
      binOf(call.durationMs),
      nowMs,
    );
  }

  retractCall(call: Call, countedAtMs: number, nowMs: number): void {
    const strand = this.#strandThatCounted(call);
    // An edge that has since expired and come back never had this call.
    if (!strand || countedAtMs < strand.edge.sinceMs) return;
    const { edge } = strand;
    const errors = call.failed ? call.weight : 0;
    correction.clear();
    correction.calls = edge.overlap?.calls.addSpans(-call.weight) ?? -call.weight;
    correction.errors = edge.overlap?.errors.addSpans(-errors) ?? -errors;
    correction.observed = -observed(strand, -correction.calls);
    correction.addLatency(binOf(call.durationMs), correction.calls);
    this.graph.journal.addTally(strand, correction, countedAtMs, nowMs);
    strand.operations.add(call.operation, -call.weight, -errors);
    strand.traces.forget(call.traceId());
    removeIfGhost(this.graph, edge, nowMs);
  }

  moveClaim(
    claim: number,
    to: { source: NodeIdentity; target: NodeIdentity; inferred: boolean },
    nowMs: number,
  ): void {
    for (const strand of this.graph.claims.get(claim) ?? []) {
      // An earlier move in this loop may have emptied and removed its edge.
      if (strand.claim !== claim) continue;
      const from = strand.edge;
      if (strand.calls > 1e-6) {
        const isNew = !this.graph.findEdge(to.source.id, to.target.id);
        const edge = this.#edge(to.source, to.target, nowMs);
        if (isNew && edge.strands.length === 0) edge.lastCallMs = from.lastCallMs;
        moveStrand(this.graph, strand, edge, to.inferred);
        if (edge !== from) this.#discountReported(strand, nowMs);
        removeIfGhost(this.graph, from, nowMs);
      }
    }
  }

  dropClaim(claim: number, nowMs: number): void {
    for (const strand of this.graph.claims.get(claim) ?? []) {
      if (strand.claim !== claim) continue;
      dropStrand(this.graph, strand);
      removeIfGhost(this.graph, strand.edge, nowMs);
    }
  }

  releaseClaim(claim: number): void {
    for (const strand of this.graph.claims.get(claim) ?? []) {
      const heir = this.graph.findStrand(strand.edge, strand.inferred, strand.fromFile, 0);
      this.graph.unclaim(strand);
      if (heir) mergeStrand(this.graph, strand, heir);
    }
  }

  addTotals(totals: CallTotals, nowMs: number): void {
    const isIdle = totals.calls <= 0 && totals.errors <= 0;
    if (isIdle && totals.latencies.every(({ count }) => count <= 0)) return;
    // Latencies can come apart from their counts, but alone they make no edge.
    if (isIdle && !this.graph.findEdge(totals.source.id, totals.target.id)) return;
    const edge = this.#edge(totals.source, totals.target, nowMs);
    countTotals(this.graph, edge, totals, this.fromFile, nowMs);
  }

  /** Takes off a strand that has just moved the calls which metrics had already counted there. */
  #discountReported(strand: Strand, nowMs: number): void {
    const { overlap } = strand.edge;
    if (!overlap) return;
    correction.clear();
    correction.calls = correction.observed = overlap.calls.addSpans(strand.calls) - strand.calls;
    correction.errors = overlap.errors.addSpans(strand.errors) - strand.errors;
    this.graph.journal.addTally(strand, correction, nowMs, nowMs);
  }

  #speaker(service: NodeIdentity, nowMs: number): GraphNode {
    const node = this.graph.nodes.get(service.id) ?? this.#admit(service, nowMs);
    node.spokeAtMs = nowMs;
    if (this.fromFile) this.graph.keepNode(node, KEPT_BY_FILE);
    return node;
  }

  #admit(identity: NodeIdentity, nowMs: number): GraphNode {
    const { nodes, limits } = this.graph;
    const fits = nodes.size < limits.maxNodes || nodes.has(identity.id);
    if (!fits) this.onDrop?.("node-limit", 1);
    return this.graph.ensureNode(fits ? identity : OVERFLOW_NODE, nowMs);
  }

  #edge(source: NodeIdentity, target: NodeIdentity, nowMs: number): GraphEdge {
    const edge = this.graph.findEdge(source.id, target.id) ??
      this.#admitEdge(source, target, nowMs);
    if (this.fromFile) this.graph.keepEdge(edge, KEPT_BY_FILE);
    return edge;
  }

  #admitEdge(source: NodeIdentity, target: NodeIdentity, nowMs: number): GraphEdge {
    const { graph } = this;
    if (graph.edges.size < graph.limits.maxEdges) {
      return graph.ensureEdge(this.#admit(source, nowMs), this.#admit(target, nowMs), nowMs);
    }
    // Edges of the overflow node are let past the limit: there are at most two for each node.
    this.onDrop?.("edge-limit", 1);
    const overflow = graph.ensureNode(OVERFLOW_NODE, nowMs);
    const caller = graph.nodes.get(source.id);
    if (caller) return graph.ensureEdge(caller, overflow, nowMs);
    return graph.ensureEdge(overflow, graph.nodes.get(target.id) ?? overflow, nowMs);
  }

  #strandThatCounted({ source, target, inferred, claim }: Call): Strand | undefined {
    const { graph, fromFile } = this;
    const edge = graph.findEdge(source.id, target.id);
    if (claim !== 0) {
      const claimed = (edge && graph.findStrand(edge, inferred, fromFile, claim)) ??
        graph.claims.get(claim)?.find((strand) => strand.calls > 1e-6);
      if (claimed) return claimed;
    }
    const holder = edge ?? graph.findEdge(source.id, OVERFLOW_NODE.id) ??
      graph.findEdge(OVERFLOW_NODE.id, target.id) ??
      graph.findEdge(OVERFLOW_NODE.id, OVERFLOW_NODE.id);
    return holder && graph.findStrand(holder, inferred, fromFile, 0);
  }
}

/** A weight on a traced call comes from sampling. On a plain record it is a true count. */
function observed(strand: Strand, calls: number): number {
  return calls > 1 && strand.traces.example !== "" ? 1 : calls;
}

function isFolded(edge: GraphEdge): boolean {
  return edge.source.identity.id === OVERFLOW_NODE.id ||
    edge.target.identity.id === OVERFLOW_NODE.id;
}
