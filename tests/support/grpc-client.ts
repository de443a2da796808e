// A gRPC client on the runtime's own HTTP/2 client, which shares no code with our server.
import { Buffer } from "node:buffer";
import { type ClientHttp2Session, type ClientHttp2Stream, connect } from "node:http2";

export const TRACES = "/opentelemetry.proto.collector.trace.v1.TraceService/Export";
export const METRICS = "/opentelemetry.proto.collector.metrics.v1.MetricsService/Export";
export const LOGS = "/opentelemetry.proto.collector.logs.v1.LogsService/Export";

export interface GrpcReply {
  status: number;
  message: string;
  /** Headers and trailers together. */
  metadata: Record<string, string>;
  body: Uint8Array;
}

export function grpcFrame(message: Uint8Array, compressed: boolean = false): Uint8Array {
  const frame = Buffer.alloc(5 + message.length, Number(compressed));
  frame.writeUInt32BE(message.length, 1);
  frame.set(message, 5);
  return frame;
}

export class GrpcClient {
  readonly session: ClientHttp2Session;

  constructor(port: number, { ca, host = "127.0.0.1" }: { ca?: string; host?: string } = {}) {
    this.session = connect(`${ca ? "https" : "http"}://${host}:${port}`, { ca });
    // Each call that the failure touches reports it.
    this.session.on("error", () => {});
  }

  /** Starts a call, and leaves the sending to the caller. */
  open(
    path: string,
    headers: Record<string, string> = {},
  ): { stream: ClientHttp2Stream; reply: Promise<GrpcReply> } {
    const stream = this.session.request({
      ":method": "POST",
      ":path": path,
      "content-type": "application/grpc",
      "te": "trailers",
      ...headers,
    });
    const reply = new Promise<GrpcReply>((resolve, reject) => {
      const metadata: Record<string, string> = {};
      const chunks: Uint8Array[] = [];
      stream.on("response", (fields) => Object.assign(metadata, fields));
      stream.on("trailers", (fields) => Object.assign(metadata, fields));
      stream.on("data", (chunk: Uint8Array) => chunks.push(chunk));
      stream.on("error", reject);
      stream.on("end", () =>
        resolve({
          status: Number(metadata["grpc-status"]),
          message: decodeURIComponent(metadata["grpc-message"] ?? ""),
          metadata,
          body: new Uint8Array(Buffer.concat(chunks)),
        }));
    });
    return { stream, reply };
  }

  call(path: string, message: Uint8Array, headers?: Record<string, string>): Promise<GrpcReply> {
    const { stream, reply } = this.open(path, headers);
    stream.end(grpcFrame(message, headers?.["grpc-encoding"] !== undefined));
    return reply;
  }

  [Symbol.dispose](): void {
    this.session.destroy();
  }
}
