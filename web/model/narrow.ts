// What is left of the graph under a focus and filters.
import type { NodeKind } from "../../topology/map.ts";
import type { Elements, GraphEdge, GraphNode } from "./elements.ts";

export type Direction = "upstream" | "downstream" | "both";

export interface Focus {
  id: string;
  direction: Direction;
  /** In calls away from the node. `Infinity` for all the way. */
  depth: number;
}

/** An empty list lets everything through, and "" stands for no environment or no namespace. */
export interface Filters {
  environments: readonly string[];
  namespaces: readonly string[];
  kinds: readonly NodeKind[];
  errorsOnly: boolean;
}

export const NO_FILTERS: Filters = {
  environments: [],
  namespaces: [],
  kinds: [],
  errorsOnly: false,
};

export function isFiltering({ environments, namespaces, kinds, errorsOnly }: Filters): boolean {
  return errorsOnly || environments.length + namespaces.length + kinds.length > 0;
}

/** The edges on paths of at most `depth` calls that lead to the nodes, from them, or either. */
export function edgesAround(
  starts: readonly GraphNode[],
  direction: Direction,
  depth: number,
): Set<GraphEdge> {
  const edges = new Set<GraphEdge>();
  for (const isUp of direction === "both" ? [true, false] : [direction === "upstream"]) {
    const distances = new Map(starts.map((node) => [node, 0]));
    for (const [node, distance] of distances) {
      if (distance >= depth) break;
      for (const edge of isUp ? node.incoming : node.outgoing) {
        edges.add(edge);
        const next = isUp ? edge.source : edge.target;
        if (!distances.has(next)) distances.set(next, distance + 1);
      }
    }
  }
  return edges;
}

/** `focused` holds the nodes that the focus names; a focus on nothing hides nothing. */
export function narrow(
  graph: Elements,
  filters: Filters,
  focus: Focus | undefined,
  focused: readonly GraphNode[],
): Elements {
  const around = focus && focused.length > 0
    ? edgesAround(focused, focus.direction, focus.depth)
    : undefined;
  if (!around && !isFiltering(filters)) return { nodes: graph.nodes, edges: graph.edges };

  const reached = new Set(around ? focused : graph.nodes.values());
  for (const edge of around ?? []) reached.add(edge.source).add(edge.target);
  const passing = new Set(focused);
  for (const node of reached) if (passes(node, filters)) passing.add(node);

  const nodes = new Map<string, GraphNode>();
  const edges = new Map<string, GraphEdge>();
  for (const node of filters.errorsOnly ? focused : passing) nodes.set(node.id, node);
  for (const edge of around ?? graph.edges.values()) {
    if (!passing.has(edge.source) || !passing.has(edge.target)) continue;
    if (filters.errorsOnly && edge.errorShare === 0) continue;
    edges.set(edge.key, edge);
    nodes.set(edge.source.id, edge.source).set(edge.target.id, edge.target);
  }
  if (filters.errorsOnly) {
    for (const node of passing) if (node.health !== "healthy") nodes.set(node.id, node);
  }
  return { nodes, edges };
}

function passes(node: GraphNode, { environments, namespaces, kinds }: Filters): boolean {
  return (kinds.length === 0 || kinds.includes(node.kind)) &&
    belongs(node, "environment", environments) && belongs(node, "namespace", namespaces);
}

/** A database, queue or peer has no environment or namespace of its own, and goes with its users. */
function belongs(
  node: GraphNode,
  field: "environment" | "namespace",
  wanted: readonly string[],
): boolean {
  if (wanted.length === 0 || wanted.includes(node[field] ?? "")) return true;
  if (node.kind === "service" || node[field] !== undefined) return false;
  for (const { source } of node.incoming) if (wanted.includes(source[field] ?? "")) return true;
  for (const { target } of node.outgoing) if (wanted.includes(target[field] ?? "")) return true;
  return false;
}
