// What a live layout and its worker say to each other.
import type { ServiceMapOptions } from "../map/placement.ts";
import type { VertexTraits } from "../map/traits.ts";

export interface LiveOptions extends ServiceMapOptions {
  /**
   * Flow, room for labels, components side by side and namespaces together. Without it, the
   * bare engine runs, and `placement` means nothing.
   */
  serviceMap?: boolean;
}

export interface LiveFrame {
  /** `dims` numbers a slot. NaN for a slot that is free or not yet placed. */
  positions: Float32Array;
  steps: number;
  levelSizes: number[];
}

export interface Hierarchy {
  /** `parents[0][slot]` is an index at level 1, or -1; `parents[k][i]` is one at level k + 1. */
  parents: Int32Array[];
  /** `matched[k]` holds the matched edges of level k as pairs of indices (slots for k = 0). */
  matched: Int32Array[];
}

export type Edit =
  | [op: "addVertex", slot: number, id: string, traits: VertexTraits]
  | [op: "removeVertex", slot: number]
  | [op: "addEdge" | "removeEdge", source: number, target: number]
  | [op: "pin", slot: number, position: readonly number[]]
  | [op: "unpin", slot: number]
  | [op: "randomize"]
  | [op: "wake"];

export type ToWorker =
  | { type: "start"; options: LiveOptions; scale: number }
  | { type: "edits"; batch: number; edits: Edit[] }
  | { type: "close" };

export interface FrameMessage {
  type: "frame";
  frame: LiveFrame;
  /** The last batch of edits that the frame reflects. */
  batch: number;
  resting: boolean;
  /** Frame units for one unit of the engine, which a restarted worker takes up again. */
  scale: number;
  hierarchy?: Hierarchy;
}

export type FromWorker = FrameMessage | { type: "failed"; reason: string } | { type: "closed" };
