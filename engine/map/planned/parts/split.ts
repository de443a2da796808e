import type { Part, Sheet } from "../sheet.ts";
import { Unions } from "../unions.ts";

/** Connected components, with those that share a namespace counted as one. */
export function components(sheet: Sheet): Part[] {
  const unions = new Unions(sheet.size);
  for (const { source, target } of sheet.edges) unions.join(source, target);
  if (sheet.hasGroups()) {
    const members = new Map<number, number>();
    sheet.nodes.forEach(({ group }, node) => {
      if (group < 0) return;
      unions.join(node, members.get(group) ?? node);
      members.set(group, node);
    });
  }
  return sheet.split((node) => unions.find(node));
}

/**
 * One part for each namespace, unless most nodes have none. A node without one, such as a
 * database, goes with its nearest neighbour that has.
 */
export function namespaces(sheet: Sheet): Part[] | undefined {
  const home = sheet.nodes.map(({ group }) => group);
  const queue = sheet.indices().filter((node) => home[node] >= 0);
  if (queue.length < sheet.size / 4) return undefined;
  for (const node of queue) {
    for (const other of sheet.neighbours(node)) {
      if (home[other] >= 0) continue;
      home[other] = home[node];
      queue.push(other);
    }
  }
  const parts = sheet.split((node) => home[node]);
  return parts.length > 1 ? parts : undefined;
}
