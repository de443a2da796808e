import { DEFAULT_JOIN_BYTES } from "../ingest/ingest.ts";
import { DEFAULT_MAX_NAME_LENGTH } from "../ingest/names.ts";
import { DEFAULT_LIMITS as GRAPH_LIMITS } from "../topology/topology.ts";

/** Each is set above real use. Past one, the refusal is counted in `/api/status`. */
export interface Limits {
  /** Of one request, after decompression. */
  maxBodyBytes: number;
  /** Requests that are being read at once. */
  maxRequests: number;
  /** How long a sender may take over one request. */
  slowSenderMs: number;
  /** For the spans that wait for their other half. */
  joinMemoryBytes: number;
  maxNameLength: number;
  maxNodes: number;
  maxEdges: number;
  /** Open pages and event streams together. */
  maxViewers: number;
  /** Viewers in the past at once. Each has a layout worker of its own. */
  maxReplays: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  maxBodyBytes: 64 * 2 ** 20,
  maxRequests: 256,
  slowSenderMs: 30_000,
  joinMemoryBytes: DEFAULT_JOIN_BYTES,
  maxNameLength: DEFAULT_MAX_NAME_LENGTH,
  maxNodes: GRAPH_LIMITS.maxNodes,
  maxEdges: GRAPH_LIMITS.maxEdges,
  maxViewers: 200,
  maxReplays: 16,
};
