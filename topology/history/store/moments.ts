// The map at a past moment.
import { RATE_WINDOW_SECONDS, SERIES_STEPS, STEP_SECONDS } from "../../figures/call-log.ts";
import {
  addStep,
  emptySeries,
  percentilesOf,
  setRates,
  totalFigures,
} from "../../figures/figures.ts";
import { Counts, Tally } from "../../figures/tally.ts";
import type { Detail, Figures, MapEdge, MapNode, ServiceMap } from "../../map.ts";
import { compareText, edgeKey, sortMap } from "../../order.ts";
import { describeNode } from "../../readings.ts";
import { type Selection, SHARDS } from "../messages.ts";
import { MapPacker, type PackedMap } from "../packed-map.ts";
import type { Reading } from "./buckets.ts";
import { readFailedTraces } from "./failed-traces.ts";
import { roundDown, type Span } from "./grid.ts";
import { gapsWithin, Runs } from "./runs.ts";
import { type EdgeStay, endsOf, joinEdgeStays, type NodeStay, readStays } from "./stays.ts";
import type { Store } from "./store.ts";

/** The server may have run this much past its last batch. */
const UNWRITTEN_MS = 5000;

const counts = new Counts();
const tally = new Tally();

export class Moment {
  readonly nodes: Map<string, NodeStay>;
  /** By `edgeKey`. */
  readonly edges: Map<string, EdgeStay>;
  /** Whether the server was recording. */
  readonly isWatched: boolean;
  /** The buckets that rates and percentiles are taken from. */
  readonly minute: Span;
  readonly #store: Store;
  #runs!: Runs;
  #reading!: Reading;

  /** A moment in the future is taken as the present. Call `load` before asking for figures. */
  constructor(store: Store, readonly atMs: number) {
    const stays = atMs < store.forgottenMs ? { nodes: [], edges: [] } : readStays(store.db, atMs);
    this.nodes = new Map(stays.nodes.map((node) => [node.identity.id, node]));
    this.edges = joinEdgeStays(stays.edges);
    this.isWatched = gapsWithin(store.db, atMs, atMs).length === 0;
    this.atMs = Math.max(store.forgottenMs, Math.min(atMs, store.latestMs + UNWRITTEN_MS));
    this.#store = store;
    this.minute = this.window(RATE_WINDOW_SECONDS);
  }

  window(seconds: number): Span {
    const { grid } = this.#store.buckets;
    const { from, to } = grid.windowAt(this.atMs, seconds);
    // Buckets that were dropped for their age must not pass for silence.
    const firstKept = grid.bucketOf(Math.floor(this.#store.forgottenMs / 1000)).from;
    return { from: Math.max(from, firstKept), to };
  }

  load(window: Span = this.minute, edges?: readonly EdgeStay[]): this {
    this.#reading = this.#store.buckets.read(window, edges && strandRowsOf(edges));
    this.#runs = new Runs(this.#store.db, window.from * 1000, window.to * 1000);
    return this;
  }

  /** Sums the edges' live calls in a span of the loaded window. */
  sum<Sum extends Counts>(sum: Sum, edges: readonly EdgeStay[], span: Span): Sum {
    sum.clear();
    for (const { strands } of edges) {
      for (const { row, fromFile } of strands) {
        if (!fromFile) this.#reading.addWindow(sum, row, span);
      }
    }
    return sum;
  }

  /** For how much of a span any of the edges was there and being recorded. */
  watchedSeconds(edges: readonly EdgeStay[], { from, to }: Span): number {
    let sinceMs = Infinity, untilMs = -Infinity;
    for (const edge of edges) {
      sinceMs = Math.min(sinceMs, edge.sinceMs - edge.rhythmMs);
      untilMs = Math.max(untilMs, edge.end?.atMs ?? Infinity);
    }
    return this.#runs.watchedMs(Math.max(from * 1000, sinceMs), Math.min(to * 1000, untilMs)) /
      1000;
  }

  totalsOf(edges: readonly EdgeStay[]): Figures {
    let inferred = 0;
    counts.clear();
    for (const { strands } of edges) {
      for (const strand of strands) {
        const before = counts.calls;
        this.#reading.addTotal(counts, strand.row);
        if (strand.inferred) inferred += counts.calls - before;
      }
    }
    return totalFigures(counts.calls, inferred, counts.errors);
  }

  figuresOf(edges: readonly EdgeStay[]): Figures {
    const figures = this.totalsOf(edges);
    this.sum(tally, edges, this.minute);
    if (this.isWatched && edges.some((edge) => edge.strands.some(({ fromFile }) => !fromFile))) {
      setRates(figures, tally, this.watchedSeconds(edges, this.minute));
    }
    if (tally.calls <= 0) {
      for (const { strands } of edges) {
        for (const { row, fromFile } of strands) {
          if (fromFile) this.#reading.addFileTotal(tally, row);
        }
      }
    }
    return Object.assign(figures, percentilesOf(tally));
  }

  describeEdge(edge: EdgeStay): MapEdge {
    return Object.assign(endsOf(edge), this.figuresOf([edge]));
  }

  describeNode({ identity, version, place, strands }: NodeStay): MapNode {
    counts.clear();
    for (const { row } of strands) this.#reading.addTotal(counts, row);
    const node = describeNode(identity, counts.calls, version);
    if (place) node.position = place.position;
    if (place?.pinned) node.pinned = true;
    return node;
  }
}

export function mapAt(store: Store, atMs: number): PackedMap {
  const moment = new Moment(store, atMs).load();
  const ids = [...moment.nodes.keys()].sort(compareText);
  const packer = new MapPacker(ids, moment.edges.size);
  for (const edge of inStoredOrder(moment.edges.values())) {
    packer.addEdge(edge.source.identity.id, edge.target.identity.id, moment.figuresOf([edge]));
  }
  return packer.finish(ids.map((id) => moment.describeNode(moment.nodes.get(id)!)));
}

/** Shard by shard, so that each edge's records lie beside those just read, in the CPU's cache. */
function inStoredOrder(edges: Iterable<EdgeStay>): EdgeStay[] {
  const shards = Array.from({ length: SHARDS }, (): EdgeStay[] => []);
  for (const edge of edges) shards[(edge.strands[0]?.row ?? 0) % SHARDS].push(edge);
  return shards.flat();
}

export function mapBetween(store: Store, fromMs: number, toMs: number): ServiceMap {
  fromMs = Math.max(fromMs, store.forgottenMs);
  if (toMs < fromMs) return { nodes: [], edges: [] };
  const { nodes, edges } = readStays(store.db, fromMs, toMs);
  const [first, last] = [new Moment(store, fromMs).load(), new Moment(store, toMs).load()];
  const firstBucket = first.window(1);

  const summed = new Map<string, MapEdge>();
  for (const stay of edges) {
    const end = stay.end && stay.end.atMs <= toMs ? stay.end : last.totalsOf([stay]);
    const start = first.totalsOf([stay]);
    const within = first.sum(counts, [stay], firstBucket);
    const ends = endsOf(stay);
    const earlier = summed.get(edgeKey(ends)) ?? { calls: 0, errors: 0 };
    const calls = earlier.calls + end.calls - start.calls + within.calls;
    const errors = earlier.errors + end.errors - start.errors + within.errors;
    const inferred = stay.strands.every((strand) => strand.inferred) ? calls : 0;
    summed.set(edgeKey(ends), { ...ends, ...totalFigures(calls, inferred, errors) });
  }
  const described = new Map(nodes.map((node) => [node.identity.id, last.describeNode(node)]));
  return sortMap({ nodes: [...described.values()], edges: [...summed.values()] });
}

/** Operations and slow traces are not stored, so those lists are empty. */
export function detailAt(store: Store, atMs: number, selection: Selection): Detail | undefined {
  const moment = new Moment(store, atMs);
  const edges = selectEdges(moment, selection);
  if (!edges) return undefined;

  const { grid } = store.buckets;
  const lastBucket = moment.window(1);
  const widthAt = (second: number): number => grid.bucketOf(second).to - grid.bucketOf(second).from;
  // A step must hold whole buckets, and those grow wider with age.
  let step = Math.max(STEP_SECONDS, widthAt(lastBucket.from));
  const start = (): number => roundDown(lastBucket.from, step) - (SERIES_STEPS - 1) * step;
  while (widthAt(start()) > step) step = widthAt(start());
  const window = moment.window(lastBucket.to - start());
  moment.load(window, edges);

  const series = emptySeries(start() * 1000, step * 1000);
  for (let from = start(); from < window.to; from += step) {
    const span = { from: Math.max(from, window.from), to: Math.min(from + step, window.to) };
    const seconds = moment.watchedSeconds(edges, span);
    moment.sum(tally, edges, span);
    addStep(series, tally, seconds > 0 ? Math.max(seconds, STEP_SECONDS) : 0);
  }
  const failedTraces = readFailedTraces(store.db, strandRowsOf(edges), window.from * 1000, atMs);
  return { ...moment.figuresOf(edges), series, operations: [], slowTraces: [], failedTraces };
}

function strandRowsOf(edges: readonly EdgeStay[]): number[] {
  return edges.flatMap((edge) => edge.strands.map(({ row }) => row));
}

function selectEdges(moment: Moment, selection: Selection): EdgeStay[] | undefined {
  if (!("id" in selection)) {
    const edge = moment.edges.get(edgeKey(selection));
    return edge && [edge];
  }
  if (!moment.nodes.has(selection.id)) return undefined;
  const meeting = (end: "source" | "target"): EdgeStay[] =>
    [...moment.edges.values()].filter((edge) => edge[end].identity.id === selection.id);
  const incoming = meeting("target");
  return incoming.length > 0 ? incoming : meeting("source");
}
