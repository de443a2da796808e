import type { Layout, SettleOptions } from "../layout.ts";
import type { LayoutOptions } from "../options.ts";
import type { VertexTraits } from "./traits.ts";

export type PlacementName = "planned" | "forces";

export interface ServiceMapOptions extends Omit<LayoutOptions, "forces"> {
  /**
   * What decides where nodes rest: a planner that counts crossings, or the engine's own dynamics.
   * Default `planned`, but `forces` in three dimensions or with any option of those dynamics.
   */
  placement?: PlacementName;
}

/** A way to place a service map's nodes. It hears of each edit just after its `layout` does. */
export interface Placement {
  readonly layout: Layout;
  readonly resting: boolean;
  add(id: string, traits: VertexTraits): void;
  /** The one edit that it hears of first, while the vertex still has its index. */
  remove(id: string): void;
  link(source: string, target: string): void;
  unlink(source: string, target: string): void;
  pin(id: string, position: readonly number[]): void;
  unpin(id: string): void;
  /** The vertices have been scattered. */
  scattered(): void;
  /** The present positions are not to be taken for a finished picture. */
  unsettle(): void;
  /** Gives every new vertex a position. */
  placeNewcomers(): void;
  step(): boolean;
  settle(options: SettleOptions): boolean;
  close(): void;
}

/** The options that mean as much to the planner. Any other asks for the dynamics. */
const SHARED_OPTIONS = ["placement", "dims", "threads", "seed", "gravity", "maxMove", "untwist"];

/** Throws a `RangeError` for a placement that does not exist, or not in those dimensions. */
export function placementFor(options: ServiceMapOptions): PlacementName {
  const { placement, dims } = options;
  if (placement === undefined) {
    const tunesDynamics = Object.entries(options)
      .some(([name, value]) => value !== undefined && !SHARED_OPTIONS.includes(name));
    return dims === 3 || tunesDynamics ? "forces" : "planned";
  }
  if (placement !== "planned" && placement !== "forces") {
    throw new RangeError(`The layout option placement must be planned or forces, got ${placement}`);
  }
  if (placement === "planned" && dims === 3) {
    throw new RangeError("The planned placement is flat: three dimensions need forces");
  }
  return placement;
}
