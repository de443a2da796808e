import type { VertexTraits } from "../map/traits.ts";
import type { Edit } from "./protocol.ts";

export interface RecordedVertex {
  readonly id: string;
  readonly slot: number;
  readonly traits: VertexTraits;
  /** The batch of edits that adds it. Older frames show the slot's previous owner. */
  readonly batch: number;
  readonly targets: Set<RecordedVertex>;
  readonly sources: Set<RecordedVertex>;
  pin?: readonly number[];
}

/** The caller's copy of the graph: it hands out slots, and outlives a worker that crashes. */
export class GraphRecord {
  readonly bySlot: (RecordedVertex | undefined)[] = [];
  readonly #byId = new Map<string, RecordedVertex>();
  readonly #freeSlots: number[] = [];

  get(id: string): RecordedVertex | undefined {
    return this.#byId.get(id);
  }

  add(id: string, traits: VertexTraits, batch: number): RecordedVertex {
    const slot = this.#freeSlots.pop() ?? this.bySlot.length;
    const vertex: RecordedVertex = {
      id,
      slot,
      traits,
      batch,
      targets: new Set(),
      sources: new Set(),
    };
    this.bySlot[slot] = vertex;
    this.#byId.set(id, vertex);
    return vertex;
  }

  remove(vertex: RecordedVertex): void {
    for (const target of vertex.targets) target.sources.delete(vertex);
    for (const source of vertex.sources) source.targets.delete(vertex);
    this.bySlot[vertex.slot] = undefined;
    this.#byId.delete(vertex.id);
    this.#freeSlots.push(vertex.slot);
  }

  /** The edits that build the whole graph again, each vertex where `positionOf` says. */
  replay(positionOf: (id: string) => readonly number[] | undefined): Edit[] {
    const edits: Edit[] = [];
    for (const { id, slot, traits, pin } of this.#byId.values()) {
      edits.push(["addVertex", slot, id, { ...traits, position: positionOf(id) }]);
      if (pin) edits.push(["pin", slot, pin]);
    }
    for (const { slot, targets } of this.#byId.values()) {
      for (const target of targets) edits.push(["addEdge", slot, target.slot]);
    }
    return edits;
  }
}
