// What both a button and a key can do.
import { batch } from "@preact/signals";
import { GraphEdge, type GraphNode } from "../model/elements.ts";
import type { Selection } from "../model/model.ts";
import { type Direction, type Filters, NO_FILTERS } from "../model/narrow.ts";
import { model, notify, scene } from "./app.ts";

export const ZOOM_STEP = 1.4;

export function selectionOf(element: GraphNode | GraphEdge): Selection {
  return element instanceof GraphEdge
    ? { source: element.source.id, target: element.target.id }
    : { id: element.id };
}

export function endsOf(selection: Selection): string[] {
  return "id" in selection ? [selection.id] : [selection.source, selection.target];
}

/** Lifts as little as it takes for the nodes to show: a collapse, then the focus or the filters. */
function uncover(ids: string[]): void {
  const nodes = ids.flatMap((id) => model.graph.nodes.get(id) ?? []);
  for (const { namespace } of nodes) {
    if (namespace && model.collapsed.value.has(namespace)) model.toggleCollapsed(namespace);
  }
  const areShown = (): boolean => nodes.every(({ id }) => model.narrowed.value.nodes.has(id));
  if (areShown()) return;
  const focus = model.focus.value;
  model.focus.value = undefined;
  if (areShown()) return notify("Left the focus, which hid that");
  model.filters.value = NO_FILTERS;
  model.focus.value = focus;
  if (!areShown()) model.focus.value = undefined;
  notify("Cleared the filters, which hid that");
}

export function flyTo(selection: Selection): void {
  // A frame later, Details has taken its room.
  requestAnimationFrame(() => scene.value?.flyTo("id" in selection ? selection.id : selection));
}

/** Selects it and flies there, whatever hid it. */
export function reveal(selection: Selection): void {
  batch(() => {
    uncover(endsOf(selection));
    model.selection.value = selection;
    model.highlight.value = undefined;
  });
  flyTo(selection);
}

export function focusOn(id: string, direction: Direction | undefined): void {
  const depth = model.focus.value?.depth ?? Infinity;
  model.focus.value = direction && { id, direction, depth };
}

export function changeFilters(change: Partial<Filters>): void {
  model.filters.value = { ...model.filters.value, ...change };
}

export function togglePin(node: GraphNode): void {
  if (!model.canPin) notify("Pinning needs the live map and the right to write", "error");
  else if (node.pinned) model.unpin(node.id);
  else model.pin(node.id);
}

/** Goes through "off" and each level, without wrapping round. */
export function stepOverlay(step: 1 | -1): void {
  const highest = model.graph.levels.value.parents.length;
  const level = Math.min(highest, (model.overlayLevel.value ?? -1) + step);
  model.overlayLevel.value = level < 0 ? undefined : level;
}

export function focusMap(): void {
  document.querySelector<HTMLElement>(".map:not([hidden]), .table-scroll")?.focus();
}

/** Browsers keep the clipboard's API from plain HTTP pages, which is how many teams serve this. */
export async function copy(text: string, what: string): Promise<void> {
  const isCopied = await navigator.clipboard?.writeText(text).then(() => true, () => false) ||
    copyByCommand(text);
  if (isCopied) notify(`Copied ${what}`);
  else notify(`The browser would not copy ${what}`, "error");
}

function copyByCommand(text: string): boolean {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const isCopied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  return isCopied;
}
