// Whether memory stays level under ten minutes of full load.
//
// Four senders post the astronomy requests over loopback HTTP to the real `serve` command (default
// settings, history in memory) as fast as it answers, with fresh trace ids each round. Resident
// memory is read after each round. Level means that the median of the last fifth of the run is
// within 5% of that of the second fifth; the first is left for the join table to fill.
import {
  astronomyPairs,
  astronomyRequests,
  traceIdRefresher,
} from "../../tests/support/astronomy.ts";
import { spawnServer } from "../../tests/support/server.ts";
import { figure, median, type Report, type Suite } from "../suite.ts";
import { megabytes, obstacle, postAll } from "./load.ts";
import { compareCalls } from "./right-calls.ts";

const RUN_MS = 10 * 60_000;
const SENDERS = 4;
const LIMIT_MB = 512;

async function run(report: Report): Promise<void> {
  const reason = obstacle();
  if (reason) return report.skip("memory under full load", reason);
  const [requests, expected] = [astronomyRequests(), astronomyPairs()];
  const refresh = traceIdRefresher(requests);
  await using server = await spawnServer();
  const fifths: number[][] = [[], [], [], [], []];
  const startMs = performance.now();
  let rounds = 0;
  for (let share = 0; share < 1; share = (performance.now() - startMs) / RUN_MS, rounds++) {
    refresh();
    await postAll(server, requests, SENDERS);
    fifths[Math.floor(share * 5)].push(megabytes(server.pid, "VmRSS"));
  }
  const seconds = (performance.now() - startMs) / 1000;
  const peak = megabytes(server.pid, "VmHWM");
  const medians = fifths.map(median);
  const status = await server.getJson("/api/status");
  const { wanted, found, wrong } = compareCalls(
    await server.getJson("/api/graph"),
    expected,
    rounds,
  );

  report.row({
    measure: `most resident memory, at ${figure(status.spans / seconds)} spans a second`,
    ours: `${figure(peak)} MB`,
    target: `under ${LIMIT_MB} MB`,
    met: peak < LIMIT_MB,
  });
  report.row({
    measure: "median resident memory in each two minutes",
    ours: `${medians.map(figure).join(", ")} MB`,
    target: "the last within 5% of the second",
    met: medians[4] <= medians[1] * 1.05,
  });
  report.row({
    measure: "spans counted in /api/status",
    ours: `${status.spans.toLocaleString("en-US")}, of which ` +
      `${(status.dropped["evicted-early"] ?? 0).toLocaleString("en-US")} evicted early`,
    target: `all ${(rounds * expected.spans).toLocaleString("en-US")}`,
    met: status.spans === rounds * expected.spans,
  });
  report.row({
    measure: "calls between services found",
    ours: `${found.toLocaleString("en-US")} of ${
      wanted.toLocaleString("en-US")
    }, and ${wrong} wrong`,
  });
}

export default { title: "Memory under ten minutes of full load", long: true, run } satisfies Suite;
