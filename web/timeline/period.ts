// Which stretch of time the timeline shows.
import type { Moment } from "../../server/stream/protocol.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../text/times.ts";

export interface Period {
  fromMs: number;
  toMs: number;
}

export interface Zoom {
  /** Undefined grows with the history, up to an hour. */
  lengthMs?: number;
  /** Undefined ends at the present. */
  endMs?: number;
}

export const LENGTHS_MS = [
  2 * MINUTE_MS,
  5 * MINUTE_MS,
  15 * MINUTE_MS,
  HOUR_MS,
  6 * HOUR_MS,
  DAY_MS,
  7 * DAY_MS,
];

export function periodOf({ lengthMs, endMs }: Zoom, nowMs: number, earliestMs: number): Period {
  const toMs = Math.min(endMs ?? nowMs, nowMs);
  lengthMs ??= LENGTHS_MS.find((length) => length >= Math.min(HOUR_MS, nowMs - earliestMs))!;
  return { fromMs: toMs - lengthMs, toMs };
}

/** The same zoom if its period holds the moment; else one centred on it, and long enough. */
export function zoomFor(moment: Moment, zoom: Zoom, nowMs: number, earliestMs: number): Zoom {
  const lastMs = Math.min(moment.atMs ?? nowMs, nowMs);
  const firstMs = Math.min(moment.sinceMs ?? lastMs, lastMs);
  const { fromMs, toMs } = periodOf(zoom, nowMs, earliestMs);
  if (firstMs >= fromMs && lastMs <= toMs) return zoom;
  const neededMs = (lastMs - firstMs) * 1.1;
  const lengthMs = neededMs <= toMs - fromMs
    ? toMs - fromMs
    : LENGTHS_MS.find((length) => length >= neededMs) ?? Math.ceil(neededMs / DAY_MS) * DAY_MS;
  const endMs = Math.round((firstMs + lastMs + lengthMs) / 2);
  return { lengthMs, endMs: endMs < nowMs ? endMs : undefined };
}
