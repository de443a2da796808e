// Both receivers on real sockets, in front of decoders that only record what reaches them.
import { InputError } from "../../ingest/input-error.ts";
import type { Receipt } from "../../ingest/receipt.ts";
import { type GrpcOptions, listenGrpc } from "../../server/receivers/grpc.ts";
import { receiverRoutes } from "../../server/receivers/http.ts";
import { Intake, type IntakeLimits } from "../../server/receivers/intake.ts";

export interface Receivers extends AsyncDisposable {
  url: string;
  httpPort: number;
  grpcPort: number;
  decoded: { decoder: string; bytes: Uint8Array }[];
  refusals: { reason: string; hint: string }[];
  closeGrpc(): Promise<void>;
}

export function text(content: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(content);
}

/** The body `broken` is malformed, `partly` has 300 spans rejected, and `bug` hits a fault of ours. */
export function startReceivers(
  { token, limits, grpc }: {
    token?: string;
    limits?: Partial<IntakeLimits>;
    grpc?: Partial<GrpcOptions>;
  } = {},
): Receivers {
  const decoded: Receivers["decoded"] = [];
  const refusals: Receivers["refusals"] = [];
  const recorder = (decoder: string) => (bytes: Uint8Array): Receipt => {
    const word = new TextDecoder().decode(bytes.subarray(0, 10));
    if (word === "broken") throw new InputError("100% broken: “naïve” bytes");
    if (word === "bug") throw new TypeError("a bug");
    decoded.push({ decoder, bytes: bytes.slice() });
    if (word === "partly") return { accepted: 1, rejected: 300, message: "no id" };
    return { accepted: 1, rejected: 0 };
  };
  const intake = new Intake({
    ingest: {
      otlpProtobuf: recorder("otlpProtobuf"),
      otlpJson: recorder("otlpJson"),
      zipkinJson: recorder("zipkinJson"),
      callRecords: recorder("callRecords"),
    },
    metrics: { protobuf: recorder("metricsProtobuf"), json: recorder("metricsJson") },
    now: Date.now,
    afterIngest: () => {},
    refuse: (reason, hint) => refusals.push({ reason, hint }),
    mayWrite: (authorization) => !token || authorization === `Bearer ${token}`,
    limits: { maxBodyBytes: 2 ** 26, maxRequests: 256, slowSenderMs: 120_000, ...limits },
  });
  const app = receiverRoutes(intake);
  const http = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen: () => {} }, app.fetch);
  const server = listenGrpc(intake, { hostnames: ["127.0.0.1"], port: 0, ...grpc });
  return {
    url: `http://127.0.0.1:${http.addr.port}`,
    httpPort: http.addr.port,
    grpcPort: server.port,
    decoded,
    refusals,
    closeGrpc: server.close,
    async [Symbol.asyncDispose](): Promise<void> {
      await Promise.all([http.shutdown(), server.close()]);
    },
  };
}

/** A bare TCP connection, for requests that no well-behaved client would send. */
export async function rawConnection(port: number, first: Uint8Array): Promise<
  Disposable & { send(bytes: Uint8Array): Promise<void>; readUntil(end: RegExp): Promise<string> }
> {
  const connection = await Deno.connect({ hostname: "127.0.0.1", port });
  async function send(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length;) at += await connection.write(bytes.subarray(at));
  }
  await send(first);
  return {
    send,
    /** Gives each byte as one character, and stops early if the server closes. */
    async readUntil(end: RegExp): Promise<string> {
      const buffer = new Uint8Array(4096);
      let seen = "";
      for (let count; !end.test(seen) && (count = await connection.read(buffer).catch(() => 0));) {
        seen += String.fromCharCode(...buffer.subarray(0, count));
      }
      return seen;
    },
    [Symbol.dispose]: () => connection[Symbol.dispose](),
  };
}
