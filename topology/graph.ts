// The live graph's structure: what is there, within which limits, and when it goes.
import type { NodeIdentity } from "../ingest/calls.ts";
import { GraphEdge, GraphNode, Strand } from "./elements.ts";
import { Journal } from "./journal.ts";
import type { GraphEvent } from "./map.ts";
import { edgeKey } from "./order.ts";
import type { Recorder } from "./recorder.ts";

export type TopologyEvent = (GraphEvent | { op: "updateNode"; id: string }) & { atMs: number };

export interface GraphLimits {
  expireMs: number;
  maxNodes: number;
  maxEdges: number;
}

/** An edge with a slow rhythm may miss one beat, and be late for the next. */
const BEATS_KEPT = 2.5;
const SLOWEST_RHYTHM_MS = 2 * 3_600_000;

export class Graph {
  readonly nodes: Map<string, GraphNode> = new Map();
  readonly edges: Set<GraphEdge> = new Set();
  readonly claims: Map<number, Strand[]> = new Map();
  readonly journal: Journal = new Journal();
  readonly listeners: Set<(event: TopologyEvent) => void> = new Set();
  /** When each lately expired edge had its last call, oldest first. */
  readonly #departed = new Map<string, number>();

  constructor(readonly limits: GraphLimits) {}

  get recorder(): Recorder | undefined {
    return this.journal.recorder;
  }

  findEdge(source: string, target: string): GraphEdge | undefined {
    const to = this.nodes.get(target);
    return to && this.nodes.get(source)?.outgoing.get(to);
  }

  ensureNode(identity: NodeIdentity, nowMs: number): GraphNode {
    let node = this.nodes.get(identity.id);
    if (node) return node;
    node = new GraphNode(identity, nowMs);
    this.nodes.set(identity.id, node);
    this.recorder?.saveNode(node);
    this.announce({ op: "addNode", id: identity.id, atMs: nowMs });
    return node;
  }

  ensureEdge(source: GraphNode, target: GraphNode, nowMs: number): GraphEdge {
    let edge = source.outgoing.get(target);
    if (edge) return edge;
    edge = new GraphEdge(source, target, nowMs);
    source.outgoing.set(target, edge);
    target.incoming.add(edge);
    this.edges.add(edge);
    const lastCallMs = this.#departed.get(keyOf(edge));
    if (lastCallMs !== undefined && nowMs - lastCallMs <= this.#slowestRhythmMs) {
      edge.rhythmMs = nowMs - lastCallMs;
    }
    this.recorder?.saveEdge(edge);
    this.announce({ op: "addEdge", ...endsOf(edge), atMs: nowMs });
    return edge;
  }

  ensureStrand(
    edge: GraphEdge,
    inferred: boolean,
    fromFile: boolean,
    claim: number,
    nowMs: number,
  ): Strand {
    const known = this.findStrand(edge, inferred, fromFile, claim);
    if (known) return known;
    const strand = new Strand(edge, inferred, fromFile, claim, nowMs);
    // Unclaimed strands come first, where the search for them ends soonest.
    edge.strands = edge.strands.toSpliced(claim === 0 ? 0 : edge.strands.length, 0, strand);
    if (claim !== 0) this.claims.set(claim, (this.claims.get(claim) ?? []).concat(strand));
    this.recorder?.saveStrand(strand);
    return strand;
  }

  findStrand(
    edge: GraphEdge,
    inferred: boolean,
    fromFile: boolean,
    claim: number,
  ): Strand | undefined {
    const strands = claim === 0 ? edge.strands : this.claims.get(claim);
    if (strands === undefined) return undefined;
    for (let i = 0; i < strands.length; i++) {
      const strand = strands[i];
      if (
        strand.edge === edge && strand.claim === claim && strand.inferred === inferred &&
        strand.fromFile === fromFile
      ) return strand;
    }
  }

  /** Notes a call's time, and from the silence before it, the edge's rhythm. */
  touch(edge: GraphEdge, nowMs: number): void {
    const silenceMs = nowMs - edge.lastCallMs;
    edge.lastCallMs = nowMs;
    if (silenceMs > this.limits.expireMs) {
      edge.activeSinceMs = nowMs;
      this.#setRhythm(edge, Math.min(Math.max(silenceMs, edge.rhythmMs), this.#slowestRhythmMs));
    } else if (edge.rhythmMs > 0 && nowMs - edge.activeSinceMs > edge.rhythmMs) {
      // Busy for longer than it was away: that was an outage, not a rhythm.
      this.#setRhythm(edge, 0);
    }
  }

  keepNode(node: GraphNode, reason: number): void {
    if (node.kept & reason) return;
    node.kept |= reason;
    this.recorder?.saveNode(node);
  }

  keepEdge(edge: GraphEdge, reason: number): void {
    if (edge.kept & reason) return;
    edge.kept |= reason;
    this.recorder?.saveEdge(edge);
  }

  isDormant(edge: GraphEdge, nowMs: number): boolean {
    return edge.rhythmMs > 0 && !edge.kept && nowMs - edge.lastCallMs >= this.limits.expireMs;
  }

  expire(nowMs: number): void {
    const { expireMs, maxEdges } = this.limits;
    for (const edge of this.edges) {
      const stayMs = Math.max(expireMs, BEATS_KEPT * edge.rhythmMs);
      if (edge.kept || nowMs - edge.lastCallMs < stayMs) continue;
      this.removeEdge(edge, nowMs);
      this.#departed.delete(keyOf(edge));
      this.#departed.set(keyOf(edge), edge.lastCallMs);
    }
    for (const node of this.nodes.values()) {
      if (node.kept || node.hasEdges || nowMs - node.spokeAtMs < expireMs) continue;
      this.removeNode(node, nowMs);
    }
    for (const [key, lastCallMs] of this.#departed) {
      if (this.#departed.size <= maxEdges && nowMs - lastCallMs <= this.#slowestRhythmMs) break;
      this.#departed.delete(key);
    }
  }

  removeEdge(edge: GraphEdge, nowMs: number, wasGhost: boolean = false): void {
    for (const strand of edge.strands) {
      this.journal.drain(strand);
      this.unclaim(strand);
    }
    edge.source.outgoing.delete(edge.target);
    edge.target.incoming.delete(edge);
    this.edges.delete(edge);
    this.recorder?.endEdge(edge, nowMs, wasGhost);
    this.announce({ op: "removeEdge", ...endsOf(edge), atMs: nowMs });
  }

  removeNode(node: GraphNode, nowMs: number, wasGhost: boolean = false): void {
    for (const edge of node.outgoing.values()) this.removeEdge(edge, nowMs);
    for (const edge of node.incoming) this.removeEdge(edge, nowMs);
    this.nodes.delete(node.identity.id);
    this.recorder?.endNode(node, nowMs, wasGhost);
    this.announce({ op: "removeNode", id: node.identity.id, atMs: nowMs });
  }

  unclaim(strand: Strand): void {
    const others = this.claims.get(strand.claim)?.filter((other) => other !== strand);
    if (others?.length) this.claims.set(strand.claim, others);
    else this.claims.delete(strand.claim);
    strand.claim = 0;
  }

  announce(event: TopologyEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  get #slowestRhythmMs(): number {
    return Math.max(SLOWEST_RHYTHM_MS, 4 * this.limits.expireMs);
  }

  #setRhythm(edge: GraphEdge, rhythmMs: number): void {
    edge.rhythmMs = rhythmMs;
    this.recorder?.saveEdge(edge);
  }
}

export function endsOf(edge: GraphEdge): { source: string; target: string } {
  return { source: edge.source.identity.id, target: edge.target.identity.id };
}

function keyOf(edge: GraphEdge): string {
  return edgeKey(endsOf(edge));
}
