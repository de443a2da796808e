import type { Strand } from "./elements.ts";
import { ByteWriter } from "./figures/bytes.ts";
import { LONG_AGO } from "./figures/call-log.ts";
import { Tally } from "./figures/tally.ts";
import type { Recorder } from "./recorder.ts";

const CAPACITY = 1 << 15;

/**
 * The calls of the present second, in flat arrays with a linked list for each strand. Adding one
 * allocates nothing, and no strand needs a sketch of its own in expanded form.
 */
export class Journal {
  recorder: Recorder | undefined = undefined;
  readonly #previous = new Int32Array(CAPACITY);
  readonly #bins = new Int16Array(CAPACITY);
  /** Calls, errors and observed calls of each entry. */
  readonly #counts = new Float64Array(3 * CAPACITY);
  readonly #strands: (Strand | undefined)[] = [];
  #strandCount = 0;
  #length = 0;
  #second = 0;
  #closesAtMs = -Infinity;
  readonly #tally = new Tally();
  readonly #writer = new ByteWriter();

  add(
    strand: Strand,
    calls: number,
    errors: number,
    observed: number,
    bin: number,
    nowMs: number,
  ): void {
    if (nowMs >= this.#closesAtMs || this.#length === CAPACITY) {
      this.drainAll();
      this.#second = Math.floor(nowMs / 1000);
      this.#closesAtMs = (this.#second + 1) * 1000;
    }
    const entry = this.#length++;
    if (strand.journalHead < 0) this.#strands[this.#strandCount++] = strand;
    this.#previous[entry] = strand.journalHead;
    this.#bins[entry] = bin;
    this.#counts[3 * entry] = calls;
    this.#counts[3 * entry + 1] = errors;
    this.#counts[3 * entry + 2] = observed;
    strand.journalHead = entry;
    strand.calls += calls;
    strand.errors += errors;
  }

  /** Adds many calls at once, or corrects an earlier second. */
  addTally(strand: Strand, tally: Tally, atMs: number, nowMs: number): void {
    strand.calls += tally.calls;
    strand.errors += tally.errors;
    this.#commit(strand, tally, Math.floor(atMs / 1000), Math.floor(nowMs / 1000));
  }

  /** Brings the strand's log up to date. */
  drain(strand: Strand): void {
    if (strand.journalHead < 0) return;
    const tally = this.#tally.clear();
    for (let entry = strand.journalHead; entry >= 0; entry = this.#previous[entry]) {
      tally.calls += this.#counts[3 * entry];
      tally.errors += this.#counts[3 * entry + 1];
      tally.observed += this.#counts[3 * entry + 2];
      tally.addLatency(this.#bins[entry], this.#counts[3 * entry]);
    }
    strand.journalHead = -1;
    this.#commit(strand, tally, this.#second, this.#second);
  }

  drainAll(): void {
    for (let i = 0; i < this.#strandCount; i++) {
      this.drain(this.#strands[i]!);
      this.#strands[i] = undefined;
    }
    this.#length = this.#strandCount = 0;
  }

  #commit(strand: Strand, tally: Tally, second: number, nowSecond: number): void {
    const writer = this.#writer;
    writer.length = 0;
    tally.write(writer);
    const loggedSecond = strand.fromFile ? LONG_AGO : second;
    strand.log.append(loggedSecond, writer.bytes, 0, writer.length, nowSecond);
    this.recorder?.noteCalls(strand, second, writer.bytes, writer.length);
  }
}
