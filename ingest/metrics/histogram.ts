// Explicit and exponential histograms in one form, and what was added between two readings.

export const MAX_BUCKETS = 4096;

/** How many values stand for one wide bucket, so that percentiles fall between its bounds. */
const SPREAD = 8;
const NARROW_RATIO = 1.1;

/** The values in (lower, upper]. */
interface Bucket {
  lower: number;
  upper: number;
  count: number;
}

export interface Histogram {
  /** Those that are not empty, in rising order. */
  buckets: Bucket[];
  /** NaN where the sender gave none. */
  sum: number;
}

/** What is kept of a reading: its sum, then a value inside each bucket and that bucket's count. */
export type Reading = number[];

export interface Latency {
  durationMs: number;
  count: number;
}

function checked(buckets: Bucket[], sum: number): Histogram | undefined {
  const isSound = ({ lower, upper, count }: Bucket): boolean =>
    count >= 0 && count <= Number.MAX_SAFE_INTEGER && lower < Infinity && lower <= upper;
  if (!buckets.every(isSound)) return undefined;
  return { buckets: buckets.filter(({ count }) => count > 0), sum };
}

/** Undefined where the bounds and counts do not make a histogram. */
export function explicitHistogram(
  bounds: number[],
  counts: number[],
  sum: number,
): Histogram | undefined {
  if (counts.length === 0) return { buckets: [], sum };
  if (counts.length !== bounds.length + 1 || counts.length > MAX_BUCKETS) return undefined;
  const buckets = counts.map((count, index) => ({
    lower: Math.max(0, bounds[index - 1] ?? 0),
    upper: Math.max(0, bounds[index] ?? Infinity),
    count,
  }));
  return checked(buckets, sum);
}

export function exponentialHistogram(
  { scale, zeroCount, offset }: { scale: number; zeroCount: number; offset: number },
  counts: number[],
  sum: number,
): Histogram | undefined {
  if (counts.length > MAX_BUCKETS) return undefined;
  const bound = (index: number): number => 2 ** ((offset + index) * 2 ** -scale);
  const buckets = counts.map((count, i) => ({ lower: bound(i), upper: bound(i + 1), count }));
  return checked([{ lower: 0, upper: 0, count: zeroCount }, ...buckets], sum);
}

/** The connector records 0 for the side of a call that it never saw. */
export function isAllZero({ buckets, sum }: Histogram): boolean {
  return sum === 0 && buckets.length === 1 && buckets[0].lower === 0;
}

export function readingOf({ buckets, sum }: Histogram): Reading {
  const inside = ({ lower, upper }: Bucket): number =>
    upper === Infinity ? 2 * lower + 1 : (lower + upper) / 2;
  return [sum].concat(buckets.flatMap((bucket) => [inside(bucket), bucket.count]));
}

/**
 * Undefined where `now` cannot have grown out of `before`. An exponential histogram merges its
 * buckets as its range widens, so each old bucket is taken from the new one that holds it.
 */
export function growthOf(now: Histogram, before: Reading): Histogram | undefined {
  const buckets = now.buckets.map((bucket) => ({ ...bucket }));
  let index = 0;
  for (let at = 1; at < before.length; at += 2) {
    while (index < buckets.length && buckets[index].upper < before[at]) index++;
    const bucket = buckets[index];
    if (!bucket || bucket.lower > before[at] || bucket.count < before[at + 1]) return undefined;
    bucket.count -= before[at + 1];
  }
  return { buckets: buckets.filter(({ count }) => count > 0), sum: now.sum - before[0] };
}

export function addLatencies(to: Latency[], { buckets, sum }: Histogram, msPerUnit: number): void {
  for (let { lower, upper, count } of buckets) {
    const mean = sum / count;
    if (buckets.length === 1 && mean > lower && mean <= upper) {
      // With everything in one bucket, the sum tells where in it.
      const reach = count === 1 ? 0 : Math.min(mean - lower, upper - mean);
      [lower, upper] = [mean - reach, mean + reach];
    }
    if (upper === Infinity) upper = lower;
    const steps = upper <= lower * NARROW_RATIO ? 1 : SPREAD;
    for (let step = 0; step < steps; step++) {
      const durationMs = (lower + (upper - lower) * (step + 0.5) / steps) * msPerUnit;
      if (Number.isFinite(durationMs)) to.push({ durationMs, count: count / steps });
    }
  }
}
