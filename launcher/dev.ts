// `deno task dev`: serves from the checkout, and builds and starts again when a source changes.
import { join } from "node:path";
import process from "node:process";
import { commandFor, returnToUsersFolder, ROOT } from "./checkout.ts";
import { type Child, startChild, STOP_SIGNALS } from "./child.ts";

const SOURCE_FOLDERS = ["cli", "demo", "engine", "ingest", "server", "topology", "web"];
const SOURCE_FILE = /\.(tsx?|css|html|svg)$/;
const BUILT_KERNEL = join(ROOT, "engine", "kernel", "built.ts");
/** An editor's save, or a checkout, comes as a burst of changes. */
const QUIET_MS = 150;

let running: Child | undefined;
let isStopping = false;
let isStale = false;
let wake = (): void => {};

function watchSources(onChange: () => void): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  (async () => {
    const folders = SOURCE_FOLDERS.map((folder) => join(ROOT, folder));
    for await (const { kind, paths } of Deno.watchFs([...folders, join(ROOT, "main.ts")])) {
      const isSource = paths.some((path) => SOURCE_FILE.test(path) && path !== BUILT_KERNEL);
      if (kind === "access" || !isSource) continue;
      clearTimeout(timer);
      timer = setTimeout(onChange, QUIET_MS);
    }
  })().catch((error) => console.error(`Changes will not be noticed: ${error.message}`));
}

async function run(command: string[]): Promise<number> {
  running = startChild(command);
  const status = await running.status;
  running = undefined;
  return status;
}

async function buildAndServe(): Promise<number> {
  const build = join(ROOT, "tools", "build.ts");
  const status = await run([Deno.execPath(), "run", "--quiet", "--allow-all", build]);
  if (status !== 0 || isStale || isStopping) return status;
  return await run(commandFor(["serve", ...Deno.args]));
}

returnToUsersFolder();
for (const signal of STOP_SIGNALS) {
  process.on(signal, () => {
    isStopping = true;
    running?.stop(signal);
    wake();
  });
}
watchSources(() => {
  isStale = true;
  running?.stop("SIGTERM");
  wake();
});

for (let isFirst = true;; isFirst = false) {
  isStale = false;
  const status = await buildAndServe();
  // A first failure is about flags or ports. A later one is a mistake in an edit, soon mended.
  if (isFirst && !isStale) Deno.exit(status);
  if (isStopping) Deno.exit();
  if (!isStale) {
    console.error("Waiting for a change…");
    await new Promise<void>((resolve) => wake = resolve);
    if (isStopping) Deno.exit();
  }
  console.error("A source has changed: starting again.");
}
