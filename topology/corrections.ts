// What late news does to calls that were already counted.
import { type GraphEdge, type GraphNode, KEPT_BY_EDIT, type Strand } from "./elements.ts";
import type { Graph } from "./graph.ts";

/** Gives a strand to another edge, which has then been there for as long as the strand. */
export function moveStrand(graph: Graph, strand: Strand, to: GraphEdge, inferred: boolean): void {
  const from = strand.edge;
  from.strands = from.strands.filter((other) => other !== strand);
  to.strands = to.strands.concat(strand);
  strand.edge = to;
  strand.inferred = inferred;
  from.cached = to.cached = undefined;
  to.lastCallMs = Math.max(to.lastCallMs, from.lastCallMs);
  to.rhythmMs ||= from.rhythmMs;
  to.sinceMs = Math.min(to.sinceMs, strand.sinceMs);
  to.watchedSinceMs = Math.min(to.watchedSinceMs, strand.sinceMs);
  for (const node of [to.source, to.target]) {
    if (node.sinceMs <= to.sinceMs) continue;
    node.sinceMs = to.sinceMs;
    graph.recorder?.saveNode(node);
  }
  graph.recorder?.saveEdge(to);
  graph.recorder?.saveStrand(strand);
}

export function mergeStrand(graph: Graph, strand: Strand, heir: Strand): void {
  const { edge } = strand;
  graph.journal.drain(strand);
  edge.strands = edge.strands.filter((other) => other !== strand);
  heir.calls += strand.calls;
  heir.errors += strand.errors;
  heir.log.appendLog(strand.log, Math.floor(edge.lastCallMs / 1000));
  heir.traces.absorb(strand.traces);
  for (const { name, calls, errors } of strand.operations.all) {
    heir.operations.add(name, calls, errors);
  }
  graph.recorder?.mergeStrand(strand, heir, edge.lastCallMs);
}

export function dropStrand(graph: Graph, strand: Strand): void {
  const { edge } = strand;
  graph.journal.drain(strand);
  graph.unclaim(strand);
  edge.strands = edge.strands.filter((other) => other !== strand);
  graph.recorder?.dropStrand(strand);
}

/** Removes an edge that is left with no calls, and those of its ends that never spoke. */
export function removeIfGhost(graph: Graph, edge: GraphEdge, nowMs: number): void {
  edge.cached = undefined;
  if (edge.calls > 1e-6 || edge.kept & KEPT_BY_EDIT) return;
  graph.removeEdge(edge, nowMs, true);
  for (const node of new Set([edge.source, edge.target])) {
    if (isGhost(node)) graph.removeNode(node, nowMs, true);
  }
}

function isGhost(node: GraphNode): boolean {
  return !node.hasEdges && !node.kept && node.spokeAtMs === -Infinity;
}
