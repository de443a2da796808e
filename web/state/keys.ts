// Every shortcut. The `?` sheet is drawn from this table, so the two cannot disagree.
import type { Heading } from "../insight/walk.ts";
import { togglePopover } from "../widgets/popover.tsx";
import { changeFilters, stepOverlay, togglePin, ZOOM_STEP } from "./actions.ts";
import {
  isEmbedded,
  isHelpOpen,
  isOverviewOpen,
  model,
  scene,
  showsTable,
  wantsTable,
} from "./app.ts";
import * as map from "./map-keys.ts";
import * as replay from "./replay.ts";
import { switchTheme } from "./theme.ts";

export interface Shortcut {
  text: string;
  /** Values of `KeyboardEvent.key`, with letters in lower case, and "shift " where it is held. */
  keys: string[];
  /** What the sheet shows, where that is not the keys themselves. */
  caps?: string[];
  /** Gets the place in `keys` of the one that was pressed. */
  run(which: number): void;
  /** Where the focus must be, for a key that other controls have their own use for. */
  onlyOn?: string;
  repeats?: boolean;
}

const HEADINGS: Heading[] = [[-1, 0], [0, 1], [0, -1], [1, 0]];
const ARROWS = ["ArrowLeft", "ArrowDown", "ArrowUp", "ArrowRight"];
const ARROW_CAPS = ["←", "↓", "↑", "→"];
const DIRECTIONS = ["upstream", "downstream", "both"] as const;
const MAP = "body, .map";
const MAP_OR_BUTTON = `${MAP}, button:not(.popover *)`;
const PAN_PIXELS = 80;
const ORBIT_RADIANS = 0.15;

const shifted = (keys: Iterable<string>): string[] => [...keys].map((key) => `shift ${key}`);
const scaled = (
  which: number,
  by: number,
): [number, number] => [HEADINGS[which][0] * by, HEADINGS[which][1] * by];
const sign = (which: number): 1 | -1 => which === 0 ? -1 : 1;

export const SHORTCUTS: Record<string, Shortcut[]> = {
  "Find": [
    { text: "Search", keys: ["/"], run: () => document.getElementById("search")?.focus() },
    { text: "Next failing node", keys: ["n"], run: map.nextTrouble },
    {
      text: "Go from node to node",
      keys: ARROWS,
      caps: ARROW_CAPS,
      onlyOn: MAP_OR_BUTTON,
      run: (which) => map.walk(HEADINGS[which]),
    },
    { text: "Go through its edges", keys: ["e"], run: () => map.withNode(map.nextEdge) },
    {
      text: "Fly to it, and into Details",
      keys: ["Enter"],
      caps: ["Enter"],
      onlyOn: MAP,
      run: map.enterDetails,
    },
    { text: "Back out", keys: ["Escape"], caps: ["Esc"], run: map.backOut },
  ],
  "Narrow": [
    {
      text: "Upstream, downstream, both",
      keys: [..."udb"],
      run: (which) => map.withNode((node) => map.toggleFocus(node, DIRECTIONS[which])),
    },
    {
      text: "Depth of the focus, or all",
      keys: [..."123456789a"],
      caps: ["1–9", "A"],
      run: (which) => map.setDepth(which < 9 ? which + 1 : Infinity),
    },
    {
      text: "Errors only",
      keys: ["x"],
      run: () => changeFilters({ errorsOnly: !model.filters.value.errorsOnly }),
    },
    { text: "Filter", keys: ["f"], run: () => togglePopover("filters") },
  ],
  "Arrange": [
    { text: "Pin or release", keys: ["p"], run: () => map.withNode(togglePin) },
    {
      text: "Move and pin",
      keys: shifted("hjkl"),
      caps: ["Shift", ..."HJKL"],
      repeats: true,
      run: (which) => map.withNode((node) => map.nudge(node, HEADINGS[which])),
    },
    {
      text: "Collapse or expand its namespace",
      keys: ["c"],
      run: () => map.withNode(map.toggleNamespace),
    },
  ],
  "Camera": [
    {
      text: "Zoom",
      keys: [..."-+="],
      caps: [..."-+"],
      repeats: true,
      run: (which) => scene.value?.zoomBy(ZOOM_STEP ** sign(which)),
    },
    { text: "Fit and follow", keys: ["0"], run: () => scene.value?.fit() },
    {
      text: "Pan",
      keys: shifted(ARROWS),
      caps: ["Shift", ...ARROW_CAPS],
      onlyOn: MAP_OR_BUTTON,
      repeats: true,
      run: (which) => scene.value?.panBy(...scaled(which, -PAN_PIXELS)),
    },
    {
      text: "Orbit a 3D map",
      keys: shifted("aswd"),
      caps: ["Shift", ..."WASD"],
      repeats: true,
      run: (which) => scene.value?.orbitBy(...scaled(which, ORBIT_RADIANS)),
    },
    {
      text: "Overlay a finer or coarser level",
      keys: [...",."],
      run: (which) => stepOverlay(sign(which)),
    },
  ],
  "Time": [
    {
      text: "Step back or on",
      keys: [..."[]"],
      repeats: true,
      run: (which) => replay.stepBy(sign(which)),
    },
    {
      text: "Previous or next change",
      keys: [..."{}"],
      run: (which) => replay.jumpToMark(sign(which)),
    },
    {
      text: "Play or pause",
      keys: [" "],
      caps: ["Space"],
      onlyOn: MAP,
      run: replay.togglePlay,
    },
    { text: "Compare two moments", keys: ["v"], run: replay.toggleCompare },
    { text: "Return to live", keys: ["l"], run: replay.goLive },
  ],
  "Show": [
    { text: "Map or table", keys: ["t"], run: () => wantsTable.value = !wantsTable.value },
    { text: "Worst edges", keys: ["o"], run: () => isOverviewOpen.value = !isOverviewOpen.value },
    { text: "Legend", keys: ["g"], run: () => togglePopover("legend") },
    { text: "Diagnostics", keys: ["i"], run: () => togglePopover("diagnostics") },
    { text: "Export", keys: ["s"], run: () => togglePopover("exports") },
    { text: "Light or dark", keys: ["m"], run: switchTheme },
    { text: "This sheet", keys: ["?"], run: () => isHelpOpen.value = true },
  ],
};

/** Symbols need Shift on some keyboards and not on others, so for them it is not named. */
function keyOf({ key, shiftKey }: KeyboardEvent): string {
  const isLetter = /^[a-z]$/i.test(key);
  const prefix = shiftKey && (isLetter || ARROWS.includes(key)) ? "shift " : "";
  return prefix + (isLetter ? key.toLowerCase() : key);
}

function onKeyDown(event: KeyboardEvent): void {
  const target = event.target as HTMLElement;
  const isChord = event.metaKey || (event.ctrlKey && !event.getModifierState("AltGraph"));
  if (event.defaultPrevented || isChord || document.querySelector("dialog[open]")) return;
  if (target.matches("input:not([type=checkbox], [type=radio]), select")) return;
  const key = keyOf(event);
  // Alt makes brackets on many keyboards; with other keys it belongs to the browser.
  if (event.altKey && !"[]{}".includes(key)) return;
  if (key === "Escape" && document.querySelector(":popover-open")) return;
  const shortcuts = isEmbedded ? SHORTCUTS.Camera : Object.values(SHORTCUTS).flat();
  const shortcut = shortcuts.find(({ keys }) => keys.includes(key));
  if (!shortcut || (shortcut.onlyOn && (showsTable() || !target.matches(shortcut.onlyOn)))) return;
  event.preventDefault();
  if (!event.repeat || shortcut.repeats) shortcut.run(shortcut.keys.indexOf(key));
}

export function listenToKeys(): void {
  addEventListener("keydown", onKeyDown);
}
