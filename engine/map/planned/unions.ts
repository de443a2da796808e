/** Disjoint sets of the numbers below `size`. */
export class Unions {
  readonly #leader: Int32Array;

  constructor(size: number) {
    this.#leader = new Int32Array(size).map((_, item) => item);
  }

  /** The member that stands for the item's set. */
  find(item: number): number {
    const leader = this.#leader;
    while (leader[item] !== item) item = leader[item] = leader[leader[item]];
    return item;
  }

  join(a: number, b: number): void {
    this.#leader[this.find(a)] = this.find(b);
  }
}
