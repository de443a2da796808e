import type { LiveOptions } from "../engine/live/live-layout.ts";
import type { IngestOptions } from "../ingest/ingest.ts";
import type { Limits } from "./limits.ts";
import type { Log } from "./log.ts";
import type { Settings } from "./stream/protocol.ts";

export { IN_MEMORY } from "../topology/history/messages.ts";
export const DEFAULT_RETAIN_MS = 7 * 86_400_000;

export interface SpanscapeOptions extends Pick<IngestOptions, "rename" | "ignore"> {
  /** The folder for history and positions. By default nothing is kept after `close()`. */
  data?: string;
  /** Leaves out what files put on the stored map, because files will be loaded again. */
  replacesFiles?: boolean;
  /** How long history is kept. */
  retainMs?: number;
  /** Past this size, the oldest history goes first. */
  maxHistoryBytes?: number;
  /** How long a CLIENT span waits for its answer. */
  waitMs?: number;
  /** How long a silent edge stays. */
  expireMs?: number;
  layout?: LiveOptions;
  limits?: Partial<Limits>;
  /** The bearer token for every route but `/healthz` and the page's static files. */
  token?: string;
  /** A second token, which may look but not write. */
  readToken?: string;
  /** Given a list, even an empty one, only these and the loopback names pass as `Host`. */
  allowHosts?: string[];
  /** Other web sites that may embed the page, call the API and send telemetry. */
  allowOrigins?: string[];
  /** A link to your own trace viewer, with `{traceId}` in it. */
  traceUrl?: string;
  /** By default, warnings and errors go to standard error. */
  log?: Log;
  /** The clock, in epoch milliseconds that never go back. */
  now?: () => number;
  /** Where the built page is. */
  pageFolder?: URL;
  /** Shows bare graphs in place of services, one layout a pane. */
  demo?: Omit<NonNullable<Settings["demo"]>, "panes"> & {
    panes: { label: string; options: LiveOptions }[];
  };
}
