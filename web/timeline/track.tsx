// The timeline's chart, and the handles that are dragged along it.
import { useSignal } from "@preact/signals";
import type { CSSProperties, JSX, TargetedPointerEvent } from "preact";
import { useMemo, useRef } from "preact/hooks";
import type { Timeline, TimelineMark } from "../../topology/map.ts";
import { isNarrow, model } from "../state/app.ts";
import {
  earliestMs,
  heldPeriod,
  isPlaying,
  keyStepMs,
  period,
  show,
  timeline,
} from "../state/replay.ts";
import { formatRate, isFigure } from "../text/figures.ts";
import { formatMoment, formatTick, ticksBetween } from "../text/times.ts";
import { highest, seriesPaths } from "../widgets/series-path.ts";
import type { Period } from "./period.ts";

type End = "atMs" | "sinceMs";

const SNAP_PIXELS = 5;
/** Errors have their own scale, on which this share of the peak traffic fills the chart. */
const ERROR_SCALE_SHARE = 0.1;

function percent(atMs: number, { fromMs, toMs }: Period): number {
  return Math.max(0, Math.min(100, 100 * (atMs - fromMs) / (toMs - fromMs)));
}

function stretch(fromMs: number, toMs: number, shown: Period): CSSProperties {
  return { left: `${percent(fromMs, shown)}%`, right: `${100 - percent(toMs, shown)}%` };
}

function move(end: End, toMs: number): void {
  isPlaying.value = false;
  show({ ...model.moment.value, [end]: toMs });
}

function Chart({ data, shown }: { data: Timeline; shown: Period }): JSX.Element {
  const [traffic, errors] = useMemo(() => {
    const peak = highest(data.rate);
    const errorTop = Math.max(highest(data.errors) * 1.6, peak * ERROR_SCALE_SHARE);
    return [seriesPaths(data.rate, peak * 1.1), seriesPaths(data.errors, errorTop)];
  }, [data]);
  const [x, width] = [shown.fromMs - data.startMs, shown.toMs - shown.fromMs].map((ms) =>
    ms / data.stepMs
  );
  const isShown = ({ atMs }: TimelineMark): boolean => atMs >= shown.fromMs && atMs <= shown.toMs;
  return (
    <>
      <svg viewBox={`${x} 0 ${width} 100`} preserveAspectRatio="none" aria-hidden="true">
        <path class="area" d={traffic.area} />
        <path class="line" d={traffic.line} />
        <path class="error-area" d={errors.area} />
      </svg>
      {data.gaps.filter((gap) => gap.toMs > shown.fromMs && gap.fromMs < shown.toMs).map((gap) => (
        <span key={gap.fromMs} class="gap" style={stretch(gap.fromMs, gap.toMs, shown)} />
      ))}
      {data.marks.filter(isShown).map(({ atMs, kind }) => (
        <span
          key={`${atMs} ${kind}`}
          class="time-mark"
          data-kind={kind}
          style={{ left: `${percent(atMs, shown)}%` }}
        />
      ))}
    </>
  );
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

function Readout(
  { atMs, marks, shown }: { atMs: number; marks: TimelineMark[]; shown: Period },
): JSX.Element {
  const data = timeline.value;
  const step = data ? Math.floor((atMs - data.startMs) / data.stepMs) : 0;
  const isGap = data?.gaps.some(({ fromMs, toMs }) => atMs >= fromMs && atMs < toMs);
  const place = percent(atMs, shown);
  return (
    <>
      <span class="pointer-line" style={{ left: `${place}%` }} />
      <div
        class="readout card"
        role="tooltip"
        style={{ left: `${place}%`, translate: `-${place}%` }}
      >
        <p>
          <b>{formatMoment(atMs, model.nowMs())}</b>{" "}
          {isGap || atMs < earliestMs() || !isFigure(data?.rate[step])
            ? (
              <span class="muted">
                {isGap ? "Spanscape was not recording" : "Nothing recorded"}
              </span>
            )
            : (
              <span class="muted">
                Calls {formatRate(data.rate[step])}, failed {formatRate(data.errors[step] ?? 0)}
              </span>
            )}
        </p>
        {marks.slice(0, 3).map(({ atMs, kind, text, count }) => (
          <p key={`${atMs} ${kind}`}>
            <span class="time-mark" data-kind={kind} /> <bdi>{text}</bdi>
            {count > 1 && <span class="muted">and {count - 1} more</span>}
          </p>
        ))}
      </div>
    </>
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
    if (toMs >= shown.toMs && model.nowMs() - toMs < (shown.toMs - shown.fromMs) / 2) {
      toMs = Infinity;
    }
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
      {ticksBetween(shown.fromMs, shown.toMs, isNarrow.value ? 4 : 8).filter((tick) =>
        Math.abs(percent(tick, shown) - 50) < 47
      ).map((tick) => (
        <span
          key={tick}
          class="tick"
          aria-hidden="true"
          style={{ left: `${percent(tick, shown)}%` }}
        >
          {formatTick(tick)}
        </span>
      ))}
      {pointer.value && <Readout {...pointer.value} shown={shown} />}
      {sinceMs !== undefined && <Handle key="since" end="sinceMs" shown={shown} />}
      <Handle key="at" end="atMs" shown={shown} />
    </div>
  );
}
