// Times in the viewer's own zone.
import { lazy } from "./lazy.ts";

export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

const minutes = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" } as const;
const toMinute = lazy(() => new Intl.DateTimeFormat(undefined, minutes));
const toSecond = lazy(() => new Intl.DateTimeFormat(undefined, { ...minutes, second: "2-digit" }));
const day = lazy(() => new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric" }));

/** To the second, with the day unless it is today. */
export function formatMoment(atMs: number, nowMs: number): string {
  const time = toSecond().format(atMs);
  const isToday = new Date(atMs).toDateString() === new Date(nowMs).toDateString();
  return isToday ? time : `${day().format(atMs)}, ${time}`;
}

export function formatTick(atMs: number): string {
  const date = new Date(atMs);
  if (date.getSeconds() !== 0) return toSecond().format(date);
  return (date.getHours() === 0 && date.getMinutes() === 0 ? day : toMinute)().format(date);
}

export function formatSpan(ms: number): string {
  if (ms < 90 * SECOND_MS) return `${Math.max(0, Math.round(ms / SECOND_MS))} s`;
  if (ms < 90 * MINUTE_MS) return `${Math.round(ms / MINUTE_MS)} min`;
  return ms < 2 * DAY_MS ? `${Math.round(ms / HOUR_MS)} h` : `${Math.round(ms / DAY_MS)} d`;
}

const TICK_STEPS_MS = [
  ...[15, 30].map((count) => count * SECOND_MS),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE_MS),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR_MS),
  ...[1, 2, 7, 14].map((count) => count * DAY_MS),
];

/** At most `most` round local times within a range. */
export function ticksBetween(fromMs: number, toMs: number, most: number): number[] {
  const shortestMs = (toMs - fromMs) / Math.max(1, most);
  const stepMs = TICK_STEPS_MS.find((step) => step >= shortestMs) ??
    Math.ceil(shortestMs / DAY_MS) * DAY_MS;
  const zoneMs = (atMs: number): number => new Date(atMs).getTimezoneOffset() * MINUTE_MS;
  const ticks = [];
  let localMs = Math.ceil((fromMs - zoneMs(fromMs)) / stepMs) * stepMs;
  for (; localMs + zoneMs(localMs) <= toMs; localMs += stepMs) {
    ticks.push(localMs + zoneMs(localMs));
  }
  return ticks;
}
