import { type Batch, IN_MEMORY, type StoreOptions } from "../messages.ts";
import { Buckets, DAWN } from "./buckets.ts";
import { Database } from "./database.ts";
import { writeFailedTraces } from "./failed-traces.ts";
import { roundDown } from "./grid.ts";
import { writeStays } from "./stays.ts";

export const TRAFFIC_SECONDS = 10;

const DEFAULT_MAX_BYTES = 4 * 2 ** 30;
const DEFAULT_MAX_BYTES_IN_MEMORY = 64 * 2 ** 20;
const UPKEEP_EVERY_MS = 10_000;
/** Catching up after a long stop is done in pieces, so that new batches never wait long. */
const UPKEEP_BUDGET_MS = 100;
/** Totals are taken each minute, once most corrections to it have come. */
const TOTALS_LAG_SECONDS = 15;

/** The history file: takes batches, and keeps itself within its age and size. */
export class Store {
  readonly db: Database;
  readonly buckets: Buckets;
  readonly #retainMs: number;
  readonly #maxBytes: number;
  #upkeepAtMs = -Infinity;

  constructor(folder: string, { retainMs, maxBytes }: StoreOptions) {
    this.db = new Database(folder);
    this.buckets = new Buckets(this.db);
    this.#retainMs = retainMs;
    this.#maxBytes = maxBytes ??
      (folder === IN_MEMORY ? DEFAULT_MAX_BYTES_IN_MEMORY : DEFAULT_MAX_BYTES);
  }

  get nextRow(): number {
    return this.db.setting("next_row") ?? 1;
  }

  /** The oldest moment that can be replayed. */
  get earliestMs(): number {
    const firstMs = this.db.value("SELECT min(since_ms) FROM runs") ?? Infinity;
    return Math.max(firstMs, this.forgottenMs);
  }

  /** All before this has been dropped for its age or for room. */
  get forgottenMs(): number {
    return this.db.setting("forgotten_ms") ?? DAWN * 1000;
  }

  /** The last moment known to have been recorded. */
  get latestMs(): number {
    return this.db.value("SELECT max(until_ms) FROM runs") ?? DAWN * 1000;
  }

  write(batch: Batch): void {
    const { db } = this;
    db.transaction(() => {
      writeStays(db, batch);
      writeFailedTraces(db, batch.failedTraces);
      for (const { second, shards, calls, errors } of batch.figures) {
        this.buckets.add(second, shards);
        db.run(
          `INSERT INTO traffic VALUES (?1, ?2, ?3)
           ON CONFLICT DO UPDATE SET calls = calls + ?2, errors = errors + ?3`,
          roundDown(second, TRAFFIC_SECONDS),
          calls,
          errors,
        );
      }
      db.run("INSERT OR REPLACE INTO runs VALUES (?, ?)", batch.runningSinceMs, batch.nowMs);
      db.setSetting("next_row", batch.nextRow);
    });
    if (batch.nowMs >= this.#upkeepAtMs) this.upkeep(batch.nowMs, UPKEEP_BUDGET_MS);
  }

  upkeep(nowMs: number, budgetMs: number = Infinity): void {
    const { db, buckets } = this;
    const deadline = performance.now() + budgetMs;
    const nowSecond = Math.floor(nowMs / 1000);
    db.transaction(() => {
      this.#forgetBefore(nowMs - this.#retainMs);
      this.#makeRoom(nowMs);
      const minute = roundDown(nowSecond - TOTALS_LAG_SECONDS, 60);
      buckets.takeTotals(buckets.grid.bucketOf(minute).from);
      let merges = 0;
      const isDone = buckets.coarsen(nowSecond, () => merges++ < 2 || performance.now() < deadline);
      this.#upkeepAtMs = isDone ? nowMs + Math.min(UPKEEP_EVERY_MS, this.#retainMs / 4) : nowMs;
      db.shrink();
    });
  }

  close(): void {
    this.db.close();
  }

  #makeRoom(nowMs: number): void {
    while (this.db.usedBytes > this.#maxBytes) {
      const ageMs = nowMs - this.earliestMs;
      if (ageMs <= UPKEEP_EVERY_MS) return;
      this.#forgetBefore(nowMs - Math.floor(Math.min(ageMs * 0.97, ageMs - 1000)));
    }
  }

  #forgetBefore(cutMs: number): void {
    const { db, buckets } = this;
    if (cutMs <= this.earliestMs) return;
    db.setSetting("forgotten_ms", cutMs);
    const { from } = buckets.grid.bucketOf(Math.floor(cutMs / 1000));
    buckets.dropBefore(from);
    db.run("DELETE FROM traffic WHERE second < ?", roundDown(from, TRAFFIC_SECONDS));
    // A run that ended before the cut stays while it is the start of a gap that reaches past it.
    db.run(
      "DELETE FROM runs WHERE until_ms < (SELECT max(since_ms) FROM runs WHERE since_ms <= ?)",
      from * 1000,
    );
    db.run("DELETE FROM failed_traces WHERE at_ms < ?", cutMs);
    db.run("DELETE FROM edges WHERE until_ms < ?", cutMs);
    db.run("DELETE FROM strands WHERE until_ms < ?", cutMs);
    db.run(
      `DELETE FROM strands WHERE heir IS NOT NULL
       AND merged_ms < 1000 * (SELECT min(second) FROM totals) AND merged_ms < ?`,
      from * 1000,
    );
    db.run(
      `DELETE FROM versions AS old WHERE at_ms < ?1
       AND EXISTS (SELECT 1 FROM versions WHERE id = old.id AND at_ms > old.at_ms AND at_ms < ?1)`,
      cutMs,
    );
    if (db.run("DELETE FROM nodes WHERE until_ms < ?", cutMs) > 0) {
      db.run("DELETE FROM places WHERE id NOT IN (SELECT id FROM nodes)");
      db.run("DELETE FROM versions WHERE id NOT IN (SELECT id FROM nodes)");
    }
  }
}
