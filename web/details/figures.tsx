import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Detail, Figures as Totals, Series } from "../../topology/map.ts";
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
import { Sparkline } from "./sparkline.tsx";

/** A young series is stretched over the box, but only so far. */
const FEWEST_STEPS = 6;

type Reading = { [Name in keyof Totals]?: Figure };

/** Without the time before its first call, nor a last step that has only begun. */
function trimmed(series: Series): Series | undefined {
  const first = series.rate.findIndex((rate) => isFigure(rate) && rate > 0);
  if (first < 0) return undefined;
  const end = series.rate.findLastIndex(isFigure) + 1;
  const start = Math.max(0, Math.min(first, end - FEWEST_STEPS));
  const [rate, errorRate, p50, p95] = [series.rate, series.errorRate, series.p50, series.p95].map((
    values,
  ) => values.slice(start, end));
  return {
    startMs: series.startMs + start * series.stepMs,
    stepMs: series.stepMs,
    rate,
    errorRate,
    p50,
    p95,
  };
}

function readingAt({ rate, errorRate, p50, p95 }: Series, step: number): Reading {
  return { rate: rate[step], errorRate: errorRate[step], p50: p50[step], p95: p95[step] };
}

function periodText({ startMs, stepMs, rate }: Series, step: number | undefined): string {
  if (step === undefined) return `over ${formatSpan(rate.length * stepMs)}`;
  return formatMoment(startMs + step * stepMs, model.nowMs());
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

  const series = detail && trimmed(detail.series);
  const step = cursor.value;
  // The stream is fresher than the last answer, and agrees with the map.
  const isCalled = node !== undefined && node.incoming.size > 0;
  const latest: Reading = edge ??
    { ...detail, rate: node!.rate, ...isCalled && { errorRate: node!.errorShare } };
  const shown = series && step !== undefined ? readingAt(series, step) : latest;
  // What comes from a file has counts, but no rates.
  const isCounted = !isFigure(shown.rate) && isFigure(shown.calls);
  const errorShare = isCounted ? shown.errors! / shown.calls! : shown.errorRate;
  const isSum = (node ?? edge)!.members !== undefined;

  return (
    <div class="block">
      <div class="section-title">
        <h3>{edge ? "Traffic" : isCalled ? "Calls to it" : "Calls that it makes"}</h3>
        {series && <span>{periodText(series, step)}</span>}
      </div>
      <dl class="figures" data-plain={isSum || (detail && !series) || undefined}>
        <div>
          <dt>{isCounted ? "Calls" : "Rate"}</dt>
          <dd>{isCounted ? formatCount(shown.calls) : formatRate(shown.rate)}</dd>
          {series && (
            <dd>
              <Sparkline name="Rate" values={series.rate} format={formatRate} cursor={cursor} />
            </dd>
          )}
        </div>
        {!node?.members && (
          <div class="errors">
            <dt>Errors</dt>
            <dd data-health={healthOfShare(errorShare ?? 0)}>{formatShare(errorShare)}</dd>
            {series && (
              <dd>
                <Sparkline
                  name="Errors"
                  values={series.errorRate}
                  leastTop={FAILING_SHARE}
                  format={formatShare}
                  cursor={cursor}
                />
              </dd>
            )}
          </div>
        )}
        {!isSum && (
          <div class="latency">
            <dt>p95</dt>
            <dd>{formatLatency(shown.p95)}</dd>
            {series && (
              <dd>
                <Sparkline
                  name="Latency"
                  values={series.p95}
                  below={series.p50}
                  format={formatLatency}
                  cursor={cursor}
                />
              </dd>
            )}
          </div>
        )}
      </dl>
      {isFigure(latest.p50) && (
        <p class="percentiles">
          <span>
            p50 <b>{formatLatency(shown.p50)}</b>
          </span>{" "}
          {shown === latest && (
            <span>
              p99 <b>{formatLatency(shown.p99)}</b>
            </span>
          )}
        </p>
      )}
      {error && <p class="empty">{error}</p>}
    </div>
  );
}
