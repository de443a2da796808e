// The join table: a ring of fixed-size rows in one typed array, found by span id and by parent id.
//
// Rows leave oldest first and hash chains run newest first, so a chain simply ends at the first row
// that has left, and eviction has nothing to unlink.
import { ID_WORDS, PARENT_ID, SPAN_ID } from "../spans/span.ts";
import {
  after,
  ANSWERS_SHIFT,
  DURATION,
  FLAGS,
  HAS_LINKS,
  LINK,
  MAX_ANSWERS,
  NEXT_BY_ID,
  NEXT_BY_PARENT,
  NONE,
  OWN_ROUTE,
  PARENT,
  type Row,
  ROW_WORDS,
  rowNumbered,
  TWIN,
  WEIGHT,
} from "./row.ts";

// A bucket holds the newest row of two chains, and for each a 16-bit Bloom filter of its ids. Most
// searches find nothing, and the filter spares them a walk through memory that is not in the cache.
const BY_ID = 0;
const BY_PARENT = 1;
const FILTERS = 2;
const BUCKET_WORDS = 3;

/** A row and its bucket. */
export const BYTES_PER_ROW = (ROW_WORDS + BUCKET_WORDS) * 4;
const MIN_CAPACITY = 2048;
export const PREFETCH_SPANS = 64;

export class SpanTable {
  /** Rows added and rows evicted since the start. */
  added: number = 0;
  evicted: number = 0;
  readonly maxCapacity: number;
  #mask: number = MIN_CAPACITY - 1;
  #words: Int32Array<ArrayBuffer> = new Int32Array(MIN_CAPACITY * ROW_WORDS);
  #floats: Float32Array = new Float32Array(this.#words.buffer);
  #buckets: Int32Array<ArrayBuffer> = new Int32Array(MIN_CAPACITY * BUCKET_WORDS);
  #oldest: Row = rowNumbered(0);
  #size: number = 0;
  readonly #wanted: Int32Array = new Int32Array(2 * PREFETCH_SPANS);
  /** Unknown to senders, so that they cannot choose ids that share a chain. */
  readonly #seeds: Int32Array = crypto.getRandomValues(new Int32Array(3));

  constructor(memoryBytes: number) {
    const rows = 2 ** Math.floor(Math.log2(memoryBytes / BYTES_PER_ROW));
    this.maxCapacity = Math.min(2 ** 25, Math.max(MIN_CAPACITY, rows));
  }

  get size(): number {
    return this.#size;
  }

  get bytes(): number {
    return (this.#mask + 1) * BYTES_PER_ROW;
  }

  holds(row: Row): boolean {
    return row !== NONE && (row - this.#oldest) >>> 1 < this.#size;
  }

  get(row: Row, word: number): number {
    return this.#words[this.#offset(row) + word];
  }

  set(row: Row, word: number, value: number): void {
    this.#words[this.#offset(row) + word] = value;
  }

  /** Whether any of the flags is set. */
  is(row: Row, flags: number): boolean {
    return (this.#words[this.#offset(row) + FLAGS] & flags) !== 0;
  }

  mark(row: Row, flags: number): void {
    this.#words[this.#offset(row) + FLAGS] |= flags;
  }

  unmark(row: Row, flags: number): void {
    this.#words[this.#offset(row) + FLAGS] &= ~flags;
  }

  durationMs(row: Row): number {
    return this.#floats[this.#offset(row) + DURATION];
  }

  weight(row: Row): number {
    return this.#floats[this.#offset(row) + WEIGHT];
  }

  /** How many calls have this row as their caller. */
  answers(row: Row): number {
    return this.get(row, FLAGS) >>> ANSWERS_SHIFT;
  }

  addAnswers(row: Row, change: number): void {
    if (this.answers(row) === MAX_ANSWERS) return;
    this.#words[this.#offset(row) + FLAGS] += change << ANSWERS_SHIFT;
  }

  namesParent(row: Row): boolean {
    return (this.get(row, PARENT_ID) | this.get(row, PARENT_ID + 1)) !== 0;
  }

  /** The next link of a span, after the span itself or one of its links. */
  nextLink(row: Row): Row {
    if (!this.is(row, HAS_LINKS | LINK)) return NONE;
    const next = after(row);
    return this.holds(next) && this.is(next, LINK) ? next : NONE;
  }

  traceId(row: Row): string {
    let hex = "";
    for (let word = 0; word < SPAN_ID; word++) {
      hex += (this.get(row, word) >>> 0).toString(16).padStart(8, "0");
    }
    return hex;
  }

  /** The newest span of a trace with the id that stands at `idAt` among the given ids. */
  find(ids: Int32Array, at: number, idAt: number): Row {
    const first = this.#first(this.#hash(ids, at, idAt), BY_ID);
    return this.#search(first, NEXT_BY_ID, SPAN_ID, ids, at, idAt);
  }

  /** The newest span whose id is this row's own (SPAN_ID) or its parent's (PARENT_ID). */
  findFor(row: Row, idAt: number): Row {
    return this.find(this.#words, this.#offset(row), idAt);
  }

  /** The next older span with the same ids. */
  nextTwin(row: Row): Row {
    if (!this.is(row, TWIN)) return NONE;
    const at = this.#offset(row);
    return this.#search(
      this.#words[at + NEXT_BY_ID],
      NEXT_BY_ID,
      SPAN_ID,
      this.#words,
      at,
      SPAN_ID,
    );
  }

  /** The newest span or link that names this row's id as its parent. */
  firstChild(row: Row): Row {
    const at = this.#offset(row);
    const first = this.#first(this.#hash(this.#words, at, SPAN_ID), BY_PARENT);
    return this.#search(first, NEXT_BY_PARENT, PARENT_ID, this.#words, at, SPAN_ID);
  }

  nextSibling(row: Row): Row {
    const at = this.#offset(row);
    const next = this.#words[at + NEXT_BY_PARENT];
    return this.#search(next, NEXT_BY_PARENT, PARENT_ID, this.#words, at, PARENT_ID);
  }

  /**
   * Brings the buckets of spans that are about to be added into the cache. These loads wait for
   * memory side by side, where those of the searches would wait one after another.
   */
  prefetch(ids: Int32Array, from: number, to: number, stride: number): void {
    const wanted = this.#wanted;
    let count = 0;
    for (let at = from; at < to && count < wanted.length; at += stride) {
      wanted[count++] = this.#bucket(this.#hash(ids, at, SPAN_ID));
      wanted[count++] = this.#bucket(this.#hash(ids, at, PARENT_ID));
    }
    while (count-- > 0) wanted[count] = this.#buckets[wanted[count] + FILTERS];
  }

  /** Grows if it must and may. False where rows have to be evicted first. */
  reserve(rows: number): boolean {
    while (this.#size + rows > this.#mask + 1) {
      if (this.#mask + 1 === this.maxCapacity) return false;
      this.#resize(Math.min(this.maxCapacity, (this.#mask + 1) * 4));
    }
    return true;
  }

  /** Adds a row, for which there must be room. */
  append(
    ids: Int32Array,
    at: number,
    flags: number,
    figures: { durationMs: number; weight: number },
  ): Row {
    const row = (this.#oldest + this.#size * 2) | 0;
    const words = this.#words;
    const offset = this.#offset(row);
    for (let word = 0; word < ID_WORDS; word++) words[offset + word] = ids[at + word];
    words[offset + FLAGS] = flags;
    words[offset + PARENT] = NONE;
    words[offset + OWN_ROUTE] = 0;
    this.#floats[offset + DURATION] = figures.durationMs;
    this.#floats[offset + WEIGHT] = figures.weight;
    this.#index(row);
    this.#size++;
    this.added++;
    return row;
  }

  /** Evicts the oldest rows, until `evicted` has reached `count`. */
  evictUpTo(count: number): void {
    if (count <= this.evicted) return;
    this.evicted = count;
    this.#oldest = rowNumbered(count);
    this.#size = (this.added - count) | 0;
  }

  shrink(): void {
    let capacity = this.#mask + 1;
    while (capacity >= MIN_CAPACITY * 4 && this.#size * 16 < capacity) capacity /= 4;
    if (capacity <= this.#mask) this.#resize(capacity);
  }

  #offset(row: Row): number {
    return Math.imul((row >>> 1) & this.#mask, ROW_WORDS);
  }

  #hash(ids: Int32Array, at: number, idAt: number): number {
    // Three short chains, which the processor works on side by side.
    const seeds = this.#seeds;
    const high = mix(mix(seeds[0], ids[at]), ids[at + 1]);
    const low = mix(mix(seeds[1], ids[at + 2]), ids[at + 3]);
    const span = mix(mix(seeds[2], ids[at + idAt]), ids[at + idAt + 1]);
    return mix((high + low) | 0, span);
  }

  #bucket(hash: number): number {
    return Math.imul(hash & this.#mask, BUCKET_WORDS);
  }

  #first(hash: number, chain: number): Row {
    const bucket = this.#bucket(hash);
    const bits = filterBits(hash, chain);
    return (this.#buckets[bucket + FILTERS] & bits) === bits ? this.#buckets[bucket + chain] : NONE;
  }

  #search(row: Row, next: number, key: number, ids: Int32Array, at: number, idAt: number): Row {
    const words = this.#words;
    while (this.holds(row)) {
      const offset = this.#offset(row);
      if (
        words[offset + key + 1] === ids[at + idAt + 1] && words[offset + key] === ids[at + idAt] &&
        words[offset] === ids[at] && words[offset + 1] === ids[at + 1] &&
        words[offset + 2] === ids[at + 2] && words[offset + 3] === ids[at + 3]
      ) return row;
      row = words[offset + next];
    }
    return NONE;
  }

  #index(row: Row): void {
    if (!this.is(row, LINK)) this.#chain(row, SPAN_ID, NEXT_BY_ID, BY_ID);
    if (this.namesParent(row)) this.#chain(row, PARENT_ID, NEXT_BY_PARENT, BY_PARENT);
  }

  #chain(row: Row, idAt: number, next: number, chain: number): void {
    const buckets = this.#buckets;
    const offset = this.#offset(row);
    const hash = this.#hash(this.#words, offset, idAt);
    const bucket = this.#bucket(hash);
    const isEmpty = !this.holds(buckets[bucket + chain]);
    if (isEmpty) buckets[bucket + FILTERS] &= ~(0xffff << (chain * 16));
    buckets[bucket + FILTERS] |= filterBits(hash, chain);
    this.#words[offset + next] = isEmpty ? NONE : buckets[bucket + chain];
    buckets[bucket + chain] = row;
  }

  #resize(capacity: number): void {
    const [oldWords, oldMask] = [this.#words, this.#mask];
    // Transferring frees the memory now, rather than at some later garbage collection.
    this.#buckets.buffer.transfer(0);
    this.#mask = (capacity - 1) | 0;
    this.#words = new Int32Array(capacity * ROW_WORDS);
    this.#floats = new Float32Array(this.#words.buffer);
    this.#buckets = new Int32Array(capacity * BUCKET_WORDS);
    for (let left = this.#size, row = this.#oldest; left > 0; left--, row = after(row)) {
      const [from, to] = [((row >>> 1) & oldMask) * ROW_WORDS, this.#offset(row)];
      for (let word = 0; word < ROW_WORDS; word++) this.#words[to + word] = oldWords[from + word];
      this.#index(row);
    }
    oldWords.buffer.transfer(0);
  }
}

function filterBits(hash: number, chain: number): number {
  return ((1 << (hash >>> 28)) | (1 << ((hash >>> 24) & 15))) << (chain * 16);
}

function mix(hash: number, word: number): number {
  hash = Math.imul(hash ^ word, 0x9e3779b1);
  return hash ^ (hash >>> 15);
}
