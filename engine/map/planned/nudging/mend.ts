// Fits a few edits into a map at once, moving as few of the other nodes as it can.
import type { Random } from "../../../random.ts";
import { separate } from "../../floor.ts";
import { MOST_UNTILED } from "../review.ts";
import { median, type Sheet } from "../sheet.ts";
import { type Nudge, Nudger } from "./nudger.ts";
import { openings } from "./openings.ts";
import { judge, priceOfCrossing } from "./spot-price.ts";

const FIRST_RUN = 1.8;
/** In a larger batch the rest only get a free spot, and the next review does better. */
const MOST_NUDGED = 30;
/** A nudge looks at every edge, so a step affords this many divided by their number. */
const NUDGE_BUDGET = 4000;
const ROOM_ROUNDS = 4;
const ROOM_NEIGHBOURS = 8;

/** What opening a gap must gain, in crossings. */
const OPENING_FEE = 0.6;

const PLACE: Nudge = { tries: 300, reach: 3.5, fee: 0.01, tolerance: 0 };
const ADJUST: Nudge = { tries: 60, reach: 3, fee: 0.5, tolerance: 0.5 };
const STEP_ASIDE: Nudge = { tries: 60, reach: 1.2, fee: 0.25, tolerance: 0.4 };

/**
 * Places the nodes that have no place and lets the `touched` ones adjust. Returns whether that
 * brought the first crossing to a map that had none.
 */
export function mend(sheet: Sheet, touched: readonly number[], random: Random): boolean {
  if (sheet.isLarge) {
    fitIn(sheet, touched, Infinity, random);
    return false;
  }
  const before = sheet.copy();
  const { crossings, flaws } = judge(sheet);
  fitIn(sheet, touched, crossings, random);
  let verdict = judge(sheet);
  for (const opened of openings(before)) {
    if (verdict.flaws < flaws + OPENING_FEE && verdict.crossings <= crossings) break;
    fitIn(opened, touched, crossings, random);
    const tried = judge(opened);
    const gains = tried.crossings < verdict.crossings ||
      (tried.crossings === verdict.crossings && tried.flaws < verdict.flaws - OPENING_FEE);
    const moved = before.x.filter((x, node) =>
      x !== opened.x[node] || before.y[node] !== opened.y[node]
    );
    if (!gains || 2 * moved.length > sheet.size) continue;
    sheet.takePositions(opened);
    verdict = tried;
  }
  return crossings === 0 && verdict.crossings > 0;
}

function fitIn(sheet: Sheet, touched: readonly number[], crossings: number, random: Random): void {
  const isSmall = !sheet.isLarge;
  const mostNudged = Math.min(MOST_NUDGED, Math.ceil(NUDGE_BUDGET / sheet.edges.length));
  const fresh = placingOrder(sheet);
  const nudger = new Nudger(sheet, random);
  const { price } = nudger;
  price.frame = sheet.x.every(Number.isNaN) ? undefined : sheet.bounds();
  price.perCrossing = isSmall ? priceOfCrossing(crossings, sheet.size) : 0.02;
  const effort = isSmall ? 1 : 0.15;
  const edge = price.frame ? { x: price.frame.left, y: price.frame.bottom + 1 } : { x: 0, y: 0 };

  fresh.forEach((node, index) => {
    const home = price.groupBoxes.get(sheet.nodes[node].group);
    const guess = besideNeighbours(sheet, node, home !== undefined && sheet.size > MOST_UNTILED);
    ({ x: sheet.x[node], y: sheet.y[node] } = guess ?? home ?? edge);
    if (index >= mostNudged || !(guess ?? home)) return;
    nudger.nudge(node, { ...PLACE, tries: PLACE.tries * effort });
  });
  const moving = [...fresh, ...touched].slice(0, mostNudged);
  for (const node of isSmall ? moving : []) {
    nudger.nudge(node, ADJUST);
    makeRoom(sheet, nudger, node);
  }
  separate(sheet, new Set([...fresh, ...touched]));
}

/** The nodes without a place, each after a neighbour that has one wherever that is possible. */
function placingOrder(sheet: Sheet): number[] {
  const waiting = sheet.indices().filter((node) => !sheet.isPlaced(node));
  const attached = waiting.filter((node) => sheet.neighbours(node).some((n) => sheet.isPlaced(n)));
  const order = new Set<number>();
  for (const start of [...attached, ...waiting]) {
    if (order.has(start)) continue;
    const queue = [start];
    order.add(start);
    for (const node of queue) {
      for (const other of sheet.neighbours(node)) {
        if (sheet.isPlaced(other) || order.has(other)) continue;
        order.add(other);
        queue.push(other);
      }
    }
  }
  return [...order];
}

/** One column on from the node's neighbours, in line with its siblings. */
function besideNeighbours(
  sheet: Sheet,
  node: number,
  ownGroupOnly: boolean,
): { x: number; y: number } | undefined {
  const { x, y, nodes, flow: [flowX, flowY] = [1, 0] } = sheet;
  const spots = sheet.incident[node].flatMap((edge) => {
    const other = sheet.otherEnd(edge, node);
    if (!sheet.isPlaced(other) || (ownGroupOnly && nodes[other].group !== nodes[node].group)) {
      return [];
    }
    const sign = sheet.source[edge] === other ? 1 : -1;
    const runs = sheet.incident[other].slice(0, 20)
      .map((sibling) => sheet.otherEnd(sibling, other))
      .map((peer) => sign * ((x[peer] - x[other]) * flowX + (y[peer] - y[other]) * flowY))
      .filter((run) => run > 1);
    const run = sign * (runs.length > 0 ? median(runs) : FIRST_RUN);
    return [{ x: x[other] + run * flowX, y: y[other] + run * flowY }];
  });
  if (spots.length === 0) return undefined;
  return { x: median(spots.map((spot) => spot.x)), y: median(spots.map((spot) => spot.y)) };
}

/** While a node is in trouble, its nearest neighbours on the map step aside. */
function makeRoom(sheet: Sheet, nudger: Nudger, node: number): void {
  const { x, y } = sheet;
  const distance = (other: number): number => Math.hypot(x[other] - x[node], y[other] - y[node]);
  for (let round = 0; round < ROOM_ROUNDS; round++) {
    nudger.price.focus(node, 0);
    nudger.price.at(x[node], y[node]);
    if (nudger.price.flaws < STEP_ASIDE.tolerance) return;
    const nearest = nudger.price.nearNodes.toSorted((a, b) => distance(a) - distance(b));
    const moves = nearest.slice(0, ROOM_NEIGHBOURS).filter((n) => nudger.nudge(n, STEP_ASIDE));
    if (!nudger.nudge(node, ADJUST) && moves.length === 0) return;
  }
}
