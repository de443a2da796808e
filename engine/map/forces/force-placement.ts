import { type ExtraForce, STRIDE } from "../../extra-force.ts";
import { Layout, type SettleOptions } from "../../layout.ts";
import type { LayoutOptions } from "../../options.ts";
import { separate } from "../floor.ts";
import { halfWidthOf } from "../footprint.ts";
import type { Placement } from "../placement.ts";
import type { VertexTraits } from "../traits.ts";
import { Friction } from "./friction.ts";
import { Gathering } from "./gathering.ts";
import { Headway } from "./headway.ts";
import { LabelRoom } from "./label-room.ts";

const GRAVITY = 2.5;
/** Constants that suit a map in units of 100 pixels. The caller's own replace them. */
const CONSTANTS: LayoutOptions = {
  repulsion: 2,
  // Springs that harden would hold a crowd too tightly for gravity to turn its calls.
  hardening: 0,
  cohesion: 4,
  restTolerance: 0.004,
  coolAfter: 300,
};
/** The engine's default under `dilation` is higher still. */
const FEEDBACK_DAMPING = 0.2;
/** Friction lets go when the edits since the last rest are more than these, and this share. */
const FEW_EDITS = 4;
const UPHEAVAL = 0.1;
/** The size from which a map must grow faster than repulsion alone would make it. */
const ROOMY_UP_TO = 200;

/** The multilevel dynamics place the nodes, with a service map's forces on top of the paper's. */
export class ForcePlacement implements Placement {
  readonly layout: Layout;
  readonly #room = new LabelRoom();
  readonly #gathering = new Gathering();
  readonly #friction = new Friction();
  readonly #anchored = new Set<string>();
  readonly #pinned = new Set<string>();
  #edits = 0;
  #isFinished = true;

  constructor(flow: readonly number[] | undefined, options: LayoutOptions) {
    const layout = (): Layout => this.layout;
    const forces = [enlargement(layout), this.#room, this.#gathering, this.#friction];
    if (flow) forces.push(new Headway(flow, layout));
    this.layout = new Layout({
      ...CONSTANTS,
      damping: options.coupling === "dilation" ? undefined : FEEDBACK_DAMPING,
      ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
      gravity: flow?.map((part) => part * GRAVITY) ?? "off",
      forces,
    });
  }

  get resting(): boolean {
    return this.layout.resting && this.#isFinished;
  }

  add(id: string, { label = id, group, position, anchored }: VertexTraits): void {
    const vertex = this.layout.indexOf(id);
    this.#room.halfWidths[vertex] = halfWidthOf(label);
    this.#gathering.add(vertex, group);
    if (anchored && position) {
      this.#anchored.add(id);
      this.layout.pin(id, position);
    }
    this.#edited();
  }

  remove(id: string): void {
    const vertex = this.layout.indexOf(id);
    this.#room.halfWidths[vertex] = 0;
    this.#gathering.remove(vertex);
    this.#friction.release(vertex);
    this.#anchored.delete(id);
    this.#pinned.delete(id);
    this.#edited();
  }

  link(): void {
    this.#edited();
  }

  unlink(): void {
    this.#edited();
  }

  pin(id: string): void {
    this.#pinned.add(id);
    this.#isFinished = false;
  }

  unpin(id: string): void {
    this.#pinned.delete(id);
    if (this.#anchored.has(id)) this.layout.pin(id, this.layout.position(id));
    this.#isFinished = false;
  }

  scattered(): void {
    this.unsettle();
  }

  unsettle(): void {
    this.#friction.releaseAll();
    this.#isFinished = false;
  }

  /** The engine does this by itself. */
  placeNewcomers(): void {}

  step(): boolean {
    if (!this.layout.step()) this.#finish();
    return !this.resting;
  }

  settle(options: SettleOptions): boolean {
    if (this.layout.settle(options) && !this.#isFinished) this.#finish();
    return this.resting;
  }

  close(): void {
    this.layout.close();
  }

  #edited(): void {
    this.#isFinished = false;
    if (++this.#edits > Math.max(FEW_EDITS, UPHEAVAL * this.layout.vertexCount)) this.unsettle();
  }

  #finish(): void {
    const { layout } = this;
    if (layout.dims === 2) this.#partOverlaps();
    layout.sleep();
    for (const id of layout.ids()) this.#friction.grip(layout.indexOf(id), layout.positions);
    this.#edits = 0;
    this.#isFinished = true;
  }

  /** A soft push can lose against the pressure of a dense crowd, so the last overlaps end here. */
  #partOverlaps(): void {
    const { layout } = this, { positions } = layout;
    const ids = [...layout.ids()];
    const vertices = ids.map((id) => layout.indexOf(id));
    const x = Float64Array.from(vertices, (vertex) => positions[vertex * STRIDE]);
    const y = Float64Array.from(vertices, (vertex) => positions[vertex * STRIDE + 1]);
    const halfWidth = Float64Array.from(vertices, (vertex) => this.#room.halfWidths[vertex]);
    const nodes = ids.map((id) => ({
      fixed: this.#anchored.has(id),
      pinned: this.#pinned.has(id),
    }));
    separate({ x, y, halfWidth, nodes });
    ids.forEach((id, index) => layout.moveTo(id, [x[index], y[index]]));
  }
}

/**
 * Repulsion spreads n nodes over a radius of ∛n, and their labels need √n. Springs weaker by s and
 * repulsion stronger by s² give the same picture, s times as large.
 */
function enlargement(layout: () => Layout): ExtraForce {
  const scale = (): number =>
    layout().dims === 2 ? Math.max(1, layout().vertexCount / ROOMY_UP_TO) ** (1 / 6) : 1;
  return {
    apply(): void {},
    get springScale(): number {
      return 1 / scale();
    },
    get repulsionScale(): number {
      return scale() ** 2;
    },
  };
}
