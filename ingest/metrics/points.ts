// The data points of service graph metrics, as both encodings of OTLP are read into them.
import { InputError } from "../input-error.ts";
import { fingerprintOfText } from "./fingerprint.ts";
import type { Histogram } from "./histogram.ts";

export const MAX_POINTS = 250_000;

export const DELTA_TEMPORALITY = 1;
export const NO_RECORDED_VALUE = 1;

/** In the order in which a request's points are counted: later kinds lean on earlier ones. */
export const MEASURES = ["requests", "failures", "clientLatency", "serverLatency"] as const;
export type Measure = typeof MEASURES[number];

export interface Metric {
  measure: Measure;
  msPerUnit: number;
  isDelta: boolean;
}

export interface Point {
  metric: Metric;
  /** The fingerprint of the resource's attributes. */
  resource: number;
  labels: Labels;
  /** Unix nanoseconds, or 0 where unknown. */
  startNs: number;
  timeNs: number;
  /** A counter's value or a histogram's count. NaN where it cannot be used. */
  value: number;
  histogram?: Histogram;
}

// OTLP's own names, and what a round trip through Prometheus makes of them.
const NAME =
  /^traces[._]service[._]graph[._]request(?:[._](failed|client|server|duration))?(?:[._](total|seconds|milliseconds))?$/;

const MEASURE_OF: Record<string, Measure> = {
  failed: "failures",
  client: "clientLatency",
  server: "serverLatency",
  duration: "serverLatency",
};

/** Undefined for a metric that is not about the service graph. */
export function metricNamed(name: string, unit: string): Metric | undefined {
  const match = NAME.exec(name);
  if (!match) return undefined;
  const msPerUnit = unit === "ms" || (unit !== "s" && match[2] === "milliseconds") ? 1 : 1000;
  return { measure: MEASURE_OF[match[1]] ?? "requests", msPerUnit, isDelta: false };
}

export function addPoint(points: Point[], point: Point): void {
  if (points.push(point) <= MAX_POINTS) return;
  throw new InputError(
    `The request has over ${MAX_POINTS} service graph points: send smaller batches`,
    "too-large",
  );
}

/** What the labels say of one end of an edge. */
export interface End {
  name?: string;
  namespace?: string;
  environment?: string;
  databaseSystem?: string;
  messagingSystem?: string;
  destination?: string;
  port?: string;
}

/** The connector writes a dimension after `client_` or `server_`; Prometheus loses its dots. */
const END_FIELDS = new Map<string, keyof End>(
  ([
    ["service.namespace", "namespace"],
    ["namespace", "namespace"],
    ["deployment.environment.name", "environment"],
    ["deployment.environment", "environment"],
    ["db.system.name", "databaseSystem"],
    ["db.system", "databaseSystem"],
    ["server.port", "port"],
    ["messaging.system", "messagingSystem"],
    ["messaging.destination.name", "destination"],
  ] as const).flatMap(([key, field]) => [[key, field], [key.replaceAll(".", "_"), field]]),
);

export interface Label {
  key: string;
  value: string;
  fingerprint: number;
  endField: keyof End | undefined;
}

export function labelOf(key: string, value: string): Label {
  const isOfEnd = value !== "" && (key.startsWith("client_") || key.startsWith("server_"));
  const endField = isOfEnd ? END_FIELDS.get(key.slice("client_".length)) : undefined;
  return { key, value, fingerprint: fingerprintOfText(`${key}=${value}`), endField };
}

/** The labels that have a meaning here, and a fingerprint of them all. */
export class Labels {
  readonly client: End = {};
  readonly server: End = {};
  connectionType = "";
  /** Which end is virtual, where the connector is set to say. */
  virtualNode = "";
  failed: boolean | undefined;
  /** The same in whatever order the labels come. */
  fingerprint = 0;

  add({ key, value, fingerprint, endField }: Label): void {
    this.fingerprint += fingerprint;
    if (this.fingerprint >= 2 ** 52) this.fingerprint -= 2 ** 52;
    if (key === "client" || key === "server") this[key].name = value;
    else if (key === "connection_type") this.connectionType = value;
    else if (key === "virtual_node") this.virtualNode = value;
    else if (key === "failed") this.failed = value === "true";
    else if (endField) (key[0] === "c" ? this.client : this.server)[endField] = value;
  }
}
