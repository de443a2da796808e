import type { Hierarchy, LiveFrame, VertexTraits } from "../../engine/live/live-layout.ts";
import type { LayoutFactory, LayoutListeners, StageLayout } from "./stage.ts";

/** Between panes, as a share of the wider one's half width. */
const GAP = 0.3;
/** How much of the way the spacing follows the panes' size in a frame. */
const SPACING_GAIN = 0.1;

export function idInPane(pane: number, id: string): string {
  return `${pane}/${id}`;
}

export function paneOf(id: string): number {
  return Number(/^(\d+)\//.exec(id)?.[1] ?? 0);
}

/** Several layouts shown as one, in a row. Their slots interleave. */
export class SideBySide implements StageLayout {
  readonly #panes: StageLayout[];
  readonly #frames: (LiveFrame | undefined)[] = [];
  readonly #listeners: LayoutListeners;
  #spacing: number = 0;

  constructor(factories: LayoutFactory[], listeners: LayoutListeners) {
    this.#listeners = listeners;
    this.#panes = factories.map((create, pane) =>
      create({
        onFrame: (frame) => {
          this.#frames[pane] = frame;
          listeners.onFrame(this.#joinedFrame());
        },
        onHierarchy: (hierarchy) => {
          if (pane === factories.length - 1) this.#showLevelsOfLastPane(hierarchy);
        },
      })
    );
  }

  get dims(): StageLayout["dims"] {
    return this.#panes[0].dims;
  }

  get resting(): boolean {
    return this.#panes.every((pane) => pane.resting);
  }

  get steps(): number {
    return Math.max(...this.#panes.map((pane) => pane.steps));
  }

  get levelSizes(): number[] {
    return this.#panes.at(-1)!.levelSizes;
  }

  addVertex(id: string, traits?: VertexTraits): number {
    const pane = this.#paneOf(id);
    return this.#panes[pane].addVertex(id, traits) * this.#panes.length + pane;
  }

  removeVertex(id: string): void {
    this.#panes[this.#paneOf(id)].removeVertex(id);
  }

  addEdge(source: string, target: string): void {
    this.#paneOfBoth(source, target)?.addEdge(source, target);
  }

  removeEdge(source: string, target: string): void {
    this.#paneOfBoth(source, target)?.removeEdge(source, target);
  }

  pin(id: string, position: readonly number[]): void {
    const pane = this.#paneOf(id);
    this.#panes[pane].pin(id, position.with(0, position[0] - this.#offset(pane)));
  }

  unpin(id: string): void {
    this.#panes[this.#paneOf(id)].unpin(id);
  }

  randomize(): void {
    for (const pane of this.#panes) pane.randomize();
  }

  position(id: string): number[] | undefined {
    const pane = this.#paneOf(id);
    const position = this.#panes[pane].position(id);
    return position?.with(0, position[0] + this.#offset(pane));
  }

  async close(): Promise<void> {
    await Promise.all(this.#panes.map((pane) => pane.close()));
  }

  #paneOf(id: string): number {
    return paneOf(id) % this.#panes.length;
  }

  #paneOfBoth(source: string, target: string): StageLayout | undefined {
    const pane = this.#paneOf(source);
    return pane === this.#paneOf(target) ? this.#panes[pane] : undefined;
  }

  #offset(pane: number): number {
    return (pane - (this.#panes.length - 1) / 2) * this.#spacing;
  }

  #joinedFrame(): LiveFrame {
    const { dims } = this;
    const count = this.#panes.length;
    let [reach, longest] = [0, 0];
    for (const { positions } of this.#frames.filter((frame) => frame !== undefined)) {
      longest = Math.max(longest, positions.length);
      for (let at = 0; at < positions.length; at += dims) {
        if (Math.abs(positions[at]) > reach) reach = Math.abs(positions[at]);
      }
    }
    const wanted = (2 + GAP) * reach;
    this.#spacing += (wanted - this.#spacing) * (this.#spacing === 0 ? 1 : SPACING_GAIN);
    const joined = new Float32Array(longest * count).fill(NaN);
    this.#frames.forEach((frame, pane) => {
      for (let at = 0; frame && at < frame.positions.length; at += dims) {
        const to = at * count + pane * dims;
        for (let axis = 0; axis < dims; axis++) joined[to + axis] = frame.positions[at + axis];
        joined[to] += this.#offset(pane);
      }
    });
    return { ...this.#frames.findLast(Boolean)!, positions: joined };
  }

  #showLevelsOfLastPane({ parents, matched }: Hierarchy): void {
    const count = this.#panes.length;
    const joinedSlot = (slot: number): number => slot * count + count - 1;
    this.#listeners.onHierarchy({
      parents: parents.map((level, depth) => {
        if (depth > 0) return level;
        const spread = new Int32Array(level.length * count).fill(-1);
        level.forEach((parent, slot) => spread[joinedSlot(slot)] = parent);
        return spread;
      }),
      matched: matched.map((level, depth) => depth > 0 ? level : level.map(joinedSlot)),
    });
  }
}
