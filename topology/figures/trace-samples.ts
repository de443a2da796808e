import type { Call } from "../../ingest/calls.ts";
import type { TraceSample } from "../map.ts";

const KEPT = 4;
const SHOWN = 5;
/** A slow call gives way to any other after this long. */
const SLOW_KEPT_MS = 5 * 60_000;
const FAILURE_SPACING_MS = 1000;

/** A few trace ids: the slowest calls of late, and the latest that failed. */
export class TraceSamples {
  slow: TraceSample[] = [];
  failed: TraceSample[] = [];
  /** The first trace seen. Empty where calls come without traces. */
  example = "";
  #slowerThanMs = -1;
  #staleAtMs = Infinity;
  #nextFailureAtMs = -Infinity;

  /** Asks for the trace id only of the rare call that it keeps. */
  offer(call: Call, nowMs: number): void {
    if (this.example === "" && (this.example = call.traceId()) === "") return;
    if (nowMs >= this.#staleAtMs) this.#dropStale(nowMs);
    if (call.durationMs > this.#slowerThanMs) this.#keepSlow(sampleOf(call, nowMs));
    if (call.failed && nowMs >= this.#nextFailureAtMs) {
      this.failed = latestTraces([sampleOf(call, nowMs), ...this.failed], KEPT);
      if (this.failed.length === KEPT) this.#nextFailureAtMs = nowMs + FAILURE_SPACING_MS;
    }
  }

  forget(traceId: string): void {
    this.slow = this.slow.filter((sample) => sample.traceId !== traceId);
    this.failed = this.failed.filter((sample) => sample.traceId !== traceId);
    if (this.slow.length < KEPT) this.#slowerThanMs = -1;
  }

  absorb(other: TraceSamples): void {
    this.slow = slowestTraces([...this.slow, ...other.slow], KEPT);
    this.failed = latestTraces([...this.failed, ...other.failed], KEPT);
    this.example ||= other.example;
    this.#staleAtMs = -Infinity;
  }

  #dropStale(nowMs: number): void {
    this.slow = this.slow.filter(({ atMs }) => nowMs < atMs + SLOW_KEPT_MS);
    this.#staleAtMs = Math.min(...this.slow.map(({ atMs }) => atMs)) + SLOW_KEPT_MS;
    if (this.slow.length < KEPT) this.#slowerThanMs = -1;
  }

  #keepSlow(sample: TraceSample): void {
    const place = this.slow.findLastIndex(({ durationMs }) => durationMs! >= sample.durationMs!) +
      1;
    this.slow = firstOfEachTrace(this.slow.toSpliced(place, 0, sample), KEPT);
    const fastest = this.slow[KEPT - 1]?.durationMs;
    // The margin keeps slowly rising latencies, and one trace's many calls, from all being sampled.
    this.#slowerThanMs = fastest === undefined ? -1 : fastest * 1.02;
    this.#staleAtMs = Math.min(this.#staleAtMs, sample.atMs + SLOW_KEPT_MS);
  }
}

function sampleOf(call: Call, atMs: number): TraceSample {
  return {
    traceId: call.traceId(),
    atMs,
    durationMs: call.durationMs >= 0 ? call.durationMs : undefined,
    operation: call.operation || undefined,
  };
}

export function slowestTraces(samples: TraceSample[], count: number = SHOWN): TraceSample[] {
  return firstOfEachTrace(samples.toSorted((a, b) => b.durationMs! - a.durationMs!), count);
}

export function latestTraces(samples: TraceSample[], count: number = SHOWN): TraceSample[] {
  return firstOfEachTrace(samples.toSorted((a, b) => b.atMs - a.atMs), count);
}

function firstOfEachTrace(samples: TraceSample[], count: number): TraceSample[] {
  const chosen: TraceSample[] = [];
  for (const sample of samples) {
    if (chosen.length === count) break;
    if (sample.traceId && !chosen.some(({ traceId }) => traceId === sample.traceId)) {
      chosen.push(sample);
    }
  }
  return chosen.slice(); // A copy has no spare room, which adds up over many edges.
}
