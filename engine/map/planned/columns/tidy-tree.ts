/** The half breadth kept free for an edge that passes through a column. */
const LANE = 0.12;
/** Extra room between two branches, and between two namespaces. */
const BRANCH_GAP = 0.12;
const GROUP_GAP = 0.6;

/**
 * An ordered spanning tree over nodes in columns. Packing it gives each node a place across the
 * flow, with branches as close as their outlines allow. Node `size` is a root above all real nodes.
 */
export class TidyTree {
  readonly root: number;
  readonly parent: Int32Array;
  readonly children: number[][];
  /** Each node's place across the flow, after `pack`. */
  readonly across: Float64Array;
  breadth = 0;

  readonly #columns: number;
  /** Each branch's outline, by node and column, relative to that node. */
  readonly #low: Float64Array;
  readonly #high: Float64Array;
  readonly #firstColumn: Int32Array;
  readonly #lastColumn: Int32Array;
  readonly #order: Int32Array;
  #journal: { node: number; children: number[] }[] = [];

  constructor(
    readonly rank: Int32Array,
    readonly halfBreadth: Float64Array,
    readonly group: Int32Array,
  ) {
    const count = rank.length + 1;
    this.root = rank.length;
    this.parent = new Int32Array(count).fill(-1);
    this.children = Array.from({ length: count }, () => []);
    this.across = new Float64Array(count);
    this.#columns = Math.max(...rank) + 1;
    this.#low = new Float64Array(count * this.#columns);
    this.#high = new Float64Array(count * this.#columns);
    this.#firstColumn = new Int32Array(count);
    this.#lastColumn = new Int32Array(count);
    this.#order = new Int32Array(count);
  }

  /** Hangs a branch under `parent`, at `index` among the others. */
  attach(node: number, parent: number, index: number): void {
    const old = this.parent[node];
    if (old >= 0) this.#setChildren(old, this.children[old].filter((child) => child !== node));
    this.#setChildren(parent, this.children[parent].toSpliced(index, 0, node));
    this.parent[node] = parent;
  }

  /** Turns a whole branch upside down. */
  mirror(node: number): void {
    if (this.children[node].length > 1) this.#setChildren(node, this.children[node].toReversed());
    for (const child of this.children[node]) this.mirror(child);
  }

  /** The node and its ancestors, from the root down. */
  pathTo(node: number): number[] {
    const path = [];
    for (let at = node; at >= 0; at = this.parent[at]) path.push(at);
    return path.reverse();
  }

  commit(): void {
    this.#journal = [];
  }

  /** Undoes every change since the last commit. */
  rollBack(): void {
    for (const { node, children } of this.#journal.reverse()) this.children[node] = children;
    for (const { node } of this.#journal) {
      for (const child of this.children[node]) this.parent[child] = node;
    }
    this.commit();
  }

  pack(): void {
    const order = this.#order;
    order[0] = this.root;
    for (let head = 0, tail = 1; head < tail; head++) {
      const children = this.children[order[head]];
      for (let index = 0; index < children.length; index++) order[tail++] = children[index];
    }
    for (let index = order.length - 1; index >= 0; index--) this.#packBranch(order[index]);
    let low = Infinity;
    let high = -Infinity;
    for (let index = 1; index < order.length; index++) {
      const place = this.across[order[index]] += this.across[this.parent[order[index]]];
      low = Math.min(low, place);
      high = Math.max(high, place);
    }
    this.breadth = high - low;
  }

  #setChildren(node: number, children: number[]): void {
    this.#journal.push({ node, children: this.children[node] });
    this.children[node] = children;
  }

  /** Stacks the children's branches, then centres the node on them. Places are left relative. */
  #packBranch(node: number): void {
    const low = this.#low;
    const high = this.#high;
    const children = this.children[node];
    const base = node * this.#columns;
    const isRoot = node === this.root;
    const column = isRoot ? 0 : this.rank[node];
    let first = column;
    let last = column;
    for (let index = 0; index < children.length; index++) {
      first = Math.min(first, this.#firstColumn[children[index]]);
      last = Math.max(last, this.#lastColumn[children[index]]);
    }
    this.#firstColumn[node] = first;
    this.#lastColumn[node] = last;
    for (let at = base + first; at <= base + last; at++) {
      low[at] = Infinity;
      high[at] = -Infinity;
    }

    let fanStart = NaN;
    let fanEnd = 0;
    for (let index = 0; index < children.length; index++) {
      const child = children[index];
      const place = this.#stack(node, child, index > 0 ? children[index - 1] : -1);
      if (isRoot || this.rank[child] <= column) continue;
      if (Number.isNaN(fanStart)) fanStart = place;
      fanEnd = place;
    }
    if (isRoot) return;

    const half = this.halfBreadth[node];
    let centre = Number.isNaN(fanStart) ? 0 : (fanStart + fanEnd) / 2;
    // A branch that reaches back into this column pushes the node to its nearer side.
    const above = low[base + column] - half;
    const below = high[base + column] + half;
    if (centre > above && centre < below) centre = centre - above < below - centre ? above : below;
    low[base + column] = Math.min(low[base + column], centre - half);
    high[base + column] = Math.max(high[base + column], centre + half);
    for (let at = base + first; at <= base + last; at++) {
      low[at] -= centre;
      high[at] -= centre;
    }
    for (let index = 0; index < children.length; index++) this.across[children[index]] -= centre;
  }

  /** Puts a child's branch against the outline of those before it, and returns its place. */
  #stack(node: number, child: number, previous: number): number {
    const low = this.#low;
    const high = this.#high;
    const base = node * this.#columns;
    const childBase = child * this.#columns;
    const first = this.#firstColumn[child];
    const last = this.#lastColumn[child];
    const firstLane = node === this.root ? first : this.rank[node] + 1;
    let place = 0;
    if (previous >= 0) {
      place = this.across[previous];
      const group = this.group[child];
      const otherGroup = this.group[previous];
      const groupGap = group === otherGroup || group < 0 || otherGroup < 0 ? 0 : GROUP_GAP;
      for (let column = first; column <= last; column++) {
        const gap = groupGap + (column === this.rank[child] ? 0 : BRANCH_GAP);
        place = Math.max(place, high[base + column] - low[childBase + column] + gap);
      }
      for (let column = firstLane; column < first; column++) {
        place = Math.max(place, high[base + column] + LANE);
      }
    }
    for (let column = Math.min(first, firstLane); column <= last; column++) {
      const isLane = column < first;
      const at = base + column;
      low[at] = Math.min(low[at], place + (isLane ? -LANE : low[childBase + column]));
      high[at] = Math.max(high[at], place + (isLane ? LANE : high[childBase + column]));
    }
    return this.across[child] = place;
  }
}
