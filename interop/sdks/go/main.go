// One hop of a trace.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"strconv"

	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracegrpc"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/propagation"
	sdk "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"
)

// In Go the package chooses the protocol.
func newExporter(ctx context.Context) (sdk.SpanExporter, error) {
	if os.Getenv("OTEL_EXPORTER_OTLP_PROTOCOL") == "grpc" {
		return otlptracegrpc.New(ctx)
	}
	return otlptracehttp.New(ctx)
}

func main() {
	ctx := context.Background()
	exporter, err := newExporter(ctx)
	if err != nil {
		log.Fatal(err)
	}
	provider := sdk.NewTracerProvider(sdk.WithBatcher(exporter))
	defer provider.Shutdown(ctx)

	tracer := provider.Tracer("hop")
	format := propagation.TraceContext{}
	caller := format.Extract(ctx, propagation.MapCarrier{"traceparent": os.Getenv("TRACEPARENT")})
	onward := propagation.MapCarrier{}
	calls, _ := strconv.Atoi(os.Getenv("CALLS"))
	for range calls {
		serving, serve := tracer.Start(caller, "serve", trace.WithSpanKind(trace.SpanKindServer))
		calling, call := tracer.Start(serving, "call", trace.WithSpanKind(trace.SpanKindClient))
		format.Inject(calling, onward)
		call.End()
		serve.End()
	}
	fmt.Println(onward["traceparent"])
}
