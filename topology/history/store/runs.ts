import type { Database } from "./database.ts";

/** The times when recording was on. What lies between them is a gap, not silence. */
export class Runs {
  readonly #runs: [sinceMs: number, untilMs: number][] = [];

  constructor(db: Database, fromMs: number, toMs: number) {
    const rows = db.all<[number, number]>(
      "SELECT since_ms, until_ms FROM runs WHERE until_ms >= ? AND since_ms <= ? ORDER BY since_ms",
      fromMs,
      toMs,
    );
    // Runs overlap where the clock was set back between them.
    for (const run of rows) {
      const last = this.#runs.at(-1);
      if (last && run[0] <= last[1]) last[1] = Math.max(last[1], run[1]);
      else this.#runs.push(run);
    }
  }

  watchedMs(fromMs: number, toMs: number): number {
    let sum = 0;
    for (const [since, until] of this.#runs) {
      sum += Math.max(0, Math.min(until, toMs) - Math.max(since, fromMs));
    }
    return sum;
  }
}

/** The gaps that touch a stretch of time, each whole. */
export function gapsWithin(
  db: Database,
  fromMs: number,
  toMs: number,
): { fromMs: number; toMs: number }[] {
  return db.all<[number, number]>(
    `SELECT * FROM (
       SELECT max(until_ms) OVER (ORDER BY since_ms) AS start,
              lead(since_ms) OVER (ORDER BY since_ms) AS end
       FROM runs)
     WHERE end > start AND end > ? AND start < ?`,
    fromMs,
    toMs,
  ).map(([fromMs, toMs]) => ({ fromMs, toMs }));
}
