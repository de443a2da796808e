// Drafts a map in columns along the flow. The order across it comes from a spanning tree, whose
// own edges cannot cross, and annealing rearranges that tree to suit the other edges.
import type { Random } from "../../../random.ts";
import { HALF_HEIGHT } from "../../footprint.ts";
import { type Direction, Sheet, type Work } from "../sheet.ts";
import { ColumnCrossings } from "./crossings.ts";
import { balance, openLanes } from "./lanes.ts";
import { rankNodes } from "./ranks.ts";
import { TidyTree } from "./tidy-tree.ts";
import { tryMove } from "./tree-moves.ts";

const AIR = 0.05;
const LEAST_COLUMN_GAP = 1.7;
/** A gap widens until its steepest edge is about this steep. */
const STEEPEST = 2;

// What the search pays, in crossings.
const PER_BREADTH = 0.03;
const PER_RISE = 0.02;
const PER_GROUP_BREADTH = 0.25;
const PER_INTRUDER = 1;
const PER_VISITOR = 0.1;
const PER_UPHEAVAL = 0.8;

const WORK_A_MOVE = 4000;
const MOVES_BETWEEN_YIELDS = 100;

/** Starts from the order that the sheet has, if any. `effort` scales the search; 1 is thorough. */
export function* draftColumns(sheet: Sheet, flow: Direction, effort: number, random: Random): Work {
  if (new Set(sheet.source).size <= new Set(sheet.target).size) {
    return yield* draftFanningOut(sheet, flow, effort, random);
  }
  // Many callers of a few callees make a tree that grows against the flow.
  const against: Direction = [-flow[0], -flow[1]];
  const edges = sheet.edges.map((edge) => ({ ...edge, source: edge.target, target: edge.source }));
  const reversed = new Sheet(sheet.nodes, edges, against);
  reversed.takePositions(sheet);
  yield* draftFanningOut(reversed, against, effort, random);
  sheet.takePositions(reversed);
}

function* draftFanningOut(sheet: Sheet, flow: Direction, effort: number, random: Random): Work {
  const [flowX, flowY] = flow;
  const rank = rankNodes(sheet);
  const halfLength = sheet.halfWidth.map((half) =>
    half * Math.abs(flowX) + HALF_HEIGHT * Math.abs(flowY)
  );
  const halfBreadth = sheet.halfWidth.map((half) =>
    half * Math.abs(flowY) + HALF_HEIGHT * Math.abs(flowX) + AIR
  );
  const grouped = sheet.hasGroups();
  const group = new Int32Array(sheet.nodes.map((node) => grouped ? node.group : -1));
  const tree = new TidyTree(rank, halfBreadth, group);
  const was = standardize(sheet.x.map((x, node) => sheet.y[node] * flowX - x * flowY));
  plant(tree, sheet, was);

  const looseEdges = Math.max(0, sheet.edges.length - sheet.size + tree.children[tree.root].length);
  const moves = effort *
    Math.min(
      12_000,
      (looseEdges > 0 ? 1000 : 0) + 300 * looseEdges + (grouped ? 40 : 4) * sheet.size,
    );
  let along = placeColumns(tree, sheet, halfLength);
  yield* anneal(tree, sheet, along, was, moves * 0.7, [0.8, 0.2], random);
  along = placeColumns(tree, sheet, halfLength);
  yield* anneal(tree, sheet, along, was, moves * 0.3, [0.2, 0.01], random);
  const crossings = new ColumnCrossings(sheet, rank, along);
  balance(tree, sheet, crossings);
  openLanes(tree, sheet, along, crossings);

  rank.forEach((column, node) => {
    sheet.x[node] = along[column] * flowX - tree.across[node] * flowY;
    sheet.y[node] = along[column] * flowY + tree.across[node] * flowX;
  });
}

/** Hangs each node under its nearest neighbour in an earlier column, in the order they had. */
function plant(tree: TidyTree, sheet: Sheet, was: Float64Array): void {
  const { rank, group } = tree;
  const order = sheet.indices().sort((a, b) => was[a] - was[b] || group[a] - group[b]);
  for (const node of order) {
    const distance = (other: number): number =>
      rank[node] - rank[other] + (group[node] === group[other] ? 0 : 2) +
      0.01 * Math.abs(was[node] - was[other]);
    const [parent = tree.root] = sheet.neighbours(node)
      .filter((other) => rank[other] < rank[node])
      .sort((a, b) => distance(a) - distance(b));
    tree.attach(node, parent, tree.children[parent].length);
  }
  tree.commit();
  tree.pack();
}

/** Each column's place along the flow, with room for labels and for wide fans. */
function placeColumns(
  { rank, across, parent }: TidyTree,
  sheet: Sheet,
  half: Float64Array,
): number[] {
  const widest = new Float64Array(Math.max(...rank) + 1);
  const rise = new Float64Array(widest.length);
  rank.forEach((column, node) => widest[column] = Math.max(widest[column], half[node]));
  for (const { source, target } of sheet.edges) {
    if (Math.abs(rank[source] - rank[target]) !== 1) continue;
    const gap = Math.min(rank[source], rank[target]);
    const weight = parent[target] === source ? 1 : 0.5;
    rise[gap] = Math.max(rise[gap], weight * Math.abs(across[source] - across[target]));
  }
  const along = [0];
  for (let gap = 0; gap + 1 < widest.length; gap++) {
    const forLabels = widest[gap] + widest[gap + 1] + 0.5;
    along.push(along[gap] + Math.max(LEAST_COLUMN_GAP, forLabels, rise[gap] / STEEPEST));
  }
  return along;
}

function* anneal(
  tree: TidyTree,
  sheet: Sheet,
  along: number[],
  was: Float64Array,
  moves: number,
  [hot, cold]: [number, number],
  random: Random,
): Work {
  const crossings = new ColumnCrossings(sheet, tree.rank, along);
  const groups = [...Map.groupBy(sheet.indices(), (node) => tree.group[node])]
    .filter(([group, members]) => group >= 0 && members.length > 1)
    .map(([, members]) => members);
  const price = (limit: number): number => {
    tree.pack();
    const cheap = PER_BREADTH * tree.breadth + PER_RISE * totalRise(tree, sheet) +
      scatter(tree, groups) + PER_UPHEAVAL * upheaval(tree, was);
    return cheap > limit ? cheap : cheap + crossings.count(tree.across);
  };
  let current = price(Infinity);
  let best = { price: current, children: [...tree.children] };
  // A move that takes long to price counts as several.
  for (let move = 0, done = 0, yielded = 0; done < moves; move++) {
    done = Math.max(move, crossings.work / WORK_A_MOVE);
    if (done > yielded + MOVES_BETWEEN_YIELDS) {
      yielded = done;
      yield;
    }
    const limit = current - hot * (cold / hot) ** (done / moves) * Math.log(1 - random());
    tryMove(tree, sheet, random);
    const tried = price(limit);
    if (tried > limit) {
      tree.rollBack();
      continue;
    }
    tree.commit();
    current = tried;
    if (current < best.price - 1e-6) best = { price: current, children: [...tree.children] };
  }
  best.children.forEach((children, node) => {
    tree.children[node] = children;
    for (const child of children) tree.parent[child] = node;
  });
  tree.pack();
}

/** Shifts and scales to a mean of 0 and a variance of 1. NaN becomes 0. */
function standardize(values: Float64Array): Float64Array {
  const known = values.filter((value) => !Number.isNaN(value));
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
  const variance = known.reduce((sum, value) => sum + (value - mean) ** 2, 0) / known.length;
  return values.map((value) => variance > 1e-9 && (value - mean) / Math.sqrt(variance) || 0);
}

/** About 0 where the nodes keep the order that they had, 1 for a shuffle, and 2 upside down. */
function upheaval({ across, breadth }: TidyTree, was: Float64Array): number {
  let agreement = 0;
  for (let node = 0; node < was.length; node++) agreement += was[node] * across[node];
  // Evenly spread places have a standard deviation of 0.29 times their range.
  return 1 - agreement / (was.length * (0.29 * breadth || 1));
}

function totalRise({ across }: TidyTree, { source, target }: Sheet): number {
  let rise = 0;
  for (let edge = 0; edge < source.length; edge++) {
    rise += Math.abs(across[source[edge]] - across[target[edge]]);
  }
  return rise;
}

/** The price of namespaces that are spread out, or that have strangers among them. */
function scatter({ across, rank, group }: TidyTree, groups: number[][]): number {
  let price = 0;
  for (const members of groups) {
    let low = Infinity, high = -Infinity, first = Infinity, last = -Infinity;
    for (const node of members) {
      low = Math.min(low, across[node]);
      high = Math.max(high, across[node]);
      first = Math.min(first, rank[node]);
      last = Math.max(last, rank[node]);
    }
    price += PER_GROUP_BREADTH * (high - low);
    const own = group[members[0]];
    for (let node = 0; node < rank.length; node++) {
      const inside = across[node] > low - HALF_HEIGHT && across[node] < high + HALF_HEIGHT &&
        rank[node] >= first && rank[node] <= last;
      if (inside && group[node] !== own) price += group[node] < 0 ? PER_VISITOR : PER_INTRUDER;
    }
  }
  return price;
}
