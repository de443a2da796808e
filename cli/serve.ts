import { Command } from "commander";
import type { Standalone, StandaloneOptions } from "../server/standalone.ts";
import { VERSION } from "../server/version.ts";
import { demoOptions, SHOP_TIMES, startDemo } from "./demos.ts";
import { loadFiles } from "./load-files.ts";
import { addServeFlags, serverOptionsFrom } from "./serve-flags.ts";
import { UsageError } from "./usage-error.ts";

const STOP_SIGNALS: Deno.Signal[] = Deno.build.os === "windows"
  ? ["SIGINT", "SIGBREAK"]
  : ["SIGINT", "SIGTERM", "SIGHUP"];

/** The listeners stay, so that a repeated signal cannot cut the orderly stop short. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) Deno.addSignalListener(signal, resolve);
  });
}

function announce({ url, grpcPort, app }: Standalone, { token, data }: StandaloneOptions): void {
  const { log } = app.parts;
  log("info", `Spanscape ${VERSION} shows the map at ${url}`, { url, grpcPort, data });
  log("info", `Point an exporter at it: OTEL_EXPORTER_OTLP_ENDPOINT=${url}`);
  if (token !== undefined) {
    log("info", 'With your token: OTEL_EXPORTER_OTLP_HEADERS="Authorization=Bearer%20TOKEN"');
  }
  if (grpcPort !== undefined) log("info", `OTLP/gRPC is on port ${grpcPort}`);
}

async function start(options: StandaloneOptions): Promise<Standalone> {
  // Loaded on demand, so that the other commands start without the server.
  const { ListenError, startStandalone } = await import("../server/standalone.ts");
  const { HistoryError } = await import("../topology/history/history.ts");
  try {
    return await startStandalone(options);
  } catch (error) {
    const isTheUsers = error instanceof ListenError || error instanceof HistoryError;
    throw isTheUsers ? new UsageError(error.message) : error;
  }
}

async function serve(files: string[], command: Command): Promise<void> {
  const demoName: string | undefined = command.getOptionValue("demo");
  for (const [name, ms] of demoName === "shop" ? Object.entries(SHOP_TIMES) : []) {
    if (command.getOptionValueSource(name) === "default") command.setOptionValue(name, ms);
  }
  const options = serverOptionsFrom(command);
  if (demoOptions(demoName) && options.layout?.placement) {
    throw new UsageError(`--placement is for service maps, and --demo ${demoName} shows none.`);
  }
  // Under a limit on file sizes, history must fail with a message and not take the process along.
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGXFSZ", () => {});
  await using server = await start({
    ...options,
    replacesFiles: files.length > 0,
    demo: demoOptions(demoName),
    async prepare({ parts }): Promise<void> {
      if (files.length > 0) {
        await parts.files.load((ingest, nowMs) => loadFiles(files, ingest, nowMs));
      }
    },
  });
  const stopped = stopSignal();
  announce(server, options);
  const demo = demoName === undefined
    ? undefined
    : await startDemo(demoName, server, options.token);
  await stopped;
  await demo?.close();
}

export function serveCommand(): Command {
  const command = new Command("serve")
    .description("receive telemetry and serve the map (the default)")
    .argument("[files...]", "trace files to load first; what they show never expires");
  return addServeFlags(command).action((files: string[]) => serve(files, command));
}
