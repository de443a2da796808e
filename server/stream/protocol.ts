// The WebSocket at `api/stream`, between the server and the page. Text messages are JSON; binary
// messages are little-endian 32-bit words, the first of which says what follows. Nodes and edges
// go by slot: a small integer that is used again after a removal.
import type { NodeKind } from "../../topology/map.ts";
import type { Status } from "../status.ts";

export const STREAM_PROTOCOL = "spanscape.v1";
/** Browsers cannot set headers here, so a token goes in a second protocol, in base64url. */
export const TOKEN_PROTOCOL_PREFIX = "bearer.";

export interface Settings {
  dims: 2 | 3;
  /** False for a viewer who holds only the read token. */
  canWrite: boolean;
  /** A link to the user's own trace viewer, with `{traceId}` in it. */
  traceUrl?: string;
  /** Absent when gRPC is off. */
  grpcPort?: number;
  needsToken: boolean;
  /** Set for the engine's demonstrations, whose vertices are bare dots with no figures. */
  demo?: { title: string; panes: string[]; overlayLevel?: number };
}

export type Change = "added" | "removed" | "changed";

export interface StreamNode {
  slot: number;
  id: string;
  name: string;
  kind: NodeKind;
  namespace?: string;
  environment?: string;
  system?: string;
  version?: string;
  /** Requests reach it from outside. */
  entry?: true;
  pinned?: true;
  /** When it appeared, by the server's clock. Absent for what was there from the start. */
  sinceMs?: number;
  /** Which of a demonstration's panes it is in. */
  pane?: number;
}

export interface StreamEdge {
  slot: number;
  /** Node slots. */
  source: number;
  target: number;
  sinceMs?: number;
  /** Set while two moments are compared. */
  change?: Change;
}

/** The present, one past moment, or the difference between two. */
export type Moment = { atMs?: number; sinceMs?: number };

export type ServerMessage =
  | { type: "hello"; settings: Settings; nowMs: number }
  | {
    type: "graph";
    /**
     * The message lists the whole graph under new slots, as after connecting or on entering and
     * leaving a replay. The page matches what it has by id, so that nothing blinks.
     * Positions always follow it at once, and the page waits for them.
     */
    whole: boolean;
    /** Removals apply first. */
    removedNodes: number[];
    removedEdges: number[];
    /** New or changed. */
    nodes: StreamNode[];
    edges: StreamEdge[];
  }
  | {
    type: "levels";
    /** `parents[k][i]` is the group at level k + 1 of vertex i at level k (a slot at 0), or -1. */
    parents: number[][];
    /** The matched edges of each level, as pairs of vertices end to end. */
    matched: number[][];
  }
  | { type: "status"; status: Status; nowMs: number }
  | { type: "caption"; text: string }
  /** The graph now shows this moment, or `error` says why it cannot. */
  | { type: "shown"; moment: Moment; error?: string }
  | { type: "refused"; reason: string };

export type PageMessage =
  /** Sent for each binary message once it is drawn. Without it the server sends no more. */
  | { type: "ack" }
  | { type: "pin"; id: string; position: number[] }
  | { type: "unpin"; id: string }
  | { type: "show"; moment: Moment };

/** Words: this tag, 1 if the layout rests, then `dims` floats a node slot (NaN: not placed). */
export const POSITIONS_TAG = 1;
/** Words: this tag, 0, then `FIGURE_COUNT` floats an edge slot (NaN: does not apply). */
export const FIGURES_TAG = 2;
export const HEADER_WORDS = 2;

export const FIGURE = {
  calls: 0,
  inferred: 1,
  errors: 2,
  rate: 3,
  errorRate: 4,
  p50: 5,
  p95: 6,
  p99: 7,
  /** 1 or 0. */
  dormant: 8,
} as const;
export const FIGURE_COUNT = 9;
