// The fields of OTLP traces that the rules use, for protobufjs: an encoder that is not our own for
// the tests, and the peer of the ingestion benchmark.
import protobuf from "protobufjs";

const SCHEMA = `
syntax = "proto3";
message Request { repeated ResourceSpans resource_spans = 1; }
message ResourceSpans {
  Resource resource = 1;
  repeated ScopeSpans scope_spans = 2;
  repeated ScopeSpans instrumentation_library_spans = 1000;
}
message Resource { repeated KeyValue attributes = 1; }
message ScopeSpans { repeated Span spans = 2; }
message Span {
  bytes trace_id = 1;
  bytes span_id = 2;
  string trace_state = 3;
  bytes parent_span_id = 4;
  string name = 5;
  int32 kind = 6;
  fixed64 start_time_unix_nano = 7;
  fixed64 end_time_unix_nano = 8;
  repeated KeyValue attributes = 9;
  repeated Link links = 13;
  Status status = 15;
}
message Link { bytes trace_id = 1; bytes span_id = 2; repeated KeyValue attributes = 4; }
message Status { int32 code = 3; }
message KeyValue { string key = 1; AnyValue value = 2; }
message AnyValue {
  oneof value {
    string string_value = 1;
    bool bool_value = 2;
    int64 int_value = 3;
    double double_value = 4;
  }
}`;

export const TraceRequest = protobuf.parse(SCHEMA).root.lookupType("Request");

const ID_FIELDS = ["traceId", "spanId", "parentSpanId"];

/** Encodes a request that is written as OTLP JSON. */
export function toProtobuf(request: object): Uint8Array<ArrayBuffer> {
  const withBytes = JSON.parse(
    JSON.stringify(request),
    (key, value) => ID_FIELDS.includes(key) ? Uint8Array.fromHex(value) : value,
  );
  return new Uint8Array(TraceRequest.encode(TraceRequest.fromObject(withBytes)).finish());
}

/** The other way round, for the fields above. */
export function toOtlpJson(request: Uint8Array): string {
  const plain = TraceRequest.toObject(TraceRequest.decode(request), {
    longs: String,
    bytes: String,
  });
  return JSON.stringify(
    plain,
    (key, value) => ID_FIELDS.includes(key) ? Uint8Array.fromBase64(value).toHex() : value,
  );
}
