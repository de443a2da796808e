import type { Place } from "../topology/history/history.ts";
import type { MapEdge, ServiceMap } from "../topology/map.ts";
import type { Ends } from "../topology/order.ts";
import type { Topology, TopologyEvent } from "../topology/topology.ts";
import type { StreamNode } from "./stream/protocol.ts";
import { countIncoming, type LayoutFactory, lookOf, Stage } from "./stream/stage.ts";

/** What a first look finds is simply there. Only what comes after it is marked as new. */
const FIRST_LOOK_MS = 12_000;
/** Figures are refreshed in turns, so that a huge map does not hold up the event loop. */
const EDGES_A_TURN = 10_000;

/** The present: keeps a stage in step with the topology, and holds the pins. */
export class LiveMap {
  readonly stage: Stage;
  readonly #topology: Topology;
  readonly #now: () => number;
  readonly #decorate: (id: string) => Partial<StreamNode>;
  /** A pin outlives its node, so that a service that comes back returns to its place. */
  readonly #pins: Map<string, number[]> = new Map();
  readonly #saved: Map<string, Place> = new Map();
  #framesAtSave: number = 0;
  #havePinsChanged: boolean = false;
  #firstLookEndsMs: number | undefined;
  #freshEdges: Ends[] = [];
  #sweep: { edges: Iterator<Ends>; callsTo: Map<string, number> } | undefined;
  /** Incoming calls by node, as of the last sweep. They decide which of these are entry points. */
  #callsTo: Map<string, number> = new Map();
  readonly #withEntries: Set<string> = new Set();

  constructor(
    topology: Topology,
    createLayout: LayoutFactory,
    places: Map<string, Place>,
    now: () => number,
    decorate: (id: string) => Partial<StreamNode> = () => ({}),
  ) {
    this.stage = new Stage(createLayout);
    this.#topology = topology;
    this.#now = now;
    this.#decorate = decorate;
    const { nodes, edges } = topology.map();
    for (const { id } of nodes) {
      const place = places.get(id);
      const position = place && this.#inOurDimensions(place.position);
      if (place?.pinned) this.#pins.set(id, position!);
      if (place) this.#saved.set(id, place);
      this.#addNode(id, undefined, position);
    }
    for (const { source, target } of edges) this.stage.setEdge(source, target);
    if (nodes.length > 0) this.#firstLookEndsMs = 0;
    topology.subscribe((event) => this.#follow(event));
  }

  /** The map with its positions. */
  map(): ServiceMap {
    const map = this.#topology.map(this.#now());
    for (const node of map.nodes) {
      const position = this.#position(node.id);
      if (position) node.position = position.map((value) => Math.round(value * 1e4) / 1e4);
      if (this.#pins.has(node.id)) node.pinned = true;
    }
    return map;
  }

  /** Returns false if there is no such node. */
  pin(id: string, position: number[]): boolean {
    if (!this.stage.node(id)) return false;
    this.#pins.set(id, position);
    this.stage.layout.pin(id, position);
    this.#havePinsChanged = true;
    this.#restyle(id);
    return true;
  }

  /** Returns false if there is no such node. */
  unpin(id: string): boolean {
    if (!this.stage.node(id)) return false;
    if (this.#pins.delete(id)) {
      this.stage.layout.unpin(id);
      this.#havePinsChanged = true;
      this.#restyle(id);
    }
    return true;
  }

  /** Brings the figures of the next turn's edges up to date, or of `all`. */
  refreshFigures(all: boolean = false): void {
    if (all) this.#sweep = undefined;
    const sweep = this.#sweep ??= { edges: this.stage.edges(), callsTo: new Map() };
    const nowMs = this.#now();
    for (let left = all ? Infinity : EDGES_A_TURN; left > 0; left--) {
      const { done, value } = sweep.edges.next();
      if (done) {
        this.#sweep = undefined;
        this.#callsTo = sweep.callsTo;
        for (const id of this.#withEntries) this.#restyle(id);
        return;
      }
      const figures = this.#refreshEdge(value, nowMs);
      if (figures) countIncoming(sweep.callsTo, figures);
    }
  }

  /** The places that differ from when this was last asked. */
  takeChangedPlaces(): [string, Place][] {
    if (this.stage.frames === this.#framesAtSave && !this.#havePinsChanged) return [];
    this.#framesAtSave = this.stage.frames;
    this.#havePinsChanged = false;
    const changed: [string, Place][] = [];
    for (const id of this.stage.nodeIds()) {
      const [position, pinned, saved] = [
        this.#position(id),
        this.#pins.has(id),
        this.#saved.get(id),
      ];
      if (!position) continue;
      if (
        saved?.pinned === pinned && position.every((value, axis) => value === saved.position[axis])
      ) {
        continue;
      }
      this.#saved.set(id, { position, pinned });
      changed.push([id, { position, pinned }]);
    }
    return changed;
  }

  #position(id: string): number[] | undefined {
    const saved = this.#saved.get(id);
    return this.#pins.get(id) ?? this.stage.layout.position(id) ??
      (saved && this.#inOurDimensions(saved.position));
  }

  /** A place may have been stored under another `--dims`. */
  #inOurDimensions(position: number[]): number[] {
    return Array.from({ length: this.stage.layout.dims }, (_, axis) => position[axis] ?? 0);
  }

  #follow(event: TopologyEvent): void {
    this.#firstLookEndsMs ??= event.atMs + FIRST_LOOK_MS;
    const sinceMs = event.atMs > this.#firstLookEndsMs ? event.atMs : undefined;
    switch (event.op) {
      case "addNode":
        return this.#addNode(event.id, sinceMs);
      case "updateNode":
        return this.#restyle(event.id);
      case "removeNode":
        this.#saved.delete(event.id);
        this.#withEntries.delete(event.id);
        return this.stage.removeNode(event.id);
      case "addEdge":
        this.#refreshSoon(event);
        return this.stage.setEdge(event.source, event.target, { sinceMs });
      case "removeEdge":
        return this.stage.removeEdge(event.source, event.target);
    }
  }

  #addNode(id: string, sinceMs: number | undefined, position?: number[]): void {
    const pin = this.#pins.get(id);
    this.stage.setNode(this.#look(id, sinceMs), { position: pin ?? position });
    if (pin) this.stage.layout.pin(id, pin);
  }

  #restyle(id: string): void {
    this.stage.setNode(this.#look(id, this.stage.node(id)?.sinceMs));
  }

  #look(id: string, sinceMs: number | undefined): Omit<StreamNode, "slot"> {
    const pinned = this.#pins.has(id) || undefined;
    const node = this.#topology.node(id)!;
    if (node.entries > 0) this.#withEntries.add(id);
    return { ...lookOf(node, this.#callsTo.get(id) ?? 0), pinned, sinceMs, ...this.#decorate(id) };
  }

  /** A new edge gets its figures once the request that made it has been counted. */
  #refreshSoon(edge: Ends): void {
    if (!this.stage.isWatched || this.#freshEdges.push(edge) > 1) return;
    queueMicrotask(() => {
      const nowMs = this.#now();
      for (const fresh of this.#freshEdges) this.#refreshEdge(fresh, nowMs);
      this.#freshEdges = [];
    });
  }

  #refreshEdge({ source, target }: Ends, nowMs: number): MapEdge | undefined {
    const figures = this.#topology.edgeFigures(source, target, nowMs);
    if (figures) this.stage.setFigures(figures);
    return figures;
  }
}
