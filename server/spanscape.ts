import { Hono } from "hono";
import { InputError, type InputFault } from "../ingest/input-error.ts";
import { siteGuard, tokenGuard } from "./access/guard.ts";
import { Sites } from "./access/sites.ts";
import { failure } from "./failure.ts";
import { OwnTelemetry } from "./integrations/own-telemetry.ts";
import { integrationRoutes } from "./integrations/routes.ts";
import { logFault } from "./log.ts";
import type { SpanscapeOptions } from "./options.ts";
import { HistoryOffError } from "./past.ts";
import { Pipeline } from "./pipeline.ts";
import { receiverRoutes } from "./receivers/http.ts";
import { editingRoutes } from "./routes/editing.ts";
import { localPath, pageRoutes } from "./routes/page.ts";
import { readingRoutes } from "./routes/reading.ts";
import { streamRoutes } from "./routes/streams.ts";

/** The whole product as a Hono app. Serve its `fetch`, or mount it with `host.route(path, app)`. */
export type Spanscape = Hono & AsyncDisposable & {
  /** The stages behind the routes. */
  readonly parts: Pipeline;
  /** Ends the streams, stores what is pending, and stops every timer and worker. */
  close(): Promise<void>;
};

const STATUS_OF_FAULT: Record<InputFault, number> = {
  malformed: 400,
  "too-large": 413,
  unsupported: 415,
};

export async function createSpanscape(options: SpanscapeOptions = {}): Promise<Spanscape> {
  const sites = new Sites(options.allowHosts, options.allowOrigins);
  const page = pageRoutes(options.pageFolder ?? new URL("../dist/page/", import.meta.url), sites);
  const parts = await Pipeline.open(options);

  const ownTelemetry = new OwnTelemetry(parts);

  const app = new Hono();
  app.use(ownTelemetry.middleware);
  app.use(siteGuard(sites, parts.refusals));
  app.get("/healthz", (c) => c.text("ok\n"));
  app.route("/", page);
  app.use(tokenGuard(parts.tokens, parts.refusals));
  app.route("/", readingRoutes(parts));
  app.route("/", editingRoutes(parts));
  app.route("/", streamRoutes(parts));
  app.route("/", integrationRoutes(parts));
  app.route("/", receiverRoutes(parts.intake));
  app.all("/api/*", (c) => failure(c, 404, `There is no route ${c.req.method} ${localPath(c)}.`));
  app.onError((error, c) => {
    if (error instanceof InputError) return failure(c, STATUS_OF_FAULT[error.fault], error.message);
    if (error instanceof HistoryOffError) return failure(c, 503, error.message);
    logFault(parts.log, `${c.req.method} ${localPath(c)}`, error);
    return failure(c, 500, "Spanscape failed on this request. Its log has the cause.");
  });

  const close = (): Promise<void> => {
    ownTelemetry.close();
    return parts.close();
  };
  return Object.assign(app, { parts, close, [Symbol.asyncDispose]: close });
}
