// Cuts the engine's hierarchy into clusters of about one size on the screen. Each node goes with its
// coarsest ancestor that is still compact. Those that would then be drawn on top of each other are
// joined, which also gathers what the engine cannot coarsen, such as thousands of lone nodes.
import type { GraphNode } from "../model/elements.ts";
import type { Levels } from "../model/graph.ts";

/** An ancestor is compact while its members' spread about their centre is under this, in cells. */
const COMPACT_SPREAD = 0.55;

class Part {
  x = 0;
  y = 0;
  z = 0;
  squares = 0;
  count = 0;
  members: GraphNode[] = [];

  weigh({ x, y, z }: GraphNode): void {
    this.count++;
    this.x += (x - this.x) / this.count;
    this.y += (y - this.y) / this.count;
    this.z += (z - this.z) / this.count;
    this.squares += x * x + y * y + z * z;
  }

  get variance(): number {
    return this.squares / this.count - (this.x ** 2 + this.y ** 2 + this.z ** 2);
  }
}

/** `cell` is the least distance between two clusters, in the layout's units. */
export function cutClusters(
  nodes: readonly GraphNode[],
  levels: Levels,
  cell: number,
): GraphNode[][] {
  let parts = compactAncestors(nodes, levels, cell);
  // Joining moves the centres, so a second, gentler round parts those that drifted together.
  for (const distance of [cell, cell * 0.7]) parts = joinNeighbours(parts.map(partOf), distance);
  return parts;
}

function partOf(members: GraphNode[]): Part {
  const part = new Part();
  part.members = members;
  for (const member of members) part.weigh(member);
  return part;
}

function compactAncestors(
  nodes: readonly GraphNode[],
  levels: Levels,
  cell: number,
): GraphNode[][] {
  const parts: Part[][] = levels.parents.map(({ length }) => new Array(length));
  const slotOf = (node: GraphNode): number => levels.nodes[node.slot] === node ? node.slot : -1;
  for (const node of nodes) {
    for (let level = 0, index = slotOf(node); level < parts.length && index >= 0; level++) {
      index = levels.parents[level][index] ?? -1;
      if (index >= 0) (parts[level][index] ??= new Part()).weigh(node);
    }
  }
  const mostVariance = (COMPACT_SPREAD * cell) ** 2;
  const groups: GraphNode[][] = [];
  for (const node of nodes) {
    let coarsest: Part | undefined;
    for (let level = 0, index = slotOf(node); level < parts.length && index >= 0; level++) {
      index = levels.parents[level][index] ?? -1;
      if (index >= 0 && parts[level][index].variance <= mostVariance) {
        coarsest = parts[level][index];
      }
    }
    const members = coarsest?.members ?? [];
    if (members.push(node) === 1) groups.push(members);
  }
  return groups;
}

/** The largest parts claim their places first; each other joins the nearest, or its namespace. */
function joinNeighbours(parts: Part[], distance: number): GraphNode[][] {
  const grid = new Map<number, Part[]>();
  const cellOf = (part: Part, dx: number, dy: number): number =>
    (Math.floor(part.x / distance) + dx) * 65_536 + Math.floor(part.y / distance) + dy;
  const nearest = (part: Part): Part | undefined => {
    let best: Part | undefined, bestCost = Infinity;
    for (let around = 0; around < 9; around++) {
      for (const host of grid.get(cellOf(part, around % 3 - 1, Math.floor(around / 3) - 1)) ?? []) {
        const gap = (host.x - part.x) ** 2 + (host.y - part.y) ** 2 + (host.z - part.z) ** 2;
        const cost = host.members[0].namespace === part.members[0].namespace ? gap / 4 : gap;
        if (gap < distance * distance && cost < bestCost) [best, bestCost] = [host, cost];
      }
    }
    return best;
  };

  const hosts = new Set<Part>();
  for (const part of parts.sort((a, b) => b.count - a.count)) {
    if (nearest(part)) continue;
    hosts.add(part);
    const key = cellOf(part, 0, 0);
    grid.set(key, [...grid.get(key) ?? [], part]);
  }
  for (const part of parts) {
    if (hosts.has(part)) continue;
    const { members } = nearest(part)!;
    for (const member of part.members) members.push(member);
  }
  return [...hosts].map((host) => host.members);
}
