// The store's thread, so that no disk ever holds up ingestion.
import type { Detail, MapDiff, ServiceMap, Timeline } from "../map.ts";
import type { Batch, LastMap, Selection, StoreOptions } from "./messages.ts";
import type { PackedMap } from "./packed-map.ts";
import { diffBetween } from "./store/diff.ts";
import { explainFailure, isStoreFailure } from "./store/failures.ts";
import { detailAt, mapAt, mapBetween } from "./store/moments.ts";
import { type Keep, resume } from "./store/resume.ts";
import { Store } from "./store/store.ts";
import { timelineOf } from "./store/timeline.ts";

export type Service = typeof service;
export type Request = { method: keyof Service; args: unknown[] };
/** A `failure` ends history. An `error` concerns one query. */
export type Reply = { value: unknown } | { error: unknown } | { failure: string };

let store: Store;
let folder: string;
let hasFailed = false;

const service = {
  /** Returns the first row number that is free. */
  open(at: string, options: StoreOptions): number {
    store = new Store(folder = at, options);
    return store.nextRow;
  },
  resume: (nowMs: number, keep: Keep): LastMap => resume(store, nowMs, keep),
  write: (batch: Batch): void => store.write(batch),
  close: (): void => store.close(),
  mapAt: (atMs: number): PackedMap => mapAt(store, atMs),
  mapBetween: (fromMs: number, toMs: number): ServiceMap => mapBetween(store, fromMs, toMs),
  diff: (fromMs: number, toMs: number): MapDiff => diffBetween(store, fromMs, toMs),
  detailAt: (atMs: number, selection: Selection): Detail | undefined =>
    detailAt(store, atMs, selection),
  timeline: (fromMs: number, toMs: number, steps: number): Timeline =>
    timelineOf(store, fromMs, toMs, steps),
};

const WRITERS: (keyof Service)[] = ["open", "resume", "write", "close"];

function answer({ method, args }: Request): Reply {
  try {
    return { value: Reflect.apply(service[method], undefined, args) };
  } catch (error) {
    if (!WRITERS.includes(method) && !isStoreFailure(error)) return { error };
    hasFailed = true;
    try {
      store?.close();
    } catch { /* The first failure is the one to report. */ }
    return { failure: explainFailure(error, folder) };
  }
}

self.onmessage = ({ data }: MessageEvent<Request>) => {
  if (!hasFailed) self.postMessage(answer(data));
};
