// `Deno.serve` keeps its connections to itself: it waits for ever for a request's headers, and says
// nothing of a client that tries TLS on a plain port. So connections are accepted here and handed
// one by one to the same HTTP server, through a hook that Deno has but does not promise.
import { acceptEach, type Address, type Connection, listenOn, shakeHands } from "./connections.ts";
import * as hints from "./hints.ts";
import type { Intake } from "./intake.ts";

/** A TLS greeting is turned away at once. A spare connection of a client's pool lives longer. */
const TURNED_AWAY_MS = 500;
/** TCP health checks look the same from here, and must not fill the log. */
const GUESS_AGAIN_MS = 3_600_000;
const REMEMBERED_HOSTS = 1000;

export type Handler = (
  request: Request,
  info: Deno.ServeHandlerInfo,
) => Response | Promise<Response>;
export type HttpServer = Pick<Deno.HttpServer<Deno.NetAddr>, "addr" | "shutdown" | "unref">;
/** Undefined while the server is still starting. */
export type Watcher = () => Pick<Intake, "refuse" | "limits"> | undefined;

type ServeConnection = (
  connection: Connection,
  signal: { addEventListener(type: string, close: () => void): void },
  handler: Handler,
  onError: (error: unknown) => Response,
  onListen: () => void,
) => Deno.HttpServer;

const runtime = Deno as unknown as Record<symbol, { serveHttpOnConnection?: ServeConnection }> & {
  internal: symbol;
};
const serveConnection = runtime[runtime.internal]?.serveHttpOnConnection;

function internalError(error: unknown): Response {
  console.error(error);
  return new Response("Internal Server Error", { status: 500 });
}

export function serveHttp(address: Address, handler: Handler, watcher: Watcher): HttpServer {
  if (!serveConnection) {
    const { hostname, port, tls } = address;
    return Deno.serve({ hostname, port, ...tls, onListen: () => {} }, handler);
  }
  const listener = listenOn(address);
  const open = new Map<Connection, { server?: Deno.HttpServer; close(): void }>();
  const guessedMs = new Map<string, number>();
  const refuse = (reason: string, hint: string): void => watcher()?.refuse(reason, hint);
  let stopping = false;

  function guessTls(host: string): void {
    if (performance.now() - (guessedMs.get(host) ?? -Infinity) < GUESS_AGAIN_MS) return;
    if (guessedMs.size === REMEMBERED_HOSTS) guessedMs.clear();
    guessedMs.set(host, performance.now());
    refuse("no-request", hints.probablyTls(host));
  }

  async function serve(connection: Connection): Promise<void> {
    const startMs = performance.now();
    const host = connection.remoteAddr.hostname;
    const state: { server?: Deno.HttpServer; close(): void } = { close: () => connection.close() };
    let outcome: "requested" | "timed out" | undefined;
    const timer = setTimeout(() => {
      outcome = "timed out";
      quietly(state.close);
    }, watcher()?.limits.slowSenderMs ?? 30_000);
    open.set(connection, state);
    try {
      if (!await shakeHands(connection, "HTTP", refuse)) return quietly(state.close);
      // A real AbortSignal would turn closing a connection that has just ended into a crash.
      const signal = { addEventListener: (_: string, close: () => void) => state.close = close };
      state.server = serveConnection!(
        connection,
        signal,
        (request, info) => {
          if (!outcome) clearTimeout(timer);
          outcome = "requested";
          return handler(request, info);
        },
        internalError,
        () => {},
      );
      await state.server.finished;
      const isQuick = performance.now() - startMs < TURNED_AWAY_MS;
      if (!outcome && isQuick && !address.tls && !stopping) guessTls(host);
    } catch {
      // The peer left while the connection was being handed over.
      quietly(state.close);
    } finally {
      clearTimeout(timer);
      open.delete(connection);
    }
  }

  const accepting = acceptEach(listener, serve, refuse);
  return {
    addr: listener.addr as Deno.NetAddr,
    async shutdown(): Promise<void> {
      stopping = true;
      listener.close();
      const ends = [...open.values()].map(({ server, close }) =>
        server ? server.shutdown().catch(() => {}) : quietly(close)
      );
      await Promise.all([accepting, ...ends]);
    },
    unref: () => open.forEach(({ close }) => quietly(close)),
  };
}

function quietly(close: () => void): void {
  try {
    close();
  } catch {
    // Closed already.
  }
}
