// Traffic, errors, changes and gaps over a stretch of time.
import { rateOf } from "../../figures/figures.ts";
import type { Timeline, TimelineMark } from "../../map.ts";
import type { Database } from "./database.ts";
import { roundDown } from "./grid.ts";
import { gapsWithin, Runs } from "./runs.ts";
import { type Store, TRAFFIC_SECONDS } from "./store.ts";

const MAX_STEPS = 5000;

export function timelineOf(store: Store, fromMs: number, toMs: number, steps: number): Timeline {
  if (!(toMs > fromMs && steps >= 1 && Number.isFinite(toMs - fromMs))) {
    throw new RangeError(`Cannot make a timeline of ${steps} steps from ${fromMs} to ${toMs}`);
  }
  steps = Math.min(Math.floor(steps), MAX_STEPS);
  const stepMs = (toMs - fromMs) / steps;
  const earliestMs = Math.min(store.earliestMs, Math.max(toMs, store.latestMs));
  const keptFromMs = Math.max(fromMs, store.forgottenMs);
  return {
    earliestMs,
    startMs: fromMs,
    stepMs,
    ...trafficOf(store, fromMs, stepMs, steps),
    marks: marksOf(store.db, keptFromMs, toMs, fromMs, stepMs),
    gaps: gapsWithin(store.db, keptFromMs, toMs),
  };
}

function trafficOf(
  store: Store,
  fromMs: number,
  stepMs: number,
  steps: number,
): Pick<Timeline, "rate" | "errors"> {
  // Stored sums are read in pieces well under a step, and each is shared among the steps it meets.
  const piece = Math.max(TRAFFIC_SECONDS, roundDown(stepMs / 8000, TRAFFIC_SECONDS));
  const pieceMs = piece * 1000;
  const toMs = fromMs + steps * stepMs;
  const runs = new Runs(store.db, fromMs - 2 * pieceMs, toMs + 2 * pieceMs);
  const { forgottenMs } = store;
  const watchedMs = (from: number, to: number): number =>
    runs.watchedMs(Math.max(from, forgottenMs), to);
  // Exporters send in batches, so the piece under way joins the one before, or it would dip or spike.
  const lastPiece = roundDown(store.latestMs / 1000, piece) - piece;
  const pieces = store.db.all<[second: number, calls: number, errors: number]>(
    `SELECT min(second - second % ?1, ?4) AS start, sum(calls), sum(errors) FROM traffic
     WHERE second >= ?2 AND second < ?3 GROUP BY start`,
    piece,
    roundDown(fromMs / 1000, piece) - piece,
    roundDown(toMs / 1000, piece) + 2 * piece,
    lastPiece,
  );

  const [calls, errors] = [new Float64Array(steps), new Float64Array(steps)];
  for (const [second, pieceCalls, pieceErrors] of pieces) {
    const [startMs, endMs] = [
      second * 1000,
      second * 1000 + (second === lastPiece ? 2 : 1) * pieceMs,
    ];
    // The floor keeps a batch in a run that has only just begun from showing as a spike.
    const wholeMs = Math.max(runs.watchedMs(startMs, endMs), TRAFFIC_SECONDS * 500);
    let step = Math.max(0, Math.floor((startMs - fromMs) / stepMs));
    for (; step < steps && fromMs + step * stepMs < endMs; step++) {
      const stepStartMs = fromMs + step * stepMs;
      const share =
        watchedMs(Math.max(startMs, stepStartMs), Math.min(endMs, stepStartMs + stepMs)) /
        wholeMs;
      calls[step] += share * pieceCalls;
      errors[step] += share * pieceErrors;
    }
  }
  const perSecond = (counts: Float64Array): (number | null)[] =>
    Array.from(counts, (count, step) => {
      const ms = watchedMs(fromMs + step * stepMs, fromMs + (step + 1) * stepMs);
      return ms > 0 ? rateOf(count, ms / 1000) : null;
    });
  return { rate: perSecond(calls), errors: perSecond(errors) };
}

const NAME_OF = "(SELECT name FROM nodes WHERE row =";

/** A node that comes or goes along with an edge of its own adds nothing to that edge's mark. */
function changesIn(column: "since_ms" | "until_ms", verb: string): string {
  return `
    SELECT ${column} AS at, ${NAME_OF} source) || ' → ' || ${NAME_OF} target) || ' ${verb}' AS text
    FROM edges WHERE ${column} BETWEEN ?1 AND ?2
    UNION ALL
    SELECT ${column}, name || ' ${verb}' FROM nodes WHERE ${column} BETWEEN ?1 AND ?2
    AND NOT EXISTS (
      SELECT 1 FROM edges WHERE (source = nodes.row OR target = nodes.row)
      AND abs(edges.${column} - nodes.${column}) < 15000)`;
}

const CHANGES: Record<TimelineMark["kind"], string> = {
  added: changesIn("since_ms", "appeared"),
  removed: changesIn("until_ms", "left"),
  version: `
    SELECT at_ms AS at, coalesce((SELECT name FROM nodes WHERE id = versions.id), id)
      || ' ' || previous || ' → ' || version AS text
    FROM versions WHERE at_ms BETWEEN ?1 AND ?2 AND previous IS NOT NULL`,
};

/** At most one mark of each kind a step. */
function marksOf(
  db: Database,
  fromMs: number,
  toMs: number,
  startMs: number,
  stepMs: number,
): TimelineMark[] {
  return (Object.keys(CHANGES) as TimelineMark["kind"][]).flatMap((kind) =>
    db.all<[atMs: number, count: number, text: string]>(
      `SELECT min(at), count(*), text FROM (${CHANGES[kind]})
       GROUP BY CAST((at - ?3) / ?4 AS INTEGER)`,
      fromMs,
      toMs,
      startMs,
      stepMs,
    ).map(([atMs, count, text]) => ({ atMs, kind, count, text }))
  ).sort((a, b) => a.atMs - b.atMs);
}
