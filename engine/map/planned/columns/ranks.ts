import { median, type Sheet } from "../sheet.ts";
import { Unions } from "../unions.ts";

/** The share of calls that may run backwards so that namespaces stay compact. */
const MOST_SACRIFICED = 0.05;

/** Gives each node a column, so that calls run forwards, bar one in each cycle, and are short. */
export function rankNodes(sheet: Sheet): Int32Array {
  const after = breakCycles(sheet);
  const rank = (sheet.hasGroups() && rankByNamespace(sheet, after)) || rankAcyclic(after);
  const linked = sheet.indices().filter((node) => sheet.incident[node].length > 0);
  for (const node of sheet.indices().filter((node) => sheet.incident[node].length === 0)) {
    const peers = linked.filter((peer) => sheet.nodes[peer].group === sheet.nodes[node].group);
    if (peers.length > 0) rank[node] = median(peers.map((peer) => rank[peer]));
  }
  const first = Math.min(...rank);
  return rank.map((column) => column - first);
}

/** `after` lists each node's successors. A successor is `gap` or more columns on. */
function rankAcyclic(
  after: number[][],
  gap: (node: number, index: number) => number = () => 1,
): Int32Array {
  const rank = new Int32Array(after.length);
  const callers = new Int32Array(after.length);
  for (const target of after.flat()) callers[target]++;
  const waiting = callers.slice();
  const order = [...after.keys()].filter((node) => waiting[node] === 0);
  for (const node of order) {
    after[node].forEach((target, index) => {
      rank[target] = Math.max(rank[target], rank[node] + gap(node, index));
      if (--waiting[target] === 0) order.push(target);
    });
  }
  // A job that only calls something deep belongs beside it, not in the first column.
  for (const node of order.reverse()) {
    if (after[node].length <= callers[node]) continue;
    rank[node] = Math.min(...after[node].map((target, index) => rank[target] - gap(node, index)));
  }
  return rank;
}

/**
 * Ranks each connected piece of a namespace by itself and shifts it as a whole, so that a call
 * from outside cannot stretch it. Gives up where the pieces call each other in too many circles.
 */
function rankByNamespace(sheet: Sheet, after: number[][]): Int32Array | undefined {
  const home = sheet.nodes.map(({ group }) => group);
  const isInner = (a: number, b: number): boolean => home[a] >= 0 && home[a] === home[b];
  const inner = rankAcyclic(after.map((targets, a) => targets.filter((b) => isInner(a, b))));
  const pieces = new Unions(sheet.size);
  const outer = after.flatMap((targets, source) => targets.map((target) => ({ source, target })))
    .filter(({ source, target }) => {
      if (isInner(source, target)) pieces.join(source, target);
      return !isInner(source, target);
    });

  const plain = rankAcyclic(after);
  const piecesAfter = after.map((): number[] => []);
  const gaps = after.map((): number[] => []);
  for (const { source, target } of outer.toSorted((a, b) => plain[a.target] - plain[b.target])) {
    const [from, to] = [pieces.find(source), pieces.find(target)];
    if (reaches(piecesAfter, to, from)) continue;
    piecesAfter[from].push(to);
    gaps[from].push(inner[source] + 1 - inner[target]);
  }
  const shift = rankAcyclic(piecesAfter, (piece, index) => gaps[piece][index]);
  const rank = inner.map((column, node) => column + shift[pieces.find(node)]);
  const sacrificed = outer.filter(({ source, target }) => rank[target] <= rank[source]).length;
  return sacrificed <= MOST_SACRIFICED * sheet.edges.length ? rank : undefined;
}

/** Each node's successors, once the calls that lead back towards an entry are turned round. */
function breakCycles(sheet: Sheet): number[][] {
  const depth = depthsFromEntries(sheet);
  const after = sheet.nodes.map((): number[] => []);
  const doubtful: [number, number][] = [];
  for (const { source, target, twoWay } of sheet.edges) {
    if (depth[source] < depth[target]) after[source].push(target);
    else if (twoWay && depth[target] < depth[source]) after[target].push(source);
    else doubtful.push([source, target]);
  }
  for (const [source, target] of doubtful) {
    if (reaches(after, target, source)) after[target].push(source);
    else after[source].push(target);
  }
  return after;
}

/** Hops from an entry. The entry with most calls goes first, so a side door shortens nothing. */
function depthsFromEntries(sheet: Sheet): Int32Array {
  const callees = sheet.nodes.map((): number[] => []);
  const callers = new Int32Array(sheet.size);
  for (const { source, target, twoWay } of sheet.edges) {
    callees[source].push(target);
    if (twoWay) callees[target].push(source);
    else callers[target]++;
  }
  const depth = new Int32Array(sheet.size).fill(-1);
  const entries = sheet.indices().sort((a, b) =>
    Math.sign(callers[a]) - Math.sign(callers[b]) ||
    (callees[b].length - callers[b]) - (callees[a].length - callers[a])
  );
  for (const entry of entries) {
    if (depth[entry] >= 0) continue;
    depth[entry] = 0;
    const queue = [entry];
    for (const node of queue) {
      for (const callee of callees[node]) {
        if (depth[callee] >= 0) continue;
        depth[callee] = depth[node] + 1;
        queue.push(callee);
      }
    }
  }
  return depth;
}

function reaches(after: number[][], from: number, to: number): boolean {
  const seen = new Set([from]);
  for (const node of seen) after[node].forEach((next) => seen.add(next));
  return seen.has(to);
}
