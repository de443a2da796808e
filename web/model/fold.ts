// Folds sets of nodes into one node each, with summed edges: collapsed namespaces, and clusters.
import { type Elements, GraphEdge, GraphNode, isPlaced } from "./elements.ts";
import { healthOfShare, SEVERITY } from "./health.ts";

export interface Folded extends Elements {
  readonly groups: readonly GraphNode[];
  /** The group that stands for each folded node. */
  readonly groupOf: ReadonlyMap<GraphNode, GraphNode>;
  readonly summedEdges: readonly GraphEdge[];
}

const NAMESPACE_PREFIX = "\u2063namespace:";

/** The id of a collapsed namespace. It starts with an invisible mark, to be no service's name. */
export function namespaceId(namespace: string): string {
  return NAMESPACE_PREFIX + namespace;
}

export function namespaceOfId(id: string): string | undefined {
  return id.startsWith(NAMESPACE_PREFIX) ? id.slice(NAMESPACE_PREFIX.length) : undefined;
}

export function byImportance(a: GraphNode, b: GraphNode): number {
  return Number(b.kind === "service") - Number(a.kind === "service") || degreeOf(b) - degreeOf(a) ||
    (a.id < b.id ? -1 : 1);
}

export function degreeOf(node: GraphNode): number {
  return node.incoming.size + node.outgoing.size;
}

export function collapseNamespaces(elements: Elements, collapsed: ReadonlySet<string>): Folded {
  const groups = new Map<string, GraphNode>();
  for (const node of collapsed.size > 0 ? elements.nodes.values() : []) {
    if (node.namespace === undefined || !collapsed.has(node.namespace)) continue;
    let group = groups.get(node.namespace);
    if (!group) {
      group = new GraphNode(namespaceId(node.namespace), node.namespace);
      group.group = "namespace";
      group.namespace = node.namespace;
      group.members = [];
      groups.set(node.namespace, group);
    }
    group.members!.push(node);
  }
  for (const group of groups.values()) group.members!.sort(byImportance);
  return fold(elements, [...groups.values()]);
}

/** Edges inside a group disappear. A group lists its summed edges, but other nodes keep their own. */
export function fold(elements: Elements, groups: readonly GraphNode[]): Folded {
  const groupOf = new Map<GraphNode, GraphNode>();
  const summedEdges: GraphEdge[] = [];
  if (groups.length === 0) {
    return { nodes: elements.nodes, edges: elements.edges, groups, groupOf, summedEdges };
  }

  const nodes = new Map<string, GraphNode>();
  const edges = new Map<string, GraphEdge>();
  const sumsFrom = new Map<GraphNode, Map<GraphNode, GraphEdge>>();
  for (const group of groups) {
    nodes.set(group.id, group);
    for (const member of group.members!) groupOf.set(member, group);
  }
  for (const node of elements.nodes.values()) if (!groupOf.has(node)) nodes.set(node.id, node);
  for (const edge of elements.edges.values()) {
    const source = groupOf.get(edge.source) ?? edge.source;
    const target = groupOf.get(edge.target) ?? edge.target;
    if (source === edge.source && target === edge.target) edges.set(edge.key, edge);
    else if (source !== target) {
      let sums = sumsFrom.get(source);
      if (!sums) sumsFrom.set(source, sums = new Map());
      let sum = sums.get(target);
      if (!sum) {
        sum = new GraphEdge(source, target);
        sum.members = [];
        sums.set(target, sum);
        edges.set(sum.key, sum);
        summedEdges.push(sum);
        if (source !== edge.source) source.outgoing.add(sum);
        if (target !== edge.target) target.incoming.add(sum);
      }
      sum.members!.push(edge);
    }
  }
  const folded = { nodes, edges, groups, groupOf, summedEdges };
  sumFigures(folded);
  groups.forEach(centreGroup);
  return folded;
}

/** Brings the groups and summed edges up to their members' figures. */
export function sumFigures({ groups, summedEdges }: Folded): void {
  summedEdges.forEach(sumEdge);
  groups.forEach(sumGroup);
}

/** A collapsed namespace takes the place of a member near its centre, which is sure to be free. */
export function centreGroup(group: GraphNode): void {
  let x = 0, y = 0, z = 0, count = 0;
  for (const member of group.members!) {
    if (!isPlaced(member)) continue;
    x += member.x;
    y += member.y;
    z += member.z;
    count++;
  }
  group.x = x / count;
  group.y = y / count;
  group.z = z / count || 0;
  if (group.group !== "namespace") return;
  let host: GraphNode | undefined, least = Infinity;
  for (const member of group.members!) {
    const distance = Math.hypot(member.x - group.x, member.y - group.y, member.z - group.z);
    // Only a clearly nearer one takes over from a more important one, or a tie would flicker.
    if (distance < least * 0.8) [host, least] = [member, distance];
  }
  if (host) [group.x, group.y, group.z] = [host.x, host.y, host.z];
}

function sumEdge(sum: GraphEdge): void {
  let failed = 0, failedRate = 0;
  sum.calls =
    sum.inferred =
    sum.errors =
    sum.weight =
      0;
  sum.rate = NaN;
  sum.dormant = true;
  sum.change = sum.members![0].change;
  for (const edge of sum.members!) {
    sum.calls += edge.calls;
    sum.inferred += edge.inferred;
    sum.errors += edge.errors;
    sum.weight += edge.weight;
    sum.dormant &&= edge.dormant;
    if (edge.change !== sum.change) sum.change = "changed";
    if (edge.change !== "removed") failed += edge.weight * edge.errorShare;
    if (edge.rate >= 0) sum.rate = (sum.rate || 0) + edge.rate;
    failedRate += edge.rate * edge.errorRate || 0;
  }
  sum.errorRate = failedRate / sum.rate;
  sum.errorShare = failed / sum.weight || 0;
  sum.health = healthOfShare(sum.errorShare);
}

/** A group is as ill as its worst member, so that folding never hides a failure. */
function sumGroup(group: GraphNode): void {
  let worst = group.members![0];
  group.weight = 0;
  group.entry = false;
  group.dormant = true;
  group.change = worst.change;
  for (const member of group.members!) {
    group.weight += member.weight;
    group.entry ||= member.entry;
    group.dormant &&= member.dormant;
    if (member.change !== group.change) group.change = "changed";
    if (isWorse(member, worst)) worst = member;
  }
  group.health = worst.health;
  group.errorShare = worst.errorShare;
  group.rate = NaN;
  for (const edge of group.incoming.size > 0 ? group.incoming : group.outgoing) {
    if (edge.rate >= 0) group.rate = (group.rate || 0) + edge.rate;
  }
}

export function isWorse(a: GraphNode, b: GraphNode): boolean {
  return (SEVERITY[a.health] - SEVERITY[b.health] || a.errorShare - b.errorShare) > 0;
}
