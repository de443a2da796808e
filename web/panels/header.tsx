import type { JSX } from "preact";
import { hasWebGl, isHelpOpen, model, paced, showsTable, wantsTable } from "../state/app.ts";
import { switchTheme } from "../state/theme.ts";
import { counted, formatCount, formatRate } from "../text/figures.ts";
import { Icon, IconButton } from "../widgets/icon.tsx";
import { Segmented } from "../widgets/segmented.tsx";
import { Diagnostics } from "./diagnostics.tsx";
import { ExportMenu } from "./export-menu.tsx";
import { FilterMenu } from "./filter-menu.tsx";
import { Search } from "./search.tsx";

const CONNECTION_WORDS = {
  connecting: "Connecting",
  open: "Connected",
  reconnecting: "Reconnecting",
  unauthorized: "Locked",
} as const;

function Count({ shown, all, noun }: { shown: number; all: number; noun: string }): JSX.Element {
  return (
    <span title={`${counted(all, noun)} in all`}>
      <b>{formatCount(shown)}</b> {shown < all && `of ${formatCount(all)} `}
      {all === 1 ? noun : `${noun}s`}
    </span>
  );
}

function Totals(): JSX.Element {
  const { nodes, edges } = paced.value.narrowed;
  const isConnected = model.connection.state.value === "open";
  const rate = isConnected ? model.status.value?.spansPerSecond : undefined;
  return (
    <p class="totals">
      {!model.settings.value?.demo && (
        <span>
          <b>{formatRate(rate).replace("/s", "")}</b> spans/s
        </span>
      )}
      <Count shown={nodes.size} all={model.graph.nodes.size} noun="node" />
      <Count shown={edges.size} all={model.graph.edges.size} noun="edge" />
    </p>
  );
}

function ConnectionState(): JSX.Element {
  const state = model.connection.state.value;
  const isReadOnly = state === "open" && model.settings.value?.canWrite === false;
  return (
    <p class="connection" role="status" data-state={state}>
      <span class="dot" />
      <span class="wide-only">{isReadOnly ? "Read only" : CONNECTION_WORDS[state]}</span>
    </p>
  );
}

function ViewSwitch(): JSX.Element | null {
  const choices = (["map", "table"] as const).map((name) => ({
    value: name === "table",
    title: `Show the ${name} (T)`,
    label: (
      <>
        <Icon name={name} />
        <span class="wide-only">{name === "map" ? "Map" : "Table"}</span>
      </>
    ),
  }));
  return hasWebGl.value
    ? (
      <Segmented
        label="View"
        choices={choices}
        value={showsTable()}
        onChange={(isTable) => wantsTable.value = isTable}
      />
    )
    : null;
}

export function Header(): JSX.Element {
  const isDark = model.theme.value === "dark";
  return (
    <header class="header">
      <div class="header-side">
        <h1>
          <img src="icon.svg" alt="" width="22" height="22" />
          <span class="wide-only">Spanscape</span>
        </h1>
        <ConnectionState />
        <Totals />
      </div>
      <div class="header-middle">
        <Search />
        <FilterMenu />
      </div>
      <div class="header-side header-tools">
        <ViewSwitch />
        <Diagnostics />
        <ExportMenu />
        <IconButton
          icon={isDark ? "sun" : "moon"}
          label={isDark ? "Light theme" : "Dark theme"}
          shortcut="M"
          onClick={switchTheme}
        />
        <IconButton icon="help" label="Help" shortcut="?" onClick={() => isHelpOpen.value = true} />
      </div>
    </header>
  );
}
