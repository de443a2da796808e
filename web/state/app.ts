// The page's one model and scene, and what the panels add to them.
import { effect, type ReadonlySignal, signal } from "@preact/signals";
import type { Elements } from "../model/elements.ts";
import { Model } from "../model/model.ts";
import type { Scene } from "../scene/scene.ts";
import { throttled } from "./throttle.ts";

export const model = new Model();
export const scene = signal<Scene | undefined>(undefined);
export const hasWebGl = signal(true);
export const wantsTable = signal(false);
export const isEmbedded = new URLSearchParams(location.search).has("embed");
export const isHelpOpen = signal(false);

export function showsTable(): boolean {
  return wantsTable.value || !hasWebGl.value;
}

export function mediaSignal(query: string): ReadonlySignal<boolean> {
  const media = matchMedia(query);
  const matches = signal(media.matches);
  media.addEventListener("change", () => matches.value = media.matches);
  return matches;
}

/** The same width as in `styles/small.css`. */
export const isNarrow = mediaSignal("(max-width: 760px)");
export const isOverviewOpen = signal(!isNarrow.value);

const BIG_MAP_EDGES = 1000;
const BIG_MAP_PAUSE_MS = 800;

/**
 * The graph for panels that go through all of it. It follows every change of a small map, but
 * those of a big one only now and then.
 */
export const paced = signal<{ narrowed: Elements; shown: Elements }>(snapshot());

function snapshot(): { narrowed: Elements; shown: Elements } {
  return { narrowed: model.narrowed.value, shown: model.shown.value };
}

const catchUp = (): void => void (paced.value = snapshot());
const catchUpSoon = throttled(catchUp, BIG_MAP_PAUSE_MS);
model.shown.subscribe(() => model.graph.edges.size > BIG_MAP_EDGES ? catchUpSoon() : catchUp());
// What the viewer asks for never waits.
for (const choice of [model.filters, model.focus, model.collapsed]) choice.subscribe(catchUp);

export interface Notice {
  text: string;
  tone: "plain" | "error" | "busy";
}

export const notice = signal<Notice | undefined>(undefined);

export function notify(text: string, tone: Notice["tone"] = "plain"): void {
  notice.value = { text, tone };
}

export function notifyFailure(error: unknown): void {
  notify(error instanceof Error ? error.message : String(error), "error");
}

effect(() => {
  const reason = model.refusal.value?.reason;
  if (reason) notify(reason, "error");
});
