// The real `serve` command in a process of its own, with history on disk and gRPC listening.
// Delay: from just before a call's second span is posted until `/api/graph` has listed its edge.
// Idle: CPU time and resident memory from /proc, over ten seconds with nothing arriving. Beside
// each stands a server that only reads request bodies.
import { astronomyRequests } from "../../tests/support/astronomy.ts";
import { spawnServer } from "../../tests/support/server.ts";
import { call, otlpProtobuf } from "../../tests/support/spans.ts";
import type { ServiceMap } from "../../topology/map.ts";
import { cpuMs, megabytes, obstacle, postAll, spawnBodyReader } from "../ingest/load.ts";
import { figure, median, type Report, type Suite } from "../suite.ts";

const CALLS = 100;
const IDLE_MS = 10_000;
/** Longer than `--wait`, so that no span is still waiting. */
const SETTLE_MS = 12_000;

type Server = Awaited<ReturnType<typeof spawnServer>>;

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

async function measureDelay(report: Report, server: Server, bareUrl: string): Promise<void> {
  const delays: number[] = [];
  const bareDelays: number[] = [];
  for (let index = 1; index <= CALLS; index++) {
    const target = `service-${index}`;
    const [first, second] = call(`service-${index >> 2}`, target).map((span) =>
      otlpProtobuf([span])
    );
    await server.post("/v1/traces", first);
    const startMs = performance.now();
    await server.post("/v1/traces", second);
    const isListed = ({ edges }: ServiceMap): boolean =>
      edges.some((edge) => edge.target === target);
    while (!isListed(await server.getJson("/api/graph"))) {
      if (performance.now() - startMs > IDLE_MS) throw new Error(`${target} never showed`);
    }
    delays.push(performance.now() - startMs);
    const bareStartMs = performance.now();
    for (const _ of [1, 2]) await (await fetch(bareUrl, { method: "POST", body: second })).bytes();
    bareDelays.push(performance.now() - bareStartMs);
  }
  const worst = Math.max(...delays);
  report.row({
    measure: `second span to \`/api/graph\`, ${CALLS} new edges`,
    ours: `median ${figure(median(delays))} ms, worst ${figure(worst)} ms`,
    peer: `two bare requests: median ${figure(median(bareDelays))} ms`,
    target: "100 ms",
    met: worst <= 100,
  });
}

async function measureIdle(report: Report, state: string, pids: number[]): Promise<void> {
  await sleep(SETTLE_MS);
  const before = pids.map(cpuMs);
  await sleep(IDLE_MS);
  const [ours, bare] = pids.map((pid, index) => ({
    percent: 100 * (cpuMs(pid) - before[index]) / IDLE_MS,
    memory: megabytes(pid, "VmRSS"),
  }));
  const inWords = ({ percent, memory }: typeof ours): string =>
    `${figure(percent)}% of a core, ${figure(memory)} MB`;
  report.row({
    measure: `idle, ${state}`,
    ours: inWords(ours),
    peer: `bare server: ${inWords(bare)}`,
    target: "under 1% and 150 MB",
    met: ours.percent < 1 && ours.memory < 150,
  });
}

export default {
  title: "Delay and idle cost",
  async run(report: Report): Promise<void> {
    const reason = obstacle();
    if (reason) return report.skip("delay and idle cost", reason);
    const folder = await Deno.makeTempDir();
    try {
      await using bare = await spawnBodyReader();
      await using server = await spawnServer(["--data", folder, "--grpc-port", "0"]);
      const pids = [server.pid, bare.pid];
      await measureIdle(report, "before any span", pids);
      await measureDelay(report, server, bare.url);
      await measureIdle(report, `with that map of ${CALLS} edges`, pids);
      const requests = astronomyRequests();
      for (const target of [server, bare]) await postAll(target, requests);
      await measureIdle(report, "12 to 22 s after the astronomy requests too", pids);
      await sleep(IDLE_MS);
      await measureIdle(report, "44 to 54 s after them, once V8 has given memory back", pids);
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  },
} satisfies Suite;
