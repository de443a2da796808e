/** Seeded random choices, so that a demonstration can be repeated. */
export class Chance {
  #state: number;

  constructor(seed: number) {
    this.#state = seed | 0;
  }

  /** From 0 up to, but not including, 1: a Weyl sequence through an integer hash. */
  fraction(): number {
    let bits = this.#state = (this.#state + 0x9e3779b9) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  happens(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Favours the first items, as callers favour a few well-known services. */
  pickPopular<T>(items: readonly T[]): T {
    return items[Math.floor(this.fraction() ** 2.5 * items.length)];
  }

  /** Log-normal, the usual shape of latencies: most near the median, and a long tail. */
  around(median: number, spread = 0.45): number {
    const radius = Math.sqrt(-2 * Math.log(1 - this.fraction()));
    return median * Math.exp(spread * radius * Math.cos(2 * Math.PI * this.fraction()));
  }

  hex(digits: number): string {
    let text = "";
    while (text.length < digits) text += this.below(2 ** 32).toString(16).padStart(8, "0");
    return text.slice(0, digits);
  }
}
