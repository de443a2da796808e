// The changes that the search for a good order tries on a spanning tree.
import type { Random } from "../../../random.ts";
import { pick, type Sheet } from "../sheet.ts";
import type { TidyTree } from "./tidy-tree.ts";

/** Makes one random change, which the caller commits or rolls back. */
export function tryMove(tree: TidyTree, sheet: Sheet, random: Random): void {
  const pair = pickLoosePair(tree, sheet, random);
  const roll = random();
  if (pair && roll < 0.2) return bringTogether(tree, pair[0], pair[1], random);
  if (pair && roll < 0.4) return rehang(tree, pair[0], pair[1], random);
  const path = tree.pathTo(pair && roll < 0.9 ? pair[0] : Math.floor(random() * sheet.size));
  const node = path[1 + Math.floor(random() * (path.length - 1))];
  const parent = tree.parent[node];
  const kind = random();
  if (kind < 0.4) tree.mirror(node);
  if (kind < 0.25) return;
  const isEntry = kind > 0.9 && sheet.incident[node].every((edge) => sheet.source[edge] === node);
  const host = isEntry ? tree.root : parent;
  tree.attach(node, host, Math.floor(random() * (tree.children[host].length + 0.5)));
}

/** Two nodes that belong close together but are not parent and child. */
function pickLoosePair(tree: TidyTree, sheet: Sheet, random: Random): number[] | undefined {
  for (let attempt = 0; attempt < 40; attempt++) {
    let a = Math.floor(random() * sheet.size);
    let b = Math.floor(random() * sheet.size);
    const sameGroup = tree.group[a] >= 0 && tree.group[a] === tree.group[b];
    if (!sameGroup && sheet.edges.length > 0) {
      ({ source: a, target: b } = pick(sheet.edges, random));
    } else if (!sameGroup) continue;
    if (a === b || tree.parent[a] === b || tree.parent[b] === a) continue;
    return random() < 0.5 ? [a, b] : [b, a];
  }
  return undefined;
}

/** Makes two nodes' branches neighbours, with each node on the side that faces the other. */
function bringTogether(tree: TidyTree, a: number, b: number, random: Random): void {
  const pathA = tree.pathTo(a);
  const pathB = tree.pathTo(b);
  const fork = pathA.findIndex((node, depth) => node !== pathB[depth]);
  if (fork < 0 || fork >= pathB.length) return rehang(tree, a, b, random);
  const siblings = tree.children[pathA[fork - 1]].filter((node) => node !== pathA[fork]);
  const aFirst = random() < 0.5;
  tree.attach(pathA[fork], pathA[fork - 1], siblings.indexOf(pathB[fork]) + (aFirst ? 0 : 1));
  turnTowards(tree, pathA.slice(fork), aFirst);
  turnTowards(tree, pathB.slice(fork), !aFirst);
}

function turnTowards(tree: TidyTree, path: number[], toEnd: boolean): void {
  for (let depth = 1; depth < path.length; depth++) {
    const siblings = tree.children[path[depth - 1]];
    const share = siblings.indexOf(path[depth]) / (siblings.length - 1);
    // Mirroring keeps whatever order the branch had already found.
    if (toEnd ? share < 0.5 : share > 0.5) tree.mirror(path[depth - 1]);
    tree.attach(path[depth], path[depth - 1], toEnd ? siblings.length : 0);
  }
}

/** Hangs `node` under `other`, or beside it where the two only share a namespace. */
function rehang(tree: TidyTree, node: number, other: number, random: Random): void {
  if (tree.pathTo(other).includes(node)) [node, other] = [other, node];
  if (tree.rank[node] === tree.rank[other]) {
    const host = tree.parent[other];
    return tree.attach(node, host, tree.children[host].indexOf(other) + Math.round(random()));
  }
  const count = tree.children[other].length;
  tree.attach(node, other, Math.round(random() * count));
}
