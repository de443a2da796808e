import type { CallSink, NodeIdentity } from "../ingest/calls.ts";
import { CallCounter, type LimitReason } from "./call-counter.ts";
import { applyGraphEvents } from "./graph-events.ts";
import { Graph, type GraphLimits, type TopologyEvent } from "./graph.ts";
import type { Detail, GraphEvent, MapEdge, MapNode, ServiceMap } from "./map.ts";
import { sortMap } from "./order.ts";
import { readDetail, readEdge, readEdgeCheaply, readHistogram, readNode } from "./readings.ts";

export type { LimitReason, TopologyEvent };

export const DEFAULT_LIMITS: GraphLimits = {
  expireMs: 5 * 60_000,
  maxNodes: 50_000,
  maxEdges: 200_000,
};

export interface TopologyOptions extends Partial<GraphLimits> {
  /** Counts what was folded into the overflow node. */
  onDrop?(reason: LimitReason, count: number): void;
}

/** The live map: calls go in, and nodes, edges, figures and events come out. */
export class Topology extends CallCounter {
  /** For files: what comes through here never expires, and adds to no rate. */
  readonly lasting: CallSink;

  constructor(options: TopologyOptions = {}) {
    const graph = new Graph({
      expireMs: options.expireMs ?? DEFAULT_LIMITS.expireMs,
      maxNodes: options.maxNodes ?? DEFAULT_LIMITS.maxNodes,
      maxEdges: options.maxEdges ?? DEFAULT_LIMITS.maxEdges,
    });
    super(graph, false, options.onDrop);
    this.lasting = new CallCounter(graph, true, options.onDrop);
  }

  get nodeCount(): number {
    return this.graph.nodes.size;
  }

  get edgeCount(): number {
    return this.graph.edges.size;
  }

  identities(): NodeIdentity[] {
    return Array.from(this.graph.nodes.values(), (node) => node.identity);
  }

  /** What is added here never expires. Past a limit it throws InputError and changes nothing. */
  edit(events: readonly GraphEvent[], nowMs: number): void {
    applyGraphEvents(this.graph, events, nowMs);
  }

  /** Removes what has been silent too long. Call it about once a second. */
  tick(nowMs: number): void {
    this.graph.expire(nowMs);
  }

  /** Events come as they happen: an edge after its ends, and its removal before theirs. */
  subscribe(listener: (event: TopologyEvent) => void): () => void {
    this.graph.listeners.add(listener);
    return () => void this.graph.listeners.delete(listener);
  }

  /** Sorted. Without a time it has no rates, and its percentiles cover every call. */
  map(nowMs?: number): ServiceMap {
    return sortMap({
      nodes: Array.from(this.graph.nodes.values(), readNode),
      edges: Array.from(this.graph.edges, (edge) => readEdge(this.graph, edge, nowMs)),
    });
  }

  node(id: string): MapNode | undefined {
    const node = this.graph.nodes.get(id);
    return node && readNode(node);
  }

  /** Cheap enough for every edge every second, since small changes may show seconds late. */
  edgeFigures(source: string, target: string, nowMs: number): MapEdge | undefined {
    const edge = this.graph.findEdge(source, target);
    return edge && readEdgeCheaply(this.graph, edge, nowMs);
  }

  nodeDetail(id: string, nowMs: number): Detail | undefined {
    const node = this.graph.nodes.get(id);
    if (!node) return undefined;
    const edges = node.incoming.size > 0 ? node.incoming : node.outgoing.values();
    return readDetail(this.graph, [...edges], nowMs);
  }

  edgeDetail(source: string, target: string, nowMs: number): Detail | undefined {
    const edge = this.graph.findEdge(source, target);
    return edge && readDetail(this.graph, [edge], nowMs);
  }

  exampleTrace(source: string, target: string): string | undefined {
    return this.graph.findEdge(source, target)?.strands
      .filter(({ calls }) => calls > 0)
      .map(({ traces }) => traces.slow[0]?.traceId ?? traces.example)
      .find(Boolean);
  }

  /**
   * Latencies since the edge appeared. `counts[i]` holds those above `boundsMs[i - 1]` up to
   * `boundsMs[i]`, and one more count at the end holds the rest.
   */
  edgeHistogram(
    source: string,
    target: string,
    boundsMs: readonly number[],
  ): { counts: number[]; sumMs: number } {
    return readHistogram(this.graph, this.graph.findEdge(source, target), boundsMs);
  }
}
