import { type Direction, Sheet, type SheetEdge, type SheetNode } from "./sheet.ts";

export interface PlanNode extends SheetNode {
  readonly id: string;
  readonly groupName?: string;
  readonly anchored: boolean;
  readonly targets: Set<PlanNode>;
  readonly sources: Set<PlanNode>;
  /** It came with a position, in the edits that are not yet fitted in. */
  restored: boolean;
}

/** A copy that later edits leave alone. */
export function sheetOf(nodes: PlanNode[], flow: Direction | undefined): Sheet {
  const indices = new Map(nodes.map((node, index) => [node, index]));
  const groups = new Map<string | undefined, number>([[undefined, -1]]);
  const edges: SheetEdge[] = [];
  const copies = nodes.map((node, source) => {
    for (const other of node.targets) {
      const target = indices.get(other)!;
      const twoWay = node.sources.has(other);
      if (!twoWay || source < target) edges.push({ source, target, twoWay });
    }
    const home = homeOf(node);
    if (!groups.has(home)) groups.set(home, groups.size);
    const { halfWidth, change, undrafted, fixed, pinned } = node;
    return { halfWidth, change, undrafted, fixed, pinned, group: groups.get(home)! };
  });
  const sheet = new Sheet(copies, edges, flow);
  sheet.x.set(nodes.map((node) => node.x));
  sheet.y.set(nodes.map((node) => node.y));
  return sheet;
}

/** A store or queue that only one namespace uses is drawn inside that namespace's outline. */
function homeOf({ groupName, sources, targets }: PlanNode): string | undefined {
  if (groupName !== undefined) return groupName;
  const around = new Set([...sources, ...targets].map((other) => other.groupName));
  return around.size === 1 ? [...around][0] : undefined;
}

export function degreeOf(node: PlanNode): number {
  return node.targets.size + node.sources.size;
}
