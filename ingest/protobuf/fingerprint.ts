// Recognises bytes seen before without making a string of them, or keeping them: they may be a URL
// with a password. Two seeded 32-bit hashes make a chance match far rarer than a hardware fault.

const [SEED_LOW, SEED_HIGH] = crypto.getRandomValues(new Int32Array(2));
const SLOTS = 1 << 16;

export class Fingerprint {
  /** An array, since V8 may box fields that hold 32-bit integers. */
  readonly words: Int32Array = new Int32Array(2);

  reset(): void {
    this.words[0] = SEED_LOW;
    this.words[1] = SEED_HIGH;
  }

  addNumber(word: number): void {
    this.words[0] = mixLow(this.words[0], word);
    this.words[1] = mixHigh(this.words[1], word);
  }

  addBytes(view: DataView, start: number, stop: number): void {
    let low = mixLow(this.words[0], stop - start);
    let high = mixHigh(this.words[1], stop - start);
    let at = start;
    for (; at + 4 <= stop; at += 4) {
      const word = view.getInt32(at, true);
      low = mixLow(low, word);
      high = mixHigh(high, word);
    }
    let rest = 0;
    for (; at < stop; at++) rest = (rest << 8) | view.getUint8(at);
    this.words[0] = mixLow(low, rest);
    this.words[1] = mixHigh(high, rest);
  }
}

/** A fixed number of values by fingerprint, in which a newcomer takes the place of another. */
export class FingerprintCache<T> {
  readonly #keys: Int32Array = new Int32Array(SLOTS * 2);
  readonly #values: (T | undefined)[] = new Array(SLOTS).fill(undefined);

  get(low: number, high: number): T | undefined {
    const slot = slotOf(low, high);
    const isSame = this.#keys[slot * 2] === low && this.#keys[slot * 2 + 1] === high;
    return isSame ? this.#values[slot] : undefined;
  }

  clear(): void {
    this.#values.fill(undefined);
  }

  set(low: number, high: number, value: T): void {
    const slot = slotOf(low, high);
    this.#keys[slot * 2] = low;
    this.#keys[slot * 2 + 1] = high;
    this.#values[slot] = value;
  }
}

function slotOf(low: number, high: number): number {
  return Math.imul(low ^ high, 0x9e3779b1) >>> 16;
}

function mixLow(hash: number, word: number): number {
  hash = Math.imul(hash ^ word, 0x85ebca6b);
  return hash ^ (hash >>> 15);
}

function mixHigh(hash: number, word: number): number {
  hash = Math.imul((hash + word) | 0, 0xc2b2ae35);
  return hash ^ (hash >>> 13);
}
