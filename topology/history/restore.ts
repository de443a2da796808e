// Joining a live graph to its history.
import { type GraphEdge, type GraphNode, KEPT_BY_EDIT } from "../elements.ts";
import { ByteReader, ByteWriter } from "../figures/bytes.ts";
import { LONG_AGO } from "../figures/call-log.ts";
import { Counts, Tally } from "../figures/tally.ts";
import type { Graph } from "../graph.ts";
import type { Recorder } from "../recorder.ts";
import { Versions } from "../versions.ts";
import type { LastMap } from "./messages.ts";

/** Everything gets a full expiry time from now, and rates start afresh. */
export function restoreGraph(graph: Graph, last: LastMap, nowMs: number): void {
  const nodes = new Map<number, GraphNode>();
  for (const { row, identity, kept, sinceMs, version } of last.nodes) {
    const node = graph.ensureNode(identity, nowMs);
    Object.assign(node, { row, sinceMs, kept: kept & KEPT_BY_EDIT, spokeAtMs: nowMs });
    if (version) node.versions = new Versions(version, nowMs);
    nodes.set(row, node);
  }

  const edges = new Map<number, GraphEdge>();
  for (const { row, source, target, kept, rhythmMs, sinceMs } of last.edges) {
    const edge = graph.ensureEdge(nodes.get(source)!, nodes.get(target)!, nowMs);
    edges.set(row, Object.assign(edge, { row, sinceMs, kept: kept & KEPT_BY_EDIT, rhythmMs }));
  }

  const tallies = new ByteReader(last.tallies);
  const counts = new Counts();
  for (const { row, owner, inferred, fromFile } of last.strands) {
    const start = tallies.at;
    counts.clear().read(tallies);
    const node = nodes.get(owner);
    if (node) {
      node.entries += counts.calls;
      node[fromFile ? "fileEntriesRow" : "entriesRow"] = row;
    } else {
      const strand = graph.ensureStrand(edges.get(owner)!, inferred, fromFile, 0, nowMs);
      Object.assign(strand, { row, calls: counts.calls, errors: counts.errors });
      strand.log.append(LONG_AGO, last.tallies, start, tallies.at, Math.floor(nowMs / 1000));
    }
  }

  for (const { identity: { id }, versions, entries } of nodes.values()) {
    if (versions || entries > 0) graph.announce({ op: "updateNode", id, atMs: nowMs });
  }
}

/** Tells the recorder of whatever the graph gained before it had one, and of all that follows. */
export function startRecording(graph: Graph, recorder: Recorder, nowMs: number): void {
  graph.journal.drainAll();
  for (const node of graph.nodes.values()) {
    if (node.row !== 0) continue;
    recorder.saveNode(node);
    if (node.versions) recorder.noteVersion(node, node.versions.current, node.sinceMs);
    if (node.entries > 0) recorder.noteEntries(node, node.entries, false, nowMs);
  }
  const [tally, writer] = [new Tally(), new ByteWriter()];
  for (const edge of graph.edges) {
    if (edge.row === 0) recorder.saveEdge(edge);
    for (const strand of edge.strands.filter(({ row }) => row === 0)) {
      recorder.saveStrand(strand);
      strand.log.addTo(tally.clear());
      writer.length = 0;
      tally.write(writer);
      recorder.noteCalls(strand, Math.floor(nowMs / 1000), writer.bytes, writer.length);
    }
  }
  graph.journal.recorder = recorder;
}
