// Two services on the official OpenTelemetry SDK, one calling the other over HTTP. Like any such
// program, it learns where to export from OTEL_EXPORTER_OTLP_ENDPOINT.
import {
  defaultTextMapGetter,
  defaultTextMapSetter,
  ROOT_CONTEXT,
  SpanKind,
  trace,
} from "@opentelemetry/api";
import { W3CTraceContextPropagator } from "@opentelemetry/core";
import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-proto";
import { resourceFromAttributes } from "@opentelemetry/resources";
import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";

const propagator = new W3CTraceContextPropagator();
const [greeter, phrasebook] = ["greeter", "phrasebook"].map((name) =>
  new BasicTracerProvider({
    resource: resourceFromAttributes({ "service.name": name }),
    spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())],
  })
);

const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
  const parent = propagator.extract(
    ROOT_CONTEXT,
    Object.fromEntries(request.headers),
    defaultTextMapGetter,
  );
  phrasebook.getTracer("test").startSpan("GET /hello", { kind: SpanKind.SERVER }, parent).end();
  return new Response("hello");
});

const call = greeter.getTracer("test").startSpan("GET", { kind: SpanKind.CLIENT });
const headers = {};
propagator.inject(trace.setSpan(ROOT_CONTEXT, call), headers, defaultTextMapSetter);
await (await fetch(`http://127.0.0.1:${server.addr.port}/hello`, { headers })).text();
call.end();
await Promise.all([greeter.shutdown(), phrasebook.shutdown(), server.shutdown()]);
