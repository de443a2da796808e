// The real programs, each in a process of its own and on loopback only.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Status } from "../server/status.ts";
import { eventually } from "../tests/support/eventually.ts";
import type { ServiceMap } from "../topology/map.ts";
import { build } from "./builds.ts";

export const ROOT: string = join(import.meta.dirname!, "..");
export const HOST = "127.0.0.1";

const MS_PER_CLOCK_TICK = 10;
const PATIENCE_MS = 10_000;

const handedOut = new Set<number>();

export function freePort(): number {
  using listener = Deno.listen({ hostname: HOST, port: 0 });
  const { port } = listener.addr;
  if (handedOut.has(port)) return freePort();
  handedOut.add(port);
  return port;
}

/** The user's own settings must not redirect what these programs send. */
export function environment(settings: Record<string, string>): Deno.CommandOptions {
  const inherited = Object.entries(Deno.env.toObject())
    .filter(([name]) => !/^(OTEL_|SPANSCAPE_)|_proxy$/i.test(name));
  return { clearEnv: true, env: { ...Object.fromEntries(inherited), ...settings } };
}

export class Server {
  log = "";
  readonly #process: Deno.ChildProcess;
  readonly #ended: Promise<unknown>;

  constructor(program: string, args: string[], settings: Record<string, string> = {}) {
    const streams = { stdin: "null", stdout: "null", stderr: "piped" } as const;
    this.#process = new Deno.Command(program, { args, ...streams, ...environment(settings) })
      .spawn();
    this.#ended = this.#follow();
  }

  async #follow(): Promise<void> {
    const lines = this.#process.stderr.pipeThrough(new TextDecoderStream());
    for await (const text of lines) this.log += text;
    await this.#process.status;
  }

  /** Waits until the log matches. Stops the program if it never does. */
  async ready(sign: RegExp): Promise<this> {
    let hasEnded = false;
    this.#ended.then(() => hasEnded = true);
    await eventually(() => {
      if (!hasEnded && !sign.test(this.log)) throw new Error("not ready");
    }).catch(() => this[Symbol.asyncDispose]());
    if (!sign.test(this.log)) throw new Error(`The program did not start:\n${this.log}`);
    return this;
  }

  /** Of all its threads, in user and kernel mode. Needs Linux. */
  cpuMs(): number {
    const stat = readFileSync(`/proc/${this.#process.pid}/stat`, "utf8");
    const [user, system] = stat.slice(stat.lastIndexOf(")") + 2).split(" ").slice(11, 13);
    return (Number(user) + Number(system)) * MS_PER_CLOCK_TICK;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const timer = setTimeout(() => this.#signal("SIGKILL"), PATIENCE_MS);
    this.#signal("SIGTERM");
    await this.#ended;
    clearTimeout(timer);
  }

  #signal(signal: Deno.Signal): void {
    try {
      this.#process.kill(signal);
    } catch {
      // It has ended already.
    }
  }
}

export interface Ports {
  httpPort: number;
  grpcPort: number;
}

export interface Spanscape extends Server, Ports {
  url: string;
  map(): Promise<ServiceMap>;
  status(): Promise<Status>;
}

/** `tls` holds the paths of PEM files. */
export async function startSpanscape(
  { flags = [], token, tls }: {
    flags?: string[];
    token?: string;
    tls?: { cert: string; key: string };
  } = {},
): Promise<Spanscape> {
  const [httpPort, grpcPort] = [freePort(), freePort()];
  const server = await new Server(Deno.execPath(), [
    ...["run", "--quiet", "--allow-all", join(ROOT, "main.ts"), "serve", "--data", ":memory:"],
    ...["--port", String(httpPort), "--grpc-port", String(grpcPort), ...flags],
    ...token ? ["--token", token] : [],
    ...tls ? ["--tls-cert", tls.cert, "--tls-key", tls.key] : [],
  ]).ready(/gRPC is on port/);
  const url = `${tls ? "https" : "http"}://localhost:${httpPort}`;
  async function get<T>(path: string): Promise<T> {
    using client = Deno.createHttpClient({ caCerts: tls && [readFileSync(tls.cert, "utf8")] });
    const response = await fetch(url + path, {
      client,
      headers: { authorization: `Bearer ${token}` },
    });
    if (!response.ok) throw new Error(`GET ${path}: ${response.status} ${await response.text()}`);
    return await response.json();
  }
  return Object.assign(server, {
    url,
    httpPort,
    grpcPort,
    map: () => get<ServiceMap>("/api/graph"),
    status: () => get<Status>("/api/status"),
  });
}

/** `config` is a path from the project's root. Each override is a line of YAML, `a::b: value`. */
export async function startCollector(
  config: string,
  settings: Record<string, string>,
  overrides: string[] = [],
): Promise<Server & Ports> {
  const program = join(await build("collector"), "program");
  const [httpPort, grpcPort] = [freePort(), freePort()];
  // Its own metrics would take port 8888, which only one Collector can have.
  const lines = [...overrides, "service::telemetry::metrics::level: none"];
  const args = [join(ROOT, config), ...lines.map((line) => `yaml:${line}`)]
    .map((source) => `--config=${source}`);
  const listening = { LISTEN_HTTP: `${HOST}:${httpPort}`, LISTEN_GRPC: `${HOST}:${grpcPort}` };
  const server = await new Server(program, args, { ...listening, ...settings }).ready(/is ready/);
  return Object.assign(server, { httpPort, grpcPort });
}

export async function postTraces(
  port: number,
  body: Uint8Array,
  type: string = "application/x-protobuf",
): Promise<void> {
  const response = await fetch(`http://${HOST}:${port}/v1/traces`, {
    method: "POST",
    headers: { "content-type": type },
    body: body as BodyInit,
  });
  const reply = await response.text();
  if (!response.ok) throw new Error(`Port ${port} answered ${response.status}: ${reply}`);
}
