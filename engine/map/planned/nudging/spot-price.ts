// What it costs, in crossings, to have one node at one spot while all others stay.
import { Box } from "../../box.ts";
import { HALF_HEIGHT, LABEL_DROP, LABEL_HALF_HEIGHT, NODE_RADIUS } from "../../footprint.ts";
import type { Sheet } from "../sheet.ts";

const OVERLAP = 6;
const BACKWARD = 5;
const THROUGH_NODE = 1;
const THROUGH_LABEL = 0.2;
/** So many callees cannot all be clear of each other's edges on a map small enough to read. */
const WIDE_FAN = 40;
const WITHIN_FAN = 0.04;
const INTRUDING = 0.8;
/** A node of no namespace, such as a database, does little harm inside one. */
const VISITING = 0.1;
const CROWDED = 0.3;
const SHORT_RUN = 0.7;
const PER_LENGTH = 0.03;
const PER_FROM_HOME = 0.08;
const PER_STRAY = 0.25;

/** Edges keep this far from the centres of other nodes. */
const CLEARANCE = NODE_RADIUS + 0.12;
/** An edge should advance this far along the flow. */
const GOOD_RUN = 1.3;
const ELBOW_ROOM = 0.35;
/** How far round a spot other things can matter. */
const MARGIN = 2.2;

export class SpotPrice {
  /** Raised where a map has no crossing, so that nothing else can buy one. */
  perCrossing = 1;
  /** Nodes pay for straying outside this box. */
  frame?: Box;
  /** Of the last price, the part that a reader would call a mistake. */
  flaws = 0;
  /** Of the last price: the crossings, and the nodes overlapped. */
  crossings = 0;
  overlaps = 0;
  /** The nodes near the region last given to `focus`. */
  readonly nearNodes: number[] = [];
  readonly groupBoxes: Map<number, Box>;

  readonly #sheet: Sheet;
  /** For each leaf of a wide fan, its hub; otherwise -1. */
  readonly #hubs: Int32Array;
  readonly #nearEdges: number[] = [];
  readonly #nearGroups: Box[] = [];
  /** The smaller the map, the more a reader minds a node that is out of line. */
  readonly #outOfLine: number;
  #node = 0;

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
    this.#hubs = Int32Array.from(sheet.incident, (edges, node) => {
      const hub = edges.length === 1 ? sheet.otherEnd(edges[0], node) : -1;
      return hub >= 0 && sheet.incident[hub].length > WIDE_FAN ? hub : -1;
    });
    this.#outOfLine = Math.min(0.7, 0.05 + (20 / sheet.size) ** 2);
    this.groupBoxes = sheet.groupBoxes();
  }

  /** Gathers what matters to spots up to `reach` outside the box of a node and its neighbours. */
  focus(node: number, reach: number): void {
    const sheet = this.#sheet;
    const { x, y, source, target } = sheet;
    const region = new Box().include(x[node], y[node], reach + MARGIN);
    for (const other of sheet.neighbours(node)) {
      if (sheet.isPlaced(other)) region.include(x[other], y[other], reach + MARGIN);
    }
    const { left, right, top, bottom } = region;
    this.#node = node;
    this.nearNodes.length = this.#nearEdges.length = this.#nearGroups.length = 0;
    for (let other = 0; other < sheet.size; other++) {
      const inside = x[other] > left && x[other] < right && y[other] > top && y[other] < bottom;
      if (inside && other !== node) this.nearNodes.push(other);
    }
    for (let edge = 0; edge < source.length; edge++) {
      const a = source[edge];
      const b = target[edge];
      const touches = Math.max(y[a], y[b]) > top && Math.min(y[a], y[b]) < bottom &&
        Math.max(x[a], x[b]) > left && Math.min(x[a], x[b]) < right;
      if (touches && a !== node && b !== node) this.#nearEdges.push(edge);
    }
    for (const [group, box] of this.groupBoxes) {
      const touches = box.right > left && box.left < right && box.bottom > top && box.top < bottom;
      if (touches && group !== sheet.nodes[node].group) this.#nearGroups.push(box);
    }
  }

  /** The price of the focused node at a spot. Gives up, with some higher figure, past `limit`. */
  at(px: number, py: number, limit = Infinity): number {
    const sheet = this.#sheet;
    const incident = sheet.incident[this.#node];
    this.flaws = this.crossings = this.overlaps = 0;
    let taste = this.#priceCompany(px, py) + this.#priceWhereabouts(px, py);
    for (const edge of incident) taste += this.#priceShape(edge, px, py);
    for (const edge of incident) {
      if (taste + this.flaws > limit) return Infinity;
      const other = sheet.otherEnd(edge, this.#node);
      if (sheet.isPlaced(other)) this.#findCrossings(other, px, py);
    }
    for (const edge of incident) {
      if (taste + this.flaws > limit) return Infinity;
      const other = sheet.otherEnd(edge, this.#node);
      if (sheet.isPlaced(other)) this.#findNodesStruck(other, px, py);
    }
    const { x, y, source, target } = sheet;
    const half = sheet.halfWidth[this.#node];
    const hub = this.#hubs[this.#node];
    for (const edge of this.#nearEdges) {
      const a = source[edge];
      const b = target[edge];
      const weight = hub === a || hub === b ? WITHIN_FAN : 1;
      this.flaws += weight * strike(x[a], y[a], x[b], y[b], px, py, half);
    }
    return taste + this.flaws;
  }

  /** Overlap and crowding, and standing in no column. */
  #priceCompany(px: number, py: number): number {
    const { x, y, halfWidth, flow } = this.#sheet;
    const half = halfWidth[this.#node];
    let price = 0;
    let inLine = false;
    for (const other of this.nearNodes) {
      const dx = x[other] - px;
      const dy = y[other] - py;
      const gap = Math.max(Math.abs(dx) - half - halfWidth[other], Math.abs(dy) - 2 * HALF_HEIGHT);
      if (flow && gap < 3 && Math.abs(dx * flow[0] + dy * flow[1]) < 0.02) inLine = true;
      if (gap < ELBOW_ROOM) price += CROWDED * (1 - Math.max(0, gap) / ELBOW_ROOM);
      if (gap >= -0.02) continue;
      this.flaws += OVERLAP * (1 - gap);
      this.overlaps++;
    }
    return price + (inLine ? 0 : this.#outOfLine);
  }

  /** Straying from the frame or from its own namespace, and intruding on another. */
  #priceWhereabouts(px: number, py: number): number {
    const home = this.groupBoxes.get(this.#sheet.nodes[this.#node].group);
    for (const box of this.#nearGroups) {
      if (box.distanceTo(px, py) < 0.4) this.flaws += home ? INTRUDING : VISITING;
    }
    const fromHome = home ? Math.abs(px - home.x) / 2 + Math.abs(py - home.y) : 0;
    return PER_FROM_HOME * fromHome + PER_STRAY * Math.max(
          0,
          home?.distanceTo(px, py) ?? 0,
          this.frame?.distanceTo(px, py) ?? 0,
        );
  }

  #priceShape(edge: number, px: number, py: number): number {
    const sheet = this.#sheet;
    const other = sheet.otherEnd(edge, this.#node);
    if (!sheet.isPlaced(other)) return 0;
    const sign = sheet.source[edge] === other ? -1 : 1;
    const dx = sign * (sheet.x[other] - px);
    const dy = sign * (sheet.y[other] - py);
    const length = Math.sqrt(dx * dx + dy * dy);
    const advance = sheet.flow ? dx * sheet.flow[0] + dy * sheet.flow[1] : length;
    const run = sheet.edges[edge].twoWay ? Math.abs(advance) : advance;
    if (run < 0.3) this.flaws += BACKWARD;
    const wanted = Math.max(GOOD_RUN, 0.35 * length);
    // A steep edge leaves its upper end through that node's own label.
    const upper = sheet.y[other] < py ? other : this.#node;
    const leavesByLabel = Math.abs(dx) * LABEL_DROP < Math.abs(dy) * (sheet.halfWidth[upper] - 0.1);
    return (leavesByLabel ? THROUGH_LABEL / 2 : 0) + PER_LENGTH * length +
      SHORT_RUN * Math.max(0, 1 - Math.abs(run) / wanted);
  }

  #findCrossings(other: number, px: number, py: number): void {
    const { x, y, source, target } = this.#sheet;
    const dx = x[other] - px;
    const dy = y[other] - py;
    let count = 0;
    for (const edge of this.#nearEdges) {
      const a = source[edge];
      const b = target[edge];
      const ax = x[a] - px, ay = y[a] - py, bx = x[b] - px, by = y[b] - py;
      if ((dx * ay - dy * ax) * (dx * by - dy * bx) > 0 || a === other || b === other) continue;
      const turn = ax * by - ay * bx;
      if (turn * (turn + dx * (ay - by) - dy * (ax - bx)) < 0) count++;
    }
    this.crossings += count;
    this.flaws += this.perCrossing * count;
  }

  #findNodesStruck(other: number, px: number, py: number): void {
    const { x, y, halfWidth } = this.#sheet;
    for (const node of this.nearNodes) {
      if (node === other) continue;
      const hub = this.#hubs[node];
      const weight = hub === other || hub === this.#node ? WITHIN_FAN : 1;
      this.flaws += weight * strike(px, py, x[other], y[other], x[node], y[node], halfWidth[node]);
    }
  }
}

/** The price of the line from a to b running through the node at p, or through its label. */
function strike(
  ax: number,
  ay: number,
  bx: number,
  by: number,
  px: number,
  py: number,
  halfWidth: number,
): number {
  if (py < Math.min(ay, by) - 0.4 || py > Math.max(ay, by) + CLEARANCE) return 0;
  if (px < Math.min(ax, bx) - halfWidth || px > Math.max(ax, bx) + halfWidth) return 0;
  const dx = bx - ax;
  const dy = by - ay;
  const side = dx * (py - ay) - dy * (px - ax);
  const length2 = dx * dx + dy * dy;
  if (side * side < CLEARANCE * CLEARANCE * length2) {
    const share = Math.min(1, Math.max(0, (dx * (px - ax) + dy * (py - ay)) / length2));
    const distance = Math.sqrt((ax + share * dx - px) ** 2 + (ay + share * dy - py) ** 2);
    if (distance < CLEARANCE) return THROUGH_LABEL + THROUGH_NODE * (1.3 - distance / CLEARANCE);
  }
  const labelReach = Math.abs(dy) * (halfWidth - 0.1) + Math.abs(dx) * LABEL_HALF_HEIGHT;
  return Math.abs(side + dx * LABEL_DROP) < labelReach ? THROUGH_LABEL : 0;
}

/** None may be added to a map that has none, while in a thicket one more hardly shows. */
export function priceOfCrossing(crossings: number, size: number): number {
  return crossings === 0 ? 100 : Math.min(1.5, Math.max(0.55, 0.8 * size / crossings));
}

export interface Verdict {
  /** Crossings, nodes struck, calls running backwards and so on, priced in crossings. */
  flaws: number;
  /** Long or steep edges, crowding, and nodes out of line, priced likewise. */
  untidiness: number;
  crossings: number;
  overlaps: number;
}

/** Sums the flaws of a whole sheet, in time that can grow with the square of its size. */
export function judge(sheet: Sheet): Verdict {
  const price = new SpotPrice(sheet);
  const verdict = { flaws: 0, untidiness: 0, crossings: 0, overlaps: 0 };
  for (let node = 0; node < sheet.size; node++) {
    if (!sheet.isPlaced(node)) continue;
    price.focus(node, 0);
    verdict.untidiness += (price.at(sheet.x[node], sheet.y[node]) - price.flaws) / 2;
    // A crossing shows at four nodes, an overlap at two, and most other flaws at three.
    verdict.crossings += price.crossings / 4;
    verdict.overlaps += price.overlaps / 2;
    verdict.flaws += price.crossings / 4 + (price.flaws - price.crossings) / 3;
  }
  return verdict;
}
