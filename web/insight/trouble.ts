// What is failing, and who is hurt by it.
import type { Elements, GraphEdge, GraphNode, NodeHealth } from "../model/elements.ts";
import { top } from "./top.ts";

export function countByHealth(nodes: Iterable<GraphNode>): Record<NodeHealth, number> {
  const counts = { healthy: 0, hurt: 0, degraded: 0, failing: 0 };
  for (const node of nodes) counts[node.health]++;
  return counts;
}

export function isOrigin(node: GraphNode): boolean {
  return node.health === "failing" || node.health === "degraded";
}

function failuresInto(node: GraphNode): number {
  let failures = 0;
  for (const edge of node.incoming) failures += edge.weight * edge.errorShare;
  return failures;
}

/** Where errors start: the failing before the degraded, and then by how many calls fail. */
export function worstOrigins({ nodes }: Elements, count: number): GraphNode[] {
  return top(nodes.values(), count, (node) => {
    if (!isOrigin(node)) return 0;
    return (node.health === "failing" ? 3 : 2) - 1 / (1 + failuresInto(node));
  });
}

/** The nodes joined to `start` by a chain of unhealthy edges, the nearest first. */
function alongErrors(start: GraphNode, isUpstream: boolean): GraphNode[] {
  const reached = new Set([start]);
  for (const node of reached) {
    for (const edge of isUpstream ? node.incoming : node.outgoing) {
      if (edge.health !== "healthy") reached.add(isUpstream ? edge.source : edge.target);
    }
  }
  return [...reached].slice(1);
}

export function hurtBy(node: GraphNode): GraphNode[] {
  return alongErrors(node, true);
}

export function causesOf(node: GraphNode): GraphNode[] {
  return alongErrors(node, false).filter(isOrigin);
}

/** A few imagined good calls keep one failure in one call from pushing out a real outage. */
const DOUBT_CALLS = 5;

export function mostFailing({ edges }: Elements, count: number): GraphEdge[] {
  return top(edges.values(), count, (edge) => {
    const calls = edge.weight * 60;
    return edge.change === "removed" ? 0 : edge.errorShare * calls / (calls + DOUBT_CALLS);
  }).sort((a, b) => b.errorShare - a.errorShare);
}

export function slowest({ edges }: Elements, count: number): GraphEdge[] {
  return top(edges.values(), count, (edge) => edge.dormant ? 0 : edge.p95);
}
