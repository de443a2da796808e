import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.TraceFlags;
import io.opentelemetry.api.trace.TraceState;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import java.util.HashMap;

/** One hop of a trace. The SDK's shutdown hook sends the spans. */
public class Hop {
  public static void main(String[] args) {
    var sdk = AutoConfiguredOpenTelemetrySdk.initialize().getOpenTelemetrySdk();
    var tracer = sdk.getTracer("hop");
    var ids = System.getenv("TRACEPARENT").split("-");
    var parent =
        SpanContext.createFromRemoteParent(
            ids[1], ids[2], TraceFlags.getSampled(), TraceState.getDefault());
    var caller = Context.root().with(Span.wrap(parent));
    var onward = new HashMap<String, String>();
    for (int count = 0; count < Integer.parseInt(System.getenv("CALLS")); count++) {
      var serve =
          tracer.spanBuilder("serve").setParent(caller).setSpanKind(SpanKind.SERVER).startSpan();
      var serving = caller.with(serve);
      var call =
          tracer.spanBuilder("call").setParent(serving).setSpanKind(SpanKind.CLIENT).startSpan();
      sdk.getPropagators().getTextMapPropagator().inject(caller.with(call), onward, HashMap::put);
      call.end();
      serve.end();
    }
    System.out.println(onward.get("traceparent"));
  }
}
