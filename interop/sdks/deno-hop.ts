// One hop of a trace, on the exporter that is built into Deno.
import { context, propagation, SpanKind, trace } from "@opentelemetry/api";

const tracer = trace.getTracer("hop");
const caller = propagation.extract(context.active(), { traceparent: Deno.env.get("TRACEPARENT") });
const onward: Record<string, string> = {};
for (let count = 0; count < Number(Deno.env.get("CALLS")); count++) {
  const serve = tracer.startSpan("serve", { kind: SpanKind.SERVER }, caller);
  const call = tracer.startSpan("call", { kind: SpanKind.CLIENT }, trace.setSpan(caller, serve));
  propagation.inject(trace.setSpan(caller, call), onward);
  call.end();
  serve.end();
}
console.log(onward.traceparent);
