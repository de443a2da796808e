// Lays out a graph in a new process, so that compiling and warming up count, as they do for a user.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import type { TestGraph } from "../../tests/support/graphs.ts";
import { layoutOf, pointsOf } from "../../tests/support/layouts.ts";
import type { Run } from "./peers.ts";

/** With default settings, timed from the first vertex to the last step. */
export function coldRun(graph: TestGraph): Run {
  const { stdout, stderr, status } = spawnSync(
    Deno.execPath(),
    ["run", "--allow-all", import.meta.filename!],
    { input: JSON.stringify(graph), maxBuffer: 2 ** 28 },
  );
  if (status !== 0) throw new Error(`The layout failed: ${stderr}`);
  return JSON.parse(`${stdout}`);
}

if (import.meta.main) {
  const graph = JSON.parse(readFileSync(0, "utf8")), start = performance.now();
  const layout = layoutOf(graph);
  layout.settle();
  const run: Run = { milliseconds: performance.now() - start, points: pointsOf(layout) };
  writeFileSync(1, JSON.stringify(run));
}
