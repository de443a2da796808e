export const NONE = -1;

/** `array` itself if it has `length` entries, else a longer copy whose new entries are `filler`. */
export function grown(array: Int32Array, length: number, filler: number): Int32Array {
  if (array.length >= length) return array;
  const longer = new Int32Array(Math.max(length, 2 * array.length, 16));
  longer.set(array);
  return filler === 0 ? longer : longer.fill(filler, array.length);
}

/** A stack of small integers that holds each at most once, so that it cannot grow with churn. */
export class IndexStack {
  size = 0;
  items: Int32Array = new Int32Array(0);
  #held = new Uint8Array(0);

  push(index: number): void {
    if (index >= this.#held.length) this.#reserve(index + 1);
    if (this.#held[index]) return;
    this.#held[index] = 1;
    this.items[this.size++] = index;
  }

  has(index: number): boolean {
    return this.#held[index] === 1;
  }

  pop(): number {
    const index = this.items[--this.size];
    this.#held[index] = 0;
    return index;
  }

  #reserve(length: number): void {
    this.items = grown(this.items, length, 0);
    const held = new Uint8Array(this.items.length);
    held.set(this.#held);
    this.#held = held;
  }
}
