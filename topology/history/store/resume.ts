// Picks up where the last run stopped.
import { KEPT_BY_EDIT, KEPT_BY_FILE } from "../../elements.ts";
import { ByteWriter } from "../../figures/bytes.ts";
import { RATE_WINDOW_SECONDS } from "../../figures/call-log.ts";
import { Counts, Tally } from "../../figures/tally.ts";
import type { LastMap } from "../messages.ts";
import type { Reading } from "./buckets.ts";
import type { Span } from "./grid.ts";
import {
  endEdge,
  endNode,
  mergeStrand,
  readStays,
  type Stays,
  type StoredStrand,
} from "./stays.ts";
import type { Store } from "./store.ts";

const FOREVER_MS = Number.MAX_SAFE_INTEGER;
/** Restored percentiles come from the last minute, or for a quiet edge, from this much time. */
const QUIET_SECONDS = 300;

export type Keep = "all" | "no-files" | "nothing";

/** Returns the stored map, after ending at `nowMs` the part of it that is not to be kept. */
export function resume(store: Store, nowMs: number, keep: Keep): LastMap {
  const { db, buckets } = store;
  const lastSecond = db.value(
    "SELECT max(second) FROM (SELECT max(second) AS second FROM figures " +
      "UNION ALL SELECT max(second) FROM totals)",
  );
  const lastMs = (lastSecond ?? 0) * 1000;
  const reading = buckets.read(buckets.grid.windowAt(lastMs, QUIET_SECONDS));
  const minute = buckets.grid.windowAt(lastMs, RATE_WINDOW_SECONDS);

  return db.transaction(() => {
    if (keep !== "all") endUnkept(store, reading, nowMs, keep);
    const { nodes, edges } = readStays(db, FOREVER_MS);
    const tallies = new ByteWriter();
    const strands = [...nodes, ...edges].flatMap((stay) =>
      // The claims that kept alike strands apart did not outlive their run.
      [...Map.groupBy(stay.strands, (s) => 2 * +s.inferred + +s.fromFile).values()].map((alike) => {
        const [heir, ...others] = alike.filter(({ isMerged }) => !isMerged);
        for (const { row } of others) mergeStrand(db, row, heir.row, nowMs);
        writeTally(tallies, reading, minute, alike);
        return heir;
      })
    );
    return {
      nodes: nodes.map(({ row, identity, kept, sinceMs, version }) => (
        { row, identity, kept, sinceMs, version }
      )),
      edges: edges.map(({ row, source, target, kept, rhythmMs, sinceMs }) => (
        { row, source: source.row, target: target.row, kept, rhythmMs, sinceMs }
      )),
      strands,
      tallies: tallies.take(),
      places: new Map(nodes.flatMap(({ identity, place }) => place ? [[identity.id, place]] : [])),
    };
  });
}

const tally = new Tally();
const totals = new Counts();

function writeTally(
  writer: ByteWriter,
  reading: Reading,
  minute: Span,
  strands: StoredStrand[],
): void {
  tally.clear();
  totals.clear();
  for (const { row, fromFile } of strands) {
    if (fromFile) reading.addFileTotal(tally, row);
    else reading.addWindow(tally, row, minute);
    reading.addTotal(totals, row);
  }
  if (tally.calls <= 0) { for (const { row } of strands) reading.addWindow(tally, row); }
  Object.assign(tally, totals).write(writer);
}

function endUnkept({ db }: Store, reading: Reading, nowMs: number, keep: Keep): void {
  const goes = ({ kept, strands }: Stays["nodes" | "edges"][number]): boolean =>
    keep === "nothing" ||
    !(kept & KEPT_BY_EDIT) && strands.every(({ fromFile }) => fromFile) &&
      (strands.length > 0 || (kept & KEPT_BY_FILE) !== 0);
  const { nodes, edges } = readStays(db, FOREVER_MS);
  const stranded = new Set<unknown>();
  const linked = new Set<unknown>();
  for (const edge of edges) {
    const isGoing = goes(edge);
    (isGoing ? stranded : linked).add(edge.source).add(edge.target);
    if (!isGoing) continue;
    totals.clear();
    for (const { row } of edge.strands) reading.addTotal(totals, row);
    endEdge(db, edge.row, nowMs, totals.calls, totals.errors);
  }
  for (const node of nodes) {
    const isLeftOver = stranded.has(node) && !(node.kept & KEPT_BY_EDIT);
    if (!linked.has(node) && (isLeftOver || goes(node))) endNode(db, node.row, nowMs);
  }
  db.run("UPDATE strands SET until_ms = ? WHERE from_file AND until_ms IS NULL", nowMs);
}
