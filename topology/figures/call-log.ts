import { ByteReader, ByteWriter, copyBytes } from "./bytes.ts";
import { type Counts, skipTally, Tally } from "./tally.ts";

export const RATE_WINDOW_SECONDS = 60;
export const STEP_SECONDS = 10;
export const SERIES_STEPS = 30;

/** Stands in for the time of calls that count in the totals alone. */
export const LONG_AGO = -Infinity;

const EMPTY = new Uint8Array(0);
const reader = new ByteReader();
const writer = new ByteWriter();
const merged = new Tally();

/**
 * Calls over time, as a run of (second, encoded tally) records that add up. Whenever it is full,
 * records past the rate window merge into steps, and those past the series into one.
 */
export class CallLog {
  #bytes: Uint8Array = EMPTY;
  #length = 0;
  /** Times are stored as seconds since this one, and 0 stands for long ago. */
  #baseSecond = 0;

  /** Adds the tally encoded in `bytes` from `start` to `end`. */
  append(second: number, bytes: Uint8Array, start: number, end: number, nowSecond: number): void {
    if (this.#length + end - start + 8 > this.#bytes.length) this.#compact(nowSecond, end - start);
    writer.length = 0;
    writer.whole(Math.max(0, second - this.#baseSecond));
    copyBytes(writer.bytes, 0, writer.length, this.#bytes, this.#length);
    copyBytes(bytes, start, end, this.#bytes, this.#length + writer.length);
    this.#length += writer.length + end - start;
  }

  appendLog(other: CallLog, nowSecond: number): void {
    const records = new ByteReader(other.#bytes);
    while (records.at < other.#length) {
      const second = other.#readSecond(records);
      const start = records.at;
      skipTally(records);
      this.append(second, other.#bytes, start, records.at, nowSecond);
    }
  }

  /** Adds the calls from one second up to, but without, another. */
  addTo(sum: Counts, fromSecond: number = LONG_AGO, toSecond: number = Infinity): void {
    for (reader.open(this.#bytes); reader.at < this.#length;) {
      const second = this.#readSecond(reader);
      if (second >= fromSecond && second < toSecond) sum.read(reader);
      else skipTally(reader);
    }
  }

  #readSecond(records: ByteReader): number {
    const offset = records.whole();
    return offset === 0 ? LONG_AGO : this.#baseSecond + offset;
  }

  #compact(nowSecond: number, room: number): void {
    const base = (Math.floor(nowSecond / STEP_SECONDS) - SERIES_STEPS) * STEP_SECONDS - 1;
    let pending = -1;
    writer.length = 0;
    for (reader.open(this.#bytes); reader.at < this.#length;) {
      const second = this.#readSecond(reader);
      const isRecent = second >= nowSecond - RATE_WINDOW_SECONDS;
      const step = Math.floor(second / STEP_SECONDS) * STEP_SECONDS;
      const offset = Math.max(0, (isRecent ? second : step) - base);
      if (offset !== pending) {
        if (pending >= 0) merged.write(writer);
        merged.clear();
        writer.whole(pending = offset);
      }
      merged.read(reader);
    }
    if (pending >= 0) merged.write(writer);

    const capacity = Math.ceil(1.3 * writer.length) + room + 40;
    if (capacity > this.#bytes.length || 2 * capacity < this.#bytes.length) {
      this.#bytes = new Uint8Array(capacity);
    }
    copyBytes(writer.bytes, 0, writer.length, this.#bytes, 0);
    this.#length = writer.length;
    this.#baseSecond = base;
  }
}
