// Reads the service graph's points out of an ExportMetricsServiceRequest in JSON. Like the
// Collector, it takes snake_case keys and enum names too.
import { InputError } from "../input-error.ts";
import { explicitHistogram, exponentialHistogram, type Histogram } from "./histogram.ts";
import {
  addPoint,
  DELTA_TEMPORALITY,
  labelOf,
  Labels,
  metricNamed,
  NO_RECORDED_VALUE,
  type Point,
} from "./points.ts";

type Message = Record<string, unknown>;

const SHAPES: Record<string, ((point: Message) => Histogram | undefined) | undefined> = {
  sum: undefined,
  gauge: undefined,
  histogram: (point) =>
    explicitHistogram(
      numbers(point, "explicitBounds"),
      numbers(point, "bucketCounts"),
      number(point, "sum", NaN),
    ),
  exponentialHistogram: (point) => {
    const positive = child(point, "positive");
    const layout = {
      scale: number(point, "scale"),
      zeroCount: number(point, "zeroCount"),
      offset: number(positive, "offset"),
    };
    const counts = numbers(positive, "bucketCounts");
    return exponentialHistogram(layout, counts, number(point, "sum", NaN));
  },
};

export function jsonPoints(request: unknown): Point[] {
  const points: Point[] = [];
  for (const group of children(asMessage(request, "the request"), "resourceMetrics")) {
    const resource = labelsOf(child(group, "resource")).fingerprint;
    for (const scope of children(group, "scopeMetrics")) {
      for (const metric of children(scope, "metrics")) readMetric(metric, resource, points);
    }
  }
  return points;
}

function readMetric(message: Message, resource: number, points: Point[]): void {
  const named = metricNamed(scalar(message.name), scalar(message.unit));
  if (!named) return;
  for (const [shape, histogramOf] of Object.entries(SHAPES)) {
    const data = child(message, shape);
    const isDelta = [String(DELTA_TEMPORALITY), "AGGREGATION_TEMPORALITY_DELTA"]
      .includes(scalar(field(data, "aggregationTemporality")));
    const metric = { ...named, isDelta };
    for (const point of children(data, "dataPoints")) {
      if (number(point, "flags") & NO_RECORDED_VALUE) continue;
      addPoint(points, {
        metric,
        resource,
        labels: labelsOf(point),
        startNs: number(point, "startTimeUnixNano"),
        timeNs: number(point, "timeUnixNano"),
        value: histogramOf ? number(point, "count") : counterValue(point),
        histogram: histogramOf?.(point),
      });
    }
  }
}

function counterValue(point: Message): number {
  return number(point, field(point, "asInt") === undefined ? "asDouble" : "asInt");
}

function labelsOf(message: Message): Labels {
  const labels = new Labels();
  for (const attribute of children(message, "attributes")) {
    const value = child(attribute, "value");
    const given = field(value, "stringValue") ?? field(value, "boolValue") ??
      field(value, "intValue") ?? field(value, "doubleValue");
    labels.add(labelOf(scalar(attribute.key), scalar(given)));
  }
  return labels;
}

const snakeCases = new Map<string, string>();

function field(message: Message, key: string): unknown {
  if (!snakeCases.has(key)) snakeCases.set(key, key.replace(/[A-Z]/g, "_$&").toLowerCase());
  return message[key] ?? message[snakeCases.get(key)!] ?? undefined;
}

function scalar(value: unknown): string {
  return value === undefined || typeof value === "object" ? "" : String(value);
}

function mismatch(place: string, kind: string): InputError {
  return new InputError(`Invalid OTLP JSON: ${place} must be ${kind}`);
}

function asMessage(value: unknown, place: string): Message {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Message;
  throw mismatch(place, "an object");
}

function asNumber(value: unknown, place: string): number {
  if (typeof value === "number") return value;
  if (typeof value === "string" && (value === "NaN" || !Number.isNaN(Number(value)))) {
    return Number(value);
  }
  throw mismatch(place, "a number");
}

function list(message: Message, key: string): unknown[] {
  const value = field(message, key) ?? [];
  if (Array.isArray(value)) return value;
  throw mismatch(key, "an array");
}

function child(message: Message, key: string): Message {
  return asMessage(field(message, key) ?? {}, key);
}

function children(message: Message, key: string): Message[] {
  return list(message, key).map((value) => asMessage(value, `each of ${key}`));
}

function number(message: Message, key: string, absent: number = 0): number {
  return asNumber(field(message, key) ?? absent, key);
}

function numbers(message: Message, key: string): number[] {
  return list(message, key).map((value) => asNumber(value, `each of ${key}`));
}
