// Drafts with the multilevel engine: for maps too large for columns, or without a flow.
import { Layout } from "../layout.ts";
import type { LayoutOptions } from "../options.ts";
import { separate } from "./floor.ts";
import { LANDSCAPE } from "./footprint.ts";
import { median, type Sheet, type Work } from "./sheet.ts";
import { spreadEvenly } from "./spread.ts";

const GRAVITY = 3;
const MOST_STEPS = 300;
const EDGE_LENGTH = 1.9;
/** The area that a node gets on a large map, over the width of its label. */
const ROOM = 2.6;
/** Forces crowd the middle of a large map. This share of an even spread opens it up. */
const EVENNESS = 0.35;
const SPREAD_FROM = 150;

/** Lays the sheet out by the paper's forces, turned to lie as it did before. */
export function* relax(sheet: Sheet, options: LayoutOptions): Work {
  // The crowd that a call must push against grows with the graph.
  const gravity = sheet.flow?.map((part) => part * Math.max(GRAVITY, Math.cbrt(sheet.size))) ??
    "off";
  const layout = new Layout({ ...options, gravity, forces: [], maxMove: undefined });
  const before = sheet.copy();
  try {
    sheet.nodes.forEach((_, node) => layout.addVertex(String(node)));
    for (const { source, target, twoWay } of sheet.edges) {
      layout.addEdge(String(source), String(target));
      if (twoWay) layout.addEdge(String(target), String(source));
    }
    layout.settle({ maxSteps: MOST_STEPS });
    sheet.nodes.forEach((_, node) => [sheet.x[node], sheet.y[node]] = layout.position(`${node}`));
  } finally {
    layout.close();
  }
  yield;
  const { x, y } = sheet.bounds();
  sheet.translate(-x, -y);
  if (!sheet.flow) layFlat(sheet);
  mirrorToMatch(sheet, before);
}

export function* draftByForces(sheet: Sheet, options: LayoutOptions): Work {
  yield* relax(sheet, options);
  const { x, y } = sheet;
  const patches = sheet.indices().map((node) => ({
    x: x[node],
    y: y[node],
    area: ROOM * Math.max(1, 2 * sheet.halfWidth[node]),
  }));
  const isLarge = sheet.size >= SPREAD_FROM;
  const edgeScale = EDGE_LENGTH / (median(sheet.edgeLengths()) || EDGE_LENGTH);
  const area = patches.reduce((sum, patch) => sum + patch.area, 0);
  const [spanX, spanY] = [span(x), span(y)];
  // A mesh has room enough at its natural size, and evening it out would only bend it.
  if (!isLarge || (!sheet.flow && spanX * spanY * edgeScale ** 2 > area / 2)) {
    const scale = Math.max(edgeScale, isLarge ? 0 : Math.sqrt(area / 2) / Math.max(spanX, spanY));
    x.set(x.map((value) => value * scale));
    y.set(y.map((value) => value * scale));
  } else {
    spreadEvenly(patches);
    yield;
    const height = Math.sqrt(area / LANDSCAPE);
    const blend = (own: number, even: number, size: number): number =>
      EVENNESS * even + (1 - EVENNESS) * 0.75 * size * Math.tanh(1.5 * own);
    const [middleX, middleY] = [median([...x]), median([...y])];
    patches.forEach((patch, node) => {
      x[node] = blend((x[node] - middleX) / spanX, patch.x, height * LANDSCAPE);
      y[node] = blend((y[node] - middleY) / spanY, patch.y, height);
    });
  }
  separate(sheet);
}

/** The range that holds all but the outermost values. */
function span(values: Float64Array): number {
  const sorted = values.toSorted();
  const outliers = Math.floor(sorted.length / 20);
  return sorted[sorted.length - 1 - outliers] - sorted[outliers] || 1;
}

/** Turns a centred sheet so that its long axis is level. */
function layFlat({ x, y, size }: Sheet): void {
  let skew = 0;
  let excess = 0;
  for (let node = 0; node < size; node++) {
    skew += 2 * x[node] * y[node];
    excess += x[node] ** 2 - y[node] ** 2;
  }
  const angle = Math.atan2(skew, excess) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let node = 0; node < size; node++) {
    [x[node], y[node]] = [x[node] * cos + y[node] * sin, y[node] * cos - x[node] * sin];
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
