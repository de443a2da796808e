/** Exporters send a batch every five seconds, so a shorter window would flicker. */
const WINDOW_MS = 10_000;

/** The recent growth of a running total, a second. */
export class RateMeter {
  readonly #samples: { atMs: number; total: number }[] = [];

  sample(total: number, atMs: number): void {
    this.#samples.push({ atMs, total });
    while (this.#samples.length > 2 && atMs - this.#samples[1].atMs >= WINDOW_MS) {
      this.#samples.shift();
    }
  }

  get perSecond(): number {
    const [first, last] = [this.#samples[0], this.#samples.at(-1)];
    if (!last || last.atMs === first.atMs) return 0;
    return (last.total - first.total) * 1000 / (last.atMs - first.atMs);
  }
}
