// The server's own figures, listed once for Prometheus and for OpenTelemetry.
import type { Status } from "../status.ts";

export interface HealthMetric {
  /** As OpenTelemetry writes it. Prometheus gets underscores, and `_total` after a counter. */
  name: string;
  type: "counter" | "gauge";
  help: string;
  /** One value, or one for each reason. */
  read(status: Status): number | Record<string, number>;
}

function metric(
  type: HealthMetric["type"],
  name: string,
  help: string,
  read: HealthMetric["read"],
): HealthMetric {
  return { name: `spanscape.${name}`, type, help, read };
}

export const HEALTH_METRICS: readonly HealthMetric[] = [
  metric("counter", "spans.received", "Spans received.", (status) => status.spans),
  // No counter: a parent that was counted as missing may come after all.
  metric("gauge", "dropped", "What could not be used so far.", (status) => status.dropped),
  metric("counter", "requests.refused", "Requests turned away.", (status) => status.refused),
  metric("gauge", "join.spans", "Spans held for joining.", ({ joinTable }) => joinTable.spans),
  metric("gauge", "join.bytes", "Memory that they take.", ({ joinTable }) => joinTable.bytes),
  metric("gauge", "nodes", "Nodes on the map.", (status) => status.nodes),
  metric("gauge", "edges", "Edges on the map.", (status) => status.edges),
  metric("gauge", "viewers", "Open pages and event streams.", (status) => status.viewers),
  metric("gauge", "layout.resting", "1 while nothing moves.", ({ layout }) => +layout.resting),
  metric("gauge", "layout.levels", "Levels of the layout.", ({ layout }) => layout.levels.length),
  metric("counter", "layout.steps", "Steps of the simulation.", ({ layout }) => layout.steps),
  metric("counter", "layout.restarts", "Crashed layout workers.", ({ layout }) => layout.restarts),
  metric("gauge", "history.on", "1 while history is recorded.", ({ history }) => +history.on),
];

/** A metric's present values, each with its labels. */
export function samplesOf(
  { read }: HealthMetric,
  status: Status,
): [value: number, labels: Record<string, string>][] {
  const reading = read(status);
  if (typeof reading === "number") return [[reading, {}]];
  return Object.entries(reading).map(([reason, value]) => [value, { reason }]);
}
