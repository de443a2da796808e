// Prometheus' text format: our own health, and every edge under the names that the OpenTelemetry
// Collector's service graph connector uses.
import process from "node:process";
import type { MapEdge, MapNode, ServiceMap } from "../../topology/map.ts";
import type { Status } from "../status.ts";
import { HEALTH_METRICS, samplesOf } from "./health.ts";

/** The connector's default buckets, so that its dashboards' `le` values exist. */
// deno-fmt-ignore
export const BOUNDS_MS: number[] = [
  2, 4, 6, 8, 10, 50, 100, 200, 400, 800, 1000, 1400, 2000, 5000, 10_000, 15_000,
];
const BUCKET_LABELS = [...BOUNDS_MS.map((ms) => `le="${ms / 1000}"`), 'le="+Inf"'];
const EDGE_PREFIX = "traces_service_graph_request";

/** `counts` has one entry for each of `BOUNDS_MS`, and a last one for what is slower. */
export type HistogramOf = (edge: MapEdge) => { counts: number[]; sumMs: number };

type Labels = Record<string, string | undefined>;

function formatLabels(labels: Labels): string {
  return Object.entries(labels).filter(([, value]) => value !== undefined).map(([name, value]) =>
    `${name}="${value!.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`
  ).join(",");
}

function heading(name: string, type: string, help: string): string {
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n`;
}

function family(name: string, type: string, help: string, samples: [number, Labels][]): string {
  return heading(name, type, help) + samples.map(([value, labels]) => {
    const text = formatLabels(labels);
    return `${name}${text && `{${text}}`} ${value}\n`;
  }).join("");
}

export function* healthSeries(status: Status): Generator<string> {
  for (const metric of HEALTH_METRICS) {
    const name = metric.name.replaceAll(".", "_") + (metric.type === "counter" ? "_total" : "");
    yield family(name, metric.type, metric.help, samplesOf(metric, status));
  }
  const { user, system } = process.cpuUsage();
  const [seconds, { rss }] = [(user + system) / 1e6, Deno.memoryUsage()];
  yield family("spanscape_build_info", "gauge", "Always 1.", [[1, { version: status.version }]]);
  yield family("process_cpu_seconds_total", "counter", "CPU time used.", [[seconds, {}]]);
  yield family("process_resident_memory_bytes", "gauge", "Resident memory.", [[rss, {}]]);
}

function endLabels(end: "client" | "server", node: MapNode): Labels {
  return {
    [end]: node.name,
    [`${end}_service_namespace`]: node.namespace,
    [`${end}_deployment_environment`]: node.environment,
    // The labels above tell services apart, but not one database name on two hosts.
    [`${end}_id`]: node.kind === "service" ? undefined : node.id,
  };
}

function connectionType(source: MapNode, target: MapNode): string {
  if (source.kind === "queue" || target.kind === "queue") return "messaging_system";
  if (target.kind === "database") return "database";
  return target.kind === "external" ? "virtual_node" : "";
}

/** Made piece by piece, as a large map's series run to many megabytes. */
export function* edgeSeries(map: ServiceMap, histogramOf?: HistogramOf): Generator<string> {
  const nodes = new Map(map.nodes.map((node) => [node.id, node]));
  const labels: string[] = [];

  yield heading(`${EDGE_PREFIX}_total`, "counter", "Calls between two nodes, failed ones too.");
  for (const edge of map.edges) {
    const [source, target] = [nodes.get(edge.source)!, nodes.get(edge.target)!];
    labels.push(formatLabels({
      ...endLabels("client", source),
      ...endLabels("server", target),
      connection_type: connectionType(source, target),
    }));
    yield `${EDGE_PREFIX}_total{${labels.at(-1)}} ${edge.calls}\n`;
  }
  yield heading(`${EDGE_PREFIX}_failed_total`, "counter", "Failed calls between two nodes.");
  for (const [index, edge] of map.edges.entries()) {
    yield `${EDGE_PREFIX}_failed_total{${labels[index]}} ${edge.errors}\n`;
  }
  if (!histogramOf) return;
  // An edge has one latency here. Dashboards ask for either side's, so both names carry it.
  for (const name of [`${EDGE_PREFIX}_client_seconds`, `${EDGE_PREFIX}_server_seconds`]) {
    yield heading(name, "histogram", "Duration of calls: the caller's, or else the callee's.");
    for (const [index, edge] of map.edges.entries()) {
      yield histogram(name, labels[index], histogramOf(edge));
    }
  }
}

function histogram(name: string, labels: string, data: ReturnType<HistogramOf>): string {
  let lines = "";
  let total = 0;
  for (const [bucket, count] of data.counts.entries()) {
    total += count;
    lines += `${name}_bucket{${labels},${BUCKET_LABELS[bucket]}} ${total}\n`;
  }
  if (total === 0) return "";
  return `${lines}${name}_sum{${labels}} ${data.sumMs / 1000}\n${name}_count{${labels}} ${total}\n`;
}
