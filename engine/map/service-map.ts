import { Layout, type SettleOptions } from "../layout.ts";
import { type LayoutOptions, resolveOptions } from "../options.ts";
import { Gathering } from "./gathering.ts";
import { Plan, type PlanNode } from "./plan.ts";
import type { Direction } from "./sheet.ts";
import { Steering } from "./steering.ts";
import { checkPosition, type VertexTraits } from "./traits.ts";

/** `gravity` gives the direction of the flow, which is left to right by default. */
export type ServiceMapOptions = Omit<LayoutOptions, "forces">;

/** Enough drag that a node reaches its place without swinging past it. */
const STEERING_DAMPING = 0.55;
/** Nodes this near their places are put on them, and the map rests. */
const ARRIVED = 0.02;
/** The same happens after this many steps, so that no choice of constants keeps a map awake. */
const LONGEST_GLIDE = 400;
/** In three dimensions the paper's forces make the map, with these constants. */
const SPATIAL = { gravity: 3, repulsion: 3 };

/**
 * A layout for call graphs: calls follow the flow, labels have room, components sit side by side,
 * namespaces keep together, and an edit moves little else. One unit is 100 pixels, y down.
 */
export class ServiceMapLayout {
  /** The engine that moves the nodes. Read its positions and levels, but edit through the map. */
  readonly layout: Layout;
  readonly #plan?: Plan;
  readonly #steering = new Steering();
  readonly #gathering = new Gathering();
  #glideSteps = 0;

  constructor(options: ServiceMapOptions = {}) {
    const flowing = { ...options, gravity: options.gravity ?? [1, 0] };
    const { dims, gravity } = resolveOptions(flowing);
    const strength = Math.hypot(...gravity);
    const unit = gravity.map((part) => strength > 0 ? part / strength : 0);
    if (dims === 3) {
      this.layout = new Layout({
        ...options,
        repulsion: options.repulsion ?? SPATIAL.repulsion,
        hardening: options.hardening ?? (strength > 0 ? 0 : undefined),
        gravity: unit.map((part) => part * SPATIAL.gravity),
        forces: [this.#gathering],
      });
      return;
    }
    const flow: Direction | undefined = strength > 0 ? [unit[0], unit[1]] : undefined;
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
    return this.layout.resting && !this.#plan?.busy;
  }

  addVertex(id: string, traits: VertexTraits = {}): void {
    if (this.layout.indexOf(id) >= 0) return;
    if (traits.position) checkPosition(id, traits.position, this.layout.dims);
    this.layout.addVertex(id, { position: traits.position });
    if (this.#plan) this.#plan.add(id, traits);
    else this.#gathering.add(this.layout.indexOf(id), traits);
  }

  removeVertex(id: string): void {
    this.#withNode(id, (plan, node) => plan.remove(node));
    this.#gathering.remove(this.layout.indexOf(id));
    this.layout.removeVertex(id);
  }

  addEdge(source: string, target: string): void {
    this.addVertex(source);
    this.addVertex(target);
    this.layout.addEdge(source, target);
    this.#withNode(source, (plan, node) => plan.link(node, plan.nodes.get(target)!));
  }

  removeEdge(source: string, target: string): void {
    if (!this.layout.hasEdge(source, target)) return;
    this.layout.removeEdge(source, target);
    this.#withNode(source, (plan, node) => plan.unlink(node, plan.nodes.get(target)!));
  }

  /** Holds a vertex at `position`. The others make way. */
  pin(id: string, position: readonly number[]): void {
    checkPosition(id, position, this.layout.dims);
    this.layout.pin(id, position);
    this.#withNode(id, (plan, node) => plan.pin(node, position));
  }

  unpin(id: string): void {
    this.layout.unpin(id);
    this.#withNode(id, (plan, node) => plan.unpin(node));
  }

  /** Scatters the vertices, which then find their way back. */
  randomize(): void {
    this.layout.randomize();
    this.#glideSteps = 0;
  }

  /** Where a vertex is. Asking about one that has no position yet places all such vertices. */
  position(id: string): number[] {
    const isNew = !this.layout.isPlaced(this.layout.indexOf(id));
    if (isNew && this.#plan?.step()) this.#steerBy(this.#plan);
    return this.layout.position(id);
  }

  /** Advances the motion by one step. Returns false once the map rests. */
  step(): boolean {
    const plan = this.#plan;
    if (!plan) return this.layout.step();
    if (this.resting) return false;
    if (plan.step()) this.#steerBy(plan);
    const isGliding = this.#steering.remaining(this.layout.positions) > ARRIVED;
    if (isGliding && this.#glideSteps++ < LONGEST_GLIDE) {
      this.layout.wake();
      this.layout.step();
      return true;
    }
    if (!this.layout.resting) this.#arrive(plan);
    return plan.busy;
  }

  /** Goes straight to the picture at rest, without gliding. Returns whether it got there. */
  settle(options: SettleOptions = {}): boolean {
    if (!this.#plan) return this.layout.settle(options);
    for (let steps = 0; steps < (options.maxSteps ?? Infinity) && !this.resting; steps++) {
      if (this.#plan.step()) this.#steerBy(this.#plan);
      if (!this.layout.resting) this.#arrive(this.#plan);
      options.onProgress?.({ level: 0, levels: this.layout.levelSizes.length, steps });
    }
    return this.resting;
  }

  close(): void {
    this.#plan?.dropReview();
    this.layout.close();
  }

  #withNode(id: string, action: (plan: Plan, node: PlanNode) => void): void {
    const node = this.#plan?.nodes.get(id);
    if (node) action(this.#plan!, node);
  }

  #steerBy(plan: Plan): void {
    const { layout } = this;
    const places = new Float32Array(2 * layout.capacity).fill(NaN);
    const entrances = new Map<string, number[]>();
    for (const node of plan.nodes.values()) {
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

  #arrive(plan: Plan): void {
    // One step lets the engine bring its levels up to date, even where nothing has to move.
    this.layout.step();
    for (const { id, x, y } of plan.nodes.values()) this.layout.moveTo(id, [x, y]);
    this.layout.sleep();
  }
}
