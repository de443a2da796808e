/** Marks the SQLite file as ours: "Span" in ASCII. */
export const APPLICATION_ID = 0x5370616e;

/**
 * Step N takes a file from format N to N + 1, and a new file takes them all. A released step never
 * changes: a new format is a new step at the end.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE settings (name TEXT PRIMARY KEY, value REAL NOT NULL) WITHOUT ROWID;

  -- When recording was on.
  CREATE TABLE runs (since_ms REAL PRIMARY KEY, until_ms REAL NOT NULL) WITHOUT ROWID;

  -- A row of nodes or edges is one stay on the map: the events that added and removed it.
  CREATE TABLE nodes (
    row INTEGER PRIMARY KEY, id TEXT NOT NULL, name TEXT NOT NULL, kind TEXT NOT NULL,
    namespace TEXT, environment TEXT, system TEXT, kept INTEGER NOT NULL,
    since_ms REAL NOT NULL, until_ms REAL
  );
  CREATE INDEX nodes_by_id ON nodes (id);
  CREATE INDEX nodes_by_end ON nodes (until_ms, since_ms);
  CREATE TABLE edges (
    row INTEGER PRIMARY KEY, source INTEGER NOT NULL, target INTEGER NOT NULL,
    kept INTEGER NOT NULL, rhythm_ms REAL NOT NULL, since_ms REAL NOT NULL, until_ms REAL,
    final_calls REAL, final_errors REAL
  );
  CREATE INDEX edges_by_source ON edges (source);
  CREATE INDEX edges_by_target ON edges (target);
  CREATE INDEX edges_by_end ON edges (until_ms, since_ms);

  -- Figures belong to strands, and strands to an edge (its calls) or a node (its entries). Late
  -- news moves all of a strand's past by changing its owner. A merged strand has an heir.
  CREATE TABLE strands (
    row INTEGER PRIMARY KEY, owner INTEGER NOT NULL, inferred INTEGER NOT NULL,
    from_file INTEGER NOT NULL, until_ms REAL, heir INTEGER, merged_ms REAL
  );
  CREATE INDEX strands_by_owner ON strands (owner);
  CREATE INDEX strands_by_end ON strands (until_ms);
  CREATE INDEX strands_by_heir ON strands (heir) WHERE heir IS NOT NULL;

  -- Runs of (strand, tally) records. Rows with the same second add up.
  -- In figures they are the calls of the bucket that starts then; in totals, all calls before it.
  CREATE TABLE figures (
    second INTEGER NOT NULL, shard INTEGER NOT NULL, crc INTEGER NOT NULL, records BLOB NOT NULL
  );
  CREATE INDEX figures_by_time ON figures (second, shard);
  CREATE TABLE totals (
    second INTEGER NOT NULL, shard INTEGER NOT NULL, crc INTEGER NOT NULL, records BLOB NOT NULL
  );
  CREATE INDEX totals_by_time ON totals (second, shard);

  CREATE TABLE traffic (second INTEGER PRIMARY KEY, calls REAL NOT NULL, errors REAL NOT NULL);

  CREATE TABLE failed_traces (
    at_ms REAL, strand INTEGER, trace_id TEXT NOT NULL, duration_ms REAL, operation TEXT,
    PRIMARY KEY (at_ms, strand)
  ) WITHOUT ROWID;

  CREATE TABLE versions (
    id TEXT NOT NULL, at_ms REAL NOT NULL, version TEXT NOT NULL, previous TEXT
  );
  CREATE INDEX versions_by_id ON versions (id, at_ms);
  CREATE INDEX versions_by_time ON versions (at_ms);

  CREATE TABLE places (
    id TEXT PRIMARY KEY, position TEXT NOT NULL, pinned INTEGER NOT NULL
  ) WITHOUT ROWID;
  `,
];
