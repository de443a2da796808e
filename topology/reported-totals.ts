// Calls that metrics report in bulk.
import type { CallTotals } from "../ingest/calls.ts";
import type { GraphEdge } from "./elements.ts";
import { LONG_AGO } from "./figures/call-log.ts";
import { binOf, Counts, Tally } from "./figures/tally.ts";
import type { Graph } from "./graph.ts";
import { Overlap, USUAL_REPORT_MS } from "./overlap.ts";

const SLICE_MS = 5000;
/** A first report may repeat spans of up to this long ago, but none from before a restart. */
const REPEATED_SECONDS = 300;

const reported = new Tally();
const unseen = new Tally();
const slice = new Tally();

export function countTotals(
  graph: Graph,
  edge: GraphEdge,
  totals: CallTotals,
  fromFile: boolean,
  nowMs: number,
): void {
  if (edge.calls === 0 && !totals.earlier) edge.watchedSinceMs = nowMs - USUAL_REPORT_MS;
  const overlap = edge.overlap ??= startOverlap(graph, edge, fromFile, nowMs);
  overlap.noteReport(nowMs);
  graph.touch(edge, nowMs);

  const inferred = totals.inferred ?? false;
  reported.clear();
  reported.calls = reported.observed = totals.calls;
  reported.errors = totals.errors;
  for (const { durationMs, count } of totals.latencies) {
    if (count > 0) reported.addLatency(binOf(durationMs), count);
  }
  if (totals.earlier) {
    // Calls from an unknown past have no rate, just like a file's.
    if (!overlap.hasOnlyMetrics) return;
    const strand = graph.ensureStrand(edge, inferred, true, 0, nowMs);
    return graph.journal.addTally(strand, reported, nowMs, nowMs);
  }

  const calls = overlap.calls.addMetrics(totals.calls);
  const unseenShare = totals.calls > 0 ? calls / totals.calls : +(overlap.calls.metricsLead > 0);
  unseen.clear().addSlice(reported, 0, unseenShare);
  unseen.calls = unseen.observed = calls;
  unseen.errors = overlap.errors.addMetrics(totals.errors);

  // The calls happened since the last report, and a lump would make every rate swing.
  const strand = graph.ensureStrand(edge, inferred, fromFile, 0, nowMs);
  const spreadMs = Math.min(overlap.intervalMs, nowMs - edge.sinceMs);
  const slices = Math.max(1, Math.round(spreadMs / SLICE_MS));
  for (let i = 1; i <= slices; i++) {
    slice.clear().addSlice(unseen, (i - 1) / slices, i / slices);
    graph.journal.addTally(strand, slice, nowMs - spreadMs * (1 - i / slices), nowMs);
  }
}

function startOverlap(graph: Graph, edge: GraphEdge, fromFile: boolean, nowMs: number): Overlap {
  const spans = new Counts();
  for (const strand of edge.strands) {
    graph.journal.drain(strand);
    strand.log.addTo(spans, fromFile ? LONG_AGO : nowMs / 1000 - REPEATED_SECONDS);
  }
  const overlap = new Overlap(spans.calls, spans.errors, edge.lastCallMs);
  overlap.hasOnlyMetrics = edge.calls === 0;
  return overlap;
}
