// The live graph alone, on a simulated clock: 50,000 edges among 10,000 services take 50,000 calls
// a second for six minutes, which fills every edge's log. Calls pick edges unevenly, and have
// log-normal latencies, one of eight operations, and a trace id. Times are CPU time.
import process from "node:process";
import { Chance } from "../../demo/chance.ts";
import type { Call, NodeIdentity } from "../../ingest/calls.ts";
import { Topology } from "../../topology/topology.ts";
import { figure, type Report, type Suite } from "../suite.ts";

const SERVICES = 10_000;
const EDGES = 50_000;
const CALLS_PER_SECOND = 50_000;
const SECONDS = 360;
const OPERATIONS = Array.from({ length: 8 }, (_, i) => `GET /v1/things/${i}`);

function cpuMs(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

function usedBytes(): number {
  (globalThis as { gc?(): void }).gc?.();
  const { heapUsed, external } = Deno.memoryUsage();
  return heapUsed + external;
}

function run(report: Report): void {
  const chance = new Chance(1);
  const services = Array.from({ length: SERVICES }, (_, i): NodeIdentity => (
    { id: `service-${i}`, name: `service-${i}`, kind: "service" }
  ));
  const durations = Float64Array.from({ length: 100_003 }, () => chance.around(20, 0.8));
  const call: Call = {
    source: services[0],
    target: services[0],
    weight: 1,
    failed: false,
    inferred: false,
    durationMs: 0.5,
    operation: "",
    claim: 0,
    traceId: () => crypto.getRandomValues(new Uint8Array(16)).toHex(),
  };

  const emptyBytes = usedBytes();
  const topology = new Topology();
  let nowMs = Date.now();
  let count = 0;
  const passSecond = (edges: number): void => {
    for (let i = 0; i < CALLS_PER_SECOND; i++, count++) {
      const edge = Math.floor(edges * chance.fraction() ** 3);
      call.source = services[edge % SERVICES];
      call.target = services[(edge + 1 + Math.floor(edge / SERVICES)) % SERVICES];
      call.durationMs = durations[count % durations.length];
      call.operation = OPERATIONS[count % OPERATIONS.length];
      call.failed = count % 101 === 0;
      topology.addCall(call, nowMs);
    }
    nowMs += 1000;
  };
  const perCall = (seconds: number, edges: number): string => {
    const ms = cpuMs(() => {
      for (let i = 0; i < seconds; i++) passSecond(edges);
    });
    return `${figure(ms * 1e6 / (seconds * CALLS_PER_SECOND))} ns`;
  };

  report.row({ measure: "counting a call, over 50 edges", ours: perCall(60, 50) });
  report.row({ measure: "counting a call, over 50,000 edges", ours: perCall(SECONDS, EDGES) });
  const bytes = usedBytes() - emptyBytes;
  report.row({
    measure: `memory for ${figure(topology.edgeCount)} edges`,
    ours: `${figure(bytes / 1e6)} MB, ${figure(bytes / topology.edgeCount)} bytes an edge`,
  });

  const { edges } = topology.map();
  const rounds = 10;
  let [figuresMs, expiryMs] = [0, 0];
  for (let round = 0; round < rounds; round++) {
    passSecond(EDGES);
    figuresMs += cpuMs(() => edges.forEach((e) => topology.edgeFigures(e.source, e.target, nowMs)));
    expiryMs += cpuMs(() => topology.tick(nowMs));
  }
  report.row({
    measure: "every edge's figures",
    ours: `${figure(figuresMs / rounds)} ms a second`,
  });
  report.row({ measure: "expiry", ours: `${figure(expiryMs / rounds)} ms a second` });
}

export default { title: "The live graph at 50,000 edges", long: true, run } satisfies Suite;
