import { build } from "../../interop/builds.ts";
import { Unavailable } from "../../interop/check.ts";
import { HOST } from "../../interop/processes.ts";
import { GrpcClient, TRACES } from "../../tests/support/grpc-client.ts";
import { hasSharedData, MISSING_DATA } from "../../tests/support/shared-data.ts";

export const DEFAULT_CONNECTOR = "bench/collector/default-connector.yaml";

/** Why these benchmarks cannot run here, if they cannot. Builds the Collector the first time. */
export async function obstacle(): Promise<string | undefined> {
  if (!hasSharedData) return MISSING_DATA;
  if (Deno.build.os !== "linux") return "reads CPU times from /proc, which needs Linux";
  try {
    await build("collector");
  } catch (error) {
    if (error instanceof Unavailable) return error.message;
    throw error;
  }
}

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Takes whatever a Collector exports as JSON. */
export function startSink(): AsyncDisposable & { url: string; bodies: Uint8Array[] } {
  const bodies: Uint8Array[] = [];
  const server = Deno.serve({ hostname: HOST, port: 0, onListen: () => {} }, async (request) => {
    bodies.push(await request.bytes());
    return Response.json({});
  });
  const url = `http://${HOST}:${server.addr.port}`;
  return { url, bodies, [Symbol.asyncDispose]: () => server.shutdown() };
}

/** Sends the bodies in order, a few at a time. */
export async function sendAll(
  bodies: Uint8Array[],
  send: (body: Uint8Array) => Promise<void>,
  atOnce: number = 4,
): Promise<void> {
  const waiting = bodies.values();
  await Promise.all(Array.from({ length: atOnce }, async () => {
    for (const body of waiting) await send(body);
  }));
}

export async function sendOverGrpc(port: number, bodies: Uint8Array[]): Promise<void> {
  using client = new GrpcClient(port);
  await sendAll(bodies, async (body) => {
    const { status, message } = await client.call(TRACES, body);
    if (status !== 0) throw new Error(`Port ${port} answered with status ${status}: ${message}`);
  });
}
