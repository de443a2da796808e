import type { Database } from "./database.ts";

const MINUTE = 60, HOUR = 3600, DAY = 86_400;

/** Figures start in buckets of a second, and merge into each of these at its age, in seconds. */
export const TIERS: readonly { width: number; age: number }[] = [
  { width: 10, age: 30 },
  { width: MINUTE, age: 15 * MINUTE },
  { width: 10 * MINUTE, age: 2 * HOUR },
  { width: HOUR, age: DAY },
  { width: 6 * HOUR, age: 14 * DAY },
];

/** Seconds from `from` up to, but without, `to`. */
export interface Span {
  from: number;
  to: number;
}

/** Which bucket each second is in at present. */
export class Grid {
  /** For each tier, the second before which all buckets are at least that wide. */
  readonly reached: number[];

  constructor(private readonly db: Database) {
    this.reached = TIERS.map(({ width }) => db.setting(`merged_${width}s`) ?? -Infinity);
  }

  bucketOf(second: number): Span {
    const width = TIERS[this.reached.findLastIndex((end) => second < end)]?.width ?? 1;
    const from = roundDown(second, width);
    return { from, to: from + width };
  }

  /** The whole buckets that hold the `seconds` up to a moment. */
  windowAt(atMs: number, seconds: number): Span {
    const { to } = this.bucketOf(Math.floor(atMs / 1000));
    return { from: this.bucketOf(to - seconds).from, to };
  }

  advance(tier: number, second: number): void {
    if (second <= this.reached[tier]) return;
    this.db.setSetting(`merged_${TIERS[tier].width}s`, this.reached[tier] = second);
  }
}

export function roundDown(value: number, unit: number): number {
  return Math.floor(value / unit) * unit;
}
