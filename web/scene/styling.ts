// Turns figures into looks. This runs when the figures change, about once a second, so that a frame
// has only geometry left to do.
import { edgeKey, type GraphNode, isInferred } from "../model/elements.ts";
import { degreeOf } from "../model/fold.ts";
import { SEVERITY } from "../model/health.ts";
import { DASHED, DOTTED, SOLID } from "./painter.ts";
import { mix, type Palette } from "./palette.ts";
import type { Stage } from "./stage.ts";
import type { EdgeView, NodeView } from "./views.ts";

export const NEW_FOR_MS = 45_000;
/** What comes this soon after the first node is the map itself, and no news. */
const OPENING_MS = 5000;
/** How many of its heaviest edges a cluster keeps in sight. */
const BACKBONE_EDGES = 2;

export interface Look {
  palette: Palette;
  /** The moment on show, by the server's clock. */
  nowMs: number;
  isDifference: boolean;
  isClustered: boolean;
}

/** Returns the time until the next mark of newness is due to go. */
export function restyle(stage: Stage, look: Look): number {
  let firstMs = Infinity, heaviest = 0, nextExpiryMs = Infinity;
  for (const { node } of stage.nodes) {
    if (!node.group) firstMs = Math.min(firstMs, node.sinceMs ?? -Infinity);
  }
  const isNew = (sinceMs: number | undefined): boolean => {
    if (sinceMs === undefined || sinceMs < firstMs + OPENING_MS || look.isDifference) return false;
    const leftMs = sinceMs + NEW_FOR_MS - look.nowMs;
    if (leftMs > 0) nextExpiryMs = Math.min(nextExpiryMs, leftMs);
    return leftMs > 0;
  };

  for (const view of stage.edges) {
    if (view.isPresent) heaviest = Math.max(heaviest, view.edge.weight);
  }
  for (const view of stage.edges) {
    if (!view.isPresent) continue;
    view.isNew = isNew(view.edge.sinceMs);
    styleEdge(view, heaviest, look);
  }
  if (look.isClustered) keepBackbone(stage);

  const named = new Map<string, NodeView>();
  for (const view of stage.nodes) {
    if (!view.isPresent) continue;
    view.isNew = isNew(view.node.sinceMs);
    view.importance = importanceOf(view);
    view.color = colorOf(view.node, look.palette);
    if (!view.isOpen) continue;
    const namesake = named.get(view.node.name);
    view.hasNamesake = namesake !== undefined;
    if (namesake) namesake.hasNamesake = true;
    else named.set(view.node.name, view);
  }
  return nextExpiryMs;
}

function colorOf({ change, health, kind }: GraphNode, palette: Palette): number {
  if (change && (change !== "changed" || health === "healthy")) return palette[change];
  if (health === "healthy") return palette[kind];
  return health === "failing" ? palette.failing : palette.degraded;
}

function styleEdge(view: EdgeView, heaviest: number, { palette, isDifference }: Look): void {
  const { edge } = view;
  const isIll = edge.health !== "healthy" && !isDifference;
  // Rounded, so that the noise in a steady rate does not keep the widths easing.
  view.bulkGoal = heaviest > 0 ? Math.round(24 * (edge.weight / heaviest) ** 0.45) / 24 : 0.15;
  view.isMinor = false;
  view.isNotable = isIll || edge.change !== undefined;
  view.dash = edge.dormant
    ? DOTTED
    : edge.change === "removed" || isInferred(edge)
    ? DASHED
    : SOLID;
  view.opacity = edge.change ? 1 : isDifference ? 0.5 : edge.dormant ? 0.7 : 1;
  view.dotColor = palette.flow;
  if (edge.change) view.color = view.dotColor = palette[edge.change];
  else if (edge.health !== "healthy" && isIll) {
    view.color = mix(palette[edge.health], palette.background, 0.2);
  } else view.color = view.isNew ? mix(palette.added, palette.edge, 0.35) : palette.edge;

  const isFlowing = edge.rate > 0 && !edge.dormant && edge.change !== "removed" &&
    (!isDifference || edge.change !== undefined);
  const density = Math.min(0.95, 0.14 + 0.2 * Math.log10(1 + edge.rate) + 0.35 * view.bulkGoal);
  view.density = !isFlowing ? 0 : isIll ? Math.max(0.6, density) : density;
  // One failure in twenty is an incident, and would seldom be in sight at its true share.
  view.failures = Math.sqrt(edge.errorShare);
}

/** Between clusters nearly all call all. The heaviest few edges of each show how the map hangs. */
function keepBackbone({ edges, edgeByKey }: Stage): void {
  const kept = new Map<NodeView, number>();
  const strength = ({ edge }: EdgeView): number => edge.members?.length ?? 1;
  const present = edges.filter((view) => view.isPresent);
  // By the number of edges summed, which unlike the rate does not change from second to second.
  for (const view of present.sort((a, b) => strength(b) - strength(a) || a.seed - b.seed)) {
    const fromSource = kept.get(view.source) ?? 0, fromTarget = kept.get(view.target) ?? 0;
    const isBackbone = Math.min(fromSource, fromTarget) < BACKBONE_EDGES;
    view.isMinor = !isBackbone && !view.isNotable;
    if (isBackbone) kept.set(view.source, fromSource + 1).set(view.target, fromTarget + 1);
  }
  for (const view of present) {
    const back = edgeByKey.get(edgeKey(view.target.node.id, view.source.node.id));
    view.bowGoal = Number(back?.isPresent === true && (view.isMinor || !back.isMinor));
  }
}

/** The order in which labels get room. Traffic counts only by its order of magnitude, for calm. */
function importanceOf({ node, isNew }: NodeView): number {
  const size = node.members
    ? 8 + 2 * Math.log2(node.members.length)
    : Math.log2(1 + degreeOf(node));
  return 100 * SEVERITY[node.health] + (node.change ? 90 : 0) + (node.entry ? 3 : 0) +
    (isNew || node.pinned ? 2 : 0) + size + Math.round(Math.log10(1 + node.weight)) / 2;
}
