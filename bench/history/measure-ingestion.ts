import type { FleetEdge, FleetNode } from "../../demo/fleet/plan.ts";
import { Traffic } from "../../demo/fleet/traffic.ts";
import type { NodeIdentity } from "../../ingest/calls.ts";
import { traceIdRefresher } from "../../tests/support/astronomy.ts";
import { spawnServer } from "../../tests/support/server.ts";
import { postAll } from "../ingest/load.ts";
import { figure, median, type Report } from "../suite.ts";

const TURNS = 5;
const TURN_MS = 2000;
const SPANS_PER_REQUEST = 1000;

/** Loads a server on the folder and one in memory by turns, with calls on all the given edges. */
export async function measureIngestion(
  report: Report,
  folder: string,
  edges: [source: NodeIdentity, target: NodeIdentity][],
  hasTarget: boolean,
): Promise<void> {
  const requests = requestsFor(edges);
  const refreshIds = traceIdRefresher(requests);
  await using onDisk = await spawnServer(["--data", folder]);
  await using inMemory = await spawnServer(["--data", ":memory:"]);
  const servers = [onDisk, inMemory];
  for (const server of servers) {
    await postAll(server, requests);
    const found = (await server.restingMap()).edges.length;
    if (found !== edges.length) throw new Error(`The map has ${found} of ${edges.length} edges`);
  }

  const speeds: number[][] = [[], []];
  for (let turn = 0; turn <= TURNS; turn++) {
    for (const [index, server] of servers.entries()) {
      const startMs = performance.now();
      let spans = 0;
      for (; performance.now() - startMs < TURN_MS; spans += 2 * edges.length) {
        refreshIds();
        await postAll(server, requests, 2);
      }
      // A question waits behind every write, so no turn leaves its work to the next.
      await server.getJson("/api/graph?at=2000-01-01T00:00:00Z");
      if (turn > 0) speeds[index].push(spans / (performance.now() - startMs) * 1000);
    }
  }
  const share = median(speeds[0].map((speed, turn) => speed / speeds[1][turn]));
  report.row({
    measure: "ingestion, with calls on every edge",
    ours: `${figure(median(speeds[0]))} spans/s`,
    peer: `\`--data :memory:\`: ${figure(median(speeds[1]))} spans/s (${figure(100 * share)}%)`,
    ...(hasTarget && { target: "within 10%", met: share >= 0.9 }),
  });
}

function requestsFor(edges: [NodeIdentity, NodeIdentity][]): Uint8Array<ArrayBuffer>[] {
  const nodes = new Map<NodeIdentity, FleetNode>();
  for (const identity of edges.flat()) {
    nodes.set(identity, { ...identity, medianMs: 20, errorShare: 0.005 });
  }
  const traffic = new Traffic(1);
  const requests = [];
  for (const [source, target] of edges) {
    const edge: FleetEdge = {
      source: nodes.get(source)!,
      target: nodes.get(target)!,
      callsPerSecond: 1,
    };
    traffic.call(edge, Date.now());
    if (traffic.spanCount >= SPANS_PER_REQUEST) requests.push(traffic.takeRequest());
  }
  return traffic.spanCount > 0 ? [...requests, traffic.takeRequest()] : requests;
}
