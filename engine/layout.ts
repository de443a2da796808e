import { STRIDE } from "./extra-force.ts";
import { NONE } from "./graph/arrays.ts";
import type { Graph } from "./graph/graph.ts";
import { type LevelView, viewLevel } from "./level-view.ts";
import { type LayoutOptions, resolveOptions, type Settings } from "./options.ts";
import { HIGH_TO_LOW, LOW_TO_HIGH } from "./physics/level.ts";
import { Simulation } from "./simulation.ts";

export interface SettleProgress {
  /** The level being laid out, counting down to 0. */
  level: number;
  levels: number;
  steps: number;
}

export interface SettleOptions {
  /** Stops after this many steps, at rest or not. */
  maxSteps?: number;
  /** Called for each level of a bulk placement, and after each step. */
  onProgress?(progress: SettleProgress): void;
}

/** Positions are 32-bit floats, which beyond this could no longer tell neighbours apart. */
const FARTHEST_COORDINATE = 1e6;

function directionOf(source: number, target: number): number {
  return source < target ? LOW_TO_HIGH : HIGH_TO_LOW;
}

function checkId(id: unknown): void {
  if (typeof id !== "string") throw new TypeError(`A vertex id must be a string, got ${id}`);
}

/** A layout of a changing graph. Edit it at any time, and call `step` until it rests. */
export class Layout {
  readonly settings: Readonly<Settings>;
  readonly dims: 2 | 3;

  readonly #simulation: Simulation;
  readonly #graph: Graph;
  readonly #indices = new Map<string, number>();
  readonly #ids: (string | undefined)[] = [];
  #version = 0;
  #edgeCount = 0;
  #edges: Int32Array | undefined;

  constructor(options: LayoutOptions = {}) {
    this.settings = resolveOptions(options);
    this.dims = this.settings.dims;
    this.#simulation = new Simulation(this.settings);
    this.#graph = this.#simulation.hierarchy.finest;
  }

  /** Does nothing if the vertex exists. Without a position, it starts beside its neighbours. */
  addVertex(id: string, { position }: { position?: readonly number[] } = {}): void {
    if (this.#indices.has(id)) return;
    if (position) this.#check(id, position);
    const vertex = this.#add(id);
    if (position) this.#simulation.moveTo(vertex, position);
  }

  /** Removes its edges too. Does nothing if there is no such vertex. */
  removeVertex(id: string): void {
    const vertex = this.indexOf(id), graph = this.#graph;
    if (vertex === NONE) return;
    for (let half = graph.firstHalf(vertex); half !== NONE; half = graph.nextHalf(half)) {
      this.#edgeCount -= graph.tags[graph.edgeOf(half)] === (LOW_TO_HIGH | HIGH_TO_LOW) ? 2 : 1;
    }
    graph.removeVertex(vertex);
    this.#indices.delete(id);
    this.#ids[vertex] = undefined;
    this.#simulation.forget(vertex);
    this.#changed();
  }

  /** Adds missing ends. A repeat or a self loop adds no edge; both directions share one spring. */
  addEdge(source: string, target: string): void {
    checkId(target);
    const from = this.#indices.get(source) ?? this.#add(source);
    const to = this.#indices.get(target) ?? this.#add(target);
    if (from === to) return;
    const edge = this.#graph.connect(from, to), { tags } = this.#graph;
    if (tags[edge] & directionOf(from, to)) return;
    tags[edge] |= directionOf(from, to);
    this.#edgeCount++;
    this.#changed();
  }

  /** Leaves the ends. Does nothing if there is no such edge. */
  removeEdge(source: string, target: string): void {
    const from = this.indexOf(source), to = this.indexOf(target), edge = this.#edgeOf(from, to);
    if (edge === NONE) return;
    if ((this.#graph.tags[edge] ^= directionOf(from, to)) === 0) this.#graph.removeEdge(edge);
    this.#edgeCount--;
    this.#changed();
  }

  hasEdge(source: string, target: string): boolean {
    return this.#edgeOf(this.indexOf(source), this.indexOf(target)) !== NONE;
  }

  /** Puts a vertex somewhere and leaves it free to move on. */
  moveTo(id: string, position: readonly number[]): void {
    this.#check(id, position);
    this.#simulation.moveTo(this.#known(id), position);
  }

  /** Holds a vertex at `position` until `unpin`. */
  pin(id: string, position: readonly number[]): void {
    this.moveTo(id, position);
    this.#simulation.surroundings.pinned.add(this.#known(id));
  }

  unpin(id: string): void {
    if (this.#simulation.surroundings.pinned.delete(this.indexOf(id))) this.#simulation.changed();
  }

  /** Throws every vertex but the pinned ones to a random place. */
  randomize(): void {
    this.#simulation.randomize();
  }

  /** Ends rest and cooling, as every edit does. */
  wake(): void {
    this.#simulation.wake();
  }

  /** Declares the layout at rest as it stands. */
  sleep(): void {
    this.#simulation.sleep();
  }

  /** Advances by one time step. Returns false once the layout rests. */
  step(): boolean {
    this.#simulation.step();
    return !this.resting;
  }

  /** Steps until the layout rests. Returns whether it does. */
  settle({ maxSteps = Infinity, onProgress }: SettleOptions = {}): boolean {
    const simulation = this.#simulation;
    const report = (level: number): void =>
      onProgress?.({ level, levels: simulation.levels.length, steps: simulation.steps });
    simulation.catchUp(report);
    for (let taken = 0; taken < maxSteps && !this.resting; taken++) {
      simulation.step();
      report(0);
    }
    return this.resting;
  }

  /** Where a vertex is. Asking about one that has no position yet places all such vertices. */
  position(id: string): number[] {
    const vertex = this.#known(id), at = vertex * STRIDE;
    if (!this.isPlaced(vertex)) this.#simulation.catchUp();
    const x = this.#simulation.finest.positions.floats;
    return this.dims === 2 ? [x[at], x[at + 1]] : [x[at], x[at + 1], x[at + 2]];
  }

  /** Lets the helper threads go at once. They also leave at rest, and after a second of no steps. */
  close(): void {
    this.#simulation.close();
  }

  get resting(): boolean {
    return this.#simulation.resting;
  }

  /** Steps so far. Placing a whole graph, coarsest level first, comes before the first step. */
  get steps(): number {
    return this.#simulation.steps;
  }

  /** The number of vertices on each level, finest first. */
  get levelSizes(): number[] {
    this.#simulation.hierarchy.update();
    return this.#simulation.hierarchy.sizes;
  }

  get vertexCount(): number {
    return this.#graph.vertexCount;
  }

  /** Directed edges, without self loops. */
  get edgeCount(): number {
    return this.#edgeCount;
  }

  /** As of the last step; from a sample, on a large graph. */
  get meanEdgeLength(): number {
    return this.#simulation.meanEdgeLength;
  }

  ids(): IterableIterator<string> {
    return this.#indices.keys();
  }

  // Access by index, for renderers and extra forces. An index is reused after its vertex has gone.

  /** Changes whenever a vertex or an edge comes or goes. */
  get version(): number {
    return this.#version;
  }

  /** One more than the highest index ever in use. */
  get capacity(): number {
    return this.#graph.vertexBound;
  }

  /** The engine's own array, `STRIDE` numbers a vertex. Fetch it again after adding vertices. */
  get positions(): Float32Array {
    return this.#simulation.sized().positions.floats;
  }

  /** Laid out like `positions`. */
  get velocities(): Float32Array {
    return this.#simulation.sized().velocities.floats;
  }

  /** -1 if there is no such vertex. */
  indexOf(id: string): number {
    return this.#indices.get(id) ?? NONE;
  }

  idOf(index: number): string | undefined {
    return this.#ids[index];
  }

  isPlaced(index: number): boolean {
    return this.#graph.hasVertex(index) && !this.#simulation.newcomers.has(index);
  }

  isPinned(index: number): boolean {
    return this.#simulation.surroundings.pinned.has(index);
  }

  /** The source and target index of each directed edge. The same array until `version` changes. */
  edges(): Int32Array {
    if (this.#edges) return this.#edges;
    const graph = this.#graph, pairs = new Int32Array(2 * this.#edgeCount);
    for (let edge = 0, at = 0; edge < graph.edgeBound; edge++) {
      if (!graph.hasEdge(edge)) continue;
      const low = graph.lowEnd(edge), high = graph.highEnd(edge);
      if (graph.tags[edge] & LOW_TO_HIGH) pairs[at++] = low, pairs[at++] = high;
      if (graph.tags[edge] & HIGH_TO_LOW) pairs[at++] = high, pairs[at++] = low;
    }
    return this.#edges = pairs;
  }

  /** A copy of level `k`, where 0 is the graph itself. */
  level(k: number): LevelView {
    this.#simulation.catchUp();
    return viewLevel(this.#simulation, k);
  }

  #add(id: string): number {
    checkId(id);
    const vertex = this.#graph.addVertex();
    this.#indices.set(id, vertex);
    this.#ids[vertex] = id;
    this.#simulation.newcomers.add(vertex);
    this.#changed();
    return vertex;
  }

  #changed(): void {
    this.#version++;
    this.#edges = undefined;
    this.#simulation.changed();
  }

  #edgeOf(from: number, to: number): number {
    if (from === NONE || to === NONE || from === to) return NONE;
    const edge = this.#graph.findEdge(from, to);
    return edge !== NONE && this.#graph.tags[edge] & directionOf(from, to) ? edge : NONE;
  }

  #known(id: string): number {
    const vertex = this.indexOf(id);
    if (vertex === NONE) throw new RangeError(`The layout has no vertex ${JSON.stringify(id)}`);
    return vertex;
  }

  #check(id: string, position: readonly number[]): void {
    const isUsable = (value: number): boolean =>
      Number.isFinite(value) && Math.abs(value) <= FARTHEST_COORDINATE;
    if (position.length === this.dims && position.every(isUsable)) return;
    throw new RangeError(
      `The position of ${JSON.stringify(id)} must be ${this.dims} numbers within ` +
        `±${FARTHEST_COORDINATE}, got [${position.join(", ")}]`,
    );
  }
}
