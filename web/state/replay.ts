// Travel in time: the moment shown, playing, and comparing.
import { batch, computed, effect, signal } from "@preact/signals";
import type { Moment } from "../../server/stream/protocol.ts";
import type { Timeline } from "../../topology/map.ts";
import { MINUTE_MS, SECOND_MS } from "../text/times.ts";
import { type Period, periodOf, type Zoom, zoomFor } from "../timeline/period.ts";
import { model, notify } from "./app.ts";

export const SPEEDS = [1, 10, 60, 600];
const PLAY_TICK_MS = 100;
const KEY_STEPS = 120;

export const timeline = signal<Timeline | undefined>(undefined);
export const zoom = signal<Zoom>({});
export const isPlaying = signal(false);
export const speed = signal(10);
/** While a handle is dragged, time must not slide under it. */
export const heldPeriod = signal<Period | undefined>(undefined);

export const hasHistory = computed(() =>
  model.status.value?.history.on === true && !model.settings.value?.demo
);

export function earliestMs(): number {
  return timeline.value?.earliestMs ?? model.nowMs();
}

export function period(): Period {
  return heldPeriod.value ?? periodOf(zoom.value, model.nowMs(), earliestMs());
}

export function goLive(): void {
  batch(() => {
    isPlaying.value = false;
    zoom.value = { lengthMs: zoom.value.lengthMs };
    if (!model.isLive) model.show({});
  });
}

/** Keeps both times within the history and in order. The present or later is live. */
export function show({ atMs, sinceMs }: Moment): void {
  if (!hasHistory.value) return;
  const nowMs = model.nowMs();
  const moment: Moment = {};
  const leastMs = earliestMs() + (sinceMs === undefined ? 0 : SECOND_MS);
  if (atMs !== undefined && atMs < nowMs) moment.atMs = Math.round(Math.max(leastMs, atMs));
  else isPlaying.value = false;
  if (sinceMs !== undefined) {
    const latestMs = (moment.atMs ?? nowMs) - SECOND_MS;
    moment.sinceMs = Math.round(Math.min(latestMs, Math.max(earliestMs(), sinceMs)));
  }
  model.show(moment);
}

export function moveTo(atMs: number): void {
  show({ ...model.moment.value, atMs });
}

export function keyStepMs(): number {
  const { fromMs, toMs } = period();
  return (toMs - fromMs) / KEY_STEPS;
}

export function stepBy(steps: number): void {
  isPlaying.value = false;
  moveTo((model.moment.value.atMs ?? model.nowMs()) + steps * keyStepMs());
}

export function jumpToMark(direction: 1 | -1): void {
  const atMs = model.moment.value.atMs ?? model.nowMs();
  const marks = timeline.value?.marks ?? [];
  const mark = direction > 0
    ? marks.find((mark) => mark.atMs > atMs)
    : marks.findLast((mark) => mark.atMs < atMs);
  if (!mark) return notify(`The timeline shows no ${direction > 0 ? "later" : "earlier"} change`);
  isPlaying.value = false;
  moveTo(mark.atMs);
  notify(mark.text);
}

/** From the present, it plays what the timeline shows from its start. */
export function togglePlay(): void {
  if (model.moment.value.atMs === undefined) moveTo(period().fromMs);
  isPlaying.value = !isPlaying.value && model.moment.value.atMs !== undefined;
}

/** A moment in the past is compared with the present; the present, with a little earlier. */
export function toggleCompare(): void {
  const { atMs, sinceMs } = model.moment.value;
  const { fromMs, toMs } = period();
  const backMs = Math.min(15 * MINUTE_MS, (toMs - Math.max(fromMs, earliestMs())) / 2);
  show(sinceMs === undefined ? { sinceMs: atMs ?? toMs - backMs } : { atMs });
}

export function runReplay(): void {
  effect(() => {
    if (!isPlaying.value) return;
    let lastMs = performance.now();
    const timer = setInterval(() => {
      const passedMs = performance.now() - lastMs;
      lastMs += passedMs;
      const { atMs } = model.moment.value;
      if (atMs === undefined) isPlaying.value = false;
      else if (!document.hidden) moveTo(atMs + passedMs * speed.value);
    }, PLAY_TICK_MS);
    return () => clearInterval(timer);
  });
  effect(() => {
    // The present moves on with each status.
    if (!model.status.value || !timeline.value || heldPeriod.value) return;
    zoom.value = zoomFor(model.moment.value, zoom.value, model.nowMs(), earliestMs());
  });
}
