import { ByteReader } from "../../figures/bytes.ts";
import { Counts, skipTally } from "../../figures/tally.ts";
import { SHARDS } from "../messages.ts";

interface Stored {
  second: number;
  blob: Uint8Array;
}

const reader = new ByteReader();
const counts = new Counts();

/** Stored records, left encoded until they are asked for. */
export class Records {
  readonly #stored = Array.from({ length: SHARDS }, (): Stored[] => []);
  readonly #shards: (Shard | undefined)[] = new Array(SHARDS).fill(undefined);

  /** Counts from this second on are summed while indexing, when they are at hand anyway. */
  constructor(private readonly countedFrom: number = -Infinity) {}

  add(second: number, shard: number, blob: Uint8Array): void {
    this.#stored[shard].push({ second, blob });
    this.#shards[shard] = undefined;
  }

  strandsIn(shard: number): Iterable<number> {
    return this.#shard(shard).slots.keys();
  }

  addCounts(sum: Counts, strand: number): void {
    this.#shard(strand % SHARDS).addCounts(sum, strand);
  }

  /** Adds a strand's records from one second up to, but without, another. */
  addTo(sum: Counts, strand: number, from: number = -Infinity, to: number = Infinity): void {
    this.#shard(strand % SHARDS).addTo(sum, strand, from, to);
  }

  /** Indexing at first need also brings a shard into the CPU's cache for the reads that follow. */
  #shard(shard: number): Shard {
    return this.#shards[shard] ??= new Shard(this.#stored[shard], this.countedFrom);
  }
}

/** For each record of the shard being indexed: its strand's slot, its blob and its offset there. */
let found = new Int32Array(3 * 256);

/** One shard's records, indexed by strand. */
class Shard {
  readonly slots = new Map<number, number>();
  /** Calls, errors and observed calls of each slot. */
  readonly #sums: number[] = [];
  /** Where each slot's part of `#places` starts. */
  readonly #starts: Int32Array;
  /** Blob and offset of each record, slot by slot. */
  readonly #places: Int32Array;
  /** Kept only so that the compiler leaves the reads ahead in `addTo`. */
  touched = 0;

  constructor(private readonly stored: readonly Stored[], countedFrom: number) {
    let length = 0;
    stored.forEach(({ second }, index) => {
      length = this.#scan(index, second >= countedFrom, length);
    });
    this.#starts = new Int32Array(this.slots.size + 1);
    this.#places = new Int32Array(length / 3 * 2);
    groupBySlot(found, length, this.#starts, this.#places);
  }

  addCounts(sum: Counts, strand: number): void {
    const slot = this.slots.get(strand);
    if (slot === undefined) return;
    sum.calls += this.#sums[3 * slot];
    sum.errors += this.#sums[3 * slot + 1];
    sum.observed += this.#sums[3 * slot + 2];
  }

  addTo(sum: Counts, strand: number, from: number, to: number): void {
    const slot = this.slots.get(strand);
    if (slot === undefined) return;
    const { stored } = this, places = this.#places;
    const start = this.#starts[slot], end = this.#starts[slot + 1];
    // The records lie far apart. Reading ahead makes the waits for memory overlap.
    let touched = 0;
    for (let i = start; i < end; i += 2) {
      const { second, blob } = stored[places[i]];
      if (second >= from && second < to) touched ^= blob[places[i + 1]];
    }
    this.touched = touched;
    for (let i = start; i < end; i += 2) {
      const { second, blob } = stored[places[i]];
      if (second >= from && second < to) sum.read(reader.open(blob, places[i + 1]));
    }
  }

  /** Appends a blob's records to `found`, and returns its new length. */
  #scan(index: number, isCounted: boolean, length: number): number {
    const { blob } = this.stored[index];
    const { slots } = this, sums = this.#sums;
    for (reader.open(blob); reader.at < blob.length;) {
      const strand = reader.whole();
      let slot = slots.get(strand);
      if (slot === undefined) {
        slots.set(strand, slot = slots.size);
        sums.push(0, 0, 0);
      }
      if (length === found.length) {
        const grown = new Int32Array(2 * length);
        grown.set(found);
        found = grown;
      }
      found[length++] = slot;
      found[length++] = index;
      found[length++] = reader.at;
      if (isCounted) {
        counts.clear().read(reader);
        sums[3 * slot] += counts.calls;
        sums[3 * slot + 1] += counts.errors;
        sums[3 * slot + 2] += counts.observed;
      } else skipTally(reader);
    }
    return length;
  }
}

/** A counting sort, which leaves each slot's newest record first. */
function groupBySlot(
  records: Int32Array,
  length: number,
  starts: Int32Array,
  places: Int32Array,
): void {
  for (let i = 0; i < length; i += 3) starts[records[i]] += 2;
  for (let slot = 1; slot < starts.length; slot++) starts[slot] += starts[slot - 1];
  for (let i = 0; i < length; i += 3) {
    const at = starts[records[i]] -= 2;
    places[at] = records[i + 1];
    places[at + 1] = records[i + 2];
  }
}
