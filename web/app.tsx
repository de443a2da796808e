import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { Details } from "./details/details.tsx";
import { FirstRun } from "./panels/first-run.tsx";
import { Header } from "./panels/header.tsx";
import { HelpSheet } from "./panels/help-sheet.tsx";
import { HoverCard } from "./panels/hover-card.tsx";
import { MapTools } from "./panels/map-tools.tsx";
import { MapView } from "./panels/map-view.tsx";
import { DemoCaption, DropTarget, NothingShown, StaleBanner, Toast } from "./panels/notices.tsx";
import { isComparing, Sidebar } from "./panels/sidebar.tsx";
import { TokenPrompt } from "./panels/token-prompt.tsx";
import { ViewChips } from "./panels/view-chips.tsx";
import { isEmbedded, isHelpOpen, model, showsTable } from "./state/app.ts";
import { hasHistory } from "./state/replay.ts";
import { TableView } from "./table/table-view.tsx";
import { TimelineBar } from "./timeline/timeline-bar.tsx";

// These change seldom, unlike the signals that they read, so the shell is seldom drawn again.
const hasNodes = computed(() => {
  model.graph.structure.value;
  return model.graph.nodes.size > 0;
});
const isFirstRun = computed(() =>
  model.graph.loaded.value && !hasNodes.value && model.isLive && !model.settings.value?.demo &&
  !isEmbedded
);
const hasTimeline = computed(() => !isEmbedded && (hasHistory.value || !model.isLive));

/** Lies over the map, and lets the pointer through wherever it has no panel. */
function Panels(): JSX.Element {
  const settings = model.settings.value;
  const selection = model.selection.value;
  const isTable = showsTable();
  const hasSidebar = !isEmbedded && !settings?.demo && (hasNodes.value || isComparing.value);
  if (isFirstRun.value) return <FirstRun settings={settings!} />;
  return (
    <div class="panels">
      {hasSidebar && <Sidebar />}
      <div class="middle">
        {settings?.demo && !isTable && <DemoCaption title={settings.demo.title} />}
        {!isEmbedded && <ViewChips />}
        {isTable ? <TableView /> : <NothingShown />}
        {!isEmbedded && !isTable && <MapTools />}
      </div>
      {selection && !isEmbedded && <Details selection={selection} />}
    </div>
  );
}

export function App(): JSX.Element {
  return (
    <>
      {!isEmbedded && <Header />}
      <main class="stage">
        {isEmbedded && <h1 class="spoken">Spanscape</h1>}
        <MapView />
        <Panels />
        <HoverCard />
        <div class="notices">
          <StaleBanner />
          <Toast />
        </div>
        <DropTarget />
      </main>
      {hasTimeline.value && <TimelineBar />}
      {isHelpOpen.value && <HelpSheet />}
      {model.connection.state.value === "unauthorized" && <TokenPrompt />}
    </>
  );
}
