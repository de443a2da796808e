// Spanscape on ports of its own, as the `serve` command runs it.
import { hostnamesFor, isOpenToNetwork, type Listener, listenHttp, type Tls } from "./listen.ts";
import type { SpanscapeOptions } from "./options.ts";
import { createSpanscape, type Spanscape } from "./spanscape.ts";

export interface StandaloneOptions extends SpanscapeOptions {
  /** By default loopback, IPv4 and IPv6. */
  host?: string;
  port: number;
  /** Absent for no gRPC. */
  grpcPort?: number;
  tls?: Tls;
  /** Runs before the first request is answered. */
  prepare?(app: Spanscape): Promise<void>;
}

export interface Standalone extends AsyncDisposable {
  app: Spanscape;
  /** The page's address, and equally the OTLP/HTTP endpoint. It has no closing slash. */
  url: string;
  grpcPort?: number;
  close(): Promise<void>;
}

/** A port could not be opened. The message says what to do. */
export class ListenError extends Error {
  override readonly name: string = "ListenError";
}

function whyNotListening(error: unknown, flag: string, port: number, hostname: string): string {
  if (error instanceof Deno.errors.AddrInUse) {
    return `Port ${port} is in use, perhaps by another Spanscape or an OpenTelemetry Collector. ` +
      `Stop that program, or choose another port, such as ${flag} ${port % 50_000 + 10_000}.`;
  }
  if (error instanceof Deno.errors.PermissionDenied) {
    return `This user may not listen on port ${port}. Give ${flag} a number from 1024 up.`;
  }
  return `Cannot listen on ${hostname}, port ${port}: ${(error as Error).message}. Give --host ` +
    "an address of this machine, or 0.0.0.0 for all of them.";
}

function urlOf(hostnames: readonly string[], port: number, tls: Tls | undefined): string {
  const [first] = hostnames;
  const isEverywhere = hostnames.length > 1 || first === "0.0.0.0" || first === "::";
  const host = isEverywhere ? "localhost" : first.includes(":") ? `[${first}]` : first;
  return `${tls ? "https" : "http"}://${host}:${port}`;
}

/** A busy gRPC port is no reason to stay down: most exporters can use HTTP. */
async function tryGrpc(
  { parts }: Spanscape,
  address: { hostnames: string[]; port: number; tls?: Tls },
): Promise<Pick<Listener, "port" | "close"> | undefined> {
  const { listenGrpc } = await import("./receivers/grpc.ts");
  try {
    return listenGrpc(parts.intake, address);
  } catch (error) {
    const why = whyNotListening(error, "--grpc-port", address.port, address.hostnames[0]);
    parts.log("warn", `OTLP/gRPC is off. ${why}`);
    return undefined;
  }
}

export async function startStandalone(options: StandaloneOptions): Promise<Standalone> {
  const { port, grpcPort, tls } = options;
  const hostnames = hostnamesFor(options.host);
  const isOpen = isOpenToNetwork(hostnames);
  const ready = Promise.withResolvers<Pick<Spanscape, "fetch">>();
  let served: Spanscape | undefined;

  // The port comes first: where one is running already, that is the more useful complaint.
  const http = await listenHttp(
    (request, info) =>
      served?.fetch(request, info) ?? ready.promise.then((app) => app.fetch(request, info)),
    { hostnames, port, tls },
  ).catch((error) => {
    throw new ListenError(whyNotListening(error, "--port", port, hostnames[0]));
  });

  let app: Spanscape | undefined;
  try {
    app = await createSpanscape({
      ...options,
      allowHosts: options.allowHosts ?? (isOpen ? undefined : []),
    });
    await options.prepare?.(app);
  } catch (error) {
    ready.resolve({ fetch: () => new Response("Spanscape did not start.\n", { status: 503 }) });
    await Promise.all([http.close(), app?.close()]);
    throw error;
  }
  const { parts } = app;
  const grpc = grpcPort === undefined
    ? undefined
    : await tryGrpc(app, { hostnames: http.hostnames, port: grpcPort, tls });
  parts.settings.grpcPort = grpc?.port;
  ready.resolve(served = app);
  if (isOpen && !parts.tokens.areRequired) {
    const why = `Listening on ${hostnames[0]} without --token: anyone who can reach this ` +
      "machine can read and change the map.";
    parts.log("warn", why);
  }

  let closing: Promise<void> | undefined;
  const close = (): Promise<void> =>
    closing ??= Promise.all([http.close(), grpc?.close(), parts.audience.close()])
      .then(() => app.close());
  const url = urlOf(hostnames, http.port, tls);
  return { app, url, grpcPort: grpc?.port, close, [Symbol.asyncDispose]: close };
}
