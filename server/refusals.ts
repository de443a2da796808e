import type { Log } from "./log.ts";

const QUIET_MS = 60_000;
const HINT_LIFE_MS = 600_000;
const LONGEST_HINT = 500;

interface Tally {
  count: number;
  hint: string;
  latestMs: number;
  loggedMs: number;
}

/** Counts the requests that were turned away, and logs each reason at most once a minute. */
export class Refusals {
  readonly #tallies: Map<string, Tally> = new Map();
  readonly #log: Log;
  readonly #now: () => number;

  constructor(log: Log, now: () => number) {
    this.#log = log;
    this.#now = now;
  }

  /** `reason` is one of a fixed few; `hint` may quote the request. */
  add(reason: string, hint: string): void {
    const tally = this.#tallies.get(reason) ??
      { count: 0, hint: "", latestMs: 0, loggedMs: -Infinity };
    this.#tallies.set(reason, tally);
    tally.count++;
    tally.hint = hint.length > LONGEST_HINT ? `${hint.slice(0, LONGEST_HINT)}…` : hint;
    tally.latestMs = this.#now();
    if (tally.latestMs - tally.loggedMs < QUIET_MS) return;
    tally.loggedMs = tally.latestMs;
    const total = tally.count > 1 ? ` (${tally.count} like this so far)` : "";
    this.#log("warn", tally.hint + total, { reason, count: tally.count });
  }

  counts(): Record<string, number> {
    return Object.fromEntries([...this.#tallies].map(([reason, { count }]) => [reason, count]));
  }

  /** The latest hint of each reason that came up lately, newest first. */
  hints(): string[] {
    return [...this.#tallies.values()]
      .filter(({ latestMs }) => this.#now() - latestMs < HINT_LIFE_MS)
      .sort((a, b) => b.latestMs - a.latestMs)
      .map(({ hint }) => hint);
  }
}
