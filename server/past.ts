import type { History } from "../topology/history/history.ts";
import type { Detail, MapDiff, ServiceMap, Timeline } from "../topology/map.ts";

/** History cannot answer, because it is off. */
export class HistoryOffError extends Error {
  override readonly name: string = "HistoryOffError";
}

/** Questions to history. A moment that has not come yet is taken for the present. */
export class Past {
  readonly #history: History;
  readonly #now: () => number;
  readonly #whyOff: () => string | undefined;

  constructor(history: History, now: () => number, whyOff: () => string | undefined) {
    this.#history = history;
    this.#now = now;
    this.#whyOff = whyOff;
  }

  mapAt(atMs: number): Promise<ServiceMap> {
    return this.#ask((history, nowMs) => history.mapAt(Math.min(atMs, nowMs)));
  }

  /** Everything that was on the map at some time between two moments. */
  mapBetween(fromMs: number, toMs: number): Promise<ServiceMap> {
    return this.#ask((history, nowMs) =>
      history.mapBetween(Math.min(fromMs, nowMs), Math.min(toMs, nowMs))
    );
  }

  diff(fromMs: number, toMs: number): Promise<MapDiff> {
    return this.#ask((history, nowMs) =>
      history.diff(Math.min(fromMs, nowMs), Math.min(toMs, nowMs))
    );
  }

  timeline(fromMs: number, toMs: number, steps: number): Promise<Timeline> {
    return this.#ask((history) => history.timeline(fromMs, toMs, steps));
  }

  detailAt(
    atMs: number,
    selection: Parameters<History["detailAt"]>[1],
  ): Promise<Detail | undefined> {
    return this.#ask((history, nowMs) => history.detailAt(Math.min(atMs, nowMs), selection));
  }

  async #ask<T>(question: (history: History, nowMs: number) => Promise<T>): Promise<T> {
    this.#checkOn();
    try {
      return await question(this.#history, this.#now());
    } catch (error) {
      this.#checkOn();
      throw error;
    }
  }

  #checkOn(): void {
    const reason = this.#whyOff();
    if (reason !== undefined) throw new HistoryOffError(`History is off: ${reason}`);
  }
}
