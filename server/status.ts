/** Something that could not be used, traced to one service where that is known. */
export interface Finding {
  reason: string;
  service?: string;
  count: number;
}

/** The body of `GET /api/status`. */
export interface Status {
  version: string;
  /** Spans received since the start. */
  spans: number;
  spansPerSecond: number;
  /** What could not be used, counted by reason. */
  dropped: Record<string, number>;
  /** The largest of those counts again, by service. */
  findings: Finding[];
  /** Requests turned away, counted by reason. */
  refused: Record<string, number>;
  /** The latest refusals and senders' mistakes, in words. */
  hints: string[];
  /** The spans held for joining, and the memory that they take. */
  joinTable: { spans: number; bytes: number };
  nodes: number;
  edges: number;
  viewers: number;
  layout: { resting: boolean; levels: number[]; steps: number; restarts: number };
  history: { on: boolean; reason?: string };
}
