import { useSignal } from "@preact/signals";
import type { JSX, TargetedPointerEvent } from "preact";
import type { Detail } from "../../topology/map.ts";
import type { GraphEdge, GraphNode } from "../model/elements.ts";
import { FAILING_SHARE, healthOfShare } from "../model/health.ts";
import type { Answer } from "../state/api.ts";
import { model } from "../state/app.ts";
import {
  type Figure,
  formatCount,
  formatLatency,
  formatRate,
  formatShare,
  isFigure,
} from "../text/figures.ts";
import { formatMoment, formatSpan } from "../text/times.ts";
import { highest, seriesPaths } from "../widgets/series-path.ts";

/** A young series is stretched over the box, but only so far. */
const FEWEST_STEPS = 12;

interface SparklineProps {
  name: string;
  values: Figure[];
  /** A second, fainter line on the same scale. */
  below?: Figure[];
  /** The top of the scale is never less, so that noise does not look like a crisis. */
  leastTop?: number;
  format(value: Figure): string;
  cursor: number | undefined;
  onCursor(step: number | undefined): void;
}

function Sparkline(props: SparklineProps): JSX.Element {
  const { name, values, below, leastTop = 0, format, cursor, onCursor } = props;
  const peak = highest(values);
  const top = 1.08 * Math.max(peak, leastTop);
  const { line, area } = seriesPaths(values, top);
  const point = (event: TargetedPointerEvent<SVGSVGElement>): void => {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    const step = Math.floor((event.clientX - left) / width * values.length);
    onCursor(Math.max(0, Math.min(values.length - 1, step)));
  };
  return (
    <svg
      class="sparkline"
      role="img"
      aria-label={`${name} over time, at most ${format(peak)}`}
      viewBox={`0 0 ${values.length} 100`}
      preserveAspectRatio="none"
      onPointerMove={point}
      onPointerLeave={() => onCursor(undefined)}
    >
      <path class="area" d={area} />
      {below && <path class="line faint" d={seriesPaths(below, top).line} />}
      <path class="line" d={line} />
      {cursor !== undefined && <path class="cursor" d={`M${cursor + 0.5} 0V100`} />}
    </svg>
  );
}

interface Props {
  node: GraphNode | undefined;
  edge: GraphEdge | undefined;
  answer: Answer<Detail>;
}

/** Pointing at any sparkline turns all the figures to that step. */
export function Figures(
  { node, edge, answer: { data: detail, error } }: Props,
): JSX.Element | null {
  const cursor = useSignal<number | undefined>(undefined);
  model.graph.figures.value;
  if (node && node.incoming.size + node.outgoing.size === 0) return null;
  const now: Partial<Detail> = edge ?? (node!.members ? { rate: node!.rate } : detail ?? {});
  const series = detail?.series;
  const first = series?.rate.findIndex((rate) => isFigure(rate) && rate > 0) ?? -1;
  const start = series && first >= 0
    ? Math.max(0, Math.min(first, series.rate.length - FEWEST_STEPS))
    : undefined;
  const step = start === undefined || cursor.value === undefined ? undefined : start + cursor.value;

  const share = now.errorRate! >= 0
    ? now.errorRate
    : isFigure(now.rate)
    ? undefined
    : now.errors! / now.calls!;
  const figure = (name: "rate" | "errorRate" | "p50" | "p95"): Figure =>
    step !== undefined ? series![name][step] : name === "errorRate" ? share : now[name];
  const sparkline = (
    name: string,
    values: Figure[] | undefined,
    format: SparklineProps["format"],
    more?: Partial<SparklineProps>,
  ): JSX.Element | null =>
    start === undefined ? null : (
      <Sparkline
        name={name}
        values={values!.slice(start)}
        format={format}
        cursor={cursor.value}
        onCursor={(at) => cursor.value = at}
        {...more}
      />
    );
  const hasRate = isFigure(now.rate) || !isFigure(now.calls) || step !== undefined;
  const title = edge ? "Traffic" : node!.incoming.size > 0 ? "Calls to it" : "Calls that it makes";

  return (
    <div class="block">
      <div class="section-title">
        <h3>{title}</h3>
        <span>
          {step !== undefined
            ? formatMoment(series!.startMs + step * series!.stepMs, model.nowMs())
            : start !== undefined &&
              `over ${formatSpan((series!.rate.length - start) * series!.stepMs)}`}
        </span>
      </div>
      <dl class="figures" data-plain={start === undefined && detail !== undefined || undefined}>
        <div>
          <dt>{hasRate ? "Rate" : "Calls"}</dt>
          <dd>{hasRate ? formatRate(figure("rate")) : formatCount(now.calls)}</dd>
          <dd>{sparkline("Rate", series?.rate, formatRate)}</dd>
        </div>
        {!node?.members && (
          <div class="errors">
            <dt>Errors</dt>
            <dd data-health={healthOfShare(figure("errorRate") ?? 0)}>
              {formatShare(figure("errorRate"))}
            </dd>
            <dd>
              {sparkline("Errors", series?.errorRate, formatShare, { leastTop: FAILING_SHARE })}
            </dd>
          </div>
        )}
        {!(node ?? edge)!.members && (
          <div class="latency">
            <dt>p95</dt>
            <dd>{formatLatency(figure("p95"))}</dd>
            <dd>
              {sparkline("Latency", series?.p95, formatLatency, {
                below: series?.p50.slice(start),
              })}
            </dd>
          </div>
        )}
      </dl>
      {isFigure(now.p50) && (
        <p class="percentiles">
          <span>
            p50 <b>{formatLatency(figure("p50"))}</b>
          </span>{" "}
          {step === undefined && (
            <span>
              p99 <b>{formatLatency(now.p99)}</b>
            </span>
          )}
        </p>
      )}
      {error && <p class="empty">{error}</p>}
    </div>
  );
}
