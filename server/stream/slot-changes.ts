/**
 * What one viewer has yet to hear about a table of slots. It grows with the table and not with the
 * number of edits, so a viewer may fall behind for any length of time.
 */
export class SlotChanges {
  readonly #known: Set<number> = new Set();
  readonly #removed: Set<number> = new Set();
  readonly #changed: Set<number>;

  constructor(slots: Iterable<number> = []) {
    this.#changed = new Set(slots);
  }

  get isEmpty(): boolean {
    return this.#removed.size === 0 && this.#changed.size === 0;
  }

  change(slot: number): void {
    this.#changed.add(slot);
  }

  remove(slot: number): void {
    this.#changed.delete(slot);
    if (this.#known.delete(slot)) this.#removed.add(slot);
  }

  take(): { removed: number[]; changed: number[] } {
    const taken = { removed: [...this.#removed], changed: [...this.#changed] };
    for (const slot of taken.changed) this.#known.add(slot);
    this.#removed.clear();
    this.#changed.clear();
    return taken;
  }
}
