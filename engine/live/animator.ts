import { STRIDE } from "../extra-force.ts";
import { Layout } from "../layout.ts";
import { ServiceMapLayout } from "../map/service-map.ts";
import { Follower } from "./follower.ts";
import type { Edit, Hierarchy, LiveFrame, LiveOptions } from "./protocol.ts";

export const FRAMES_A_SECOND = 30;
const STEPS_A_FRAME = 2;
/** Without the service map's fixed units, frames are rescaled once an edge is this far from 1. */
const SCALE_TOLERANCE = 1.3;
const RESCALING = 0.1;

/** Turns edits into frames. It has no clock: whoever calls `nextFrame` sets the pace. */
export class Animator {
  /** Frame units for one unit of the engine. */
  scale: number;
  resting = true;

  readonly #graph: Layout | ServiceMapLayout;
  readonly #layout: Layout;
  readonly #follower: Follower;
  readonly #ids: (string | undefined)[] = [];
  readonly #pins = new Map<number, readonly number[]>();
  #slotsByIndex = new Int32Array();
  #edges = new Int32Array();
  #indexedVersion = -1;
  #hasFrames = false;
  /** Whether every vertex so far came with a position. */
  #isRestoring = true;
  #isRescaling = false;
  /** After `randomize`, the engine waits for the picture, so that all the untangling is seen. */
  #isScattering = false;
  /** Random positions stretch every edge, which is no reason to zoom out. */
  #isUntangling = false;

  constructor({ serviceMap, ...options }: LiveOptions, scale = 1) {
    this.#graph = serviceMap ? new ServiceMapLayout(options) : new Layout(options);
    this.#layout = this.#graph instanceof ServiceMapLayout ? this.#graph.layout : this.#graph;
    this.#follower = new Follower(this.#layout.dims);
    this.scale = scale;
  }

  /** Changes whenever the graph, and so the hierarchy, does. */
  get version(): number {
    return this.#layout.version;
  }

  apply(edits: readonly Edit[]): void {
    for (const edit of edits) this.#applyOne(edit);
    this.resting = false;
  }

  nextFrame(): LiveFrame {
    const layout = this.#layout;
    if (!this.#hasFrames && this.#isRestoring) layout.sleep();
    const wasMoving = !layout.resting;
    const steps = this.#isScattering ? 0 : STEPS_A_FRAME;
    for (let step = 0; step < steps && this.#graph.step(); step++);
    this.#reindex();
    this.#isUntangling &&= !layout.resting;
    if (this.#graph === layout && (wasMoving || this.#isRescaling)) this.#rescale();
    const goals = this.#goals();
    const arrived = this.#follower.follow(goals, this.#edges);
    this.resting = arrived && this.#graph.resting && !this.#isRescaling;
    this.#hasFrames = true;
    this.#isScattering &&= !arrived;
    return {
      positions: this.#follower.shown.slice(0, goals.length),
      steps: layout.steps,
      levelSizes: [...layout.levelSizes],
    };
  }

  hierarchy(): Hierarchy {
    this.#reindex();
    const layout = this.#layout;
    const hierarchy: Hierarchy = { parents: [], matched: [] };
    // The engine's indices have holes. These are slots on the finest level, and dense above it.
    let names = this.#slotsByIndex;
    let count = this.#ids.length;
    for (let k = 0; k + 1 < layout.levelSizes.length; k++) {
      const level = layout.level(k);
      const coarseNames = new Int32Array(layout.level(k + 1).capacity).fill(-1);
      const parents = new Int32Array(count).fill(-1);
      count = 0;
      names.forEach((name, index) => {
        const parent = level.parents[index];
        if (name < 0 || !(parent >= 0)) return;
        if (coarseNames[parent] < 0) coarseNames[parent] = count++;
        parents[name] = coarseNames[parent];
      });
      hierarchy.parents.push(parents);
      hierarchy.matched.push(Int32Array.from(level.matched, (index) => names[index]));
      names = coarseNames;
    }
    return hierarchy;
  }

  close(): void {
    this.#graph.close();
  }

  #applyOne(edit: Edit): void {
    const graph = this.#graph;
    if (edit[0] === "randomize") {
      this.#isScattering = this.#isUntangling = true;
      return graph.randomize();
    }
    if (edit[0] === "wake") {
      this.#isRestoring = false;
      return graph.wake();
    }
    this.#isScattering = false;
    const slot = edit[1];
    const id = this.#ids[slot]!;
    switch (edit[0]) {
      case "addVertex": {
        const { position } = edit[3];
        this.#ids[slot] = edit[2];
        this.#isRestoring &&= position !== undefined;
        this.#follower.reset(slot, position);
        return graph.addVertex(edit[2], {
          ...edit[3],
          position: position && this.#inward(position),
        });
      }
      case "removeVertex":
        this.#ids[slot] = undefined;
        this.#pins.delete(slot);
        this.#follower.reset(slot);
        return graph.removeVertex(id);
      case "addEdge":
      case "removeEdge":
        return graph[edit[0]](id, this.#ids[edit[2]]!);
      case "pin":
        // The user's hand moves a dragged node, so it is the one thing that may jump.
        this.#pins.set(slot, edit[2]);
        this.#follower.reset(slot, edit[2]);
        return graph.pin(id, this.#inward(edit[2]));
      case "unpin":
        this.#pins.delete(slot);
        return graph.unpin(id);
    }
  }

  #inward(position: readonly number[]): number[] {
    return position.map((value) => value / this.scale);
  }

  #reindex(): void {
    const layout = this.#layout;
    if (this.#indexedVersion === layout.version) return;
    this.#indexedVersion = layout.version;
    const slots = this.#slotsByIndex = new Int32Array(layout.capacity).fill(-1);
    this.#ids.forEach((id, slot) => {
      if (id !== undefined) slots[layout.indexOf(id)] = slot;
    });
    this.#edges = layout.edges().map((index) => slots[index]);
  }

  #rescale(): void {
    // A pin is a place in the frame, which a new scale would take from under it.
    const isFree = this.#pins.size === 0 && this.#edges.length > 0;
    const excess = isFree ? Math.log(this.scale * this.#layout.meanEdgeLength) : 0;
    const error = this.#isUntangling ? Math.min(0, excess) : excess;
    if (!Number.isFinite(error)) return;
    this.#isRescaling = Math.abs(error) > (this.#isRescaling ? 0.05 : Math.log(SCALE_TOLERANCE));
    if (this.#isRescaling) this.scale *= Math.exp(-error * (this.#hasFrames ? RESCALING : 1));
  }

  #goals(): Float32Array {
    const { positions, dims } = this.#layout;
    const goals = new Float32Array(this.#ids.length * dims).fill(NaN);
    this.#slotsByIndex.forEach((slot, index) => {
      for (let axis = 0; slot >= 0 && axis < dims; axis++) {
        goals[slot * dims + axis] = this.scale * positions[index * STRIDE + axis];
      }
    });
    for (const [slot, position] of this.#pins) goals.set(position, slot * dims);
    return goals;
  }
}
