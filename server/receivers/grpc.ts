import { Http2Connection } from "../../ingest/grpc/connection.ts";
import { Code, encodeFrame, Type, uint32 } from "../../ingest/grpc/frames.ts";
import { FrameSocket, type Greeting } from "../../ingest/grpc/socket.ts";
import { acceptEach, type Connection, listenOn, shakeHands } from "./connections.ts";
import { openCall } from "./grpc-calls.ts";
import * as hints from "./hints.ts";
import type { Intake } from "./intake.ts";

const MAX_CONNECTIONS = 4096;
const CLOSING_MS = 3000;

export interface GrpcOptions {
  /** All listen on one port. Only the first must exist, so `::1` may follow `127.0.0.1`. */
  hostnames: string[];
  port: number;
  /** PEM text. */
  tls?: { cert: string; key: string };
  maxConnections?: number;
}

export interface GrpcServer {
  readonly port: number;
  /** Lets the calls under way finish, for a few seconds at most. */
  close(): Promise<void>;
}

interface Peer {
  readonly socket: FrameSocket;
  http2?: Http2Connection;
  activeMs: number;
  served?: Promise<void>;
}

/** Serves OTLP/gRPC. Throws `Deno.errors.AddrInUse` if the port is taken. */
export function listenGrpc(intake: Intake, options: GrpcOptions): GrpcServer {
  const listeners = listenOnAll(options);
  const peers = new Set<Peer>();
  let closed: Promise<void> | undefined;

  function makeRoom(): void {
    const quietest = [...peers].reduce((a, b) => b.activeMs < a.activeMs ? b : a);
    intake.refuse("too-many-connections", hints.tooManyConnections(peers.size));
    peers.delete(quietest);
    quietest.socket.destroy();
  }

  function accept(connection: Connection): void {
    if (closed) return connection.close();
    if (peers.size >= (options.maxConnections ?? MAX_CONNECTIONS)) makeRoom();
    const peer: Peer = { socket: new FrameSocket(connection), activeMs: performance.now() };
    peers.add(peer);
    peer.served = serve(intake, connection, peer).finally(() => peers.delete(peer));
  }
  const accepting = listeners.map((listener) => acceptEach(listener, accept, intake.refuse));

  async function close(): Promise<void> {
    for (const listener of listeners) listener.close();
    for (const { http2, socket } of peers) http2 ? http2.leave() : socket.destroy();
    const timer = setTimeout(() => peers.forEach((peer) => peer.socket.destroy()), CLOSING_MS);
    await Promise.all([...accepting, ...[...peers].map((peer) => peer.served)]);
    clearTimeout(timer);
  }
  return { port: (listeners[0].addr as Deno.NetAddr).port, close: () => closed ??= close() };
}

function listenOnAll({ hostnames, port, tls }: GrpcOptions): Deno.Listener<Connection>[] {
  const listeners: Deno.Listener<Connection>[] = [];
  for (const hostname of hostnames) {
    try {
      const listener = listenOn({ hostname, port, tls });
      port = (listener.addr as Deno.NetAddr).port;
      listeners.push(listener);
    } catch (error) {
      if (listeners.length > 0 && !(error instanceof Deno.errors.AddrInUse)) continue;
      for (const listener of listeners) listener.close();
      throw error;
    }
  }
  return listeners;
}

async function serve(intake: Intake, connection: Connection, peer: Peer): Promise<void> {
  const { socket } = peer;
  try {
    const greeting = await greet(intake, connection, socket);
    if (greeting !== "http2") return turnAway(intake, socket, greeting);
    peer.http2 = new Http2Connection(socket, {
      open: (headers) => openCall(intake, headers),
      onViolation: ({ message }) =>
        intake.refuse("bad-http2", `A client of the gRPC port broke HTTP/2's rules: ${message}`),
    });
    await peer.http2.serve(() => peer.activeMs = performance.now());
  } catch (error) {
    intake.refuse("internal-error", `A gRPC connection failed: ${(error as Error).stack}`);
  } finally {
    await socket.end();
  }
}

async function greet(
  intake: Intake,
  connection: Connection,
  socket: FrameSocket,
): Promise<Greeting> {
  const timer = setTimeout(() => socket.destroy(), intake.limits.slowSenderMs);
  try {
    const isReady = await shakeHands(connection, intake.refuse);
    return isReady ? await socket.greeting() : "nothing";
  } finally {
    clearTimeout(timer);
  }
}

function turnAway(intake: Intake, socket: FrameSocket, greeting: Greeting): void {
  if (greeting === "tls") {
    intake.refuse("tls-mismatch", hints.TLS_ON_PLAIN_PORT);
  } else if (greeting === "http1") {
    const hint = hints.HTTP_ON_GRPC_PORT;
    intake.refuse("wrong-port", hint);
    socket.send(new TextEncoder().encode(
      "HTTP/1.1 415 Unsupported Media Type\r\ncontent-type: text/plain\r\nconnection: close\r\n" +
        `content-length: ${hint.length}\r\n\r\n${hint}`,
    ));
  } else if (greeting === "other") {
    intake.refuse("bad-http2", hints.UNKNOWN_ON_GRPC_PORT);
    socket.send(encodeFrame(Type.goAway, 0, 0, [...uint32(0), ...uint32(Code.protocol)]));
  }
}
