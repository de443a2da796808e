// Opens the HTTP port.
import { isLoopback } from "./access/sites.ts";

/** `localhost` means either of these, depending on the client. */
export const LOOPBACK: readonly string[] = ["127.0.0.1", "::1"];
/** For any free port: the one that the first address got may be taken on the second. */
const FREE_PORT_ATTEMPTS = 10;
/** How long requests under way get to finish. */
const GRACE_MS = 2000;

/** PEM text. */
export interface Tls {
  cert: string;
  key: string;
}

export interface Listener {
  port: number;
  /** Those of the addresses asked for that this machine has. */
  hostnames: string[];
  close(): Promise<void>;
}

type Handler = (request: Request, info: Deno.ServeHandlerInfo) => Response | Promise<Response>;

export function hostnamesFor(host: string | undefined): readonly string[] {
  return host === undefined || host === "localhost" ? LOOPBACK : [host.replace(/^\[|\]$/g, "")];
}

export function isOpenToNetwork(hostnames: readonly string[]): boolean {
  return !hostnames.every(isLoopback);
}

async function stop(servers: Deno.HttpServer[]): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  await Promise.race([
    Promise.all(servers.map((server) => server.shutdown())),
    new Promise((resolve) => timer = setTimeout(resolve, GRACE_MS)),
  ]);
  clearTimeout(timer);
  for (const server of servers) server.unref();
}

/** Listens on one port of every address. The addresses after the first may be missing here. */
export async function listenHttp(
  handler: Handler,
  { hostnames, port, tls }: { hostnames: readonly string[]; port: number; tls?: Tls },
): Promise<Listener> {
  for (let attempt = 1;; attempt++) {
    const servers: Deno.HttpServer<Deno.NetAddr>[] = [];
    const bound: string[] = [];
    try {
      for (const hostname of hostnames) {
        const address = { hostname, port: servers[0]?.addr.port ?? port };
        try {
          servers.push(Deno.serve({ ...address, ...tls, onListen: () => {} }, handler));
          bound.push(hostname);
        } catch (error) {
          if (servers.length === 0 || error instanceof Deno.errors.AddrInUse) throw error;
        }
      }
      return { port: servers[0].addr.port, hostnames: bound, close: () => stop(servers) };
    } catch (error) {
      await stop(servers);
      const isWorthRetrying = port === 0 && error instanceof Deno.errors.AddrInUse;
      if (!isWorthRetrying || attempt === FREE_PORT_ATTEMPTS) throw error;
    }
  }
}
