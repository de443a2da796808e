// What the timeline draws: traffic, errors, marks, ticks, and the figures under the pointer.
import type { CSSProperties, JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Timeline, TimelineMark } from "../../topology/map.ts";
import { model } from "../state/app.ts";
import { earliestMs, timeline } from "../state/replay.ts";
import { formatRate, isFigure } from "../text/figures.ts";
import { formatMoment, formatTick, ticksBetween } from "../text/times.ts";
import { highest, seriesPaths } from "../widgets/series-path.ts";
import type { Period } from "./period.ts";

const PIXELS_A_TICK = 160;
/** Errors have their own scale, on which this share of the peak traffic fills the chart. */
const ERROR_SCALE_SHARE = 0.1;

export function percent(atMs: number, { fromMs, toMs }: Period): number {
  return Math.max(0, Math.min(100, 100 * (atMs - fromMs) / (toMs - fromMs)));
}

export function stretch(fromMs: number, toMs: number, shown: Period): CSSProperties {
  return { left: `${percent(fromMs, shown)}%`, right: `${100 - percent(toMs, shown)}%` };
}

export function Chart({ data, shown }: { data: Timeline; shown: Period }): JSX.Element {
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

export function Ticks({ shown }: { shown: Period }): JSX.Element {
  const most = Math.max(4, Math.min(8, Math.floor(innerWidth / PIXELS_A_TICK)));
  const isClearOfEnds = (atMs: number): boolean => Math.abs(percent(atMs, shown) - 50) < 47;
  return (
    <>
      {ticksBetween(shown.fromMs, shown.toMs, most).filter(isClearOfEnds).map((atMs) => (
        <span
          key={atMs}
          class="tick"
          aria-hidden="true"
          style={{ left: `${percent(atMs, shown)}%` }}
        >
          {formatTick(atMs)}
        </span>
      ))}
    </>
  );
}

export function Readout(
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
