import type { OperationFigures } from "../map.ts";

const KEPT = 16;
const SHOWN = 10;

interface Entry extends OperationFigures {
  /** The count of the entry that this one displaced, which protects it until it proves itself. */
  inherited: number;
}

/** The busiest operations, by the Space-Saving method. Counts are never too high. */
export class Operations {
  readonly #entries: Entry[] = [];

  add(name: string, calls: number, errors: number): void {
    const entries = this.#entries;
    let index = 0;
    while (index < entries.length && entries[index].name !== name) index++;
    if (index === entries.length) {
      if (calls <= 0) return;
      index = this.#admit(name);
    }
    const entry = entries[index];
    entry.calls += calls;
    entry.errors += errors;
    // Busy ones drift to the front, where the search ends soonest.
    if (index > 0 && entry.calls > entries[index - 1].calls) {
      entries[index] = entries[index - 1];
      entries[index - 1] = entry;
    }
  }

  get all(): readonly OperationFigures[] {
    return this.#entries;
  }

  #admit(name: string): number {
    const entries = this.#entries;
    if (entries.length < KEPT) {
      return entries.push({ name, calls: 0, errors: 0, inherited: 0 }) - 1;
    }
    let weakest = 0;
    for (let i = 1; i < KEPT; i++) if (rank(entries[i]) < rank(entries[weakest])) weakest = i;
    const entry = entries[weakest];
    entry.inherited = rank(entry);
    entry.name = name;
    entry.calls = entry.errors = 0;
    return weakest;
  }
}

function rank(entry: Entry): number {
  return entry.calls + entry.inherited;
}

/** Adds up operations of the same name, and returns the busiest. */
export function busiestOperations(operations: readonly OperationFigures[]): OperationFigures[] {
  return [...Map.groupBy(operations, ({ name }) => name)]
    .map(([name, alike]) => ({
      name,
      calls: Math.round(alike.reduce((sum, { calls }) => sum + calls, 0)),
      errors: Math.round(alike.reduce((sum, { errors }) => sum + errors, 0)),
    }))
    .filter(({ calls }) => calls > 0)
    .sort((a, b) => b.calls - a.calls || (a.name < b.name ? -1 : 1))
    .slice(0, SHOWN);
}
