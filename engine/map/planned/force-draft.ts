// Drafts with the multilevel engine: for maps too large for columns, or without a flow.
import { Layout } from "../../layout.ts";
import type { LayoutOptions } from "../../options.ts";
import { separate } from "../floor.ts";
import { LANDSCAPE } from "../footprint.ts";
import { median, type Sheet, type Work } from "./sheet.ts";
import { spreadEvenly } from "./spread.ts";

const GRAVITY = 3;
const MOST_STEPS = 600;
/** How many vertex steps make a few milliseconds. */
const WORK_BETWEEN_YIELDS = 5000;
const EDGE_LENGTH = 1.9;
/** The area that a node gets on a crowded map, over the width of its label. */
const ROOM = 2.6;
/** Forces crowd the middle of a tangled graph. This share of an even spread opens it up. */
const EVENNESS = 0.35;
const SPREAD_FROM = 150;
/** A picture lies flat, as a mesh does, if its edges are no longer than this many node spacings. */
const FLAT = 3;
const SKETCH_STEPS = 1;

/** Lays the sheet out by the paper's forces, about the origin, and turns it to lie as before. */
export function* relax(
  sheet: Sheet,
  options: LayoutOptions,
  strength: number,
  mostSteps = MOST_STEPS,
): Work {
  const gravity = sheet.flow?.map((part) => part * strength) ?? "off";
  // Springs that harden would hold a crowd too tightly for gravity to turn its calls.
  const hardening = options.hardening ?? (strength > 0 && sheet.flow ? 0 : undefined);
  const layout = new Layout({ ...options, gravity, hardening, forces: [], maxMove: undefined });
  const before = sheet.copy();
  try {
    sheet.nodes.forEach((_, node) => layout.addVertex(String(node)));
    for (const { source, target, twoWay } of sheet.edges) {
      layout.addEdge(String(source), String(target));
      if (twoWay) layout.addEdge(String(target), String(source));
    }
    const maxSteps = Math.ceil(WORK_BETWEEN_YIELDS / sheet.size);
    while (!layout.settle({ maxSteps }) && layout.steps < mostSteps) yield;
    sheet.nodes.forEach((_, node) => [sheet.x[node], sheet.y[node]] = layout.position(`${node}`));
  } finally {
    layout.close();
  }
  sheet.translate(-median([...sheet.x]), -median([...sheet.y]));
  if (!sheet.flow || strength === 0) turn(sheet, bestTurn(sheet));
  mirrorToMatch(sheet, before);
}

/**
 * Drafts the engine's own picture, only turned and scaled, if the graph lies flat as a mesh does.
 * Returns whether it does; if not, the positions are of no use.
 */
export function* draftIfFlat(sheet: Sheet, options: LayoutOptions): Work<boolean> {
  yield* relax(sheet, options, 0);
  const spacing = Math.sqrt(span(sheet.x) * span(sheet.y) / sheet.size);
  if (median(sheet.edgeLengths()) > FLAT * spacing) return false;
  enlarge(sheet);
  return true;
}

export function* draftByForces(sheet: Sheet, options: LayoutOptions): Work {
  if (!sheet.flow && (yield* draftIfFlat(sheet, options))) return;
  // The crowd that a call must push against grows with the graph.
  if (sheet.flow) yield* relax(sheet, options, Math.max(GRAVITY, Math.cbrt(sheet.size)));
  if (sheet.size < SPREAD_FROM) return enlarge(sheet);
  yield;
  fillScreen(sheet);
  separate(sheet);
}

/** A rough picture in a fraction of a draft's time, to show meanwhile. Labels may overlap. */
export function sketch(sheet: Sheet, options: LayoutOptions): void {
  for (const _ of relax(sheet, options, GRAVITY, SKETCH_STEPS));
  fillScreen(sheet);
}

function fillScreen(sheet: Sheet): void {
  const { x, y } = sheet;
  const patches = sheet.indices().map((node) => ({
    x: x[node],
    y: y[node],
    area: roomFor(sheet, node),
  }));
  spreadEvenly(patches);
  const height = Math.sqrt(totalRoom(sheet) / LANDSCAPE);
  const [spanX, spanY] = [span(x), span(y)];
  const blend = (own: number, even: number, size: number): number =>
    EVENNESS * even + (1 - EVENNESS) * 0.75 * size * Math.tanh(1.5 * own);
  patches.forEach((patch, node) => {
    x[node] = blend(x[node] / spanX, patch.x, height * LANDSCAPE);
    y[node] = blend(y[node] / spanY, patch.y, height);
  });
}

/** Scales a picture until its labels have room, and parts those that still touch. */
function enlarge(sheet: Sheet): void {
  const { x, y } = sheet;
  const longerSpan = Math.max(span(x), span(y));
  const area = Math.max(span(x) * span(y), longerSpan ** 2 / 4);
  const scale = Math.max(
    EDGE_LENGTH / (median(sheet.edgeLengths()) || EDGE_LENGTH),
    Math.sqrt(totalRoom(sheet) / area),
  );
  x.set(x.map((value) => value * scale));
  y.set(y.map((value) => value * scale));
  separate(sheet);
}

function roomFor(sheet: Sheet, node: number): number {
  return ROOM * Math.max(1, 2 * sheet.halfWidth[node]);
}

function totalRoom(sheet: Sheet): number {
  return sheet.indices().reduce((sum, node) => sum + roomFor(sheet, node), 0);
}

/** The range that holds all but the outermost values. */
function span(values: Float64Array): number {
  const sorted = values.toSorted();
  const outliers = Math.floor(sorted.length / 20);
  return sorted[sorted.length - 1 - outliers] - sorted[outliers] || 1;
}

/** The angle that brings the edges' common direction onto the flow, or else the long axis level. */
function bestTurn(sheet: Sheet): number {
  const { x, y, flow } = sheet;
  let [sumX, sumY, length] = [0, 0, 0];
  for (const { source, target } of sheet.edges.filter((edge) => !edge.twoWay)) {
    sumX += x[target] - x[source];
    sumY += y[target] - y[source];
    length += Math.hypot(x[target] - x[source], y[target] - y[source]);
  }
  if (flow && Math.hypot(sumX, sumY) > length / 5) {
    return Math.atan2(flow[1], flow[0]) - Math.atan2(sumY, sumX);
  }
  const skew = x.reduce((sum, value, node) => sum + 2 * value * y[node], 0);
  const excess = x.reduce((sum, value, node) => sum + value ** 2 - y[node] ** 2, 0);
  return -Math.atan2(skew, excess) / 2;
}

function turn({ x, y, size }: Sheet, angle: number): void {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let node = 0; node < size; node++) {
    [x[node], y[node]] = [x[node] * cos - y[node] * sin, y[node] * cos + x[node] * sin];
  }
}

/** Of the mirror images that keep the flow, takes the one nearest to the picture before. */
function mirrorToMatch(sheet: Sheet, before: Sheet): void {
  const { x, y, flow } = sheet;
  const placed = sheet.indices().filter((node) => before.isPlaced(node));
  const middle = before.bounds();
  for (const [axisX, axisY] of flow ? [[-flow[1], flow[0]]] : [[1, 0], [0, 1]]) {
    const places = x.map((_, node) => x[node] * axisX + y[node] * axisY);
    let agreement = 0;
    for (const node of placed) {
      const was = (before.x[node] - middle.x) * axisX + (before.y[node] - middle.y) * axisY;
      agreement += places[node] * was;
    }
    if (agreement >= 0) continue;
    places.forEach((place, node) => {
      x[node] -= 2 * place * axisX;
      y[node] -= 2 * place * axisY;
    });
  }
}
