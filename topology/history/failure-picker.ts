import type { Strand } from "../elements.ts";
import type { FailedTraceRow } from "./messages.ts";

/** Bounds what a week of these can take, however many edges fail. */
const PICKS_PER_SECOND = 0.5;
const MOST_AT_ONCE = 100;
const STRAND_SPACING_MS = 30_000;

/** Chooses the few failed traces that history keeps. Edges with the most failures go first. */
export class FailurePicker {
  readonly #errors = new Map<Strand, number>();
  readonly #pickedAtMs = new WeakMap<Strand, number>();
  #allowance = MOST_AT_ONCE;
  #allowanceAtMs = -Infinity;

  note(strand: Strand, errors: number): void {
    if (errors > 0) this.#errors.set(strand, errors + (this.#errors.get(strand) ?? 0));
  }

  take(): FailedTraceRow[] {
    const candidates = [...this.#errors].filter(([strand]) =>
      strand.traces.failed[0]?.atMs >= (this.#pickedAtMs.get(strand) ?? 0) + STRAND_SPACING_MS
    ).sort((a, b) => b[1] - a[1]);
    this.#errors.clear();

    for (const [strand] of candidates) this.#earnUntil(strand.traces.failed[0].atMs);
    return candidates.slice(0, Math.floor(this.#allowance)).map(([strand]) => {
      const [sample] = strand.traces.failed;
      this.#pickedAtMs.set(strand, sample.atMs);
      this.#allowance--;
      return { strand: strand.row, ...sample };
    });
  }

  #earnUntil(atMs: number): void {
    if (atMs <= this.#allowanceAtMs) return;
    const earned = PICKS_PER_SECOND * (atMs - this.#allowanceAtMs) / 1000;
    this.#allowance = Math.min(MOST_AT_ONCE, this.#allowance + earned);
    this.#allowanceAtMs = atMs;
  }
}
