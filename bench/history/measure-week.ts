import { spawnServer } from "../../tests/support/server.ts";
import { History } from "../../topology/history/history.ts";
import { Topology } from "../../topology/topology.ts";
import { figure, median, type Report } from "../suite.ts";
import { measureIngestion } from "./measure-ingestion.ts";
import { simulateWeek, WEEK_MS } from "./simulated-week.ts";

const MOMENTS = 40;

/** With `hasTargets`, rows say whether they meet those set for 5,000 edges. */
export async function measureWeek(
  report: Report,
  services: number,
  edges: number,
  hasTargets: boolean,
): Promise<void> {
  const row = (measure: string, ours: string, target: string, met: boolean): void =>
    report.row({ measure, ours, ...(hasTargets && { target, met }) });
  const folder = Deno.makeTempDirSync({ prefix: "spanscape-week-" });
  try {
    const endMs = Date.now();
    const lastEdges = simulateWeek(folder, services, edges, endMs);
    const megabytes = Deno.statSync(`${folder}/history.sqlite`).size / 1e6;
    row("file size", `${figure(megabytes)} MB`, "under 500 MB", megabytes < 500);

    const onFailure = (reason: string): void => console.error(reason);
    const history = await History.open(folder, { retainMs: WEEK_MS, onFailure });
    await history.restore(new Topology(), endMs);
    // Ages from a second to almost a week, evenly on a log scale, so that every tier is read.
    const moments = Array.from(
      { length: MOMENTS },
      (_, i) => endMs - 1000 * (0.99 * WEEK_MS / 1000) ** (i / (MOMENTS - 1)),
    );
    const loads = await timeEach(moments, async (atMs) => {
      const found = (await history.mapAt(atMs)).edges.filter(({ calls }) => calls > 0).length;
      if (found < 0.99 * edges) throw new Error(`A moment has only ${found} edges with calls`);
    });
    const slowest = Math.max(...loads);
    row(`loading a moment, ${MOMENTS} of all ages`, spread(loads), "under 200 ms", slowest < 200);

    const some = moments.filter((_, i) => i % 8 === 7);
    const others: Record<string, (atMs: number) => Promise<unknown>> = {
      "difference from a moment to the last": (atMs) => history.diff(atMs, endMs),
      "timeline from a moment to the last": (atMs) => history.timeline(atMs, endMs, 600),
      "a node's details": (atMs) => history.detailAt(atMs, { id: lastEdges[0][1].id }),
    };
    for (const [measure, ask] of Object.entries(others)) {
      report.row({ measure, ours: spread(await timeEach(some, ask)) });
    }
    await history.close(endMs);

    const [empty, full] = [await startUpMs(":memory:", 0), await startUpMs(folder, edges)];
    report.row({
      measure: "start-up, until `/api/graph` has given the whole map",
      ours: `${figure(full)} ms`,
      peer: `with no history: ${figure(empty)} ms`,
      ...(hasTargets && { target: "under 2 s", met: full < 2000 }),
    });
    await measureIngestion(report, folder, lastEdges, hasTargets);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

async function timeEach(
  moments: number[],
  work: (atMs: number) => Promise<unknown>,
): Promise<number[]> {
  const times = [];
  for (const atMs of moments) {
    const startMs = performance.now();
    await work(atMs);
    times.push(performance.now() - startMs);
  }
  return times;
}

function spread(times: number[]): string {
  return `median ${figure(median(times))} ms, slowest ${figure(Math.max(...times))} ms`;
}

async function startUpMs(folder: string, edges: number): Promise<number> {
  const startMs = performance.now();
  await using server = await spawnServer(["--data", folder]);
  const found = (await server.getJson("/api/graph")).edges.length;
  if (found !== edges) throw new Error(`${found} of ${edges} edges came back`);
  return performance.now() - startMs;
}
