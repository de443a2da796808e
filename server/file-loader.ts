import type { CallSink } from "../ingest/calls.ts";
import { Ingest, type IngestOptions } from "../ingest/ingest.ts";

export type ReadFiles = (ingest: Ingest, nowMs: number) => Promise<void>;

const ignore = (): void => {};
const NOWHERE: CallSink = new Proxy({} as CallSink, { get: () => ignore });

/**
 * Reads files into the map through a joiner of their own: settling their spans at the end must not
 * cut short the wait of live ones.
 */
export class FileLoader {
  readonly #sink: CallSink;
  readonly #options: IngestOptions;
  readonly #now: () => number;
  #latest: Promise<unknown> = Promise.resolve();
  spans: number = 0;

  constructor(sink: CallSink, options: IngestOptions, now: () => number) {
    this.#sink = sink;
    this.#options = options;
    this.#now = now;
  }

  /** Fails as `load` would, and changes nothing. */
  rehearse(read: ReadFiles): Promise<void> {
    const options = { ...this.#options, drops: undefined };
    return this.#inTurn(() => read(new Ingest(NOWHERE, options), this.#now()));
  }

  /** Returns the number of spans read. */
  load(read: ReadFiles): Promise<number> {
    return this.#inTurn(async () => {
      const ingest = new Ingest(this.#sink, this.#options);
      await read(ingest, this.#now());
      ingest.settle(this.#now());
      this.spans += ingest.spans;
      return ingest.spans;
    });
  }

  /** Resolves once nothing is being read. */
  async finish(): Promise<void> {
    await this.#latest;
  }

  /** One at a time, since each joiner may fill the memory limit. */
  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#latest.then(work);
    this.#latest = result.catch(ignore);
    return result;
  }
}
