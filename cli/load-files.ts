// Reads the files that a command names, with progress on a terminal.
import { DROP_REASONS, type DropReason } from "../ingest/drop-reasons.ts";
import { readTelemetry } from "../ingest/files/read-file.ts";
import type { Ingest } from "../ingest/ingest.ts";
import { Progress } from "./progress.ts";
import { UsageError } from "./usage-error.ts";

/** `-` is standard input. The caller settles `ingest` afterwards. */
export async function loadFiles(
  paths: readonly string[],
  ingest: Ingest,
  nowMs: number,
): Promise<void> {
  if (paths.filter((path) => path === "-").length > 1) {
    throw new UsageError("Standard input (-) can be read only once.");
  }
  // A mistyped last name should not show only after a long first file.
  const sizes = paths.map(sizeOf);
  for (const [index, path] of paths.entries()) {
    const name = path === "-" ? "standard input" : path;
    const progress = new Progress(`Reading ${name}`);
    const onProgress = (bytes: number): void => {
      const size = sizes[index];
      const done = size
        ? `${Math.floor(100 * bytes / size)}%`
        : `${(bytes / 2 ** 20).toFixed(0)} MiB`;
      progress.update(`${done}, ${ingest.spans.toLocaleString("en-US")} spans`);
    };
    const onWarning = (message: string): void => {
      progress.done();
      console.error("warning: %s", message);
    };
    try {
      await readTelemetry(name, open(path), ingest, { nowMs, onProgress, onWarning });
    } finally {
      progress.done();
    }
  }
}

/** Says on standard error what could not be used. */
export function reportDrops(ingest: Ingest): void {
  const findings = ingest.drops.findings();
  for (const [reason, count] of Object.entries(ingest.drops.byReason())) {
    if (reason === "ignored") continue;
    const service = findings.find((finding) => finding.reason === reason)?.service;
    const whose = service === undefined ? "" : `, most in ${JSON.stringify(service)}`;
    const advice = reason === "evicted-early"
      ? " (raise --join-memory, or calls may be missing)"
      : "";
    const what = DROP_REASONS[reason as DropReason];
    console.error("note: %s", `${what}: ${count.toLocaleString("en-US")}${whose}${advice}`);
  }
}

/** 0 where it is unknown, as for a pipe. */
function sizeOf(path: string): number {
  if (path === "-") return 0;
  const { isDirectory, size } = attempt(path, () => Deno.statSync(path));
  if (isDirectory) {
    throw new UsageError(`${path}: this is a folder. Name its files, as in ${path}/*`);
  }
  return size;
}

function open(path: string): ReadableStream<Uint8Array> {
  return path === "-" ? Deno.stdin.readable : attempt(path, () => Deno.openSync(path)).readable;
}

function attempt<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) throw new UsageError(`${path}: no such file`);
    throw new UsageError(`${path}: ${(error as Error).message.replace(/ \(os error.*/s, "")}`);
  }
}
