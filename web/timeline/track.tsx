// The timeline's track, and the handles that are dragged along it.
import { useSignal } from "@preact/signals";
import type { JSX, TargetedPointerEvent } from "preact";
import { useRef } from "preact/hooks";
import type { TimelineMark } from "../../topology/map.ts";
import { model } from "../state/app.ts";
import { heldPeriod, isPlaying, keyStepMs, period, show, timeline, zoom } from "../state/replay.ts";
import { formatMoment } from "../text/times.ts";
import { Chart, percent, Readout, stretch, Ticks } from "./chart.tsx";
import type { Period } from "./period.ts";

type End = "atMs" | "sinceMs";

const SNAP_PIXELS = 5;

function move(end: End, toMs: number): void {
  isPlaying.value = false;
  show({ ...model.moment.value, [end]: toMs });
}

function Handle({ end, shown }: { end: End; shown: Period }): JSX.Element {
  const nowMs = model.nowMs();
  const atMs = model.moment.value[end];
  const onKeyDown = (event: KeyboardEvent): void => {
    const steps = {
      ArrowLeft: -1,
      ArrowDown: -1,
      ArrowRight: 1,
      ArrowUp: 1,
      PageDown: -10,
      PageUp: 10,
    }[event.key];
    if (steps) move(end, (atMs ?? nowMs) + steps * keyStepMs());
    else if (event.key === "Home") move(end, shown.fromMs + keyStepMs());
    else if (event.key === "End") move(end, Infinity);
    else return;
    event.preventDefault();
  };
  return (
    <span
      class="handle"
      data-live={atMs === undefined || undefined}
      style={{ left: `${percent(atMs ?? nowMs, shown)}%` }}
      role="slider"
      tabIndex={0}
      aria-label={end === "atMs" ? "Moment shown" : "Earlier moment"}
      aria-valuemin={0}
      aria-valuemax={100}
      aria-valuenow={Math.round(percent(atMs ?? nowMs, shown))}
      aria-valuetext={atMs === undefined ? "Live" : formatMoment(atMs, nowMs)}
      onKeyDown={onKeyDown}
    />
  );
}

export function Track(): JSX.Element {
  const pointer = useSignal<{ atMs: number; marks: TimelineMark[] } | undefined>(undefined);
  /** A handle, or the moment at which a sweep over two moments began. */
  const dragged = useRef<End | number | undefined>(undefined);
  model.status.value;
  const shown = period();
  const { atMs, sinceMs } = model.moment.value;

  const read = (
    event: TargetedPointerEvent<HTMLDivElement>,
  ): { atMs: number; marks: TimelineMark[] } => {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    const msPerPixel = (shown.toMs - shown.fromMs) / width;
    const atMs = shown.fromMs + Math.max(0, Math.min(width, event.clientX - left)) * msPerPixel;
    const marks = timeline.value?.marks.filter((mark) =>
      Math.abs(mark.atMs - atMs) < SNAP_PIXELS * msPerPixel
    );
    return pointer.value = { atMs, marks: marks ?? [] };
  };
  const drag = (toMs: number): void => {
    const held = dragged.current;
    // The present has moved on since the drag began, but the right end still means it.
    if (toMs >= shown.toMs && zoom.value.endMs === undefined) toMs = Infinity;
    if (typeof held === "string") move(held, toMs);
    else if (held !== undefined) {
      show({ sinceMs: Math.min(held, toMs), atMs: Math.max(held, toMs) });
    }
  };
  const press = (event: TargetedPointerEvent<HTMLDivElement>): void => {
    if (event.button !== 0) return;
    const here = read(event);
    const isNearSince = sinceMs !== undefined && here.atMs < (sinceMs + (atMs ?? shown.toMs)) / 2;
    event.currentTarget.setPointerCapture(event.pointerId);
    heldPeriod.value = shown;
    dragged.current = event.shiftKey ? here.atMs : isNearSince ? "sinceMs" : "atMs";
    if (!event.shiftKey) drag(here.marks.at(-1)?.atMs ?? here.atMs);
  };

  return (
    <div
      class="track"
      onPointerDown={press}
      onPointerMove={(event) => drag(read(event).atMs)}
      onPointerLeave={() => pointer.value = undefined}
      onLostPointerCapture={() => dragged.current = heldPeriod.value = undefined}
    >
      {sinceMs !== undefined && (
        <span class="compared" style={stretch(sinceMs, atMs ?? Infinity, shown)} />
      )}
      {timeline.value && <Chart data={timeline.value} shown={shown} />}
      <Ticks shown={shown} />
      {pointer.value && <Readout {...pointer.value} shown={shown} />}
      {sinceMs !== undefined && <Handle key="since" end="sinceMs" shown={shown} />}
      <Handle key="at" end="atMs" shown={shown} />
    </div>
  );
}
