// Writes the stream's binary messages.
import type { MapEdge } from "../../topology/map.ts";
import { FIGURE, FIGURE_COUNT, FIGURES_TAG, HEADER_WORDS, POSITIONS_TAG } from "./protocol.ts";

function message(tag: number, flag: number, floats: Float32Array): ArrayBuffer {
  const words = new Float32Array(HEADER_WORDS + floats.length);
  words.set(floats, HEADER_WORDS);
  new Uint32Array(words.buffer).set([tag, flag]);
  return words.buffer;
}

export function positionsMessage(positions: Float32Array, resting: boolean): ArrayBuffer {
  return message(POSITIONS_TAG, Number(resting), positions);
}

/** The figures of every edge slot. */
export class FigureTable {
  #values: Float32Array = new Float32Array(0);
  #message: ArrayBuffer | undefined;

  /** Returns whether anything changed. */
  set(slot: number, edge: MapEdge | undefined): boolean {
    const start = slot * FIGURE_COUNT;
    if (start >= this.#values.length) this.#grow(Math.ceil((slot + 1) * 1.25));
    let changed = false;
    const put = (figure: number, value: number = NaN): void => {
      if (Object.is(this.#values[start + figure], Math.fround(value))) return;
      this.#values[start + figure] = value;
      changed = true;
    };
    put(FIGURE.calls, edge?.calls);
    put(FIGURE.inferred, edge?.inferred);
    put(FIGURE.errors, edge?.errors);
    put(FIGURE.rate, edge?.rate);
    put(FIGURE.errorRate, edge?.errorRate);
    put(FIGURE.p50, edge?.p50);
    put(FIGURE.p95, edge?.p95);
    put(FIGURE.p99, edge?.p99);
    put(FIGURE.dormant, edge?.dormant ? 1 : 0);
    if (changed) this.#message = undefined;
    return changed;
  }

  /** The same object until a figure changes. */
  get message(): ArrayBuffer {
    return this.#message ??= message(FIGURES_TAG, 0, this.#values);
  }

  #grow(slots: number): void {
    const values = new Float32Array(slots * FIGURE_COUNT).fill(NaN);
    values.set(this.#values);
    this.#values = values;
  }
}
