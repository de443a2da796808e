import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import { HistoryError } from "../history-error.ts";
import { IN_MEMORY } from "../messages.ts";
import { DamageError, fileIn } from "./failures.ts";
import { APPLICATION_ID, MIGRATIONS } from "./schema.ts";

/** A larger file would delay the start. Its figures are checked whenever they are read. */
const CHECKED_WHOLE_BYTES = 64 * 2 ** 20;
const SMALL_TABLES = ["settings", "runs", "nodes", "edges", "strands", "versions", "places"];

/** The SQLite file, locked against other processes and brought up to the present format. */
export class Database {
  readonly #sqlite: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();

  constructor(folder: string, migrations: readonly string[] = MIGRATIONS) {
    if (folder !== IN_MEMORY) Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    this.#sqlite = new DatabaseSync(fileIn(folder));
    try {
      // The lock goes with the process, however that ends. The wait covers a quick restart.
      this.#sqlite.exec(`PRAGMA busy_timeout = 1500; PRAGMA locking_mode = EXCLUSIVE;
        PRAGMA temp_store = MEMORY`);
      const format = this.#inspect(fileIn(folder), migrations.length);
      if (format === 0) this.#sqlite.exec("PRAGMA auto_vacuum = INCREMENTAL");
      this.#sqlite.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
        PRAGMA journal_size_limit = ${8 * 2 ** 20}`);
      // This writes even where the format is current, so that a read-only file shows at once.
      this.transaction(() => {
        for (const step of migrations.slice(format)) this.#sqlite.exec(step);
        this.#sqlite.exec(`PRAGMA application_id = ${APPLICATION_ID};
          PRAGMA user_version = ${migrations.length}`);
      });
    } catch (error) {
      this.#sqlite.close();
      throw error;
    }
  }

  /** Returns how many rows changed. */
  run(sql: string, ...values: SQLInputValue[]): number {
    return Number(this.#prepared(sql).run(...values.map(toStored)).changes);
  }

  /** Each row is an array of its columns. */
  all<Row extends unknown[]>(sql: string, ...values: SQLInputValue[]): Row[] {
    const rows = this.#prepared(sql).all(...values.map(toStored)) as unknown as Row[];
    for (const row of rows) {
      for (let i = 0; i < row.length; i++) row[i] = fromStored(row[i]);
    }
    return rows;
  }

  /** The first column of the first row. */
  value<Value = number>(sql: string, ...values: SQLInputValue[]): Value | undefined {
    return this.all<[Value | null]>(sql, ...values)[0]?.[0] ?? undefined;
  }

  setting(name: string): number | undefined {
    return this.value("SELECT value FROM settings WHERE name = ?", name);
  }

  setSetting(name: string, value: number): void {
    this.run(
      `INSERT INTO settings VALUES (?1, ?2)
       ON CONFLICT DO UPDATE SET value = ?2 WHERE value <> ?2`,
      name,
      value,
    );
  }

  transaction<Result>(work: () => Result): Result {
    this.#sqlite.exec("BEGIN IMMEDIATE");
    try {
      const result = work();
      this.#sqlite.exec("COMMIT");
      return result;
    } catch (error) {
      if (this.#sqlite.isTransaction) this.#sqlite.exec("ROLLBACK");
      throw error;
    }
  }

  get usedBytes(): number {
    return (this.#pragma("page_count") - this.#pragma("freelist_count")) *
      this.#pragma("page_size");
  }

  /** Gives some free pages back to the disk, once there are more than will soon be used again. */
  shrink(): void {
    if (this.#pragma("freelist_count") > 16 + this.#pragma("page_count") / 8) {
      this.#sqlite.exec("PRAGMA incremental_vacuum(8192)");
    }
  }

  close(): void {
    if (this.#sqlite.isOpen) this.#sqlite.close();
  }

  /** Returns the file's format, 0 for a new one, without writing to it. */
  #inspect(file: string, newest: number): number {
    const format = this.#pragma("user_version");
    if (format === 0 && this.value("SELECT count(*) FROM sqlite_schema") === 0) return 0;
    if (this.#pragma("application_id") !== APPLICATION_ID || format < 1) {
      throw new HistoryError(
        `${file} is another program's database, not Spanscape's history. It has been left as it ` +
          "is: give --data another folder",
      );
    }
    if (format > newest) {
      throw new HistoryError(
        `${file} was written by a newer version of Spanscape (format ${format}; this one reads ` +
          `up to ${newest}). It has been left as it is: upgrade, or give --data another folder`,
      );
    }
    for (const part of this.usedBytes <= CHECKED_WHOLE_BYTES ? ["1"] : SMALL_TABLES) {
      const verdict = this.value<string>(`PRAGMA quick_check(${part})`)!;
      if (verdict !== "ok") throw new DamageError(verdict.split("\n").slice(0, 2).at(-1));
    }
    return format;
  }

  #pragma(name: string): number {
    return this.value(`PRAGMA ${name}`)!;
  }

  #prepared(sql: string): StatementSync {
    let statement = this.#statements.get(sql);
    if (!statement) {
      statement = this.#sqlite.prepare(sql);
      // Deno has this method, but its type declarations lack it.
      (statement as StatementSync & { setReturnArrays(on: boolean): void }).setReturnArrays(true);
      this.#statements.set(sql, statement);
    }
    return statement;
  }
}

// The driver cuts text at a NUL, which would make two names one. So a NUL is stored as ESCAPE and
// "0", and ESCAPE itself as ESCAPE and "1".
const ESCAPE = "\x01";

function toStored(value: SQLInputValue): SQLInputValue {
  if (typeof value !== "string") return value;
  return value.replaceAll(ESCAPE, `${ESCAPE}1`).replaceAll("\0", `${ESCAPE}0`);
}

function fromStored(value: unknown): unknown {
  if (typeof value !== "string" || !value.includes(ESCAPE)) return value;
  return value.replaceAll(`${ESCAPE}0`, "\0").replaceAll(`${ESCAPE}1`, ESCAPE);
}
