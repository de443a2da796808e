// Counts of calls with a latency sketch. The sketch has logarithmic bins, as in DDSketch, so two
// merge without loss. A Tally is only a place to add up in: what is kept is its encoding.
import { type ByteReader, type ByteWriter, FRACTION } from "./bytes.ts";

/** Each bin is this much wider than the last, which puts its middle within 1.92% of any value. */
const GROWTH = 1.039;
const BINS_PER_LOG = 1 / Math.log(GROWTH);
/** Bin 0 holds what is shorter than a nanosecond, and the last one reaches past a year. */
const SHORTEST_MS = 1e-6;
const BIN_COUNT = 1024;
const FIRST_BIN_OFFSET = 1 - Math.log(SHORTEST_MS) * BINS_PER_LOG;

export const NO_BIN = -1;

const MIDDLES_MS = Float64Array.from({ length: BIN_COUNT }, (_, bin) => {
  const middle = SHORTEST_MS * GROWTH ** bin * 2 / (1 + GROWTH);
  return bin === 0 ? 0 : Number(middle.toPrecision(4));
});

export function binOf(durationMs: number): number {
  if (durationMs >= SHORTEST_MS) {
    return Math.min(BIN_COUNT - 1, Math.log(durationMs) * BINS_PER_LOG + FIRST_BIN_OFFSET) | 0;
  }
  return durationMs >= 0 ? 0 : NO_BIN;
}

export class Counts {
  calls = 0;
  errors = 0;
  /** The calls that were really seen: fewer than `calls` where traces are sampled. */
  observed = 0;

  clear(): this {
    this.calls = this.errors = this.observed = 0;
    return this;
  }

  /** Adds an encoded tally. */
  read(reader: ByteReader): void {
    const end = this.readCounts(reader);
    reader.at = end;
  }

  write(writer: ByteWriter): void {
    writer.amount(this.calls);
    writer.amount(this.errors);
    writer.amount(this.calls - this.observed);
    writer.reserve(2);
    writer.bytes[writer.length++] = 0;
    writer.bytes[writer.length++] = 0;
  }

  /** Leaves the reader at the bins, and returns where they end. */
  protected readCounts(reader: ByteReader): number {
    const calls = reader.amount();
    this.calls += calls;
    this.errors += reader.amount();
    this.observed += calls - reader.amount();
    const length = reader.bytes[reader.at++] | reader.bytes[reader.at++] << 8;
    return reader.at + length;
  }
}

export function skipTally(reader: ByteReader): void {
  const { bytes } = reader;
  let { at } = reader;
  for (let amount = 0; amount < 3; amount++) {
    if (bytes[at] === FRACTION) at += 9;
    else while (bytes[at++] > 127);
  }
  reader.at = at + 2 + (bytes[at] | bytes[at + 1] << 8);
}

export class Tally extends Counts {
  readonly #bins = new Float64Array(BIN_COUNT);
  #first = BIN_COUNT;
  #last = -1;

  override clear(): this {
    for (let bin = this.#first; bin <= this.#last; bin++) this.#bins[bin] = 0;
    this.#first = BIN_COUNT;
    this.#last = -1;
    return super.clear();
  }

  addLatency(bin: number, count: number): void {
    if (bin === NO_BIN) return;
    this.#bins[bin] += count;
    if (bin < this.#first) this.#first = bin;
    if (bin > this.#last) this.#last = bin;
  }

  /** Adds the slice of `whole` between two fractions. Adjoining slices add up to all of it. */
  addSlice(whole: Tally, from: number, to: number): void {
    const upTo = (count: number, share: number): number =>
      share >= 1 ? count : Math.floor(count * share);
    const slice = (count: number): number => upTo(count, to) - upTo(count, from);
    this.calls += slice(whole.calls);
    this.errors += slice(whole.errors);
    this.observed += slice(whole.observed);
    // Slicing the running sum keeps thinly filled bins from all going to the last slice.
    let sum = 0;
    for (let bin = whole.#first; bin <= whole.#last; bin++) {
      const before = sum;
      sum += whole.#bins[bin];
      this.addLatency(bin, slice(sum) - slice(before));
    }
  }

  /** How many calls have a latency. */
  get timed(): number {
    return this.countUpTo(BIN_COUNT);
  }

  countUpTo(lastBin: number): number {
    let count = 0;
    for (let bin = Math.min(lastBin, this.#last); bin >= this.#first; bin--) {
      count += this.#bins[bin];
    }
    return count;
  }

  get sumMs(): number {
    let sum = 0;
    for (let bin = this.#first; bin <= this.#last; bin++) sum += this.#bins[bin] * MIDDLES_MS[bin];
    return sum;
  }

  /** The latency of nearest rank, or undefined if no call was timed. */
  quantile(share: number, timed: number = this.timed): number | undefined {
    if (timed < 0.5) return undefined;
    const rank = share * timed * (1 - 1e-12);
    let bin = this.#first;
    for (let count = this.#bins[bin]; count < rank && bin < this.#last;) count += this.#bins[++bin];
    return MIDDLES_MS[bin];
  }

  // In the bins' encoding, an odd code skips empty bins, an even one is twice a bin's count, and
  // zero comes before the size of a negative count.
  override read(reader: ByteReader): void {
    const end = this.readCounts(reader);
    if (reader.at >= end) return;
    const { bytes } = reader;
    const bins = this.#bins;
    let bin = bytes[reader.at] & 1 ? (reader.whole() + 1) >> 1 : 0;
    if (bin < this.#first) this.#first = bin;
    // Reading history spends most of its time here.
    for (let at = reader.at | 0; at < end;) {
      let code = bytes[at++];
      if (code === 0 || code > 127) {
        const next = bytes[at];
        if (code === 0 || next > 127) {
          // Skips fit in two bytes, so this is a count.
          reader.at = code === 0 ? at : at - 1;
          bins[bin++] += code === 0 ? -reader.whole() : reader.whole() / 2;
          at = reader.at | 0;
          continue;
        }
        code = code & 127 | next << 7;
        at++;
      }
      // Skips and counts follow each other at random, so a mask is much faster than a branch.
      const skipped = code >> 1 & -(code & 1);
      bins[bin] += (code >> 1) - skipped;
      bin = bin + 1 + skipped | 0;
    }
    reader.at = end;
    if (bin > this.#last) this.#last = bin - 1;
  }

  override write(writer: ByteWriter): void {
    super.write(writer);
    const start = writer.length;
    let nextBin = 0;
    let remainder = 0;
    for (let bin = this.#first; bin <= this.#last; bin++) {
      if (this.#bins[bin] === 0) continue;
      // Sampling weights are fractions. Carrying the remainder keeps every rank within half a call.
      remainder += this.#bins[bin];
      const count = remainder < 0 ? -Math.round(-remainder) : Math.round(remainder);
      remainder -= count;
      if (count === 0) continue;
      if (bin > nextBin) writer.whole(2 * (bin - nextBin) - 1);
      if (count < 0) writer.whole(0);
      writer.whole(Math.min(count < 0 ? -count : 2 * count, 2 ** 52));
      nextBin = bin + 1;
    }
    writer.bytes[start - 2] = (writer.length - start) & 255;
    writer.bytes[start - 1] = (writer.length - start) >> 8;
  }
}
