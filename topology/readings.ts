// The live graph as the API shows it.
import type { NodeIdentity } from "../ingest/calls.ts";
import type { CachedFigures, GraphEdge, GraphNode, Strand } from "./elements.ts";
import { RATE_WINDOW_SECONDS, SERIES_STEPS, STEP_SECONDS } from "./figures/call-log.ts";
import {
  addStep,
  emptySeries,
  type Percentiles,
  percentilesOf,
  setRates,
  tidy,
  totalFigures,
} from "./figures/figures.ts";
import { busiestOperations } from "./figures/operations.ts";
import { binOf, Counts, Tally } from "./figures/tally.ts";
import { latestTraces, slowestTraces } from "./figures/trace-samples.ts";
import type { Graph } from "./graph.ts";
import type { Detail, Figures, MapEdge, MapNode, Series } from "./map.ts";

const CACHED_FOR_MS = 6000;
/** Percentiles are worked out again early once this share of the minute's calls is new. */
const CACHED_FOR_SHARE = 0.04;

const counts = new Counts();
const tally = new Tally();
let turn = 0;

export function describeNode(identity: NodeIdentity, entries: number, version?: string): MapNode {
  const { id, name, kind, namespace, environment, system } = identity;
  return {
    id,
    name,
    kind,
    ...(namespace && { namespace }),
    ...(environment && { environment }),
    ...(system && { system }),
    ...(version && { version }),
    entries: tidy(Math.max(0, entries)),
  };
}

export function readNode(node: GraphNode): MapNode {
  return describeNode(node.identity, node.entries, node.versions?.current);
}

/** Without a time there are no rates, and percentiles cover every call. */
export function readEdge(graph: Graph, edge: GraphEdge, nowMs?: number): MapEdge {
  if (nowMs !== undefined) return readLiveEdge(graph, edge, nowMs).figures;
  return withPercentiles(readTotals(graph, edge), percentilesOf(sumAll([edge])));
}

/** May be a few seconds behind where little has changed. The result is shared: leave it as it is. */
export function readEdgeCheaply(graph: Graph, edge: GraphEdge, nowMs: number): MapEdge {
  const { cached } = edge;
  const isUsable = cached !== undefined && nowMs < cached.staleAtMs;
  if (isUsable && edge.lastCallMs < cached.atMs) return cached.figures;
  edge.cached = readLiveEdge(graph, edge, nowMs, isUsable ? cached : undefined);
  return edge.cached.figures;
}

function readLiveEdge(
  graph: Graph,
  edge: GraphEdge,
  nowMs: number,
  cached?: CachedFigures,
): CachedFigures {
  const edges = [edge];
  const figures = readTotals(graph, edge);
  addRates(figures, edges, nowMs);
  if (!cached || figures.calls - cached.callsAtPercentiles > CACHED_FOR_SHARE * counts.calls) {
    cached = {
      figures,
      atMs: nowMs,
      // Times differ from edge to edge, so that they do not all fall due in the same second.
      staleAtMs: nowMs + CACHED_FOR_MS * (1 - (turn++ % 8) / 16),
      percentiles: livePercentiles(edges, nowMs),
      callsAtPercentiles: figures.calls,
    };
  }
  cached.figures = withPercentiles(figures, cached.percentiles);
  cached.atMs = nowMs;
  if (graph.isDormant(edge, nowMs)) figures.dormant = true;
  return cached;
}

function readTotals(graph: Graph, edge: GraphEdge): MapEdge {
  const { calls, inferred, errors } = totalsOf(graph, edge.strands);
  return {
    source: edge.source.identity.id,
    target: edge.target.identity.id,
    calls,
    inferred,
    errors,
  };
}

function withPercentiles(figures: MapEdge, percentiles: Percentiles | undefined): MapEdge {
  if (!percentiles) return figures;
  figures.p50 = percentiles.p50;
  figures.p95 = percentiles.p95;
  figures.p99 = percentiles.p99;
  return figures;
}

export function readDetail(graph: Graph, edges: GraphEdge[], nowMs: number): Detail {
  const strands = edges.flatMap((edge) => edge.strands);
  const figures = totalsOf(graph, strands);
  addRates(figures, edges, nowMs);
  return {
    ...figures,
    ...livePercentiles(edges, nowMs),
    series: seriesOf(edges, nowMs),
    operations: busiestOperations(strands.flatMap((strand) => strand.operations.all)),
    slowTraces: slowestTraces(strands.flatMap((strand) => strand.traces.slow)),
    failedTraces: latestTraces(strands.flatMap((strand) => strand.traces.failed)),
  };
}

export function readHistogram(
  graph: Graph,
  edge: GraphEdge | undefined,
  boundsMs: readonly number[],
): { counts: number[]; sumMs: number } {
  for (const strand of edge?.strands ?? []) graph.journal.drain(strand);
  const all = sumAll(edge ? [edge] : []);
  const upTo = [...boundsMs.map((bound) => all.countUpTo(binOf(bound))), all.timed];
  return { counts: upTo.map((count, i) => count - (upTo[i - 1] ?? 0)), sumMs: all.sumMs };
}

/** Also brings the strands' logs up to date, for whatever is read next. */
function totalsOf(graph: Graph, strands: Strand[]): Figures {
  let calls = 0, inferred = 0, errors = 0;
  for (const strand of strands) {
    graph.journal.drain(strand);
    calls += strand.calls;
    errors += strand.errors;
    if (strand.inferred) inferred += strand.calls;
  }
  return totalFigures(calls, inferred, errors);
}

function addRates(figures: Figures, edges: GraphEdge[], nowMs: number): void {
  let watchedMs = 0;
  let isLive = false;
  for (const edge of edges) {
    isLive ||= edge.strands.some(isLiveStrand);
    // After a silence of a minute or more, the minute before was watched too.
    watchedMs = Math.max(watchedMs, edge.rhythmMs, knownUntilMs(edge, nowMs) - edge.watchedSinceMs);
  }
  const seconds = Math.min(RATE_WINDOW_SECONDS, watchedMs / 1000);
  sumLastMinute(counts, edges, nowMs);
  // An edge from a file or an edit has no rate, which is not the same as being silent.
  if (isLive) setRates(figures, counts, seconds);
}

function isLiveStrand(strand: Strand): boolean {
  return !strand.fromFile;
}

/** Of the last minute, so that a change shows at once; of all calls where that has none. */
function livePercentiles(edges: GraphEdge[], nowMs: number): Percentiles | undefined {
  return percentilesOf(sumLastMinute(tally, edges, nowMs)) ?? percentilesOf(sumAll(edges));
}

function sumLastMinute<Sum extends Counts>(sum: Sum, edges: GraphEdge[], nowMs: number): Sum {
  sum.clear();
  for (const edge of edges) {
    const from = Math.floor(knownUntilMs(edge, nowMs) / 1000) + 1 - RATE_WINDOW_SECONDS;
    if (edge.lastCallMs < from * 1000) continue;
    for (const strand of edge.strands) strand.log.addTo(sum, from);
  }
  return sum;
}

function sumAll(edges: GraphEdge[]): Tally {
  tally.clear();
  for (const edge of edges) for (const strand of edge.strands) strand.log.addTo(tally);
  return tally;
}

function watchedFromMs(edge: GraphEdge): number {
  return edge.strands.some(isLiveStrand) ? Math.max(edge.sinceMs, edge.watchedSinceMs) : Infinity;
}

function knownUntilMs(edge: GraphEdge, nowMs: number): number {
  return edge.overlap?.knownUntilMs(nowMs) ?? nowMs;
}

/** Ends with the step under way, whose rate is left out until it is over. */
function seriesOf(edges: GraphEdge[], nowMs: number): Series {
  const stepMs = STEP_SECONDS * 1000;
  const series = emptySeries((Math.floor(nowMs / stepMs) + 1 - SERIES_STEPS) * stepMs, stepMs);
  const sinceMs = edges.reduce((first, edge) => Math.min(first, watchedFromMs(edge)), Infinity);
  const untilMs = edges.reduce((last, edge) => Math.max(last, knownUntilMs(edge, nowMs)), 0);
  for (let fromMs = series.startMs; fromMs <= nowMs; fromMs += stepMs) {
    tally.clear();
    for (const { strands } of edges) {
      for (const { log } of strands) log.addTo(tally, fromMs / 1000, fromMs / 1000 + STEP_SECONDS);
    }
    const watchedMs = Math.min(fromMs + stepMs, untilMs) - Math.max(fromMs, sinceMs);
    const isFirst = sinceMs >= fromMs && tally.calls > 0;
    addStep(series, tally, isFirst || watchedMs >= stepMs ? STEP_SECONDS : 0);
  }
  return series;
}
