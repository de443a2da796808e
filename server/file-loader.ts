import type { CallSink } from "../ingest/calls.ts";
import { Ingest, type IngestOptions } from "../ingest/ingest.ts";
import type { Topology } from "../topology/topology.ts";

export type ReadFiles = (ingest: Ingest, nowMs: number) => Promise<void>;

const ignore = (): void => {};
const NOWHERE: CallSink = new Proxy({} as CallSink, { get: () => ignore });

/**
 * Reads files into the map through a joiner of their own: settling their spans at the end must not
 * cut short the wait of live ones. It starts from what the live joiner knows, and hands back what
 * it has learned.
 */
export class FileLoader {
  readonly #topology: Topology;
  readonly #live: Ingest;
  readonly #options: IngestOptions;
  readonly #now: () => number;
  #latest: Promise<void> = Promise.resolve();
  spans: number = 0;

  constructor(topology: Topology, live: Ingest, options: IngestOptions, now: () => number) {
    this.#topology = topology;
    this.#live = live;
    this.#options = options;
    this.#now = now;
  }

  /** Fails as `load` would, and changes nothing. */
  async rehearse(read: ReadFiles): Promise<void> {
    await this.#inTurn(read, new Ingest(NOWHERE, { ...this.#options, drops: undefined }));
  }

  /** Returns the number of spans read. */
  async load(read: ReadFiles): Promise<number> {
    const ingest = new Ingest(this.#topology.lasting, this.#options);
    await this.#inTurn(async (ingest, nowMs) => {
      ingest.learnFrom(this.#live, nowMs);
      ingest.meet(this.#topology.identities(), nowMs);
      await read(ingest, nowMs);
      this.#live.learnFrom(ingest, this.#now());
      this.#live.meet(this.#topology.identities(), this.#now());
    }, ingest);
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
