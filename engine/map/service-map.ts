import type { Layout, SettleOptions } from "../layout.ts";
import { resolveOptions } from "../options.ts";
import { ForcePlacement } from "./forces/force-placement.ts";
import { type Placement, placementFor, type ServiceMapOptions } from "./placement.ts";
import { PlannedPlacement } from "./planned/planned-placement.ts";
import { checkPosition, type VertexTraits } from "./traits.ts";

export type { ServiceMapOptions };

/**
 * A layout for call graphs: calls follow the flow, labels have room, components sit side by side,
 * namespaces keep together, and an edit moves little else. One unit is 100 pixels, y down.
 */
export class ServiceMapLayout {
  /** The engine that moves the nodes. Read its positions and levels, but edit through the map. */
  readonly layout: Layout;
  readonly #placement: Placement;

  /** `gravity` gives the direction of the flow, which is left to right by default. */
  constructor(options: ServiceMapOptions = {}) {
    const { gravity } = resolveOptions({ ...options, gravity: options.gravity ?? [1, 0] });
    const strength = Math.hypot(...gravity);
    const flow = strength > 0 ? gravity.map((part) => part / strength) : undefined;
    this.#placement = placementFor(options) === "forces"
      ? new ForcePlacement(flow, options)
      : new PlannedPlacement(flow && [flow[0], flow[1]], options);
    this.layout = this.#placement.layout;
  }

  get resting(): boolean {
    return this.#placement.resting;
  }

  addVertex(id: string, traits: VertexTraits = {}): void {
    if (this.layout.indexOf(id) >= 0) return;
    if (traits.position) checkPosition(id, traits.position, this.layout.dims);
    this.layout.addVertex(id, { position: traits.position });
    this.#placement.add(id, traits);
  }

  removeVertex(id: string): void {
    if (this.layout.indexOf(id) < 0) return;
    this.#placement.remove(id);
    this.layout.removeVertex(id);
  }

  addEdge(source: string, target: string): void {
    this.addVertex(source);
    this.addVertex(target);
    if (source === target || this.layout.hasEdge(source, target)) return;
    this.layout.addEdge(source, target);
    this.#placement.link(source, target);
  }

  removeEdge(source: string, target: string): void {
    if (!this.layout.hasEdge(source, target)) return;
    this.layout.removeEdge(source, target);
    this.#placement.unlink(source, target);
  }

  /** Holds a vertex at `position`. The others make way. */
  pin(id: string, position: readonly number[]): void {
    checkPosition(id, position, this.layout.dims);
    this.layout.pin(id, position);
    this.#placement.pin(id, position);
  }

  unpin(id: string): void {
    if (this.layout.indexOf(id) < 0) return;
    this.layout.unpin(id);
    this.#placement.unpin(id);
  }

  /** Scatters the vertices, which then find their way back. */
  randomize(): void {
    this.layout.randomize();
    this.#placement.scattered();
  }

  /** Looks for a better picture, as is needed after restoring positions taken in mid-motion. */
  wake(): void {
    this.layout.wake();
    this.#placement.unsettle();
  }

  /** Where a vertex is. Asking about one that has no position yet places all such vertices. */
  position(id: string): number[] {
    if (!this.layout.isPlaced(this.layout.indexOf(id))) this.#placement.placeNewcomers();
    return this.layout.position(id);
  }

  /** Advances the motion by one step. Returns false once the map rests. */
  step(): boolean {
    return !this.resting && this.#placement.step();
  }

  /** Goes to the picture at rest by the quickest way. Returns whether it got there. */
  settle(options: SettleOptions = {}): boolean {
    return this.#placement.settle(options);
  }

  close(): void {
    this.#placement.close();
  }
}
