// The ranked list of what differs between two moments.
import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { ChangedEdge, MapDiff, MapEdge } from "../../topology/map.ts";
import type { Change } from "../../server/stream/protocol.ts";
import { apiPath, useAnswer } from "../state/api.ts";
import { model } from "../state/app.ts";
import { timeline, toggleCompare } from "../state/replay.ts";
import { formatLatency, formatRate, formatShare, isFigure } from "../text/figures.ts";
import { formatMoment } from "../text/times.ts";
import { EdgeName, ElementButton } from "../widgets/element-button.tsx";
import { Glyph } from "../widgets/glyph.tsx";
import { IconButton } from "../widgets/icon.tsx";
import { ShortList } from "../widgets/short-list.tsx";

const REFRESH_MS = 5000;
const FIGURES = {
  rate: { name: "rate", format: formatRate },
  errorRate: { name: "errors", format: formatShare },
  p95: { name: "p95", format: formatLatency },
};

function describe({ changes }: ChangedEdge): JSX.Element[] {
  return changes.map(({ figure, from, to }) => {
    const { name, format } = FIGURES[figure];
    const isWorse = figure !== "rate" && to > from;
    return (
      <span key={figure} class="shift">
        {name} {format(from)} → <b data-health={isWorse ? "failing" : undefined}>{format(to)}</b>
        {" "}
      </span>
    );
  });
}

function Lists({ diff }: { diff: MapDiff }): JSX.Element {
  const names = useMemo(() => new Map(diff.nodes.map(({ id, name }) => [id, name])), [diff]);
  const row = (
    change: Change,
    { source, target, rate }: MapEdge,
    more?: ComponentChildren,
  ): JSX.Element => {
    const [from, to] = [source, target].map((id) => names.get(id) ?? id);
    return (
      <li key={JSON.stringify([source, target])}>
        <ElementButton to={{ source, target }} class="row change" title={`${from} → ${to}`}>
          <Glyph name={change} isMark />
          <EdgeName source={from} target={to} /> {more
            ? <span class="shifts">{more}</span>
            : <span class="aside">{isFigure(rate) && rate > 0 && formatRate(rate)}</span>}
        </ElementButton>
      </li>
    );
  };
  if (diff.added.length + diff.removed.length + diff.changed.length === 0) {
    return <p class="empty">No edge came, went or clearly changed.</p>;
  }
  return (
    <>
      <ShortList
        title="Changed"
        items={diff.changed}
        few={5}
        row={(edge) => row("changed", edge, describe(edge))}
      />
      <ShortList title="Added" items={diff.added} row={(edge) => row("added", edge)} />
      <ShortList title="Removed" items={diff.removed} row={(edge) => row("removed", edge)} />
    </>
  );
}

/** A release is the likeliest answer to "what changed?", though it changes no edge. */
function Releases(): JSX.Element {
  const { atMs: toMs = Infinity, sinceMs: fromMs = 0 } = model.moment.value;
  const marks = timeline.value?.marks ?? [];
  return (
    <ShortList
      title="New versions"
      few={3}
      items={marks.filter(({ kind, atMs }) => kind === "version" && atMs > fromMs && atMs <= toMs)
        .reverse()}
      row={({ atMs, text, count }) => (
        <li key={atMs} class="row change" title={text}>
          <span class="time-mark" data-kind="version" />
          <bdi class="release">{text}{count > 1 && `, and ${count - 1} more`}</bdi>{" "}
          <span class="aside">{formatMoment(atMs, model.nowMs())}</span>
        </li>
      )}
    />
  );
}

export function Changes(): JSX.Element {
  const { atMs, sinceMs } = model.moment.value;
  const { data, error } = useAnswer<MapDiff>({
    path: () => apiPath("diff", { from: sinceMs, to: atMs ?? model.nowMs() }),
    version: `${sinceMs} ${atMs}`,
    everyMs: atMs === undefined ? REFRESH_MS : undefined,
  });
  const [from, to] = [sinceMs, atMs].map((ms) =>
    ms === undefined ? "now" : formatMoment(ms, model.nowMs())
  );
  return (
    <section class="overview card" aria-label="Changes">
      <div class="details-title">
        <div>
          <h2>What changed</h2>
          <p class="muted">From {from} to {to}</p>
        </div>
        <IconButton icon="close" label="Stop comparing" shortcut="V" onClick={toggleCompare} />
      </div>
      <div class="scroll">
        <Releases />
        {data ? <Lists diff={data} /> : <p class="empty">{error ?? "Comparing…"}</p>}
      </div>
    </section>
  );
}
