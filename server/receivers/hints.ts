// What to tell someone whose exporter is set up wrongly. Each hint names the setting to change.

const OTLP_PATH = /\/v1\/(traces?|metrics?|logs?)\b|\/opentelemetry\.proto\./i;
const OTHER_TRACER_PATH = /\/(api\/traces|api\/v[12]\/spans|v0\.\d\/traces)\/?$/;

export const GRPC_ON_HTTP_PORT: string =
  "An exporter sent OTLP/gRPC to the HTTP port. Set OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf, " +
  "or point OTEL_EXPORTER_OTLP_ENDPOINT at the gRPC port (--grpc-port, 4317 by default). " +
  "In a Collector, use the otlp_http exporter for this port.";

export const HTTP_ON_GRPC_PORT: string =
  "A client sent plain HTTP to the gRPC port. Set OTEL_EXPORTER_OTLP_PROTOCOL=grpc, " +
  "or point OTEL_EXPORTER_OTLP_ENDPOINT at the HTTP port (--port, 4318 by default), " +
  "which also serves the page. In a Collector, use the otlp_grpc exporter for this port.";

export const UNKNOWN_ON_GRPC_PORT: string =
  "A client of the gRPC port spoke neither HTTP/2, HTTP/1 nor TLS. Set OTEL_TRACES_EXPORTER=otlp " +
  "and OTEL_EXPORTER_OTLP_PROTOCOL=grpc, and turn off the PROXY protocol in any load balancer.";

export function tooManyConnections(count: number): string {
  return `The gRPC port has ${count} connections, so the quietest was closed. Its exporter will ` +
    "connect again. With this many senders, put a Collector in front.";
}

export const MISSING_TOKEN: string = "A gRPC exporter sent no token or a wrong one. Set " +
  'OTEL_EXPORTER_OTLP_HEADERS="authorization=Bearer%20TOKEN" to the value of --token.';

export const TLS_ON_PLAIN_PORT: string =
  "A client tried TLS on the gRPC port, which is plain text. Begin OTEL_EXPORTER_OTLP_ENDPOINT " +
  "with http://, or set OTEL_EXPORTER_OTLP_INSECURE=true (tls.insecure: true in a Collector), or " +
  "start Spanscape with --tls-cert and --tls-key.";

export const PLAIN_ON_TLS_PORT: string =
  "A client sent plain text to the gRPC port, which expects TLS. Begin " +
  "OTEL_EXPORTER_OTLP_ENDPOINT with https://, and remove OTEL_EXPORTER_OTLP_INSECURE " +
  "(tls.insecure in a Collector).";

export function failedHandshake(cause: string): string {
  return `A TLS handshake on the gRPC port failed (${cause}). If the exporter does not trust ` +
    "the certificate, set OTEL_EXPORTER_OTLP_CERTIFICATE (tls.ca_file in a Collector).";
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 120 ? `${text.slice(0, 120)}…` : text);
}

/** Whether a POST to this unknown path was meant for us, rather than for a host application. */
export function looksLikeTelemetry(path: string, mediaType: string): boolean {
  return OTLP_PATH.test(path) || OTHER_TRACER_PATH.test(path) ||
    (mediaType === "application/x-protobuf" && !/\/api\/(files|events)$/.test(path));
}

export function wrongHttpPath(path: string): string {
  const opening = `An exporter posted to ${quoted(path)}, which takes no telemetry.`;
  if (OTHER_TRACER_PATH.test(path)) {
    return `${opening} Set OTEL_TRACES_EXPORTER=otlp, or send Zipkin v2 JSON to /api/v2/spans.`;
  }
  return `${opening} Traces go to /v1/traces: OTEL_EXPORTER_OTLP_ENDPOINT takes the address ` +
    "without that path, while OTEL_EXPORTER_OTLP_TRACES_ENDPOINT, and most endpoints set in " +
    "code, need it written out.";
}

export function wrongGrpcMethod(path: string): string {
  return `A client called the gRPC method ${quoted(path)}, but only OTLP's Export methods are ` +
    "served. Set OTEL_TRACES_EXPORTER=otlp, and give OTEL_EXPORTER_OTLP_ENDPOINT no path.";
}

export function wrongMediaType(mediaType: string): string {
  return `OTLP needs the Content-Type application/x-protobuf or application/json, not ` +
    `${quoted(mediaType)}. Set OTEL_EXPORTER_OTLP_PROTOCOL to http/protobuf or http/json.`;
}
