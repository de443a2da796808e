// The flags of `serve`, and the server options that they stand for.
import { type Command, InvalidArgumentError } from "commander";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { normalHost, normalOrigin } from "../server/access/sites.ts";
import { Tokens } from "../server/access/tokens.ts";
import { DEFAULT_LIMITS, type Limits } from "../server/limits.ts";
import type { Tls } from "../server/listen.ts";
import {
  consoleLog,
  LOG_FORMATS,
  LOG_LEVELS,
  type LogFormat,
  type LogLevel,
} from "../server/log.ts";
import { IN_MEMORY } from "../server/options.ts";
import type { StandaloneOptions } from "../server/standalone.ts";
import { defaultDataFolder } from "./data-folder.ts";
import { DEMO_NAMES } from "./demos.ts";
import { addNamingFlags, byteSize, duration, flag, listed, oneOf, wholeNumber } from "./flags.ts";
import { addLayoutFlags, layoutOptionsFrom } from "./layout-flags.ts";
import { UsageError } from "./usage-error.ts";

const MIB = 2 ** 20;
const port = wholeNumber(0, 65_535);
const count = wholeNumber(1, 100_000_000);

const LIMIT_FLAGS: Record<keyof Limits, [string, string, (text: string) => number]> = {
  maxBodyBytes: ["--max-body <size>", "largest request, after decompression", byteSize],
  maxRequests: ["--max-requests <n>", "most requests in flight", count],
  slowSenderMs: ["--send-timeout <time>", "how long a request may take to arrive", duration],
  joinMemoryBytes: ["--join-memory <size>", "memory for spans that wait", byteSize],
  maxNameLength: ["--max-name <n>", "longest name, in characters", wholeNumber(16, 65_536)],
  maxNodes: ["--max-nodes <n>", "most nodes on the map", count],
  maxEdges: ["--max-edges <n>", "most edges on the map", count],
  maxViewers: ["--max-viewers <n>", "most open pages and event streams", count],
  maxReplays: ["--max-replays <n>", "most viewers in the past at once", count],
};

type ServeFlags = Pick<StandaloneOptions, "rename" | "ignore"> & {
  host?: string;
  port: number;
  grpcPort: number | "off";
  data?: string;
  retain: number;
  maxHistory?: number;
  wait: number;
  expire: number;
  traceUrl?: string;
  token?: string;
  readToken?: string;
  allowHost?: string[];
  allowOrigin?: string[];
  tlsCert?: string;
  tlsKey?: string;
  logFormat: LogFormat;
  logLevel: LogLevel;
  demo?: string;
};

function notEmpty(text: string): string {
  if (text.trim() !== "") return text;
  throw new InvalidArgumentError("It must not be empty.");
}

function grpcPort(text: string): number | "off" {
  if (text === "off") return text;
  if (/^\d+$/.test(text)) return port(text);
  throw new InvalidArgumentError("Give a port number, or off.");
}

function traceUrl(text: string): string {
  if (!/^https?:$/.test(URL.parse(text)?.protocol ?? "")) {
    throw new InvalidArgumentError("Give an address such as http://jaeger:16686/trace/{traceId}.");
  }
  const template = text.replace(/\{(trace_?)?id\}/gi, "{traceId}");
  if (template.includes("{traceId}")) return template;
  return `${template}${/[/=]$/.test(template) ? "" : "/"}{traceId}`;
}

function asTyped(value: number, parse: (text: string) => number): string {
  return parse === byteSize
    ? `${value / MIB}MiB`
    : parse === duration
    ? `${value / 1000}s`
    : `${value}`;
}

export function addServeFlags(command: Command): Command {
  command
    .addOption(flag("--host <address>", "address to listen on (default: loopback)", notEmpty))
    .addOption(flag("--port <n>", "page, API and OTLP/HTTP; 0 for any free one", port, "4318"))
    .addOption(flag("--grpc-port <n|off>", "OTLP/gRPC", grpcPort, "4317"))
    .addOption(
      flag(
        "--data <folder>",
        `for history and positions; ${IN_MEMORY} keeps nothing (default: your data folder)`,
        notEmpty,
      ),
    )
    .addOption(flag("--retain <time>", "how long history is kept", duration, "7d"))
    .addOption(
      flag("--wait <time>", "how long a CLIENT span waits for its answer", duration, "10s"),
    )
    .addOption(flag("--expire <time>", "how long a silent edge stays", duration, "5m"))
    .addOption(flag("--trace-url <url>", "your trace viewer, with {traceId} in it", traceUrl))
    .addOption(flag("--demo <name>", DEMO_NAMES.join(", "), oneOf(...DEMO_NAMES)))
    .addOption(flag("--log-format <text|json>", "form of log lines", oneOf(...LOG_FORMATS), "text"))
    .addOption(flag("--log-level <level>", LOG_LEVELS.join(", "), oneOf(...LOG_LEVELS), "info"));
  addNamingFlags(command);
  // Tokens get no parser here, because a parser's complaint would print the value.
  command.optionsGroup("Access:")
    .addOption(flag("--token <text>", "bearer token for all but /healthz and the page's files"))
    .addOption(flag("--read-token <text>", "a second token, which may look but not write"))
    .addOption(
      flag(
        "--allow-host <name>",
        "a name that a proxy serves the map under (repeatable)",
        listed(normalHost),
      ),
    )
    .addOption(
      flag(
        "--allow-origin <origin>",
        "a site that may embed, read and send (repeatable)",
        listed(normalOrigin),
      ),
    )
    .addOption(flag("--tls-cert <file>", "certificate chain, in PEM"))
    .addOption(flag("--tls-key <file>", "its private key, in PEM"));
  command.optionsGroup("Limits:");
  for (const [limit, [spec, help, parse]] of Object.entries(LIMIT_FLAGS)) {
    command.addOption(
      flag(spec, help, parse, asTyped(DEFAULT_LIMITS[limit as keyof Limits], parse)),
    );
  }
  command.addOption(flag("--max-history <size>", "largest history file (default: 4GiB)", byteSize));
  return addLayoutFlags(command);
}

function readPem<T>(name: string, path: string, parse: (text: string) => T): [string, T] {
  let text: string;
  try {
    text = Deno.readTextFileSync(path);
  } catch (error) {
    throw new UsageError(`Cannot read ${name} ${path}: ${(error as Error).message}`);
  }
  try {
    return [text, parse(text)];
  } catch {
    const expected = name === "--tls-key" ? "an unencrypted private key" : "a certificate";
    throw new UsageError(`${name} ${path} does not hold ${expected} in PEM form.`);
  }
}

function tlsFrom({ tlsCert, tlsKey }: ServeFlags): Tls | undefined {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (tlsCert === undefined || tlsKey === undefined) {
    throw new UsageError("--tls-cert and --tls-key must be given together.");
  }
  const [cert, certificate] = readPem("--tls-cert", tlsCert, (text) => new X509Certificate(text));
  const [key, privateKey] = readPem("--tls-key", tlsKey, createPrivateKey);
  if (certificate.checkPrivateKey(privateKey)) return { cert, key };
  throw new UsageError(`--tls-key ${tlsKey} is not the key of the certificate in ${tlsCert}.`);
}

export function serverOptionsFrom(command: Command): StandaloneOptions {
  const flags = command.opts<ServeFlags>();
  try {
    new Tokens(flags.token, flags.readToken);
  } catch (error) {
    throw new UsageError(`Check --token and --read-token. ${(error as Error).message}`);
  }
  const limits = Object.entries(LIMIT_FLAGS).map(([limit, [spec]]) => {
    const option = command.options.find((declared) => declared.flags === spec)!;
    return [limit, command.getOptionValue(option.attributeName())];
  });
  return {
    host: flags.host,
    port: flags.port,
    grpcPort: flags.grpcPort === "off" ? undefined : flags.grpcPort,
    // A demonstration must not end up in the history of the user's own system.
    data: flags.data ?? (flags.demo ? IN_MEMORY : defaultDataFolder()),
    retainMs: flags.retain,
    maxHistoryBytes: flags.maxHistory,
    waitMs: flags.wait,
    expireMs: flags.expire,
    traceUrl: flags.traceUrl,
    rename: flags.rename,
    ignore: flags.ignore,
    token: flags.token,
    readToken: flags.readToken,
    allowHosts: flags.allowHost,
    allowOrigins: flags.allowOrigin,
    tls: tlsFrom(flags),
    limits: Object.fromEntries(limits),
    layout: layoutOptionsFrom(command.opts()),
    log: consoleLog(flags.logFormat, flags.logLevel),
  };
}
