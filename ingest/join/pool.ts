// Objects that rows refer to by number, shared among them, within a budget of bytes.
import { ownCopy } from "../names.ts";

/** The present, in time and in rows. */
export interface Clock {
  nowMs: number;
  /** No row that exists, or is being added, has a higher number. */
  rows: number;
}

export class Pooled {
  /** 0 until it is in a pool, and again once it has been forgotten. */
  id: number = 0;
  key: string = "";
  bytes: number = 0;
  /** It came while there was plenty of room, and so a later flood of names cannot push it out. */
  isEstablished: boolean = false;
  usedAtMs: number = -Infinity;
  /** No row beyond this count refers to it. */
  usedUpToRow: number = -Infinity;

  touch(clock: Clock): void {
    this.usedAtMs = clock.nowMs;
    this.usedUpToRow = clock.rows;
  }
}

/** A key's text is also held in the entry's fields and its node, at up to two bytes a character. */
const BYTES_PER_KEY_CHARACTER = 6;

export class Pool<T extends Pooled> {
  readonly #byKey: Map<string, T> = new Map();
  readonly #byId: (T | undefined)[] = [undefined];
  readonly #freeIds: number[] = [];
  readonly #budgetBytes: number;
  readonly #bytesPerEntry: number;
  #bytes: number = 0;

  constructor(budgetBytes: number, bytesPerEntry: number) {
    this.#budgetBytes = budgetBytes;
    this.#bytesPerEntry = bytesPerEntry;
  }

  get isFull(): boolean {
    return this.#bytes >= this.#budgetBytes;
  }

  get isCrowded(): boolean {
    return this.#bytes >= this.#budgetBytes * 0.75;
  }

  get isHalfFull(): boolean {
    return this.#bytes >= this.#budgetBytes / 2;
  }

  values(): Iterable<T> {
    return this.#byKey.values();
  }

  at(id: number): T {
    return this.#byId[id]!;
  }

  find(key: string): T | undefined {
    return this.#byKey.get(key);
  }

  /** Adds even to a full pool: the caller knows which entries must not be refused. */
  add<Entry extends T>(
    key: string,
    entry: Entry,
    clock: Clock,
    bytes: number = this.#cost(key),
  ): Entry {
    entry.key = ownCopy(key);
    entry.id = this.#freeIds.pop() ?? this.#byId.length;
    entry.touch(clock);
    this.#byId[entry.id] = entry;
    this.#byKey.set(entry.key, entry);
    entry.isEstablished = !this.isHalfFull;
    this.#bytes += entry.bytes = bytes;
    return entry;
  }

  /**
   * Forgets entries that no row refers to: those unused since `staleMs`, and if room is short,
   * those that are not established. `release` may keep one by returning false.
   */
  sweep(evictedRows: number, staleMs: number, release: (entry: T) => boolean): void {
    const { isCrowded } = this;
    for (const entry of this.#byKey.values()) {
      const mayGo = entry.usedAtMs <= staleMs || (isCrowded && !entry.isEstablished);
      if (mayGo && entry.usedUpToRow <= evictedRows && release(entry)) this.remove(entry);
    }
  }

  remove(entry: T): void {
    this.#byKey.delete(entry.key);
    this.#byId[entry.id] = undefined;
    this.#freeIds.push(entry.id);
    this.#bytes -= entry.bytes;
    entry.id = 0;
  }

  #cost(key: string): number {
    return this.#bytesPerEntry + key.length * BYTES_PER_KEY_CHARACTER;
  }
}
