/**
 * Keeps an entry for at least `lifeMs` after its last use, and about twice that at most. Two
 * generations take turns, so forgetting needs no timer and no sweep.
 */
export class FadingMap<Value> {
  #recent: Map<number, Value> = new Map();
  #older: Map<number, Value> = new Map();
  #recentWeight = 0;
  #olderWeight = 0;
  #turnedMs = -Infinity;

  constructor(
    private readonly lifeMs: number,
    private readonly weightOf: (value: Value) => number = () => 1,
  ) {}

  get weight(): number {
    return this.#recentWeight + this.#olderWeight;
  }

  age(nowMs: number): void {
    if (nowMs - this.#turnedMs < this.lifeMs) return;
    if (nowMs - this.#turnedMs >= 3 * this.lifeMs) this.turn();
    this.turn();
    this.#turnedMs = nowMs;
  }

  /** Forgets whatever has not been set since the last turn. */
  turn(): void {
    this.#older = this.#recent;
    this.#olderWeight = this.#recentWeight;
    this.#recent = new Map();
    this.#recentWeight = 0;
  }

  get(key: number): Value | undefined {
    return this.#recent.get(key) ?? this.#older.get(key);
  }

  set(key: number, value: Value): void {
    const recent = this.#recent.get(key);
    const older = this.#older.get(key);
    if (recent !== undefined) this.#recentWeight -= this.weightOf(recent);
    if (older !== undefined && this.#older.delete(key)) this.#olderWeight -= this.weightOf(older);
    this.#recent.set(key, value);
    this.#recentWeight += this.weightOf(value);
  }
}
