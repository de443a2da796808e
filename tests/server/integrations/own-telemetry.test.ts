import { assert, assertEquals, assertGreater } from "../../assert.ts";
import { eventually } from "../../support/eventually.ts";
import { freePort } from "../../support/processes.ts";
import { spawnServer } from "../../support/server.ts";

function exportingTo(endpoint) {
  return {
    OTEL_DENO: "true",
    OTEL_SERVICE_NAME: "spanscape",
    OTEL_EXPORTER_OTLP_ENDPOINT: endpoint,
    OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
    OTEL_BSP_SCHEDULE_DELAY: "20",
    OTEL_METRIC_EXPORT_INTERVAL: "100",
  };
}

/** Keeps what a backend would get, and hands it on to `forwardTo`. */
function startBackend(forwardTo) {
  const [spans, metrics] = [[], new Map()];
  let metricExports = 0;
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const body = await request.text();
    const { resourceSpans = [], resourceMetrics = [] } = JSON.parse(body);
    spans.push(...resourceSpans.flatMap((r) => r.scopeSpans).flatMap((scope) => scope.spans));
    for (const scope of resourceMetrics.flatMap((resource) => resource.scopeMetrics)) {
      for (const metric of scope.metrics) metrics.set(metric.name, metric);
    }
    if (resourceMetrics.length > 0) metricExports++;
    const headers = { "content-type": "application/json" };
    await fetch(forwardTo + new URL(request.url).pathname, { method: "POST", headers, body })
      .then((response) => response.body?.cancel(), () => {});
    return Response.json({});
  });
  return {
    url: `http://127.0.0.1:${server.addr.port}`,
    spans,
    metrics,
    /** Lets the exporter's own clock run for long enough to send spans dozens of times. */
    async letTimePass() {
      const until = metricExports + 8;
      await eventually(() => assertGreater(metricExports, until));
    },
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}

for (const token of [undefined, "secret"]) {
  const outcome = token ? "refused" : "accepted";
  Deno.test(`own spans and metrics are exported, and ${outcome} exports cause no more`, async () => {
    const port = freePort();
    await using backend = startBackend(`http://127.0.0.1:${port}`);
    const env = { ...exportingTo(backend.url), ...token && { SPANSCAPE_TOKEN: token } };
    const server = await spawnServer(["--port", String(port)], { env, token });
    // Deno hangs if it exits while it collects metrics, which here it does ten times a second.
    await using _killed = { [Symbol.asyncDispose]: () => server.stop("SIGKILL") };
    await server.post("/api/calls", [{ source: "a", target: "b" }]);
    await eventually(() => assertEquals(backend.spans.length, 2));
    await backend.letTimePass();
    assertEquals(backend.spans.map(({ name }) => name).sort(), [
      "POST /api/calls",
      "spanscape POST /api/calls",
    ]);
    const [{ asDouble, asInt }] = backend.metrics.get("spanscape.edges").gauge.dataPoints;
    assertEquals(Number(asDouble ?? asInt), 1);
    assert(backend.metrics.has("spanscape.export.duration"));
    const { nodes } = await server.getJson("/api/graph");
    assertEquals(nodes.map(({ name }) => name), token ? ["a", "b"] : ["a", "b", "spanscape"]);
  });
}
