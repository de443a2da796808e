// Service graph metrics, from the Collector's connector or from OBI and Beyla, as calls.
import type { CallSink, CallTotals } from "../calls.ts";
import type { DropCounts } from "../drop-counts.ts";
import { parseJson } from "../json/parse.ts";
import type { NodeDirectory } from "../node-directory.ts";
import type { Receipt } from "../receipt.ts";
import { Endpoints, type Route } from "./endpoints.ts";
import { fingerprintOf } from "./fingerprint.ts";
import { addLatencies, isAllZero, type Latency } from "./histogram.ts";
import { jsonPoints } from "./json-points.ts";
import { MEASURES, type Point } from "./points.ts";
import { protobufPoints } from "./protobuf-points.ts";
import { type Increase, SeriesMemory } from "./series.ts";

const DEFAULT_MEMORY_BYTES = 96 * 2 ** 20;

const REJECTIONS = {
  "metric-invalid": "have no client and server labels, or no usable value",
  "metric-series-limit": "are beyond the limit on series: use fewer dimensions",
};

type Rejection = keyof typeof REJECTIONS;
type Totals = CallTotals & { latencies: Latency[]; inferred: boolean };

/** Both readers throw InputError, and then have changed nothing. Other metrics are discarded. */
export class EdgeMetrics {
  readonly #series: SeriesMemory;
  readonly #endpoints: Endpoints;

  constructor(
    private readonly sink: CallSink,
    nodes: NodeDirectory,
    private readonly drops: DropCounts,
    { memoryBytes = DEFAULT_MEMORY_BYTES }: { memoryBytes?: number } = {},
  ) {
    this.#series = new SeriesMemory(memoryBytes);
    this.#endpoints = new Endpoints(nodes);
  }

  protobuf(bytes: Uint8Array, nowMs: number): Receipt {
    return this.#count(protobufPoints(bytes), nowMs);
  }

  json(bytes: Uint8Array, nowMs: number): Receipt {
    return this.#count(bytes.length === 0 ? [] : jsonPoints(parseJson(bytes)), nowMs);
  }

  #count(points: Point[], nowMs: number): Receipt {
    this.#series.age(nowMs);
    const routes = this.#endpoints.routesOf(points.map(({ labels }) => labels));
    const edges = new Map<number, Totals>();
    const rejections = new Map<Rejection, number>();
    for (const measure of MEASURES) {
      for (const point of points) {
        if (point.metric.measure !== measure) continue;
        const route = routes.get(point.labels.fingerprint)!;
        const rejection = this.#countPoint(point, route, edges, nowMs);
        if (rejection) rejections.set(rejection, (rejections.get(rejection) ?? 0) + 1);
      }
    }
    const answeredFirst = [...edges.values()].sort((a, b) => +a.inferred - +b.inferred);
    for (const totals of answeredFirst) this.sink.addTotals(totals, nowMs);

    let rejected = 0;
    const messages = [...rejections].map(([reason, count]) => {
      this.drops.add(reason, count);
      rejected += count;
      return `${count} service graph points ${REJECTIONS[reason]}`;
    });
    const accepted = points.length - rejected;
    return rejected ? { accepted, rejected, message: messages.join("; ") } : { accepted, rejected };
  }

  #countPoint(
    point: Point,
    route: Route,
    edges: Map<number, Totals>,
    nowMs: number,
  ): Rejection | undefined {
    if (route.kind === "invalid" || !isUsable(point)) return "metric-invalid";
    if (this.#addsNothing(point, route)) return;
    const increase = this.#series.increaseOf(point);
    if (!increase) return "metric-series-limit";
    if (increase.value === 0) return;
    if (route.kind === "calls") return void this.#addCalls(point, increase, route, edges);
    if (route.service) this.sink.noteService(route.service, undefined, nowMs);
    if (route.kind === "unnamed") {
      this.drops.add("metric-unnamed-peer", increase.value, route.service?.name);
    } else if (route.service) this.sink.addEntries(route.service, increase.value, nowMs, true);
  }

  /** The four metrics overlap. This picks one witness for each fact. */
  #addsNothing({ metric: { measure }, resource, labels, histogram }: Point, route: Route): boolean {
    if (route.kind !== "calls") return measure !== "requests";
    const countsRequests = fingerprintOf(resource, labels.fingerprint, 0);
    const hasClientLatency = route.hops[0].fingerprint;
    switch (measure) {
      case "requests":
        if (labels.failed === undefined) this.#series.note(countsRequests);
        return false;
      case "failures":
        // With a `failed` label the requests tell of their own failures. Without one it is OBI,
        // where both ends report a failure but only one of them the request.
        return labels.failed !== undefined || !this.#series.hasNote(countsRequests);
      case "clientLatency":
        if (isAllZero(histogram!)) return true;
        this.#series.note(hasClientLatency);
        return false;
      case "serverLatency":
        return isAllZero(histogram!) || this.#series.hasNote(hasClientLatency);
    }
  }

  #addCalls(
    { metric: { measure, msPerUnit }, labels }: Point,
    { value, histogram, earlier }: Increase,
    { hops, inferred }: Route & { kind: "calls" },
    edges: Map<number, Totals>,
  ): void {
    for (const { source, target, fingerprint } of hops) {
      if (!source || !target) {
        if (measure === "requests") this.drops.add("ignored", value);
        continue;
      }
      const key = fingerprintOf(fingerprint, +earlier, +inferred);
      const totals = edges.get(key) ??
        { source, target, calls: 0, errors: 0, latencies: [], earlier, inferred };
      edges.set(key, totals);
      if (measure === "requests") totals.calls += value;
      if (measure === "failures" || (measure === "requests" && labels.failed)) {
        totals.errors += value;
      }
      // A producer's time says nothing of its queue's consumers.
      if (histogram && source === hops[0].source) {
        addLatencies(totals.latencies, histogram, msPerUnit);
      }
    }
  }
}

function isUsable({ metric: { measure }, value, histogram, startNs, timeNs }: Point): boolean {
  const isCounter = measure === "requests" || measure === "failures";
  return value >= 0 && value <= Number.MAX_SAFE_INTEGER && Number.isFinite(startNs + timeNs) &&
    isCounter === (histogram === undefined);
}
