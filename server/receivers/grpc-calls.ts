import { Buffer } from "node:buffer";
import type { Exchange, Reply } from "../../ingest/grpc/connection.ts";
import { frameMessage, MessageReader } from "../../ingest/grpc/message.ts";
import { compressionNamed, decompress } from "../../ingest/transport/decompress.ts";
import * as hints from "./hints.ts";
import type { Intake, Signal } from "./intake.ts";
import { exportResponse, grpcMessage, retryInfo, statusMessage } from "./otlp-replies.ts";
import { Refusal, RETRY_AFTER_SECONDS } from "./refusal.ts";

const PACKAGE = "/opentelemetry.proto.collector";

const METHODS = new Map<string, Signal>([
  [`${PACKAGE}.trace.v1.TraceService/Export`, "traces"],
  [`${PACKAGE}.metrics.v1.MetricsService/Export`, "metrics"],
  [`${PACKAGE}.logs.v1.LogsService/Export`, "logs"],
  [`${PACKAGE}.profiles.v1development.ProfilesService/Export`, "profiles"],
]);

const HEADERS = {
  ":status": "200",
  "content-type": "application/grpc",
  "grpc-accept-encoding": "identity,gzip,deflate,zstd",
};

/** Keeps a failure's headers within the 8 KiB that gRPC clients accept. */
const LONGEST_MESSAGE = 400;

type Headers = ReadonlyMap<string, string>;

/** Starts on one request to the gRPC port. */
export function openCall(intake: Intake, headers: Headers): Exchange {
  if (!headers.get("content-type")?.startsWith("application/grpc")) return plainRequest(intake);
  const message = new MessageReader();
  const reply = exportCall(intake, headers, message).catch((error) => failure(intake, error));
  return Object.assign(message, { reply });
}

/** Answered at its end, since plain HTTP clients take an earlier reply for a broken connection. */
function plainRequest(intake: Intake): Exchange {
  intake.refuse("wrong-port", hints.HTTP_ON_GRPC_PORT);
  const { promise: reply, resolve } = Promise.withResolvers<Reply>();
  const headers = { ":status": "415", "content-type": "text/plain" };
  const onEnd = (): void => resolve({ headers, body: Buffer.from(hints.HTTP_ON_GRPC_PORT) });
  return { reply, onEnd, onData(): void {}, onCancel(): void {} };
}

async function exportCall(
  intake: Intake,
  headers: Headers,
  message: MessageReader,
): Promise<Reply> {
  // Deno's gRPC exporter sends OTEL_EXPORTER_OTLP_HEADERS without decoding it.
  if (!intake.mayWrite(headers.get("authorization")?.replace(/^(bearer)%20/i, "$1 "))) {
    throw new Refusal("unauthorized", hints.MISSING_TOKEN);
  }
  const signal = METHODS.get(headers.get(":path")!);
  if (!signal) throw new Refusal("wrong-path", hints.wrongGrpcMethod(headers.get(":path")!));
  if (headers.get(":method") !== "POST") throw new Refusal("wrong-method", "gRPC takes POST");
  if (!/^application\/grpc(\+proto)?($|;)/.test(headers.get("content-type")!)) {
    throw new Refusal("unsupported", "OTLP/gRPC takes protobuf: send application/grpc");
  }
  const receipt = await intake.receive(`${signal}/protobuf`, message, (bytes, maxBytes) => {
    if (!message.isCompressed) return bytes;
    const compression = compressionNamed(headers.get("grpc-encoding"));
    if (compression) return decompress(bytes, compression, maxBytes);
    throw new Refusal("malformed", "The message is compressed, but grpc-encoding does not say how");
  });
  const body = frameMessage(exportResponse(receipt, signal, "protobuf"));
  return { headers: HEADERS, body, trailers: { "grpc-status": "0" } };
}

function failure(intake: Intake, error: unknown): Reply {
  const refusal = Refusal.of(error) ?? new Refusal("internal-error", `Internal error: ${error}`);
  intake.refuse(refusal.reason, refusal.hint("a gRPC call"));
  const message = refusal.message.slice(0, LONGEST_MESSAGE);
  const headers: Record<string, string> = {
    ...HEADERS,
    "grpc-status": String(refusal.grpcCode),
    "grpc-message": grpcMessage(message),
  };
  if (refusal.invitesRetry) {
    const retry = retryInfo(RETRY_AFTER_SECONDS);
    headers["grpc-status-details-bin"] = base64(statusMessage(refusal.grpcCode, message, retry));
    // Where the Python SDK looks for the delay.
    headers["google.rpc.retryinfo-bin"] = base64(retry);
  }
  return { headers };
}

function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("base64").replace(/=+$/, "");
}
