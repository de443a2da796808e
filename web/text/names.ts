// Words for nodes and edges.
import type { NodeKind } from "../../topology/map.ts";
import type { GraphEdge, GraphNode } from "../model/elements.ts";
import { counted } from "./figures.ts";
import { lazy } from "./lazy.ts";

export const KIND_NAMES: Record<NodeKind, string> = {
  service: "Service",
  database: "Database",
  queue: "Queue",
  external: "Outside peer",
};

export const KINDS = Object.keys(KIND_NAMES) as NodeKind[];

export const HEALTH_NAMES = {
  healthy: "Healthy",
  hurt: "Hurt",
  degraded: "Degraded",
  failing: "Failing",
} as const;

const collator = lazy(() => new Intl.Collator(undefined, { numeric: true }));

export function compareNames(a: string, b: string): number {
  return collator().compare(a, b);
}

/** What tells a node from its namesakes. */
export function placeOf(node: GraphNode): string {
  if (node.members) return "";
  const system = node.system === node.name ? undefined : node.system;
  return [system, node.namespace, node.environment].filter(Boolean).join(" · ");
}

export function describeNode(node: GraphNode): string {
  if (node.members) {
    const what = node.group === "cluster" ? "Cluster" : "Namespace";
    return `${what} of ${counted(node.members.length, "node")}`;
  }
  return [KIND_NAMES[node.kind], placeOf(node), node.version].filter(Boolean).join(" · ");
}

export function nameOfEdge(edge: GraphEdge): string {
  return `${edge.source.name} → ${edge.target.name}`;
}
