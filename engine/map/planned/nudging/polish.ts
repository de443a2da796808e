// Turns a draft into a finished picture: cures its flaws, and fits it to a landscape screen.
import type { Random } from "../../../random.ts";
import { Box } from "../../box.ts";
import { LANDSCAPE } from "../../footprint.ts";
import type { Direction, Sheet, Work } from "../sheet.ts";
import { type Nudge, Nudger } from "./nudger.ts";
import { judge, priceOfCrossing, type Verdict } from "./spot-price.ts";

/** A map no higher than this can be read whole on one screen. */
const ONE_SCREEN = 13;
const AIRY_BREADTH = 7.5;
/** The area that a node needs on a map that still reads easily. */
const AREA_PER_NODE = 6.5;
/** The most that a small map opens up across the flow. */
const AIRIEST = 1.35;
const SQUEEZE = 0.88;
const GROUP_MARGIN = 1;

const CURE: Nudge = { tries: 40, reach: 2.5, fee: 0.15, tolerance: 0.15 };
const MAKE_ROOM: Nudge = { tries: 24, reach: 2, fee: 0.03, tolerance: 0.1 };
const DRAW_IN: Nudge = { tries: 12, reach: 1.5, fee: 0.02, tolerance: 0 };

/** `ownsScreen` is false for one part among many, which should take no more room than it needs. */
export function* polish(sheet: Sheet, ownsScreen: boolean, effort: number, random: Random): Work {
  const { flow } = sheet;
  if (!flow) return yield* cure(sheet, effort, random);
  if (ownsScreen) air(sheet, flow);
  widen(sheet, flow, comfortableBreadth(sheet, flow) * (ownsScreen ? 1 : 0.7));
  yield* cure(sheet, effort, random);
  yield* squeeze(sheet, flow, effort, random);
  if (ownsScreen) widen(sheet, flow, Infinity);
}

/** Moves the nodes that have flaws, where that helps. */
export function* cure(sheet: Sheet, effort: number, random: Random): Work {
  yield* sweep(sheet, judge(sheet), [[CURE, 1 + 5 * effort]], random);
}

function* sweep(sheet: Sheet, before: Verdict, passes: [Nudge, number][], random: Random): Work {
  const nudger = new Nudger(sheet, random);
  // A little tight, so that a few outliers do not decide the size of the map.
  const { x, y, width, height } = sheet.bounds();
  nudger.price.frame = new Box().include(x, y, 0.47 * width, 0.47 * height);
  nudger.price.perCrossing = priceOfCrossing(before.crossings, sheet.size);
  for (const [nudge, rounds] of passes) yield* nudger.sweep(sheet.indices(), rounds, nudge);
}

/** Opens a small map up across the flow, into room that the screen has to spare. */
function air(sheet: Sheet, flow: Direction): void {
  const { length, breadth } = extents(sheet, flow);
  const spare = Math.max(AIRY_BREADTH, length / screenShape(flow)) / breadth;
  // A long thicket of edges gains from all the breadth that it can get.
  const most = AIRIEST * Math.max(1, sheet.edges.length / sheet.size - 0.5);
  stretch(sheet, flow, 1, Math.min(most, Math.max(1, spare)));
}

/** Spreads the columns to the screen's shape, which flattens the fans. */
function widen(sheet: Sheet, flow: Direction, mostBreadth: number): void {
  const { length, breadth } = extents(sheet, flow);
  const wanted = screenShape(flow) * Math.min(breadth, mostBreadth);
  stretch(sheet, flow, Math.min(3, Math.max(1, 0.97 * wanted / length)), 1);
}

/**
 * Presses a map that is too broad, step by step. Scaling changes no crossing, and the nodes that
 * it presses together slip out of their column. It stops before the picture suffers.
 */
function* squeeze(sheet: Sheet, flow: Direction, effort: number, random: Random): Work {
  const first = judge(sheet);
  while (true) {
    const { length, breadth } = extents(sheet, flow);
    const comfortable = comfortableBreadth(sheet, flow);
    const shorter = Math.min(1, Math.max(SQUEEZE, SQUEEZE * breadth * screenShape(flow) / length));
    if (breadth * SQUEEZE < comfortable || length > 1.3 * breadth * screenShape(flow)) return;
    // A wide fan cannot shrink without its edges grazing nodes, but far too large is worse.
    const excess = breadth / comfortable;
    const tolerated = 1.05 * first.flaws + 0.03 * sheet.size * excess ** 6;
    const pressed = sheet.copy();
    stretch(pressed, flow, shorter, SQUEEZE);
    yield* sweep(pressed, first, [[MAKE_ROOM, 2], [DRAW_IN, 2 * effort], [
      MAKE_ROOM,
      2 + 4 * effort,
    ]], random);
    const verdict = judge(pressed);
    const suffers = verdict.overlaps > 0 || verdict.flaws > tolerated ||
      verdict.crossings > 1.03 * first.crossings || mingledGroups(pressed) > mingledGroups(sheet);
    if (suffers || extents(pressed, flow).breadth > 0.98 * breadth) return;
    sheet.takePositions(pressed);
  }
}

/** The pairs of namespaces whose outlines would touch. */
function mingledGroups(sheet: Sheet): number {
  const boxes = [...sheet.groupBoxes().values()];
  const touch = (a: Box, b: Box): boolean =>
    Math.max(a.left - b.right, b.left - a.right, a.top - b.bottom, b.top - a.bottom) < GROUP_MARGIN;
  return boxes.flatMap((a, index) => boxes.slice(0, index).filter((b) => touch(a, b))).length;
}

/** The screen's length along the flow over its breadth across it. */
function screenShape([flowX, flowY]: Direction): number {
  const [x, y] = [Math.abs(flowX), Math.abs(flowY)];
  return (LANDSCAPE * x + y) / (x + LANDSCAPE * y);
}

function comfortableBreadth(sheet: Sheet, flow: Direction): number {
  const area = Math.max(ONE_SCREEN ** 2 * LANDSCAPE, AREA_PER_NODE * sheet.size);
  return Math.sqrt(area / screenShape(flow));
}

function extents({ x, y }: Sheet, [flowX, flowY]: Direction): { length: number; breadth: number } {
  const range = (values: Float64Array): number => Math.max(...values) - Math.min(...values) + 1;
  return {
    length: range(x.map((_, node) => x[node] * flowX + y[node] * flowY)),
    breadth: range(x.map((_, node) => y[node] * flowX - x[node] * flowY)),
  };
}

function stretch(sheet: Sheet, [flowX, flowY]: Direction, longer: number, broader: number): void {
  for (let node = 0; node < sheet.size; node++) {
    const along = longer * (sheet.x[node] * flowX + sheet.y[node] * flowY);
    const across = broader * (sheet.y[node] * flowX - sheet.x[node] * flowY);
    sheet.x[node] = along * flowX - across * flowY;
    sheet.y[node] = along * flowY + across * flowX;
  }
}
