import type {
  Hierarchy,
  LiveFrame,
  LiveLayout,
  VertexTraits,
} from "../../engine/live/live-layout.ts";
import type { MapEdge, MapNode } from "../../topology/map.ts";
import { edgeKey, type Ends } from "../../topology/order.ts";
import { FigureTable, positionsMessage } from "./binary.ts";
import type { ServerMessage, StreamEdge, StreamNode } from "./protocol.ts";
import { SlotChanges } from "./slot-changes.ts";

export type StageLayout = Pick<
  LiveLayout,
  | "addVertex"
  | "removeVertex"
  | "addEdge"
  | "removeEdge"
  | "pin"
  | "unpin"
  | "randomize"
  | "position"
  | "dims"
  | "resting"
  | "steps"
  | "levelSizes"
  | "close"
>;

export interface LayoutListeners {
  onFrame(frame: LiveFrame): void;
  onHierarchy(hierarchy: Hierarchy): void;
}

export type LayoutFactory = (listeners: LayoutListeners) => StageLayout;

/** A viewer's place before a stage: what it has missed, and how to tell it that there is more. */
export interface Seat {
  nodes: SlotChanges;
  edges: SlotChanges;
  wake(): void;
}

type NodeLook = Omit<StreamNode, "slot">;
type EdgeLook = Omit<StreamEdge, "slot" | "source" | "target">;

interface StagedEdge extends Ends {
  streamed: StreamEdge;
}

/** A few parents always get lost, and that does not make a service an entry point. */
const LEAST_ENTRY_SHARE = 0.2;

/** The part of a node that the page draws. */
export function lookOf(node: MapNode, incomingCalls: number): NodeLook {
  const { id, name, kind, namespace, environment, system, version, pinned } = node;
  const entry = node.entries > LEAST_ENTRY_SHARE * (node.entries + incomingCalls) || undefined;
  return { id, name, kind, namespace, environment, system, version, pinned, entry };
}

export function countIncoming(callsTo: Map<string, number>, { target, calls }: MapEdge): void {
  callsTo.set(target, (callsTo.get(target) ?? 0) + calls);
}

/** A graph on show: its nodes and edges by slot, their layout and figures, and who is watching. */
export class Stage {
  readonly layout: StageLayout;
  readonly #nodes: Map<string, StreamNode> = new Map();
  readonly #nodesBySlot: StreamNode[] = [];
  readonly #edges: Map<string, StagedEdge> = new Map();
  readonly #edgesBySlot: StreamEdge[] = [];
  readonly #freeEdgeSlots: number[] = [];
  readonly #figures: FigureTable = new FigureTable();
  readonly #seats: Set<Seat> = new Set();
  #positions: Float32Array = new Float32Array(0);
  #positionsMessage: ArrayBuffer | undefined;
  #hierarchy: Hierarchy | undefined;
  #levelsMessage: string | undefined;
  #isWakePending: boolean = false;
  /** Grows with every frame of the layout. */
  frames: number = 0;

  constructor(createLayout: LayoutFactory) {
    this.layout = createLayout({
      onFrame: ({ positions }) => {
        this.#positions = positions;
        this.#positionsMessage = undefined;
        this.frames++;
        this.#wakeSeats();
      },
      onHierarchy: (hierarchy) => {
        this.#hierarchy = hierarchy;
        this.#levelsMessage = undefined;
        this.#wakeSeats();
      },
    });
  }

  get isWatched(): boolean {
    return this.#seats.size > 0;
  }

  node(id: string): StreamNode | undefined {
    return this.#nodes.get(id);
  }

  nodeIds(): Iterable<string> {
    return this.#nodes.keys();
  }

  edges(): IterableIterator<Ends> {
    return this.#edges.values();
  }

  /** Adds the node, or changes its look. `start` counts only for a new one. */
  setNode(look: NodeLook, start?: Pick<VertexTraits, "position" | "anchored">): void {
    const known = this.#nodes.get(look.id);
    const slot = known?.slot ??
      this.layout.addVertex(look.id, { label: look.name, group: look.namespace, ...start });
    const node: StreamNode = { slot, ...look };
    if (known && JSON.stringify(known) === JSON.stringify(node)) return;
    this.#nodes.set(look.id, this.#nodesBySlot[slot] = node);
    for (const seat of this.#seats) seat.nodes.change(slot);
    this.#wakeSeats();
  }

  /** Its edges must have gone first. */
  removeNode(id: string): void {
    const node = this.#nodes.get(id);
    if (!node) return;
    this.#nodes.delete(id);
    this.layout.removeVertex(id);
    // The slot's next node must not be drawn here before the layout has placed it.
    const { dims } = this.layout;
    this.#positions.fill(NaN, node.slot * dims, (node.slot + 1) * dims);
    this.#positionsMessage = undefined;
    for (const seat of this.#seats) seat.nodes.remove(node.slot);
    this.#wakeSeats();
  }

  /** Adds the edge between two nodes that are here, or changes its look. */
  setEdge(source: string, target: string, look: EdgeLook = {}): void {
    const key = edgeKey({ source, target });
    const known = this.#edges.get(key)?.streamed;
    if (known && known.change === look.change && known.sinceMs === look.sinceMs) return;
    const slot = known?.slot ?? this.#freeEdgeSlots.pop() ?? this.#edgesBySlot.length;
    const streamed = this.#edgesBySlot[slot] = {
      slot,
      source: this.#nodes.get(source)!.slot,
      target: this.#nodes.get(target)!.slot,
      ...look,
    };
    this.#edges.set(key, { source, target, streamed });
    if (!known) this.layout.addEdge(source, target);
    for (const seat of this.#seats) seat.edges.change(slot);
    this.#wakeSeats();
  }

  removeEdge(source: string, target: string): void {
    const key = edgeKey({ source, target });
    const slot = this.#edges.get(key)?.streamed.slot;
    if (slot === undefined) return;
    this.#edges.delete(key);
    this.#freeEdgeSlots.push(slot);
    this.#figures.set(slot, undefined);
    this.layout.removeEdge(source, target);
    for (const seat of this.#seats) seat.edges.remove(slot);
    this.#wakeSeats();
  }

  setFigures(edge: MapEdge): void {
    const staged = this.#edges.get(edgeKey(edge));
    if (staged && this.#figures.set(staged.streamed.slot, edge)) this.#wakeSeats();
  }

  seat(wake: () => void): Seat {
    const seat: Seat = {
      nodes: new SlotChanges(Array.from(this.#nodes.values(), ({ slot }) => slot)),
      edges: new SlotChanges(Array.from(this.#edges.values(), ({ streamed }) => streamed.slot)),
      wake,
    };
    this.#seats.add(seat);
    return seat;
  }

  unseat(seat: Seat): void {
    this.#seats.delete(seat);
  }

  /** Everything that the seat has missed, which then counts as heard. */
  graphMessage(seat: Seat, whole: boolean): ServerMessage {
    const [nodes, edges] = [seat.nodes.take(), seat.edges.take()];
    return {
      type: "graph",
      whole,
      removedNodes: nodes.removed,
      removedEdges: edges.removed,
      nodes: nodes.changed.map((slot) => this.#nodesBySlot[slot]),
      edges: edges.changed.map((slot) => this.#edgesBySlot[slot]),
    };
  }

  // These three are written once for all viewers, and stay the same object until there is news.

  get positionsMessage(): ArrayBuffer {
    return this.#positionsMessage ??= positionsMessage(this.#positions, this.layout.resting);
  }

  get figuresMessage(): ArrayBuffer {
    return this.#figures.message;
  }

  get levelsMessage(): string | undefined {
    if (!this.#hierarchy) return undefined;
    return this.#levelsMessage ??= JSON.stringify(
      {
        type: "levels",
        parents: this.#hierarchy.parents.map((level) => Array.from(level)),
        matched: this.#hierarchy.matched.map((level) => Array.from(level)),
      } satisfies ServerMessage,
    );
  }

  /** After the current batch of edits, so that it goes out as one message. */
  #wakeSeats(): void {
    if (this.#isWakePending || !this.isWatched) return;
    this.#isWakePending = true;
    queueMicrotask(() => {
      this.#isWakePending = false;
      for (const seat of this.#seats) seat.wake();
    });
  }
}
