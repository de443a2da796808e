import type { Random } from "../../random.ts";
import { Box } from "../box.ts";
import { HALF_HEIGHT } from "../footprint.ts";

/** A unit vector on the screen. */
export type Direction = readonly [x: number, y: number];

export interface SheetNode {
  /** NaN until it is placed. */
  x: number;
  y: number;
  halfWidth: number;
  /** A number for its namespace, or -1. */
  group: number;
  /** Pinned or anchored: the plan goes round it. */
  fixed: boolean;
  /** Not even an overlap moves it. */
  pinned: boolean;
  /** It was fitted in after its part of the map was last drafted. */
  undrafted: boolean;
  /** How much has changed at this node since the last review. */
  change: number;
}

export interface SheetEdge {
  source: number;
  target: number;
  twoWay: boolean;
}

/** Up to this many nodes, a map is read whole, and tidiness counts for more. */
export const SMALL = 30;
export const MOST_NODES = 400;
const MOST_EDGES = 700;

/** A working copy of a map, or of a part of one, in flat arrays. Drafts are drawn on these. */
export class Sheet {
  readonly size: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly halfWidth: Float64Array;
  readonly source: Int32Array;
  readonly target: Int32Array;
  /** The edges at each node. */
  readonly incident: number[][];

  constructor(
    readonly nodes: readonly Readonly<Omit<SheetNode, "x" | "y">>[],
    readonly edges: readonly SheetEdge[],
    /** The way that calls should run, if any. */
    readonly flow: Direction | undefined,
  ) {
    this.size = nodes.length;
    this.x = new Float64Array(this.size);
    this.y = new Float64Array(this.size);
    this.halfWidth = new Float64Array(nodes.map((node) => node.halfWidth));
    this.source = new Int32Array(edges.map((edge) => edge.source));
    this.target = new Int32Array(edges.map((edge) => edge.target));
    this.incident = nodes.map(() => []);
    edges.forEach(({ source, target }, edge) => {
      this.incident[source].push(edge);
      this.incident[target].push(edge);
    });
  }

  /** Too large for the searches whose cost grows with the square of the size. */
  get isLarge(): boolean {
    return this.size > MOST_NODES || this.edges.length > MOST_EDGES;
  }

  otherEnd(edge: number, node: number): number {
    return this.source[edge] + this.target[edge] - node;
  }

  neighbours(node: number): number[] {
    return this.incident[node].map((edge) => this.otherEnd(edge, node));
  }

  indices(): number[] {
    return this.nodes.map((_, node) => node);
  }

  isPlaced(node: number): boolean {
    return !Number.isNaN(this.x[node]);
  }

  copy(nodes = this.nodes): Sheet {
    const copy = new Sheet(nodes, this.edges, this.flow);
    copy.takePositions(this);
    return copy;
  }

  takePositions(from: { x: Float64Array; y: Float64Array }): void {
    this.x.set(from.x);
    this.y.set(from.y);
  }

  translate(dx: number, dy: number): void {
    for (let node = 0; node < this.size; node++) {
      this.x[node] += dx;
      this.y[node] += dy;
    }
  }

  edgeLengths(): number[] {
    const { x, y } = this;
    return this.edges.map(({ source, target }) =>
      Math.hypot(x[source] - x[target], y[source] - y[target])
    );
  }

  /** The box around the placed nodes and their labels. */
  bounds(): Box {
    const box = new Box();
    for (let node = 0; node < this.size; node++) {
      if (!this.isPlaced(node)) continue;
      box.include(this.x[node], this.y[node], this.halfWidth[node], HALF_HEIGHT);
    }
    return box;
  }

  /** The box around each namespace's placed nodes; none where all nodes share one. */
  groupBoxes(): Map<number, Box> {
    const boxes = new Map<number, Box>();
    if (!this.hasGroups()) return boxes;
    this.nodes.forEach(({ group }, node) => {
      if (group < 0 || !this.isPlaced(node)) return;
      if (!boxes.has(group)) boxes.set(group, new Box());
      boxes.get(group)!.include(this.x[node], this.y[node]);
    });
    return boxes;
  }

  hasGroups(): boolean {
    return this.nodes.some(({ group }) => group !== this.nodes[0].group);
  }

  /** One sheet for each key, with the edges inside it. `members` are indices into this sheet. */
  split(keyOf: (node: number) => number): Part[] {
    const memberLists = [...Map.groupBy(this.indices(), keyOf).values()];
    const partOf = new Int32Array(this.size);
    const inner = new Int32Array(this.size);
    memberLists.forEach((members, part) =>
      members.forEach((node, index) => {
        partOf[node] = part;
        inner[node] = index;
      })
    );
    const edgeLists = memberLists.map((): SheetEdge[] => []);
    for (const { source, target, twoWay } of this.edges) {
      if (partOf[source] !== partOf[target]) continue;
      edgeLists[partOf[source]].push({ source: inner[source], target: inner[target], twoWay });
    }
    return memberLists.map((members, part) => {
      const sheet = new Sheet(members.map((node) => this.nodes[node]), edgeLists[part], this.flow);
      sheet.x.set(members.map((node) => this.x[node]));
      sheet.y.set(members.map((node) => this.y[node]));
      return { sheet, members };
    });
  }

  merge(parts: readonly Part[]): void {
    for (const { sheet, members } of parts) {
      members.forEach((node, index) => {
        this.x[node] = sheet.x[index];
        this.y[node] = sheet.y[index];
      });
    }
  }
}

export interface Part {
  sheet: Sheet;
  members: number[];
}

/** Long work, which yields every few milliseconds so that the picture can go on moving. */
export type Work<Result = void> = Generator<void, Result>;

export function pick<T>(items: readonly T[], random: Random): T {
  return items[Math.floor(random() * items.length)];
}

export function median(values: readonly number[]): number {
  return new Float64Array(values).sort()[values.length >> 1];
}
