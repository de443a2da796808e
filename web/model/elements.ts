// Nodes and edges as the page holds them. The objects are changed in place, and the graph's
// signals say when. A figure that does not apply is NaN.
import type { Change } from "../../server/stream/protocol.ts";
import type { NodeKind } from "../../topology/map.ts";

export type EdgeHealth = "healthy" | "degraded" | "failing";
/** `degraded` and `failing` mark where errors start; `hurt` marks a caller that suffers them. */
export type NodeHealth = EdgeHealth | "hurt";

export class GraphNode {
  slot = -1;
  kind: NodeKind = "service";
  namespace: string | undefined;
  environment: string | undefined;
  system: string | undefined;
  version: string | undefined;
  entry = false;
  pinned = false;
  sinceMs: number | undefined;
  pane = 0;
  /** The layout's latest position, NaN until the node is placed. */
  x = NaN;
  y = NaN;
  z = NaN;
  readonly incoming = new Set<GraphEdge>();
  readonly outgoing = new Set<GraphEdge>();

  /** Calls a second into it, or out of it where nothing calls it. */
  rate = NaN;
  /** The share of the calls into it that fail. */
  errorShare = NaN;
  /** The weight of all its edges. */
  weight = NaN;
  health: NodeHealth = "healthy";
  /** For a hurt node, where its errors start. */
  cause: GraphNode | undefined;
  /** Known only from what its callers report. */
  inferred = false;
  /** All its edges are dormant. */
  dormant = false;
  /** While two moments are compared: all its edges were added, or all were removed. */
  change: Change | undefined;

  /** Set when it stands for several nodes, which `members` lists, the most important first. */
  group: "namespace" | "cluster" | undefined;
  members: GraphNode[] | undefined;

  constructor(readonly id: string, public name: string = id) {
    // Declared as NaN so that V8 lays them out as floats, and need not rebuild every node later.
    this.z = this.errorShare = this.weight = 0;
  }
}

export class GraphEdge {
  slot = -1;
  sinceMs: number | undefined;
  change: Change | undefined;
  calls = NaN;
  inferred = NaN;
  errors = NaN;
  rate = NaN;
  errorRate = NaN;
  p50 = NaN;
  p95 = NaN;
  p99 = NaN;
  dormant = false;

  /** `errorRate`, or for an edge without rates (from a file), the share of all calls that failed. */
  errorShare = NaN;
  /** `rate`, or for an edge without rates, its calls as if they had taken a minute. */
  weight = NaN;
  health: EdgeHealth = "healthy";
  /** Set on a summed edge, whose percentiles are NaN because percentiles cannot be added. */
  members: GraphEdge[] | undefined;

  constructor(
    readonly source: GraphNode,
    readonly target: GraphNode,
    readonly key: string = edgeKey(source.id, target.id),
  ) {
    // Declared as NaN for the same reason as a node's.
    this.calls = this.inferred = this.errors = 0;
    this.errorShare = this.weight = 0;
  }
}

/** Nodes by id and edges by `edgeKey`. */
export interface Elements {
  readonly nodes: ReadonlyMap<string, GraphNode>;
  readonly edges: ReadonlyMap<string, GraphEdge>;
}

/** The length keeps any two pairs of ids apart, whatever characters they hold. */
export function edgeKey(source: string, target: string): string {
  return `${source.length}:${source}${target}`;
}

export function isPlaced(node: GraphNode): boolean {
  return !Number.isNaN(node.x);
}

/** Whether most of its calls were reported by the caller alone. */
export function isInferred(edge: GraphEdge): boolean {
  return edge.inferred > edge.calls / 2 || (edge.target.kind === "external" && !edge.target.group);
}
