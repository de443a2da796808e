import type { OperationFigures } from "../map.ts";

const KEPT = 16;
const SHOWN = 10;

// Each operation's numbers lie side by side. It inherits the rank of the one that it displaced,
// which protects it until it has proved itself.
const CALLS = 0, ERRORS = 1, INHERITED = 2, STRIDE = 3;

/** The busiest operations, by the Space-Saving method. Counts are never too high. */
export class Operations {
  #names: string[] = [];
  #numbers: number[] = [];

  add(name: string, calls: number, errors: number): void {
    let index = this.#names.indexOf(name);
    if (index < 0) {
      if (calls <= 0) return;
      index = this.#admit(name);
    }
    this.#numbers[STRIDE * index + CALLS] += calls;
    this.#numbers[STRIDE * index + ERRORS] += errors;
  }

  get all(): OperationFigures[] {
    return this.#names.map((name, i) => (
      { name, calls: this.#numbers[STRIDE * i + CALLS], errors: this.#numbers[STRIDE * i + ERRORS] }
    ));
  }

  #admit(name: string): number {
    if (this.#names.length < KEPT) {
      // Unlike `push`, `concat` reserves no spare room, which adds up over many edges.
      this.#names = this.#names.concat(name);
      this.#numbers = this.#numbers.concat(0, 0, 0);
      return this.#names.length - 1;
    }
    let weakest = 0;
    for (let i = 1; i < KEPT; i++) if (this.#rank(i) < this.#rank(weakest)) weakest = i;
    this.#names[weakest] = name;
    this.#numbers[STRIDE * weakest + INHERITED] = this.#rank(weakest);
    this.#numbers[STRIDE * weakest + CALLS] = this.#numbers[STRIDE * weakest + ERRORS] = 0;
    return weakest;
  }

  #rank(index: number): number {
    return this.#numbers[STRIDE * index + CALLS] + this.#numbers[STRIDE * index + INHERITED];
  }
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
