// Accepts the gRPC port's connections, plain or with TLS.
import * as hints from "./hints.ts";

const ACCEPT_PAUSE_MS = 100;

export type Connection = Deno.TcpConn | Deno.TlsConn;
type Refuse = (reason: string, hint: string) => void;

export interface Address {
  hostname: string;
  port: number;
  /** PEM text. */
  tls?: { cert: string; key: string };
}

export function listenOn({ hostname, port, tls }: Address): Deno.Listener<Connection> {
  return tls
    ? Deno.listenTls({ hostname, port, ...tls, alpnProtocols: ["h2", "http/1.1"] })
    : Deno.listen({ hostname, port });
}

/** Resolves when the listener has been closed. */
export async function acceptEach(
  listener: Deno.Listener<Connection>,
  serve: (connection: Connection) => void,
  refuse: Refuse,
): Promise<void> {
  while (true) {
    try {
      serve(await listener.accept());
    } catch (error) {
      if (error instanceof Deno.errors.BadResource || error instanceof Deno.errors.Interrupted) {
        return;
      }
      if (error instanceof Deno.errors.ConnectionAborted) continue;
      if (error instanceof Deno.errors.NotConnected) continue;
      // Out of file descriptors, as a rule, which passes as connections end.
      refuse("accept-failed", `Cannot accept a connection: ${(error as Error).message}`);
      await new Promise((resolve) => setTimeout(resolve, ACCEPT_PAUSE_MS));
    }
  }
}

/** Makes a new connection ready for use. False if it failed, with a hint where one helps. */
export async function shakeHands(
  connection: Connection,
  refuse: Refuse,
): Promise<boolean> {
  try {
    if ("handshake" in connection) await connection.handshake();
    else connection.setNoDelay(true);
    return true;
  } catch (error) {
    // Any other error is a probe that connected and left, which is nobody's mistake.
    if (error instanceof Deno.errors.InvalidData) {
      const isPlain = /corrupt message/.test(error.message);
      const hint = isPlain ? hints.PLAIN_ON_TLS_PORT : hints.failedHandshake(error.message);
      refuse("tls-mismatch", hint);
    }
    return false;
  }
}
