// Names a cluster after the namespaces that it holds, or failing those after its leading service.
import type { GraphNode } from "../model/elements.ts";
import { degreeOf } from "../model/fold.ts";

/** Each cluster comes with its leader's name. `nodes` are those of all the clusters. */
export function nameClusters(clusters: readonly GraphNode[], nodes: readonly GraphNode[]): void {
  const totals = tally(nodes, () => 1);
  for (const cluster of clusters) {
    const members = cluster.members!;
    const counts = tally(members, () => 1), degrees = tally(members, degreeOf);
    const services = members.filter(({ kind }) => kind === "service").length;
    // Only one cluster can hold most of a namespace, so no two get the same name.
    const held = [...counts.keys()].filter((name) => counts.get(name)! > totals.get(name)! / 2)
      .sort((a, b) => degrees.get(b)! - degrees.get(a)! || (a < b ? -1 : 1));
    const inHeld = held.reduce((sum, name) => sum + counts.get(name)!, 0);
    if (inHeld > services / 3) {
      cluster.name = held.length > 1 ? `${held[0]} +${held.length - 1}` : held[0];
    } else cluster.namespace = [...counts].find(([, count]) => count > services / 2)?.[0];
  }
}

function tally(
  nodes: readonly GraphNode[],
  weigh: (node: GraphNode) => number,
): Map<string, number> {
  const sums = new Map<string, number>();
  for (const node of nodes) {
    if (node.namespace !== undefined) {
      sums.set(node.namespace, (sums.get(node.namespace) ?? 0) + weigh(node));
    }
  }
  return sums;
}
