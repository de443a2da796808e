// The page's elements in the API's form, for the export formats.
import type { MapEdge, MapNode, ServiceMap } from "../../topology/map.ts";
import { type Elements, type GraphEdge, type GraphNode, isPlaced } from "./elements.ts";
import { centreGroup } from "./fold.ts";

/** The stream says only whether a node has entries, so `entries` is 1 or 0 here. */
export function toServiceMap({ nodes, edges }: Elements, dims: number): ServiceMap {
  return {
    nodes: [...nodes.values()].map((node) => toMapNode(node, dims))
      .sort((a, b) => compare(a.id, b.id)),
    edges: [...edges.values()].map(toMapEdge)
      .sort((a, b) => compare(a.source, b.source) || compare(a.target, b.target)),
  };
}

function toMapNode(node: GraphNode, dims: number): MapNode {
  if (node.members) centreGroup(node);
  const { id, name, kind } = node;
  const mapNode: MapNode = { id, name, kind, entries: Number(node.entry) };
  for (const field of ["namespace", "environment", "system", "version"] as const) {
    if (node[field] !== undefined) mapNode[field] = node[field];
  }
  if (isPlaced(node)) mapNode.position = [node.x, node.y, node.z].slice(0, dims).map(tidy);
  if (node.pinned) mapNode.pinned = true;
  return mapNode;
}

function toMapEdge(edge: GraphEdge): MapEdge {
  const mapEdge: MapEdge = {
    source: edge.source.id,
    target: edge.target.id,
    calls: tidy(edge.calls),
    inferred: tidy(edge.inferred),
    errors: tidy(edge.errors),
  };
  for (const field of ["rate", "errorRate", "p50", "p95", "p99"] as const) {
    if (!Number.isNaN(edge[field])) mapEdge[field] = tidy(edge[field]);
  }
  if (edge.dormant) mapEdge.dormant = true;
  return mapEdge;
}

/** Drops the digits that a 32-bit float only appears to have. */
function tidy(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(6));
}

function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
