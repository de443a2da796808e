"""One hop of a trace. Run it under `opentelemetry-instrument`."""

import os

from opentelemetry import propagate, trace

tracer = trace.get_tracer("hop")
caller = propagate.extract({"traceparent": os.environ["TRACEPARENT"]})
onward = {}
for _ in range(int(os.environ["CALLS"])):
    with tracer.start_as_current_span("serve", caller, trace.SpanKind.SERVER):
        with tracer.start_as_current_span("call", kind=trace.SpanKind.CLIENT):
            propagate.inject(onward)
print(onward["traceparent"])
