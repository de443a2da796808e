// Explicit and exponential histograms in one form, and what was added between two readings.

export const MAX_BUCKETS = 4096;

/** A wide bucket is spread over several values, so that percentiles fall between its bounds. */
const MOST_STEPS = 8;
const STEP_WIDTH = 0.1;

export interface Histogram {
  /** Three numbers for each bucket that is not empty, in rising order: lower, upper and count. */
  buckets: number[];
  /** NaN where the sender gave none. */
  sum: number;
}

/** What is kept of a reading: its sum, then a value inside each bucket and that bucket's count. */
export type Reading = number[];

export interface Latency {
  durationMs: number;
  count: number;
}

/** False where the bucket makes no sense. */
function addBucket(buckets: number[], lower: number, upper: number, count: number): boolean {
  if (count > 0) buckets.push(lower, upper, count);
  return count >= 0 && count <= Number.MAX_SAFE_INTEGER && lower < Infinity && lower <= upper;
}

/** Undefined where the bounds and counts do not make a histogram. */
export function explicitHistogram(
  bounds: number[],
  counts: number[],
  sum: number,
): Histogram | undefined {
  const buckets: number[] = [];
  if (counts.length > MAX_BUCKETS) return undefined;
  if (counts.length > 0 && counts.length !== bounds.length + 1) return undefined;
  for (let index = 0, lower = 0; index < counts.length; index++) {
    const upper = index < bounds.length ? Math.max(0, bounds[index]) : Infinity;
    if (!addBucket(buckets, lower, upper, counts[index])) return undefined;
    lower = upper;
  }
  return { buckets, sum };
}

export function exponentialHistogram(
  { scale, zeroCount, offset }: { scale: number; zeroCount: number; offset: number },
  counts: number[],
  sum: number,
): Histogram | undefined {
  const buckets: number[] = [];
  if (counts.length > MAX_BUCKETS || !addBucket(buckets, 0, 0, zeroCount)) return undefined;
  const base = 2 ** 2 ** -scale;
  let lower = 2 ** (offset * 2 ** -scale);
  for (const count of counts) {
    if (!addBucket(buckets, lower, lower *= base, count)) return undefined;
  }
  return { buckets, sum };
}

/** The connector records 0 for the side of a call that it never saw. */
export function isAllZero({ buckets, sum }: Histogram): boolean {
  return sum === 0 && buckets.length === 3 && buckets[0] === 0;
}

export function readingOf({ buckets, sum }: Histogram): Reading {
  const reading: Reading = new Array(1 + buckets.length / 3 * 2);
  reading[0] = sum;
  for (let from = 0, to = 1; from < buckets.length; from += 3) {
    const lower = buckets[from];
    const upper = buckets[from + 1];
    reading[to++] = upper === Infinity ? 2 * lower + 1 : (lower + upper) / 2;
    reading[to++] = buckets[from + 2];
  }
  return reading;
}

/**
 * Undefined where `now` cannot have grown out of `before`. An exponential histogram merges its
 * buckets as its range widens, so each old bucket is taken from the new one that holds it.
 */
export function growthOf(now: Histogram, before: Reading): Histogram | undefined {
  const buckets: number[] = [];
  let old = 1;
  for (let at = 0; at < now.buckets.length; at += 3) {
    const lower = now.buckets[at];
    const upper = now.buckets[at + 1];
    let count = now.buckets[at + 2];
    for (; old < before.length && before[old] <= upper; old += 2) {
      if (before[old] < lower) return undefined;
      count -= before[old + 1];
    }
    if (!addBucket(buckets, lower, upper, count)) return undefined;
  }
  return old < before.length ? undefined : { buckets, sum: now.sum - before[0] };
}

export function addLatencies(to: Latency[], { buckets, sum }: Histogram, msPerUnit: number): void {
  for (let at = 0; at < buckets.length; at += 3) {
    let lower = buckets[at];
    let upper = buckets[at + 1];
    const count = buckets[at + 2];
    const mean = sum / count;
    if (buckets.length === 3 && mean > lower && mean <= upper) {
      // With everything in one bucket, the sum tells where in it.
      const reach = count === 1 ? 0 : Math.min(mean - lower, upper - mean);
      [lower, upper] = [mean - reach, mean + reach];
    }
    if (upper === Infinity) upper = lower;
    const steps = Math.min(MOST_STEPS, Math.ceil((upper / lower - 1) / STEP_WIDTH) || 1);
    for (let step = 0; step < steps; step++) {
      const durationMs = (lower + (upper - lower) * (step + 0.5) / steps) * msPerUnit;
      if (Number.isFinite(durationMs)) to.push({ durationMs, count: count / steps });
    }
  }
}
