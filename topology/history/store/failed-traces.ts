import { latestTraces } from "../../figures/trace-samples.ts";
import type { TraceSample } from "../../map.ts";
import type { FailedTraceRow } from "../messages.ts";
import type { Database } from "./database.ts";

export function writeFailedTraces(db: Database, rows: readonly FailedTraceRow[]): void {
  for (const { atMs, strand, traceId, durationMs = null, operation = null } of rows) {
    const sql = "INSERT OR IGNORE INTO failed_traces VALUES (?, ?, ?, ?, ?)";
    db.run(sql, atMs, strand, traceId, durationMs, operation);
  }
}

export function readFailedTraces(
  db: Database,
  strands: readonly number[],
  fromMs: number,
  toMs: number,
): TraceSample[] {
  const rows = db.all<[number, string, number | null, string | null]>(
    `SELECT at_ms, trace_id, duration_ms, operation FROM failed_traces
     WHERE at_ms BETWEEN ? AND ? AND +strand IN (SELECT value FROM json_each(?))
     ORDER BY at_ms DESC LIMIT 50`,
    fromMs,
    toMs,
    JSON.stringify(strands),
  );
  return latestTraces(rows.map(([atMs, traceId, durationMs, operation]) => (
    { traceId, atMs, durationMs: durationMs ?? undefined, operation: operation ?? undefined }
  )));
}
