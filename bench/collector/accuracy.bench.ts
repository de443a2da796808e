// Right calls found, beside the Collector's connector. right-calls.ts says how they are scored.
// The scenarios' expected maps are model-labelled. Each scenario has a Collector to itself, and goes
// through Spanscape's ingestion in this process.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Ingest } from "../../ingest/ingest.ts";
import { callsByName } from "../../interop/check.ts";
import { postTraces, ROOT } from "../../interop/processes.ts";
import { astronomyRequests } from "../../tests/support/astronomy.ts";
import { Topology } from "../../topology/topology.ts";
import type { Row, Suite } from "../suite.ts";
import {
  add,
  astronomyRow,
  type Calls,
  CONNECTOR_SETTLE_MS,
  connectorCalls,
  score,
  scoreRow,
} from "./right-calls.ts";
import { obstacle, pause } from "./support.ts";

const SCENARIOS = join(ROOT, "tests/fixtures/scenarios");

interface Expected {
  nodes: { name: string; kind: string }[];
  edges: { source: string; target: string; calls: number }[];
}

function truthOf({ nodes, edges }: Expected): Calls {
  const bare = (label: string): string =>
    nodes.some(({ name }) => name === label) ? label : label.replace(/^.*\/|@.*$/g, "");
  const truth: Calls = {};
  for (const { source, target, calls } of edges) {
    add(truth, `${bare(source)} > ${bare(target)}`, calls);
  }
  return truth;
}

function ourCalls(requests: Uint8Array[]): Calls {
  const topology = new Topology();
  const ingest = new Ingest(topology);
  for (const request of requests) ingest.otlpJson(request, Date.now());
  ingest.settle(Date.now());
  return callsByName(topology.map());
}

function throughQueues(found: Calls, { nodes }: Expected, truth: Calls): Calls {
  const calls: Calls = {};
  for (const [key, count] of Object.entries(found)) {
    const [source, target] = key.split(" > ");
    const hops = nodes.filter(({ kind }) => kind === "queue")
      .map(({ name }) => [`${source} > ${name}`, `${name} > ${target}`])
      .find((hops) => hops.every((hop) => hop in truth));
    if (!hops) add(calls, key, count);
    else {
      // Several consumers of one message do not make it several messages.
      calls[hops[0]] = Math.min(truth[hops[0]], (calls[hops[0]] ?? 0) + count);
      add(calls, hops[1], count);
    }
  }
  return calls;
}

async function scenariosRow(): Promise<Row> {
  const names = readdirSync(SCENARIOS).filter((name) => name.endsWith(".jsonl"));
  const all: Record<"truth" | "ours" | "peer", Calls> = { truth: {}, ours: {}, peer: {} };
  await Promise.all(names.map(async (name) => {
    const read = (file: string): string => readFileSync(join(SCENARIOS, file), "utf8");
    const expected: Expected = JSON.parse(read(name.replace(".jsonl", ".expected.json")));
    const requests = read(name).trim().split("\n").map((line) => new TextEncoder().encode(line));
    const truth = truthOf(expected);
    const found = await connectorCalls(async (port) => {
      for (const request of requests) await postTraces(port, request, "application/json");
      await pause(CONNECTOR_SETTLE_MS);
    });
    const own = { truth, ours: ourCalls(requests), peer: throughQueues(found, expected, truth) };
    for (const side of ["truth", "ours", "peer"] as const) {
      for (const [key, count] of Object.entries(own[side])) add(all[side], `${name} ${key}`, count);
    }
  }));
  const measure = `right calls in the ${names.length} scenarios`;
  return scoreRow(measure, all.truth, score(all.ours, all.truth), score(all.peer, all.truth));
}

const suite: Suite = {
  title: "Right calls, beside the Collector",
  async run(report): Promise<void> {
    const why = await obstacle();
    if (why) return report.skip("right calls", why);
    report.row(
      await astronomyRow("sent at full speed", async (...ports) => {
        for (const body of astronomyRequests()) {
          await Promise.all(ports.map((port) => postTraces(port, body)));
        }
      }),
    );
    report.row(await scenariosRow());
  },
};

export default suite;
