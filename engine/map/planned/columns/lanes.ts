// Finishing moves across the flow, which keep every node in its column and in its order there.
import type { Sheet } from "../sheet.ts";
import type { ColumnCrossings } from "./crossings.ts";
import type { TidyTree } from "./tidy-tree.ts";

/** An edge that passes a node on its way through the node's column. */
interface Passage {
  from: number;
  to: number;
  node: number;
  /** The edge's extent along the flow, and the share of it that lies before the node. */
  run: number;
  share: number;
}

const ROUNDS = 40;
/** How far an edge should pass from a node: further on the side where its label hangs. */
const BARE_SIDE = 0.32;
const LABEL_SIDE = 0.5;
/** An edge this near a node's centre seems to end there, which misleads more than a crossing. */
const HIDDEN = 0.06;
const PER_HIDDEN_EDGE = 1.5;
/** Larger maps are pressed together afterwards, which would close the lanes again. */
const MOST_NODES = 70;

/** Centres shared nodes on all their neighbours, as far as the column and the crossings allow. */
export function balance(tree: TidyTree, sheet: Sheet, crossings: ColumnCrossings): void {
  const { across, rank, halfBreadth, parent } = tree;
  let fewest = crossings.count(across);
  for (const node of sheet.indices().sort((a, b) => rank[b] - rank[a])) {
    const neighbours = sheet.neighbours(node);
    if (neighbours.every((other) => parent[other] === node || parent[node] === other)) continue;
    const places = neighbours.map((other) => across[other]);
    const was = across[node];
    let wanted = (Math.min(...places) + Math.max(...places)) / 2;
    rank.forEach((column, other) => {
      if (column !== rank[node] || other === node) return;
      const room = halfBreadth[node] + halfBreadth[other];
      if (across[other] > was) wanted = Math.min(wanted, across[other] - room);
      else wanted = Math.max(wanted, across[other] + room);
    });
    across[node] = wanted;
    const count = crossings.count(across);
    if (count > fewest) across[node] = was;
    else fewest = count;
  }
}

/** Parts each column where an edge passes through it, as far as that is worth any crossings. */
export function openLanes(
  { across, rank, halfBreadth }: TidyTree,
  sheet: Sheet,
  along: readonly number[],
  crossings: ColumnCrossings,
): void {
  if (sheet.size > MOST_NODES) return;
  const columns = along.map((_, column) =>
    sheet.indices().filter((node) => rank[node] === column).sort((a, b) => across[a] - across[b])
  );
  const passages = sheet.edges.flatMap(({ source, target }) => {
    const [from, to] = rank[source] < rank[target] ? [source, target] : [target, source];
    const run = along[rank[to]] - along[rank[from]];
    return columns.slice(rank[from] + 1, rank[to]).flat()
      .map((node) => ({
        from,
        to,
        node,
        run,
        share: (along[rank[node]] - along[rank[from]]) / run,
      }));
  });
  const offsetOf = ({ from, to, node, share }: Passage): number =>
    across[from] + share * (across[to] - across[from]) - across[node];
  const price = (): number =>
    crossings.count(across) +
    PER_HIDDEN_EDGE * passages.filter((passage) => Math.abs(offsetOf(passage)) < HIDDEN).length;

  const labelSide = Math.sign(sheet.flow![0]);
  let best = { price: price(), across: across.slice() };
  for (let round = 0; round < ROUNDS; round++) {
    for (const passage of passages) {
      const { from, to, node, run, share } = passage;
      const offset = offsetOf(passage);
      const side = Math.sign(offset) || -1;
      const slope = (across[to] - across[from]) / run;
      const room = (side === labelSide ? LABEL_SIDE : BARE_SIDE) * Math.sqrt(1 + slope * slope);
      const push = side * Math.max(0, room - Math.abs(offset));
      across[node] -= 0.7 * push;
      across[from] += 0.3 * (1 - share) * push;
      across[to] += 0.3 * share * push;
    }
    for (const column of columns) keepApart(column, across, halfBreadth);
    const now = price();
    if (now <= best.price) best = { price: now, across: across.slice() };
  }
  across.set(best.across);
}

/** Moves a column's nodes as little as possible so that none overlap: pooled adjacent violators. */
function keepApart(column: number[], across: Float64Array, half: Float64Array): void {
  const pools: { total: number; count: number }[] = [];
  const offsets: number[] = [];
  column.forEach((node, index) => {
    offsets.push(index === 0 ? 0 : offsets[index - 1] + half[column[index - 1]] + half[node]);
    const pool = { total: across[node] - offsets[index], count: 1 };
    while (
      pools.length > 0 && pools.at(-1)!.total / pools.at(-1)!.count > pool.total / pool.count
    ) {
      const { total, count } = pools.pop()!;
      pool.total += total;
      pool.count += count;
    }
    pools.push(pool);
  });
  pools.flatMap(({ total, count }) => Array(count).fill(total / count))
    .forEach((start, index) => across[column[index]] = start + offsets[index]);
}
