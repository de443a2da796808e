// From tallies to the figures that the API shows, alike for the live map and for history.
import type { Figures, Series } from "../map.ts";
import type { Counts, Tally } from "./tally.ts";

export type Percentiles = Pick<Figures, "p50" | "p95" | "p99">;

/** Exporters send in batches seconds apart, so a shorter time would inflate a new edge's rate. */
export const SHORTEST_RATE_SECONDS = 10;

export function totalFigures(calls: number, inferred: number, errors: number): Figures {
  const within = (count: number): number => tidy(Math.max(0, Math.min(count, calls)));
  return { calls: within(calls), inferred: within(inferred), errors: within(errors) };
}

export function setRates(figures: Figures, window: Counts, seconds: number): void {
  figures.rate = rateOf(window.calls, Math.max(seconds, SHORTEST_RATE_SECONDS));
  figures.errorRate = errorRateOf(window) ?? 0;
}

export function percentilesOf(tally: Tally): Percentiles | undefined {
  const timed = tally.timed;
  const p50 = tally.quantile(0.5, timed);
  if (p50 === undefined) return undefined;
  return { p50, p95: tally.quantile(0.95, timed), p99: tally.quantile(0.99, timed) };
}

export function emptySeries(startMs: number, stepMs: number): Series {
  return { startMs, stepMs, rate: [], errorRate: [], p50: [], p95: [] };
}

/** Adds a step during which calls were watched for `seconds`. */
export function addStep(series: Series, tally: Tally, seconds: number): void {
  series.rate.push(seconds > 0 ? rateOf(tally.calls, seconds) : null);
  series.errorRate.push(errorRateOf(tally) ?? null);
  series.p50.push(tally.quantile(0.5) ?? null);
  series.p95.push(tally.quantile(0.95) ?? null);
}

export function rateOf(calls: number, seconds: number): number {
  return Math.round(Math.max(0, calls) / seconds * 1e6) / 1e6;
}

function errorRateOf({ calls, errors }: Counts): number | undefined {
  return calls > 1e-6 ? Math.min(1, rateOf(errors, calls)) : undefined;
}

/** Drops the noise that adding fractions in another order leaves. */
export function tidy(count: number): number {
  return Number.isInteger(count) ? count : Math.round(count * 1000) / 1000;
}
