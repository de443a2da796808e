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
  #latest: Promise<void> = Promise.resolve();
  spans: number = 0;

  constructor(sink: CallSink, options: IngestOptions, now: () => number) {
    this.#sink = sink;
    this.#options = options;
    this.#now = now;
  }

  /** Fails as `load` would, and changes nothing. */
  async rehearse(read: ReadFiles): Promise<void> {
    await this.#inTurn(read, new Ingest(NOWHERE, { ...this.#options, drops: undefined }));
  }

  /** Returns the number of spans read. */
  async load(read: ReadFiles): Promise<number> {
    const ingest = new Ingest(this.#sink, this.#options);
    await this.#inTurn(read, ingest);
    this.spans += ingest.spans;
    return ingest.spans;
  }

  /** Resolves once nothing is being read. */
  finish(): Promise<void> {
    return this.#latest;
  }

  /** One at a time, since each joiner may fill the memory limit. */
  #inTurn(read: ReadFiles, ingest: Ingest): Promise<void> {
    const done = this.#latest
      .then(() => read(ingest, this.#now()))
      .finally(() => ingest.close(this.#now()));
    this.#latest = done.catch(ignore);
    return done;
  }
}
