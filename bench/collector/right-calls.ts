// Scores Spanscape and the Collector's connector against the known calls of the same input.
//
// Edges are compared by the bare names of their ends, which is all that the connector reports. An
// edge earns its count, up to the true one; anything beyond that, or on an edge that does not exist,
// is wrong. The connector is given the benefit of the doubt: its direct edge from a producer to a
// consumer counts for both hops through the queue, and its `user` edges are not held against it.
// It has its default settings, but for reporting every second, which changes no count.
import { callsByName } from "../../interop/check.ts";
import { startCollector, startSpanscape } from "../../interop/processes.ts";
import { astronomyPairs } from "../../tests/support/astronomy.ts";
import type { Row } from "../suite.ts";
import { DEFAULT_CONNECTOR, pause, startSink } from "./support.ts";

/** Calls under keys such as `web > cart`. */
export type Calls = Record<string, number>;
export type Replay = (...httpPorts: number[]) => Promise<void>;

/** The connector's wait, its expiry loop and its flush. */
export const CONNECTOR_SETTLE_MS = 6000;
const SPANSCAPE_SETTLE_MS = 11_500;

interface JsonPoint {
  attributes: { key: string; value: { stringValue?: string } }[];
  asInt: string;
}

export interface Score {
  right: number;
  wrong: number;
}

export function add(calls: Calls, key: string, count: number): void {
  calls[key] = (calls[key] ?? 0) + count;
}

export function score(found: Calls, truth: Calls): Score {
  const entries = Object.entries(found);
  const right = entries.reduce((sum, [key, count]) => sum + Math.min(count, truth[key] ?? 0), 0);
  return { right, wrong: entries.reduce((sum, [, count]) => sum + count, 0) - right };
}

/** Runs a connector until `use` has finished, and reads its last report without our own decoder. */
export async function connectorCalls(use: (httpPort: number) => Promise<void>): Promise<Calls> {
  await using sink = startSink();
  await using collector = await startCollector(DEFAULT_CONNECTOR, { SINK: sink.url }, [
    "connectors::service_graph::metrics_flush_interval: 1s",
  ]);
  await use(collector.httpPort);
  const calls: Calls = {};
  if (sink.bodies.length === 0) return calls;
  const report = JSON.parse(new TextDecoder().decode(sink.bodies.at(-1)));
  const requests = report.resourceMetrics[0].scopeMetrics[0].metrics
    .find(({ name }: { name: string }) => name === "traces_service_graph_request_total");
  for (const { attributes, asInt } of (requests?.sum.dataPoints ?? []) as JsonPoint[]) {
    const labels = Object.fromEntries(attributes.map(({ key, value }) => [key, value.stringValue]));
    if (labels.client !== "user") add(calls, `${labels.client} > ${labels.server}`, Number(asInt));
  }
  return calls;
}

/** The recording's truth covers only calls that two services both reported, so only those count. */
export async function astronomyRow(pace: string, replay: Replay): Promise<Row> {
  const { pairs, services } = astronomyPairs();
  const truth = Object.fromEntries(pairs.map((p) => [`${p.source} > ${p.target}`, p.calls]));
  const betweenServices = (calls: Calls): Calls =>
    Object.fromEntries(
      Object.entries(calls).filter(([key]) => {
        const [source, target] = key.split(" > ");
        return source !== target && services.includes(source) && services.includes(target);
      }),
    );

  await using server = await startSpanscape();
  const peer = await connectorCalls(async (port) => {
    await replay(port, server.httpPort);
    await pause(SPANSCAPE_SETTLE_MS);
  });
  const { nodes, edges } = await server.map();
  const answered = edges.map((edge) => ({ ...edge, calls: edge.calls - edge.inferred }));
  const ours = callsByName({ nodes, edges: answered });
  return scoreRow(
    `right calls in the Astronomy Shop traces, ${pace}`,
    truth,
    score(betweenServices(ours), truth),
    score(betweenServices(peer), truth),
  );
}

export function scoreRow(measure: string, truth: Calls, ours: Score, peer: Score): Row {
  const all = Object.values(truth).reduce((a, b) => a + b);
  const text = ({ right, wrong }: Score): string =>
    `${right.toLocaleString("en-US")}, and ${wrong.toLocaleString("en-US")} wrong`;
  return {
    measure,
    ours: text(ours),
    peer: `Collector ${text(peer)}`,
    target: `all ${all.toLocaleString("en-US")}`,
    met: ours.right === all && ours.wrong === 0,
  };
}
