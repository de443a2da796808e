// Figures in time buckets, and beside them running totals, so that a count needs no long sum.
import { crc32 } from "node:zlib";
import { ByteWriter } from "../../figures/bytes.ts";
import { Counts, Tally } from "../../figures/tally.ts";
import { SHARDS } from "../messages.ts";
import type { Database } from "./database.ts";
import { DamageError } from "./failures.ts";
import { Grid, roundDown, type Span, TIERS } from "./grid.ts";
import { Records } from "./records.ts";

type Table = "figures" | "totals";

/** Stands before every stored second. */
export const DAWN = -(2 ** 40);
const ALL_SHARDS = 2 ** SHARDS - 1;

const tally = new Tally();
const counts = new Counts();

/** The figures of a window, and what it takes to count everything up to the window's end. */
export class Reading {
  constructor(
    readonly window: Span,
    readonly figures: Records,
    private readonly totals: Records,
    private readonly totalsSecond: number,
  ) {}

  addWindow(sum: Counts, strand: number, { from, to }: Span = this.window): void {
    this.figures.addTo(sum, strand, from, to);
  }

  addTotal(sum: Counts, strand: number): void {
    this.totals.addCounts(sum, strand);
    this.figures.addCounts(sum, strand);
  }

  /** With latencies, which totals keep only for a file's calls. */
  addFileTotal(sum: Tally, strand: number): void {
    this.totals.addTo(sum, strand);
    this.figures.addTo(sum, strand, this.totalsSecond);
  }
}

export class Buckets {
  readonly grid: Grid;

  constructor(private readonly db: Database) {
    this.grid = new Grid(db);
  }

  add(second: number, shards: (Uint8Array | undefined)[]): void {
    const { from } = this.grid.bucketOf(second);
    // Late figures, and corrections, belong in the totals that were taken since.
    const totals = this.db.all<[number]>(
      "SELECT DISTINCT second FROM totals WHERE second > ?",
      from,
    );
    shards.forEach((records, shard) => {
      if (!records) return;
      this.#insert("figures", from, shard, records);
      for (const [later] of totals) this.#insert("totals", later, shard, records);
    });
  }

  /** Reads a window of whole buckets, for some strands or for all. */
  read(window: Span, strands?: readonly number[]): Reading {
    const shards = strands?.reduce((mask, row) => mask | 1 << row % SHARDS, 0) ?? ALL_SHARDS;
    // Totals at the window's very end would lack the strands that ended in its last bucket.
    const second = this.db.value("SELECT max(second) FROM totals WHERE second < ?", window.to) ??
      DAWN;
    return new Reading(
      window,
      this.#load("figures", Math.min(second, window.from), window.to, shards, second),
      this.#load("totals", second, second + 1, shards),
      second,
    );
  }

  /** Takes the totals of all before a bucket's start, unless they are there or would be no news. */
  takeTotals(second: number): void {
    const last = this.db.value("SELECT max(second) FROM totals WHERE second <= ?", second) ?? DAWN;
    if (this.firstSecond(last) < second) this.#writeTotals(second);
  }

  /** The first bucket with figures from a second on. */
  firstSecond(from: number = DAWN): number {
    return this.db.value("SELECT min(second) FROM figures WHERE second >= ?", from) ?? Infinity;
  }

  /** Merges buckets that have come of age, while `mayGoOn`. Returns whether all were done. */
  coarsen(nowSecond: number, mayGoOn: () => boolean): boolean {
    const { grid } = this;
    for (const [tier, { width, age }] of TIERS.entries()) {
      const end = roundDown(nowSecond - age, width);
      while (grid.reached[tier] < end) {
        const from = roundDown(this.firstSecond(Math.max(DAWN, grid.reached[tier])), width);
        if (from < end) {
          if (!mayGoOn()) return false;
          this.#merge({ from, to: from + width });
        }
        const reached = Math.min(end, from + width);
        this.#alignTotals(Math.max(DAWN, grid.reached[tier]), reached, width);
        grid.advance(tier, reached);
      }
    }
    return true;
  }

  /** Forgets the buckets before one's start, but not their part in the totals. */
  dropBefore(second: number): void {
    this.takeTotals(second);
    this.db.run("DELETE FROM figures WHERE second < ?", second);
    this.db.run(
      "DELETE FROM totals WHERE second < (SELECT max(second) FROM totals WHERE second <= ?)",
      second,
    );
  }

  #merge({ from, to }: Span): void {
    const writer = new ByteWriter();
    const shards = this.db.all<[shard: number, rows: number, last: number]>(
      `SELECT shard, count(*), max(second) FROM figures WHERE second >= ? AND second < ?
       GROUP BY shard`,
      from,
      to,
    );
    // Totals inside the bucket can be carried to its end only while its figures are still apart.
    this.#alignTotals(from, to, to - from);
    for (const [shard, rows, last] of shards) {
      if (rows === 1 && last === from) continue;
      const records = this.#load("figures", from, to, 1 << shard);
      for (const strand of records.strandsIn(shard)) {
        records.addTo(tally.clear(), strand);
        writer.whole(strand);
        tally.write(writer);
      }
      this.db.run(
        "DELETE FROM figures WHERE second >= ? AND second < ? AND shard = ?",
        from,
        to,
        shard,
      );
      this.#insert("figures", from, shard, writer.take());
    }
  }

  /** Replaces totals that would fall inside a bucket of this width by ones at its end. */
  #alignTotals(from: number, to: number, width: number): void {
    const inside = this.db.all<[number]>(
      "SELECT DISTINCT second FROM totals WHERE second > ? AND second < ? ORDER BY second",
      from,
      to,
    ).map(([second]) => second).filter((second) => second % width !== 0);
    for (const end of new Set(inside.map((second) => roundDown(second, width) + width))) {
      if (!this.db.value("SELECT 1 FROM totals WHERE second = ? LIMIT 1", end)) {
        this.#writeTotals(end);
      }
      // The oldest totals may stand for dropped figures. Then they hold at the bucket's start too.
      const oldest = this.db.value("SELECT min(second) FROM totals")!;
      if (oldest > end - width && oldest < end && this.firstSecond() >= oldest) {
        this.db.run("UPDATE totals SET second = ? WHERE second = ?", end - width, oldest);
      }
      this.db.run("DELETE FROM totals WHERE second > ? AND second < ?", end - width, end);
    }
  }

  #writeTotals(second: number): void {
    const reading = this.read({ from: second, to: second });
    const strands = this.db.all<[row: number, heir: number, fromFile: number]>(
      `SELECT row, coalesce(heir, row), from_file FROM strands
       WHERE until_ms IS NULL OR until_ms >= ?`,
      second * 1000,
    );
    const writers = Array.from({ length: SHARDS }, () => new ByteWriter());
    for (const [heir, family] of Map.groupBy(strands, ([, heir]) => heir)) {
      // A file's calls are in no later window, so only here can their latencies be found.
      const [, , fromFile] = family[0];
      const sum = (fromFile ? tally : counts).clear();
      for (const [row] of family) {
        if (fromFile) reading.addFileTotal(tally, row);
        else reading.addTotal(counts, row);
      }
      if (sum.calls === 0 && sum.errors === 0) continue;
      writers[heir % SHARDS].whole(heir);
      sum.write(writers[heir % SHARDS]);
    }
    writers.forEach((writer, shard) => {
      // The first shard is written even if empty, to show that the totals were taken.
      if (writer.length > 0 || shard === 0) this.#insert("totals", second, shard, writer.take());
    });
  }

  #insert(table: Table, second: number, shard: number, records: Uint8Array): void {
    this.db.run(`INSERT INTO ${table} VALUES (?, ?, ?, ?)`, second, shard, crc32(records), records);
  }

  #load(table: Table, from: number, to: number, shards: number, countedFrom = from): Records {
    const loaded = new Records(countedFrom);
    const rows = this.db.all<[second: number, shard: number, crc: number, records: Uint8Array]>(
      `SELECT second, shard, crc, records FROM ${table}
       WHERE second >= ? AND second < ? AND ? >> shard & 1`,
      from,
      to,
      shards,
    );
    for (const [second, shard, crc, records] of rows) {
      if (crc32(records) !== crc) throw new DamageError(`a row of ${table} fails its checksum`);
      loaded.add(second, shard, records);
    }
    return loaded;
  }
}
