// Says what narrows the view, so that nobody takes a part of the map for the whole.
import type { ComponentChildren, JSX } from "preact";
import { namespaceOfId } from "../model/fold.ts";
import { changeFilters } from "../state/actions.ts";
import { model } from "../state/app.ts";
import { goLive } from "../state/replay.ts";
import { counted } from "../text/figures.ts";
import { KIND_NAMES } from "../text/names.ts";
import { formatMoment } from "../text/times.ts";
import { Name } from "../widgets/element-button.tsx";
import { IconButton } from "../widgets/icon.tsx";

const FOCUS_WORDS = { upstream: "Upstream of", downstream: "Downstream of", both: "Around" };

function Chip(
  { undo, onUndo, children }: { undo: string; onUndo(): void; children: ComponentChildren },
): JSX.Element {
  return (
    <li class="view-chip card">
      {children}
      <IconButton icon="close" label={undo} onClick={onUndo} />
    </li>
  );
}

function FocusChip(): JSX.Element | null {
  const focus = model.focus.value;
  if (!focus) return null;
  model.graph.structure.value;
  const name = model.graph.nodes.get(focus.id)?.name ?? namespaceOfId(focus.id);
  return (
    <Chip undo="Leave the focus" onUndo={() => model.focus.value = undefined}>
      <span class="muted">{FOCUS_WORDS[focus.direction]}</span> <Name>{name ?? focus.id}</Name>
      {focus.depth < Infinity && <span class="muted">within {counted(focus.depth, "call")}</span>}
      {name === undefined && <span class="muted">(not on the map)</span>}
    </Chip>
  );
}

function PastChip(): JSX.Element | null {
  const { atMs, sinceMs } = model.moment.value;
  return atMs === undefined || sinceMs !== undefined
    ? null
    : (
      <Chip undo="Leave the replay" onUndo={goLive}>
        <span class="muted">Replay of</span>{" "}
        <span class="figure">{formatMoment(atMs, model.nowMs())}</span>
      </Chip>
    );
}

export function ViewChips(): JSX.Element {
  const { errorsOnly, kinds, environments, namespaces } = model.filters.value;
  const lists = [
    ["kinds", "Kind", kinds.map((kind) => KIND_NAMES[kind])],
    ["environments", "Environment", environments],
    ["namespaces", "Namespace", namespaces],
  ] as const;
  const collapsed = [...model.collapsed.value];
  return (
    <ul class="view-chips" aria-label="What narrows the view">
      <PastChip />
      <FocusChip />
      {errorsOnly && (
        <Chip
          undo="Show healthy calls too"
          onUndo={() => changeFilters({ errorsOnly: false })}
        >
          Errors only
        </Chip>
      )}
      {lists.filter(([, , values]) => values.length > 0).map(([field, title, values]) => (
        <Chip
          key={field}
          undo={`Show all ${field}`}
          onUndo={() => changeFilters({ [field]: [] })}
        >
          <span class="muted">{title}</span>{" "}
          <Name>{values.map((value) => value || "(none)").join(", ")}</Name>
        </Chip>
      ))}
      {collapsed.length > 0 && (
        <Chip
          undo="Expand all namespaces"
          onUndo={() => model.collapsed.value = new Set()}
        >
          <span class="muted">Collapsed</span>{" "}
          <Name>
            {collapsed.length > 2 ? counted(collapsed.length, "namespace") : collapsed.join(", ")}
          </Name>
        </Chip>
      )}
    </ul>
  );
}
