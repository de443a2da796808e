import type { Detail, MapDiff, ServiceMap, Timeline } from "../map.ts";
import type { Topology } from "../topology.ts";

export interface HistoryOptions {
  retainMs: number;
  maxBytes?: number;
  onFailure(reason: string): void;
}

export interface Place {
  position: number[];
  pinned: boolean;
}

export type Selection = { id: string } | { source: string; target: string };

export class HistoryError extends Error {
  override readonly name: string = "HistoryError";
}

function unavailable<T>(): Promise<T> {
  return Promise.reject(new HistoryError("History is not stored yet"));
}

export class History {
  static open(_folder: string, _options: HistoryOptions): Promise<History> {
    return Promise.resolve(new History());
  }
  restore(_t: Topology, _nowMs: number, _o?: { skipFiles?: boolean }): Promise<Map<string, Place>> {
    return Promise.resolve(new Map());
  }
  record(_topology: Topology, _nowMs: number): void {}
  tick(_nowMs: number): void {}
  savePlaces(_places: Iterable<[string, Place]>): void {}
  mapAt(_atMs: number): Promise<ServiceMap> {
    return unavailable();
  }
  diff(_fromMs: number, _toMs: number): Promise<MapDiff> {
    return unavailable();
  }
  timeline(_fromMs: number, _toMs: number, _steps: number): Promise<Timeline> {
    return unavailable();
  }
  detailAt(_atMs: number, _selection: Selection): Promise<Detail | undefined> {
    return unavailable();
  }
  close(_nowMs: number): Promise<void> {
    return Promise.resolve();
  }
}
