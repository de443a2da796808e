// Builds OTLP metrics requests. Their protobuf form comes from protobufjs, not from our own code.
import protobuf from "protobufjs";

const SCHEMA = `
  syntax = "proto3";
  message Request { repeated ResourceMetrics resourceMetrics = 1; }
  message ResourceMetrics { Resource resource = 1; repeated Scope scopeMetrics = 2; }
  message Resource { repeated KeyValue attributes = 1; }
  message Scope { repeated Metric metrics = 2; }
  message KeyValue { string key = 1; AnyValue value = 2; }
  message AnyValue { oneof value { string stringValue = 1; bool boolValue = 2; int64 intValue = 3; } }
  message Metric {
    string name = 1; string unit = 3;
    oneof data { Sum gauge = 5; Sum sum = 7; Histogram histogram = 9; Exponential exponentialHistogram = 10; }
  }
  message Sum { repeated NumberPoint dataPoints = 1; int32 aggregationTemporality = 2; }
  message Histogram { repeated HistogramPoint dataPoints = 1; int32 aggregationTemporality = 2; }
  message Exponential { repeated ExponentialPoint dataPoints = 1; int32 aggregationTemporality = 2; }
  message NumberPoint {
    fixed64 startTimeUnixNano = 2; fixed64 timeUnixNano = 3;
    oneof value { double asDouble = 4; sfixed64 asInt = 6; }
    repeated KeyValue attributes = 7; uint32 flags = 8;
  }
  message HistogramPoint {
    fixed64 startTimeUnixNano = 2; fixed64 timeUnixNano = 3; fixed64 count = 4; optional double sum = 5;
    repeated fixed64 bucketCounts = 6; repeated double explicitBounds = 7 [packed = false];
    repeated KeyValue attributes = 9;
  }
  message ExponentialPoint {
    repeated KeyValue attributes = 1; fixed64 startTimeUnixNano = 2; fixed64 timeUnixNano = 3;
    fixed64 count = 4; optional double sum = 5; sint32 scale = 6; fixed64 zeroCount = 7; Buckets positive = 8;
  }
  message Buckets { sint32 offset = 1; repeated uint64 bucketCounts = 2; }
`;

const Request = protobuf.parse(SCHEMA, { keepCase: true }).root.lookupType("Request");
const EPOCH_SECONDS = 1_790_000_000;
const PREFIX = "traces_service_graph_request";

type Labels = Record<string, string | boolean>;

/** Times are seconds from an arbitrary moment. */
export interface When {
  start?: number;
  at: number;
  delta?: boolean;
}

function attributes(labels: Labels): object[] {
  return Object.entries(labels).map(([key, value]) => ({
    key,
    value: typeof value === "boolean" ? { boolValue: value } : { stringValue: value },
  }));
}

/** One metric with one point. `shape` is `sum`, `gauge`, `histogram` or `exponentialHistogram`. */
export function metric(
  suffix: string,
  shape: string,
  labels: Labels,
  { start = 0, at, delta }: When,
  point: object,
): object {
  const nanoseconds = (seconds: number): string => `${EPOCH_SECONDS + seconds}000000000`;
  const times = { startTimeUnixNano: nanoseconds(start), timeUnixNano: nanoseconds(at) };
  const dataPoints = [{ attributes: attributes(labels), ...times, ...point }];
  return { name: PREFIX + suffix, [shape]: { aggregationTemporality: delta ? 1 : 2, dataPoints } };
}

export function requests(labels: Labels, count: number, when: When): object {
  return metric("_total", "sum", labels, when, { asInt: String(count) });
}

export function metricsRequest(metrics: object[], resource: Labels = {}): object {
  const scopeMetrics = [{ metrics }];
  return { resourceMetrics: [{ resource: { attributes: attributes(resource) }, scopeMetrics }] };
}

export function encodeMetrics(request: object, encoding: "protobuf" | "json"): Uint8Array {
  return encoding === "json"
    ? new TextEncoder().encode(JSON.stringify(request))
    : Request.encode(Request.fromObject(request)).finish();
}
