// One hop of a trace, on Node.js.
const process = require("node:process");
const { context, propagation, SpanKind, trace } = require("@opentelemetry/api");
const { NodeSDK } = require("@opentelemetry/sdk-node");

const sdk = new NodeSDK();
sdk.start();

const tracer = trace.getTracer("hop");
const caller = propagation.extract(context.active(), { traceparent: process.env.TRACEPARENT });
const onward = {};
for (let count = 0; count < Number(process.env.CALLS); count++) {
  const serve = tracer.startSpan("serve", { kind: SpanKind.SERVER }, caller);
  const call = tracer.startSpan("call", { kind: SpanKind.CLIENT }, trace.setSpan(caller, serve));
  propagation.inject(trace.setSpan(caller, call), onward);
  call.end();
  serve.end();
}
console.log(onward.traceparent);
sdk.shutdown();
