import { computed, useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import type { NodeKind } from "../../topology/map.ts";
import { isFiltering, NO_FILTERS } from "../model/narrow.ts";
import { changeFilters } from "../state/actions.ts";
import { model } from "../state/app.ts";
import { formatCount } from "../text/figures.ts";
import { fold } from "../text/fuzzy.ts";
import { compareNames, KIND_NAMES, KINDS } from "../text/names.ts";
import { Name } from "../widgets/element-button.tsx";
import { Glyph } from "../widgets/glyph.tsx";
import { Icon, IconButton } from "../widgets/icon.tsx";
import { Popover } from "../widgets/popover.tsx";

const SHORT_LIST = 8;
const LONGEST_LIST = 100;

/** How many nodes have each value. A service without one counts under "". */
const tallies = computed(() => {
  model.graph.structure.value;
  const [kinds, environments, namespaces] = [0, 1, 2].map(() => new Map<string, number>());
  const add = (tally: Map<string, number>, value: string | undefined): void => {
    if (value !== undefined) tally.set(value, (tally.get(value) ?? 0) + 1);
  };
  for (const node of model.graph.nodes.values()) {
    const none = node.kind === "service" ? "" : undefined;
    add(kinds, node.kind);
    add(environments, node.environment ?? none);
    add(namespaces, node.namespace ?? none);
  }
  return { kinds, environments, namespaces };
});

function toggled<T>(list: readonly T[], value: T): T[] {
  return list.includes(value) ? list.filter((other) => other !== value) : [...list, value];
}

interface CheckProps {
  isOn: boolean;
  count?: number;
  onToggle(): void;
  children: ComponentChildren;
}

function Check({ isOn, count, onToggle, children }: CheckProps): JSX.Element {
  return (
    <label class="row">
      <input type="checkbox" checked={isOn} onChange={onToggle} />
      {children}
      {count !== undefined && <span class="aside" aria-hidden="true">{formatCount(count)}</span>}
    </label>
  );
}

function CollapseButton({ namespace }: { namespace: string }): JSX.Element {
  const isCollapsed = model.collapsed.value.has(namespace);
  return (
    <IconButton
      icon={isCollapsed ? "expand" : "collapse"}
      label={`${isCollapsed ? "Expand" : "Collapse"} ${namespace}`}
      data-on={isCollapsed || undefined}
      onClick={() => model.toggleCollapsed(namespace)}
    />
  );
}

function CollapseAll(): JSX.Element {
  const isAnyCollapsed = model.collapsed.value.size > 0;
  const all = [...tallies.value.namespaces.keys()].filter(Boolean);
  return (
    <button
      type="button"
      class="link"
      onClick={() => model.collapsed.value = new Set(isAnyCollapsed ? [] : all)}
    >
      {isAnyCollapsed ? "Expand all" : "Collapse all"}
    </button>
  );
}

function Values(
  { field, title }: { field: "environments" | "namespaces"; title: string },
): JSX.Element | null {
  const text = useSignal("");
  const tally = tallies.value[field];
  const chosen = model.filters.value[field];
  const all = [...new Set([...tally.keys(), ...chosen])];
  if (!all.some(Boolean) && chosen.length === 0) return null;
  const values = all.filter((value) => fold(value).includes(fold(text.value))).sort(compareNames);
  return (
    <div role="group" aria-label={title}>
      <div class="section-title">
        <h3>{title}</h3>
        {field === "namespaces" && <CollapseAll />}
      </div>
      {all.length > SHORT_LIST && (
        <input
          type="text"
          class="field"
          aria-label={`Find among the ${field}`}
          placeholder={`Find among ${all.length}`}
          value={text.value}
          onInput={(event) => text.value = event.currentTarget.value}
        />
      )}
      <ul class="values">
        {values.slice(0, LONGEST_LIST).map((value) => (
          <li key={value}>
            <Check
              isOn={chosen.includes(value)}
              count={tally.get(value) ?? 0}
              onToggle={() => changeFilters({ [field]: toggled(chosen, value) })}
            >
              <Name>{value || "(none)"}</Name>
            </Check>
            {field === "namespaces" && value !== "" && <CollapseButton namespace={value} />}
          </li>
        ))}
        {values.length > LONGEST_LIST && (
          <li class="empty">{formatCount(values.length - LONGEST_LIST)} more: type to narrow</li>
        )}
      </ul>
    </div>
  );
}

function Choices(): JSX.Element {
  const filters = model.filters.value;
  const isOffered = (kind: NodeKind): boolean =>
    tallies.value.kinds.has(kind) || filters.kinds.includes(kind);
  return (
    <>
      <div class="section-title">
        <h2>Filter</h2>
        {isFiltering(filters) && (
          <button
            type="button"
            class="link"
            onClick={() => model.filters.value = NO_FILTERS}
          >
            Clear
          </button>
        )}
      </div>
      <Check
        isOn={filters.errorsOnly}
        onToggle={() => changeFilters({ errorsOnly: !filters.errorsOnly })}
      >
        <Glyph name="failing" isMark /> Errors only
      </Check>
      <div role="group" aria-label="Kind">
        <h3 class="section-title">Kind</h3>
        {KINDS.filter(isOffered).map((kind) => (
          <Check
            key={kind}
            isOn={filters.kinds.includes(kind)}
            count={tallies.value.kinds.get(kind) ?? 0}
            onToggle={() => changeFilters({ kinds: toggled(filters.kinds, kind) })}
          >
            <Glyph name={kind} /> {KIND_NAMES[kind]}
          </Check>
        ))}
      </div>
      <Values field="environments" title="Environment" />
      <Values field="namespaces" title="Namespace" />
    </>
  );
}

export function FilterMenu(): JSX.Element {
  return (
    <>
      <button
        type="button"
        class="button"
        title="Filter (F)"
        popovertarget="filters"
        data-on={isFiltering(model.filters.value) || undefined}
      >
        <Icon name="filter" />
        <span class="wide-only">Filter</span>
      </button>
      <Popover id="filters" label="Filter">
        <Choices />
      </Popover>
    </>
  );
}
