import { Layout, type SettleOptions } from "../../layout.ts";
import type { LayoutOptions } from "../../options.ts";
import type { Placement } from "../placement.ts";
import type { VertexTraits } from "../traits.ts";
import { Plan } from "./plan.ts";
import type { PlanNode } from "./plan-node.ts";
import type { Direction } from "./sheet.ts";
import { Steering } from "./steering.ts";

/** Enough drag that a node reaches its place without swinging past it. */
const STEERING_DAMPING = 0.55;
/** Nodes this near their places are put on them, and the map rests. */
const ARRIVED = 0.02;
/** The same happens after this many steps, so that no choice of constants keeps a map awake. */
const LONGEST_GLIDE = 400;

/** A plan decides where nodes rest, and the engine glides them there. Two dimensions only. */
export class PlannedPlacement implements Placement {
  readonly layout: Layout;
  readonly #plan: Plan;
  readonly #steering = new Steering();
  #glideSteps = 0;

  constructor(flow: Direction | undefined, options: LayoutOptions) {
    this.#plan = new Plan(flow, options);
    this.layout = new Layout({
      ...options,
      damping: options.damping ?? STEERING_DAMPING,
      gravity: "off",
      cohesion: 0,
      forces: [this.#steering],
    });
  }

  get resting(): boolean {
    return this.layout.resting && !this.#plan.busy;
  }

  add(id: string, traits: VertexTraits): void {
    this.#plan.add(id, traits);
  }

  remove(id: string): void {
    this.#plan.remove(this.#node(id));
  }

  link(source: string, target: string): void {
    this.#plan.link(this.#node(source), this.#node(target));
  }

  unlink(source: string, target: string): void {
    this.#plan.unlink(this.#node(source), this.#node(target));
  }

  pin(id: string, position: readonly number[]): void {
    this.#plan.pin(this.#node(id), position);
  }

  unpin(id: string): void {
    this.#plan.unpin(this.#node(id));
  }

  scattered(): void {
    this.#glideSteps = 0;
  }

  unsettle(): void {
    this.#plan.renew();
  }

  placeNewcomers(): void {
    this.#advancePlan();
  }

  step(): boolean {
    this.#advancePlan();
    const isGliding = this.#steering.remaining(this.layout.positions) > ARRIVED;
    if (isGliding && this.#glideSteps++ < LONGEST_GLIDE) {
      this.layout.wake();
      this.layout.step();
    } else this.#arrive();
    return !this.resting;
  }

  settle({ maxSteps = Infinity, onProgress }: SettleOptions): boolean {
    for (let steps = 0; steps < maxSteps && !this.resting; steps++) {
      this.#advancePlan();
      this.#arrive();
      onProgress?.({ level: 0, levels: this.layout.levelSizes.length, steps });
    }
    return this.resting;
  }

  close(): void {
    this.#plan.dropReview();
    this.layout.close();
  }

  #node(id: string): PlanNode {
    return this.#plan.nodes.get(id)!;
  }

  #advancePlan(): void {
    if (!this.#plan.step()) return;
    const { layout } = this;
    const places = new Float32Array(2 * layout.capacity).fill(NaN);
    const entrances = new Map<string, number[]>();
    for (const node of this.#plan.nodes.values()) {
      const vertex = layout.indexOf(node.id);
      places[2 * vertex] = node.x;
      places[2 * vertex + 1] = node.y;
      if (!layout.isPlaced(vertex)) entrances.set(node.id, this.#entranceOf(node));
    }
    for (const [id, position] of entrances) layout.moveTo(id, position);
    this.#steering.places = places;
    this.#glideSteps = 0;
    layout.wake();
  }

  /** A new node sets out from half way between a neighbour on screen and its own place. */
  #entranceOf(node: PlanNode): number[] {
    const host = [...node.sources, ...node.targets]
      .find(({ id }) => this.layout.isPlaced(this.layout.indexOf(id)));
    const [x, y] = host ? this.layout.position(host.id) : [node.x, node.y];
    return [(x + node.x) / 2, (y + node.y) / 2];
  }

  #arrive(): void {
    if (this.layout.resting) return;
    // One step lets the engine bring its levels up to date, even where nothing has to move.
    this.layout.step();
    for (const { id, x, y } of this.#plan.nodes.values()) this.layout.moveTo(id, [x, y]);
    this.layout.sleep();
  }
}
