import { type StandaloneOptions, startStandalone } from "../../server/standalone.ts";
import type { ServiceMap } from "../../topology/map.ts";
import { assert } from "../assert.ts";
import { eventually } from "./eventually.ts";

const MAIN = new URL("../../main.ts", import.meta.url).href;

function client(url: string, token?: string) {
  const authorization: Record<string, string> = token === undefined
    ? {}
    : { authorization: `Bearer ${token}` };
  const getJson = async (path: string) => {
    const response = await fetch(url + path, { headers: authorization });
    const text = await response.text();
    assert(response.ok, `GET ${path} gave ${response.status}: ${text}`);
    return JSON.parse(text);
  };
  return {
    url,
    getJson,
    /** Bytes go as protobuf, all else as JSON. The reply's body is already read. */
    async post(path: string, body: unknown, headers: Record<string, string> = {}) {
      const isBytes = body instanceof Uint8Array;
      const response = await fetch(url + path, {
        method: "POST",
        headers: {
          "content-type": isBytes ? "application/x-protobuf" : "application/json",
          ...authorization,
          ...headers,
        },
        body: isBytes || typeof body === "string" ? body as BodyInit : JSON.stringify(body),
      });
      const bytes = await response.bytes();
      return new Response(bytes.length > 0 ? bytes : null, response);
    },
    /** The map, once its layout has come to rest. */
    async restingMap(): Promise<ServiceMap> {
      await eventually(async () => assert((await getJson("/api/status")).layout.resting));
      return await getJson("/api/graph");
    },
  };
}

/** The real server in this process, on a free port. It takes `StandaloneOptions`. */
export async function startServer(options: Partial<StandaloneOptions> = {}) {
  const logs: string[] = [];
  const server = await startStandalone({
    port: 0,
    log: (level, message) => logs.push(`${level}: ${message}`),
    ...options,
  });
  return { ...server, ...client(server.url, options.token), parts: server.app.parts, logs };
}

function cliCommand(args: string[], options: Deno.CommandOptions) {
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "--quiet", "--allow-all", MAIN, ...args],
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
    ...options,
  });
}

/** Runs the real command to its end. */
export async function runCli(args: string[], options: Deno.CommandOptions = {}) {
  const { code, stdout, stderr } = await cliCommand(args, options).output();
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

/** Runs the real `serve` command: on a free port, without gRPC and in memory, unless told. */
export async function spawnServer(
  flags: string[] = [],
  { env = {}, token }: { env?: Record<string, string>; token?: string } = {},
) {
  const process = cliCommand(["serve", ...flags], {
    env: { SPANSCAPE_PORT: "0", SPANSCAPE_GRPC_PORT: "off", SPANSCAPE_DATA: ":memory:", ...env },
    stdout: "null",
  }).spawn();
  let stderr = "";
  const started = Promise.withResolvers<string>();
  const ended = (async () => {
    for await (const text of process.stderr.pipeThrough(new TextDecoderStream())) {
      stderr += text;
      const url = /shows the map at (https?:\/\/[^\s"]+:\d+)\D/.exec(stderr)?.[1];
      if (url) started.resolve(url);
    }
    const status = await process.status;
    started.reject(new Error(`serve ended with status ${status.code}: ${stderr}`));
    return status;
  })();
  const stop = (signal: Deno.Signal = "SIGTERM") => {
    try {
      process.kill(signal);
    } catch {
      // It has ended already.
    }
    return ended;
  };
  return {
    ...client(await started.promise, token),
    pid: process.pid,
    stderr: () => stderr,
    stop,
    close: () => stop(),
    [Symbol.asyncDispose]: async () => void await stop(),
  };
}
