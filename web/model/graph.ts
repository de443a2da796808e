// The page's copy of the server's graph, kept up from the stream.
import { signal } from "@preact/signals";
import {
  FIGURE,
  FIGURE_COUNT,
  type ServerMessage,
  type StreamEdge,
  type StreamNode,
} from "../../server/stream/protocol.ts";
import { edgeKey, type Elements, GraphEdge, GraphNode } from "./elements.ts";
import { assessEdge, assessNode, traceCauses } from "./health.ts";

type GraphMessage = Extract<ServerMessage, { type: "graph" }>;
type LevelsMessage = Extract<ServerMessage, { type: "levels" }>;

/** The engine's hierarchy, with the nodes that held the slots when it came. */
export interface Levels {
  nodes: readonly (GraphNode | undefined)[];
  parents: number[][];
  matched: number[][];
}

export class Graph implements Elements {
  readonly nodes = new Map<string, GraphNode>();
  readonly edges = new Map<string, GraphEdge>();
  /** Counts changes to which nodes and edges there are, and to what describes them. */
  readonly structure = signal(0);
  /** Counts changes to figures and health, which includes every change of structure. */
  readonly figures = signal(0);
  /** Counts position frames: up to 30 a second, so no panel should read it. */
  readonly positions = signal(0);
  readonly resting = signal(true);
  /** Whether the server has said what there is, even if that is nothing. */
  readonly loaded = signal(false);
  readonly levels = signal<Levels>({ nodes: [], parents: [], matched: [] });
  #nodeSlots: (GraphNode | undefined)[] = [];
  #edgeSlots: (GraphEdge | undefined)[] = [];
  #lastFigures: Float32Array | undefined;

  edge(source: string, target: string): GraphEdge | undefined {
    return this.edges.get(edgeKey(source, target));
  }

  applyGraph(message: GraphMessage): void {
    const touched = new Set<GraphNode>();
    const hadNodes = this.nodes.size > 0;
    this.#lastFigures = undefined;
    if (message.whole) this.#forgetSlots();
    for (const slot of message.removedEdges) this.#removeEdge(this.#edgeSlots[slot], touched);
    for (const slot of message.removedNodes) this.#removeNode(this.#nodeSlots[slot], touched);
    for (const given of message.nodes) {
      const node = this.#putNode(given);
      if (!message.whole) touched.add(node);
    }
    for (const given of message.edges) {
      const { source, target } = this.#putEdge(given);
      if (!message.whole) touched.add(source).add(target);
    }
    if (message.whole && hadNodes) {
      for (const edge of this.edges.values()) if (edge.slot < 0) this.#removeEdge(edge, touched);
      for (const node of this.nodes.values()) if (node.slot < 0) this.#removeNode(node, touched);
    }
    (message.whole ? this.nodes : touched).forEach(assessNode);
    traceCauses(this.nodes.values());
    this.structure.value++;
    this.figures.value++;
    this.loaded.value = true;
  }

  applyLevels({ parents, matched }: LevelsMessage): void {
    this.levels.value = { nodes: this.#nodeSlots.slice(), parents, matched };
  }

  applyPositions(values: Float32Array, dims: number, resting: boolean): void {
    const count = Math.min(this.#nodeSlots.length, Math.floor(values.length / dims));
    for (let slot = 0, at = 0; slot < count; slot++, at += dims) {
      const node = this.#nodeSlots[slot];
      const z = dims === 3 ? values[at + 2] : 0;
      // A node that is not placed yet under its new slot stays where it was.
      if (!node || !Number.isFinite(values[at] + values[at + 1] + z)) continue;
      node.x = values[at];
      node.y = values[at + 1];
      node.z = z;
    }
    this.resting.value = resting;
    this.positions.value++;
  }

  applyFigures(values: Float32Array): void {
    // The same figures again would wake every panel and the scene for nothing.
    const last = this.#lastFigures;
    if (last?.length === values.length && values.every((value, at) => Object.is(value, last[at]))) {
      return;
    }
    this.#lastFigures = values;
    const count = Math.min(this.#edgeSlots.length, Math.floor(values.length / FIGURE_COUNT));
    for (let slot = 0, at = 0; slot < count; slot++, at += FIGURE_COUNT) {
      const edge = this.#edgeSlots[slot];
      if (!edge) continue;
      edge.calls = values[at + FIGURE.calls] || 0;
      edge.inferred = values[at + FIGURE.inferred] || 0;
      edge.errors = values[at + FIGURE.errors] || 0;
      edge.rate = values[at + FIGURE.rate];
      edge.errorRate = values[at + FIGURE.errorRate];
      edge.p50 = values[at + FIGURE.p50];
      edge.p95 = values[at + FIGURE.p95];
      edge.p99 = values[at + FIGURE.p99];
      edge.dormant = values[at + FIGURE.dormant] === 1;
      assessEdge(edge);
    }
    this.nodes.forEach(assessNode);
    traceCauses(this.nodes.values());
    this.figures.value++;
  }

  #forgetSlots(): void {
    for (const node of this.nodes.values()) node.slot = -1;
    for (const edge of this.edges.values()) edge.slot = -1;
    this.#nodeSlots = [];
    this.#edgeSlots = [];
  }

  #putNode(given: StreamNode): GraphNode {
    let node = this.nodes.get(given.id);
    if (!node) this.nodes.set(given.id, node = new GraphNode(given.id));
    else if (node.slot >= 0 && this.#nodeSlots[node.slot] === node) {
      this.#nodeSlots[node.slot] = undefined;
    }
    this.#nodeSlots[given.slot] = node;
    node.slot = given.slot;
    node.name = given.name;
    node.kind = given.kind;
    node.namespace = given.namespace;
    node.environment = given.environment;
    node.system = given.system;
    node.version = given.version;
    node.entry = given.entry === true;
    node.pinned = given.pinned === true;
    node.sinceMs = given.sinceMs;
    node.pane = given.pane ?? 0;
    return node;
  }

  #putEdge(given: StreamEdge): GraphEdge {
    const source = this.#nodeSlots[given.source];
    const target = this.#nodeSlots[given.target];
    if (!source || !target) throw new Error(`The stream's edge ${given.slot} has an unknown end`);
    const key = edgeKey(source.id, target.id);
    let edge = this.edges.get(key);
    if (!edge) this.edges.set(key, edge = new GraphEdge(source, target, key));
    else if (edge.slot >= 0 && this.#edgeSlots[edge.slot] === edge) {
      this.#edgeSlots[edge.slot] = undefined;
    }
    this.#edgeSlots[given.slot] = edge;
    edge.slot = given.slot;
    edge.sinceMs = given.sinceMs;
    edge.change = given.change;
    assessEdge(edge);
    source.outgoing.add(edge);
    target.incoming.add(edge);
    return edge;
  }

  #removeEdge(edge: GraphEdge | undefined, touched: Set<GraphNode>): void {
    if (!edge) return;
    this.edges.delete(edge.key);
    if (edge.slot >= 0) this.#edgeSlots[edge.slot] = undefined;
    edge.source.outgoing.delete(edge);
    edge.target.incoming.delete(edge);
    touched.add(edge.source).add(edge.target);
  }

  #removeNode(node: GraphNode | undefined, touched: Set<GraphNode>): void {
    if (!node) return;
    for (const edge of node.incoming) this.#removeEdge(edge, touched);
    for (const edge of node.outgoing) this.#removeEdge(edge, touched);
    this.nodes.delete(node.id);
    if (node.slot >= 0) this.#nodeSlots[node.slot] = undefined;
    // It keeps its last look while it fades.
    touched.delete(node);
  }
}
