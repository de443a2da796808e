// Everything the page knows: the server's graph, what the viewer chose, and what shows as a result.
// The panels and the scene read and write these signals, and never talk to each other.
import { batch, computed, type ReadonlySignal, signal } from "@preact/signals";
import type { Status } from "../../server/status.ts";
import {
  FIGURES_TAG,
  HEADER_WORDS,
  type Moment,
  POSITIONS_TAG,
  type ServerMessage,
  type Settings,
} from "../../server/stream/protocol.ts";
import type { ServiceMap } from "../../topology/map.ts";
import { Connection } from "./connection.ts";
import { edgeKey, type Elements, type GraphEdge, type GraphNode } from "./elements.ts";
import { collapseNamespaces, type Folded, namespaceOfId, sumFigures } from "./fold.ts";
import { Graph } from "./graph.ts";
import { type Filters, type Focus, narrow, NO_FILTERS } from "./narrow.ts";
import { toServiceMap } from "./to-map.ts";

export type Selection = { id: string } | { source: string; target: string };

export interface Hover {
  node?: GraphNode;
  edge?: GraphEdge;
  /** The pointer, in CSS pixels from the canvas's top left corner. */
  x: number;
  y: number;
}

export type Theme = "light" | "dark";

export class Model {
  readonly graph = new Graph();
  readonly connection: Connection;
  readonly settings = signal<Settings | undefined>(undefined);
  readonly status = signal<Status | undefined>(undefined);
  readonly caption = signal("");
  /** The latest thing that could not be done: a new object each time. */
  readonly refusal = signal<{ reason: string } | undefined>(undefined);
  /** The moment asked for with `show`. Empty while live. */
  readonly moment = signal<Moment>({});
  /** The server's latest answer to `show`. */
  readonly shownMoment = signal<{ moment: Moment; error?: string }>({ moment: {} });

  readonly selection = signal<Selection | undefined>(undefined);
  readonly hover = signal<Hover | undefined>(undefined);
  /** Lit up as if hovered, for a row of a panel under the pointer or the keyboard. */
  readonly highlight = signal<Selection | undefined>(undefined);
  readonly focus = signal<Focus | undefined>(undefined);
  readonly filters = signal<Filters>(NO_FILTERS);
  readonly collapsed = signal<ReadonlySet<string>>(new Set());
  /** The engine's level to draw over the map, where 0 is the map's own matching. */
  readonly overlayLevel = signal<number | undefined>(undefined);
  /** Whether a big map folds into clusters when zoomed out. */
  readonly clustering = signal(true);
  readonly theme = signal<Theme>("light");
  readonly reducedMotion = signal(false);

  /** The real nodes and edges that pass the focus and filters. */
  readonly narrowed: ReadonlySignal<Elements> = computed(() => {
    const filters = this.filters.value;
    const focus = this.focus.value;
    (filters.errorsOnly ? this.graph.figures : this.graph.structure).value;
    return narrow(this.graph, filters, focus, focus ? this.membersOf(focus.id) : []);
  });

  /** The same with namespaces collapsed. Changes with the structure but not with the figures. */
  readonly folded: ReadonlySignal<Folded> = computed(() =>
    collapseNamespaces(this.narrowed.value, this.collapsed.value)
  );

  /** What shows, with its figures up to date: a new object whenever they change. */
  readonly shown: ReadonlySignal<Folded> = computed(() => {
    this.graph.figures.value;
    sumFigures(this.folded.value);
    return { ...this.folded.value };
  });

  /** What the selection names, also when a filter hides it: a new object when figures change. */
  readonly selected: ReadonlySignal<{ node?: GraphNode; edge?: GraphEdge }> = computed(() =>
    this.selection.value ? this.find(this.selection.value) : {}
  );

  #clockOffsetMs = 0;

  /** `baseUrl` is the page's address. Nothing happens until `connect`. */
  constructor(baseUrl: string = document.baseURI) {
    this.connection = new Connection(baseUrl, {
      onMessage: (message) => this.receive(message),
      onBinary: (buffer) => this.receive(buffer),
    });
  }

  /** Call it again with a token when the connection's state is `unauthorized`. */
  connect(token?: string): void {
    this.connection.open(token);
  }

  fetch(path: string, init?: RequestInit): Promise<Response> {
    return this.connection.fetch(path, init);
  }

  /** The server's clock. */
  nowMs(): number {
    return Date.now() + this.#clockOffsetMs;
  }

  get dims(): 2 | 3 {
    return this.settings.value?.dims ?? 2;
  }

  get isLive(): boolean {
    const { atMs, sinceMs } = this.moment.value;
    return atMs === undefined && sinceMs === undefined;
  }

  get canPin(): boolean {
    return this.settings.value?.canWrite === true && this.isLive &&
      this.connection.state.value === "open";
  }

  /** May be called before connecting, and holds across reconnections. */
  show(moment: Moment): void {
    this.moment.value = moment;
    this.connection.send({ type: "show", moment });
  }

  /** Without a position, pins the node where it is. */
  pin(id: string, position?: number[]): void {
    const node = this.graph.nodes.get(id);
    if (!node) return;
    position ??= [node.x, node.y, node.z].slice(0, this.dims);
    if (position.every(Number.isFinite)) this.connection.send({ type: "pin", id, position });
  }

  unpin(id: string): void {
    this.connection.send({ type: "unpin", id });
  }

  toggleCollapsed(namespace: string): void {
    const collapsed = new Set(this.collapsed.peek());
    if (!collapsed.delete(namespace)) collapsed.add(namespace);
    this.collapsed.value = collapsed;
  }

  find(selection: Selection): { node?: GraphNode; edge?: GraphEdge } {
    const { nodes, edges } = this.shown.value;
    if ("id" in selection) {
      return { node: nodes.get(selection.id) ?? this.graph.nodes.get(selection.id) };
    }
    const key = edgeKey(selection.source, selection.target);
    return { edge: edges.get(key) ?? this.graph.edges.get(key) };
  }

  /** The real nodes that an id stands for: one, a namespace's, or none. */
  membersOf(id: string): GraphNode[] {
    const node = this.graph.nodes.get(id);
    if (node) return [node];
    const namespace = namespaceOfId(id);
    if (namespace === undefined) return [];
    return [...this.graph.nodes.values()].filter((member) => member.namespace === namespace);
  }

  /** What shows, for the export formats. A collapsed namespace is one service. */
  visibleMap(): ServiceMap {
    return toServiceMap(this.shown.value, this.dims);
  }

  /** Takes one message of the stream. */
  receive(message: ServerMessage | ArrayBuffer): void {
    batch(() => {
      if (message instanceof ArrayBuffer) this.#receiveBinary(message);
      else this.#receiveText(message);
    });
  }

  #receiveBinary(buffer: ArrayBuffer): void {
    const [tag, flag] = new Uint32Array(buffer, 0, HEADER_WORDS);
    const values = new Float32Array(buffer, HEADER_WORDS * 4);
    if (tag === POSITIONS_TAG) this.graph.applyPositions(values, this.dims, flag === 1);
    else if (tag === FIGURES_TAG) this.graph.applyFigures(values);
  }

  #receiveText(message: ServerMessage): void {
    switch (message.type) {
      case "hello":
        this.#clockOffsetMs = message.nowMs - Date.now();
        if (!this.settings.value) this.overlayLevel.value ??= message.settings.demo?.overlayLevel;
        this.settings.value = message.settings;
        if (!this.isLive) this.show(this.moment.value);
        break;
      case "graph":
        this.graph.applyGraph(message);
        break;
      case "levels":
        this.graph.applyLevels(message);
        break;
      case "status":
        this.#clockOffsetMs = message.nowMs - Date.now();
        this.status.value = message.status;
        break;
      case "caption":
        this.caption.value = message.text;
        break;
      case "shown":
        this.shownMoment.value = { moment: message.moment, error: message.error };
        break;
      case "refused":
        this.refusal.value = { reason: message.reason };
        break;
    }
  }
}
