import { batch, effect } from "@preact/signals";
import { top } from "../insight/top.ts";
import { flyTo } from "./actions.ts";
import { readAddress, type View, writeAddress } from "./address.ts";
import { model, scene, wantsTable } from "./app.ts";
import { throttled } from "./throttle.ts";

/** Safari allows a hundred changes of address in half a minute, and a replay would make more. */
const MOMENT_PAUSE_MS = 400;
const MOST_READABLE_NODES = 100;

function currentView(): View {
  return {
    selection: model.selection.value,
    focus: model.focus.value,
    filters: model.filters.value,
    collapsed: [...model.collapsed.value],
    moment: model.moment.value,
    overlayLevel: model.overlayLevel.value,
    clustering: model.clustering.value,
    table: wantsTable.value,
  };
}

function applyAddress(): void {
  const view = readAddress(location.search);
  batch(() => {
    model.selection.value = view.selection;
    model.focus.value = view.focus;
    model.filters.value = view.filters;
    model.collapsed.value = new Set(view.collapsed);
    model.overlayLevel.value = view.overlayLevel;
    model.clustering.value = view.clustering;
    wantsTable.value = view.table;
    if (JSON.stringify(view.moment) !== JSON.stringify(model.moment.value)) model.show(view.moment);
  });
}

export function linkToView(): string {
  return location.origin + location.pathname + writeAddress(currentView(), location.search);
}

/** Back undoes the steps that replace the whole picture: a focus, and the table. */
function updateAddress(): void {
  const [before, view] = [readAddress(location.search), currentView()];
  if (writeAddress(before, "") === writeAddress(view, "")) return;
  const isStep = before.focus?.id !== view.focus?.id || before.table !== view.table;
  history[isStep ? "pushState" : "replaceState"](null, "", linkToView());
}

/** A link that an alert or a person wrote may give a name for an id. The busiest namesake wins. */
function idFor(text: string): string {
  if (model.graph.nodes.has(text)) return text;
  const [node] = top(
    model.graph.nodes.values(),
    1,
    ({ name, weight }) => name === text ? 1 + weight : 0,
  );
  return node?.id ?? text;
}

/** A small map shows its selection as it is, but on a big one the link must lead the camera. */
function arrive(): void {
  const [linked, focus] = [model.selection.value, model.focus.value];
  const selection = linked &&
    ("id" in linked
      ? { id: idFor(linked.id) }
      : { source: idFor(linked.source), target: idFor(linked.target) });
  batch(() => {
    model.selection.value = selection;
    model.focus.value = focus && { ...focus, id: idFor(focus.id) };
    if (linkToView() !== location.href) history.replaceState(null, "", linkToView());
  });
  if (!selection || focus || model.narrowed.value.nodes.size <= MOST_READABLE_NODES) return;
  scene.subscribe((ready) => ready && flyTo(selection));
}

/** Keeps the address and the view equal, in both directions. */
export function followAddress(): void {
  applyAddress();
  model.graph.loaded.subscribe((isLoaded) => isLoaded && arrive());
  addEventListener("popstate", applyAddress);
  const updateSoon = throttled(updateAddress, MOMENT_PAUSE_MS);
  let lastMoment = model.moment.value;
  effect(() => {
    const { moment } = currentView();
    if (moment !== lastMoment && !model.isLive) updateSoon();
    else updateAddress();
    lastMoment = moment;
  });
}
