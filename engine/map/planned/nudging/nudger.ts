import type { Random } from "../../../random.ts";
import { pick, type Sheet, SMALL, type Work } from "../sheet.ts";
import { SpotPrice } from "./spot-price.ts";

export interface Nudge {
  /** How many spots to try. */
  tries: number;
  /** How far from the node, or from a neighbour, they lie. */
  reach: number;
  /** What a move must gain, in crossings. */
  fee: number;
  /** Nodes with less than this in flaws are left alone. */
  tolerance: number;
}

/** A hub's price is slow to find, and its neighbours can move instead. */
const BUSIEST = 40;
const NODES_BETWEEN_YIELDS = 40;

/** Improves a sheet by moving one node at a time to a cheaper spot. */
export class Nudger {
  readonly price: SpotPrice;
  readonly #sheet: Sheet;
  readonly #random: Random;

  constructor(sheet: Sheet, random: Random) {
    this.price = new SpotPrice(sheet);
    this.#sheet = sheet;
    this.#random = random;
  }

  /** Nudges each of `nodes`, round after round, until a round moves none. */
  *sweep(nodes: readonly number[], rounds: number, nudge: Nudge): Work {
    for (let round = 0, moved = true; round < rounds && moved; round++) {
      moved = false;
      for (const [index, node] of nodes.entries()) {
        if (index % NODES_BETWEEN_YIELDS === NODES_BETWEEN_YIELDS - 1) yield;
        moved = this.nudge(node, nudge) || moved;
      }
    }
  }

  /** Returns whether the node moved. */
  nudge(node: number, { tries, reach, fee, tolerance }: Nudge): boolean {
    const sheet = this.#sheet;
    const { price } = this;
    if (sheet.nodes[node].fixed || sheet.incident[node].length > BUSIEST) return false;
    price.focus(node, 0);
    let best = price.at(sheet.x[node], sheet.y[node]) - fee;
    if (price.flaws < tolerance) return false;
    price.focus(node, reach);
    const neighbours = sheet.neighbours(node).filter((other) => sheet.isPlaced(other));
    // On a small map, a reader looks for the entry points at the start, whatever that crosses.
    const keepsColumn = tolerance > 0 && sheet.size <= SMALL && sheet.flow !== undefined &&
      sheet.incident[node].every((edge) => sheet.source[edge] === node);
    let spot: [number, number] | undefined;
    for (let attempt = 0; attempt < tries; attempt++) {
      const [x, y] = this.#propose(node, neighbours, reach, keepsColumn);
      const tried = price.at(x, y, best);
      if (tried >= best) continue;
      best = tried;
      spot = [x, y];
    }
    if (spot) [sheet.x[node], sheet.y[node]] = spot;
    return spot !== undefined;
  }

  /** A spot near the node or on the way to a neighbour, often in line with something. */
  #propose(
    node: number,
    neighbours: number[],
    reach: number,
    keepsColumn: boolean,
  ): [number, number] {
    const { x, y, flow = [1, 0] } = this.#sheet;
    const random = this.#random;
    const [flowX, flowY] = flow;
    const guide = neighbours.length > 0 && random() < 0.6 ? pick(neighbours, random) : node;
    const share = Math.min(1, 1.2 * random());
    const baseX = x[node] + share * (x[guide] - x[node]);
    const baseY = y[node] + share * (y[guide] - y[node]);
    const radius = reach * random();
    let along = baseX * flowX + baseY * flowY + radius * (2 * random() - 1);
    let across = baseY * flowX - baseX * flowY + radius * (2 * random() - 1);

    const roll = random();
    if (roll < 0.15) across = y[guide] * flowX - x[guide] * flowY;
    if (roll > 0.5 && this.price.nearNodes.length > 0) {
      const peer = roll > 0.85 ? node : pick(this.price.nearNodes, random);
      const column = x[peer] * flowX + y[peer] * flowY;
      if (Math.abs(column - (baseX * flowX + baseY * flowY)) < reach) along = column;
    }
    if (keepsColumn) along = x[node] * flowX + y[node] * flowY;
    return [along * flowX - across * flowY, along * flowY + across * flowX];
  }
}
