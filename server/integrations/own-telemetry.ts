// Spanscape's own spans and metrics, through whatever provider `@opentelemetry/api` has been given.
// With none, all of it is the API's no-ops.
import {
  type BatchObservableResult,
  metrics,
  type Span,
  SpanStatusCode,
  trace,
} from "@opentelemetry/api";
import type { Context, MiddlewareHandler, Next } from "hono";
import { matchedRoutes } from "hono/route";
import type { Status } from "../status.ts";
import { VERSION } from "../version.ts";
import { HEALTH_METRICS, samplesOf } from "./health.ts";

const SCOPE = "spanscape";
/** Where exporters post. Matched by the end of the path, as the app may be mounted anywhere. */
const EXPORT_PATH = /\/(v1\/(traces|metrics|logs)|api\/v2\/spans)\/?$/;

/**
 * A span about receiving spans would be exported in its turn, and received, without end. The
 * runtime or the host has started one already, and neither has a way to withdraw it: but a span
 * that never ends is never exported.
 */
function abandon(span: Span | undefined): void {
  if (span?.isRecording()) span.end = (): void => {};
}

export class OwnTelemetry {
  readonly #tracer = trace.getTracer(SCOPE, VERSION);
  readonly #meter = metrics.getMeter(SCOPE, VERSION);
  readonly #exportSeconds = this.#meter.createHistogram("spanscape.export.duration", {
    description: "Time taken over a request from an exporter.",
    unit: "s",
    advice: { explicitBucketBoundaries: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10] },
  });
  readonly #instruments = HEALTH_METRICS.map(({ name, type, help: description }) =>
    type === "counter"
      ? this.#meter.createObservableCounter(name, { description })
      : this.#meter.createObservableGauge(name, { description })
  );
  readonly #observe: (result: BatchObservableResult) => void;

  constructor(source: { status(): Status }) {
    this.#observe = (result) => {
      const status = source.status();
      for (const [index, metric] of HEALTH_METRICS.entries()) {
        for (const [value, labels] of samplesOf(metric, status)) {
          result.observe(this.#instruments[index], value, labels);
        }
      }
    };
    this.#meter.addBatchObservableCallback(this.#observe, this.#instruments);
  }

  /** Goes before every other middleware, so that refused exports make no span either. */
  readonly middleware: MiddlewareHandler = (c, next) =>
    EXPORT_PATH.test(c.req.path) ? this.#timeExport(c, next) : this.#traceRequest(c, next);

  close(): void {
    this.#meter.removeBatchObservableCallback(this.#observe, this.#instruments);
  }

  async #timeExport(c: Context, next: Next): Promise<void> {
    abandon(trace.getActiveSpan());
    const startMs = performance.now();
    await next();
    this.#exportSeconds.record((performance.now() - startMs) / 1000, {
      "http.response.status_code": c.res.status,
    });
  }

  #traceRequest(c: Context, next: Next): Promise<void> {
    const outer = trace.getActiveSpan();
    return this.#tracer.startActiveSpan(SCOPE, async (span) => {
      try {
        await next();
        if (!span.isRecording()) return;
        // The route, never the path: a name must not grow with what callers ask for.
        const route = matchedRoutes(c).find(({ path }) => !path.includes("*"))?.path ?? "/*";
        outer?.setAttribute("http.route", route).updateName(`${c.req.method} ${route}`);
        span.updateName(`${SCOPE} ${c.req.method} ${route}`);
        if (c.error) span.recordException(c.error);
        if (c.res.status >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
      } finally {
        span.end();
      }
    });
  }
}
