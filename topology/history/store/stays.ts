// Which nodes and edges were on the map when: writing that down, and reading it back.
import type { NodeKind } from "../../map.ts";
import { edgeKey } from "../../order.ts";
import type { Batch, NodeRow, Place, StrandRow } from "../messages.ts";
import type { Database } from "./database.ts";

export function writeStays(db: Database, batch: Batch): void {
  for (const { row, identity, kept, sinceMs } of batch.nodes) {
    const { id, name, kind, namespace = null, environment = null, system = null } = identity;
    const sql = "INSERT OR REPLACE INTO nodes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)";
    db.run(sql, row, id, name, kind, namespace, environment, system, kept, sinceMs);
  }
  for (const { row, source, target, kept, rhythmMs, sinceMs } of batch.edges) {
    const sql = "INSERT OR REPLACE INTO edges VALUES (?, ?, ?, ?, ?, ?, NULL, NULL, NULL)";
    db.run(sql, row, source, target, kept, rhythmMs, sinceMs);
  }
  for (const { row, owner, inferred, fromFile } of batch.strands) {
    const sql = "INSERT OR REPLACE INTO strands VALUES (?, ?, ?, ?, NULL, NULL, NULL)";
    db.run(sql, row, owner, +inferred, +fromFile);
  }
  for (const { row, heir, atMs } of batch.merges) mergeStrand(db, row, heir, atMs);
  for (const row of batch.droppedStrands) db.run("DELETE FROM strands WHERE row = ?", row);

  for (const { row, atMs, wasGhost, calls, errors } of batch.endedEdges) {
    if (wasGhost) db.run("DELETE FROM edges WHERE row = ?", row);
    else endEdge(db, row, atMs, calls, errors);
    if (wasGhost) db.run("DELETE FROM strands WHERE owner = ?", row);
  }
  for (const { row, atMs, wasGhost } of batch.endedNodes) {
    const hadEdges = db.value("SELECT 1 FROM edges WHERE source = ?1 OR target = ?1 LIMIT 1", row);
    if (wasGhost && !hadEdges) db.run("DELETE FROM nodes WHERE row = ?", row);
    else endNode(db, row, atMs);
  }

  for (const { id, version, atMs } of batch.versions) {
    const previous = db.value<string>(
      "SELECT version FROM versions WHERE id = ? ORDER BY at_ms DESC, rowid DESC LIMIT 1",
      id,
    );
    if (version === previous) continue;
    db.run("INSERT INTO versions VALUES (?, ?, ?, ?)", id, atMs, version, previous ?? null);
  }
  for (const [id, { position, pinned }] of batch.places) {
    db.run(
      `INSERT INTO places VALUES (?1, ?2, ?3)
       ON CONFLICT DO UPDATE SET position = ?2, pinned = ?3 WHERE position <> ?2 OR pinned <> ?3`,
      id,
      JSON.stringify(position),
      +pinned,
    );
  }
}

export function mergeStrand(db: Database, row: number, heir: number, atMs: number): void {
  db.run(
    "UPDATE strands SET heir = ?, merged_ms = ?3 WHERE row = ?2 OR heir = ?2",
    heir,
    row,
    atMs,
  );
}

export function endEdge(
  db: Database,
  row: number,
  atMs: number,
  calls: number,
  errors: number,
): void {
  const sql = "UPDATE edges SET until_ms = ?, final_calls = ?, final_errors = ? WHERE row = ?";
  db.run(sql, atMs, calls, errors, row);
  endStrands(db, row, atMs);
}

export function endNode(db: Database, row: number, atMs: number): void {
  db.run("UPDATE nodes SET until_ms = ? WHERE row = ?", atMs, row);
  endStrands(db, row, atMs);
}

function endStrands(db: Database, owner: number, atMs: number): void {
  db.run("UPDATE strands SET until_ms = ? WHERE owner = ? AND +until_ms IS NULL", atMs, owner);
}

export interface NodeStay extends NodeRow {
  version: string | undefined;
  place: Place | undefined;
  strands: StoredStrand[];
}

export interface EdgeStay {
  row: number;
  source: NodeStay;
  target: NodeStay;
  kept: number;
  rhythmMs: number;
  sinceMs: number;
  /** Only once it has ended. */
  end: { atMs: number; calls: number; errors: number } | undefined;
  strands: StoredStrand[];
}

export interface StoredStrand extends StrandRow {
  isMerged: boolean;
}

export interface Stays {
  nodes: NodeStay[];
  edges: EdgeStay[];
}

const WITHIN = "(until_ms IS NULL OR until_ms > ?1) AND since_ms <= ?2";

/** The stays that touch a stretch of time, oldest first. A node or edge may have several. */
export function readStays(db: Database, fromMs: number, toMs: number = fromMs): Stays {
  type Text = string | null;
  const nodes = new Map<number, NodeStay>();
  for (
    const [row, id, name, kind, namespace, environment, system, kept, sinceMs, version, at, pinned]
      of db.all<
        [number, string, string, NodeKind, Text, Text, Text, number, number, Text, Text, number]
      >(
        `SELECT row, id, name, kind, namespace, environment, system, kept, since_ms,
           (SELECT version FROM versions WHERE versions.id = nodes.id AND at_ms <= ?2
            ORDER BY at_ms DESC, rowid DESC LIMIT 1),
           position, pinned
         FROM nodes LEFT JOIN places USING (id) WHERE ${WITHIN} ORDER BY +row`,
        fromMs,
        toMs,
      )
  ) {
    const identity = {
      id,
      name,
      kind,
      namespace: namespace ?? undefined,
      environment: environment ?? undefined,
      system: system ?? undefined,
    };
    const place = at === null ? undefined : { position: JSON.parse(at), pinned: pinned === 1 };
    nodes.set(row, {
      row,
      identity,
      kept,
      sinceMs,
      version: version ?? undefined,
      place,
      strands: [],
    });
  }

  const edges = new Map<number, EdgeStay>();
  const edgeRows = db.all<number[]>(`SELECT * FROM edges WHERE ${WITHIN}`, fromMs, toMs);
  // The index gives them almost in order, which SQLite's sorter makes no use of.
  edgeRows.sort((a, b) => a[0] - b[0]).forEach((columns) => {
    const { 0: row, 1: from, 2: to, 3: kept, 4: rhythmMs, 5: sinceMs, 6: atMs } = columns;
    const source = nodes.get(from), target = nodes.get(to);
    if (!source || !target) return;
    const end = atMs === null ? undefined : { atMs, calls: columns[7], errors: columns[8] };
    edges.set(row, { row, source, target, kept, rhythmMs, sinceMs, end, strands: [] });
  });

  for (const strand of readStrands(db, fromMs, toMs)) {
    const stay = edges.get(strand.owner) ?? nodes.get(strand.owner);
    // Most have one strand, and a first push would make room for seventeen.
    if (stay?.strands.length === 0) stay.strands = [strand];
    else stay?.strands.push(strand);
  }
  return { nodes: [...nodes.values()], edges: [...edges.values()] };
}

function readStrands(db: Database, fromMs: number, toMs: number): StoredStrand[] {
  // Whole numbers pass the driver faster as JSON than as rows.
  const [rows, owners, flags] = db.all<string[]>(
    `SELECT json_group_array(row), json_group_array(owner),
       json_group_array(inferred + 2 * from_file + 4 * (heir IS NOT NULL))
     FROM (SELECT row AS stay FROM edges WHERE ${WITHIN}
           UNION ALL SELECT row FROM nodes WHERE ${WITHIN})
     CROSS JOIN strands ON owner = stay WHERE +until_ms IS NULL OR +until_ms > ?1`,
    fromMs,
    toMs,
  )[0].map((column): number[] => JSON.parse(column));
  return rows.map((row, i) => ({
    row,
    owner: owners[i],
    inferred: (flags[i] & 1) !== 0,
    fromFile: (flags[i] & 2) !== 0,
    isMerged: (flags[i] & 4) !== 0,
  }));
}

export function endsOf({ source, target }: EdgeStay): { source: string; target: string } {
  return { source: source.identity.id, target: target.identity.id };
}

/** Joins the stays of each edge, by `edgeKey`. They overlap where late news backdated one. */
export function joinEdgeStays(stays: readonly EdgeStay[]): Map<string, EdgeStay> {
  const joined = new Map<string, EdgeStay>();
  for (const stay of stays) {
    const key = edgeKey(endsOf(stay));
    const other = joined.get(key);
    joined.set(
      key,
      other
        ? {
          ...stay,
          sinceMs: Math.min(stay.sinceMs, other.sinceMs),
          strands: [...other.strands, ...stay.strands],
        }
        : stay,
    );
  }
  return joined;
}
