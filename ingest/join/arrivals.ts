/** When rows arrived, in coarse steps, so that rows need no time of their own. */
export class Arrivals {
  readonly #steps: { firstMs: number; lastMs: number; rows: number }[] = [];
  readonly #stepMs: number;

  constructor(stepMs: number) {
    this.#stepMs = stepMs;
  }

  /** Notes that the count of all rows has reached `rows`. */
  note(rows: number, nowMs: number): void {
    const last = this.#steps.at(-1);
    if (last?.rows === rows) return;
    if (last && nowMs - last.firstMs < this.#stepMs) {
      last.lastMs = nowMs;
      last.rows = rows;
    } else this.#steps.push({ firstMs: nowMs, lastMs: nowMs, rows });
  }

  /** The count of rows that had arrived by a time, or 0 if that is no news. */
  takeUpTo(timeMs: number): number {
    let rows = 0;
    while (this.#steps.length > 0 && this.#steps[0].lastMs <= timeMs) {
      rows = this.#steps.shift()!.rows;
    }
    return rows;
  }
}
