// The three small messages that an OTLP server sends: the export response, Status and RetryInfo.
import type { Receipt } from "../../ingest/receipt.ts";
import type { Encoding, Signal } from "./intake.ts";

const RETRY_INFO_TYPE = "type.googleapis.com/google.rpc.RetryInfo";

const encoder = new TextEncoder();

function varint(value: number): number[] {
  return value < 128 ? [value] : [value % 128 + 128, ...varint(Math.floor(value / 128))];
}

function numberField(field: number, value: number): number[] {
  return value === 0 ? [] : [field << 3, ...varint(value)];
}

function bytesField(field: number, value: string | Iterable<number>): number[] {
  const bytes = [...typeof value === "string" ? encoder.encode(value) : value];
  return [field << 3 | 2, ...varint(bytes.length), ...bytes];
}

export function exportResponse(
  { rejected, message = "" }: Receipt,
  signal: Signal,
  encoding: Encoding,
): Uint8Array<ArrayBuffer> {
  const partial = rejected > 0 || message !== "";
  if (encoding === "protobuf") {
    if (!partial) return new Uint8Array();
    return Uint8Array.from(bytesField(1, [...numberField(1, rejected), ...bytesField(2, message)]));
  }
  const countKey = signal === "metrics" ? "rejectedDataPoints" : "rejectedSpans";
  const partialSuccess = { [countKey]: String(rejected), errorMessage: message };
  return encoder.encode(JSON.stringify(partial ? { partialSuccess } : {}));
}

export function retryInfo(seconds: number): Uint8Array {
  return Uint8Array.from(bytesField(1, numberField(1, seconds)));
}

export function statusMessage(
  code: number,
  message: string,
  retry?: Uint8Array,
): Uint8Array<ArrayBuffer> {
  const details = retry
    ? bytesField(3, [...bytesField(1, RETRY_INFO_TYPE), ...bytesField(2, retry)])
    : [];
  return Uint8Array.from([...numberField(1, code), ...bytesField(2, message), ...details]);
}

/** The value of `grpc-message`: printable ASCII, with the rest of its UTF-8 percent-encoded. */
export function grpcMessage(message: string): string {
  return message.toWellFormed().replace(/[^ -$&-~]+/g, encodeURIComponent).trim();
}
