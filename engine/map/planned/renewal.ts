import { NOTABLE } from "./review.ts";
import { MOST_NODES } from "./sheet.ts";

const SHRUNK = 0.6;
const GROWN = 1.3;

/** Decides when a whole map is due a fresh draft, for reasons that no single review can see. */
export class Renewal {
  /** Nodes and edges together: at the last renewal, and the most since. */
  #basis = 0;
  #peak = 0;
  /** The change since edits last paused. */
  #streamed = 0;

  /** Call once for each review, with the change since the one before. */
  isDue(nodes: number, edges: number, change: number, isQuiet: boolean): boolean {
    const weight = nodes + edges;
    this.#basis ||= weight;
    this.#peak = Math.max(this.#peak, weight);
    this.#streamed += change;
    // Drafts made while a flood of edits was still arriving saw only part of the graph.
    const endsFlood = isQuiet && change > NOTABLE && this.#streamed > nodes;
    if (isQuiet) this.#streamed = 0;
    const hasGrown = nodes > MOST_NODES && weight > GROWN * this.#basis;
    const isDue = endsFlood || hasGrown || weight < SHRUNK * this.#peak;
    if (isDue) this.#basis = this.#peak = weight;
    return isDue;
  }
}
