// Plays edits through an Animator without a clock, as the worker does, and watches the frames.
import { Animator } from "../../engine/live/animator.ts";
import type { LiveOptions } from "../../engine/live/protocol.ts";
import type { VertexTraits } from "../../engine/map/traits.ts";
import type { Call } from "./call-graphs.ts";
import { meanEdge, movesBetween, type Picture } from "./measures.ts";

const MOST_FRAMES = 5000;

export class Stage {
  readonly animator: Animator;
  readonly calls: Call[] = [];
  picture: Picture = new Map();
  /** The largest move between two frames so far, in mean edge lengths. */
  largestMove = 0;
  readonly #slots = new Map<string, number>();
  readonly #dims: number;

  constructor(options: LiveOptions = { serviceMap: true }) {
    this.animator = new Animator({ threads: 1, ...options });
    this.#dims = options.dims ?? 2;
  }

  slot(id: string, traits: VertexTraits = {}): number {
    if (!this.#slots.has(id)) {
      this.animator.apply([["addVertex", this.#slots.size, id, traits]]);
      this.#slots.set(id, this.#slots.size);
    }
    return this.#slots.get(id)!;
  }

  add(calls: readonly Call[], groups?: Map<string, string>): this {
    for (const call of calls) {
      const [source, target] = call.map((id) => this.slot(id, { group: groups?.get(id) }));
      this.animator.apply([["addEdge", source, target]]);
      this.calls.push(call);
    }
    return this;
  }

  /** Adds one call at a time, with some frames after each. */
  grow(calls: readonly Call[], framesBetween = 1): this {
    for (const call of calls) {
      this.add([call]);
      for (let frame = 0; frame < framesBetween && !this.animator.resting; frame++) this.frame();
    }
    return this;
  }

  frame(): void {
    const { positions } = this.animator.nextFrame();
    const before = this.picture;
    this.picture = new Map(
      [...this.#slots].map((
        [id, slot],
      ) => [id, [...positions.subarray(slot * this.#dims, (slot + 1) * this.#dims)]]),
    );
    if (this.calls.length === 0) return;
    const move = movesBetween(before, this.picture).reduce((a, b) => Math.max(a, b), 0);
    this.largestMove = Math.max(this.largestMove, move / meanEdge(this.picture, this.calls));
  }

  /** Returns how many frames it took to come to rest. */
  rest(): number {
    for (let frames = 0; frames < MOST_FRAMES; frames++) {
      if (this.animator.resting) return frames;
      this.frame();
    }
    throw new Error(`The layout is still moving after ${MOST_FRAMES} frames`);
  }
}
