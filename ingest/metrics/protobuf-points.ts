// Reads the service graph's points out of an ExportMetricsServiceRequest, and steps over the rest.
import { FIXED64, LENGTH, VARINT, WireReader } from "../protobuf/wire-reader.ts";
import { explicitHistogram, exponentialHistogram, MAX_BUCKETS } from "./histogram.ts";
import {
  addPoint,
  DELTA_TEMPORALITY,
  Labels,
  type Metric,
  metricNamed,
  NO_RECORDED_VALUE,
  type Point,
} from "./points.ts";

/** A reader for each tag that matters. `end` is where the enclosing message stops. */
type Fields = Record<number, (end: number) => unknown>;

const nested = (field: number): number => field * 8 + LENGTH;
const varint = (field: number): number => field * 8 + VARINT;
const fixed = (field: number): number => field * 8 + FIXED64;

export function protobufPoints(bytes: Uint8Array): Point[] {
  const reader = new PointReader(bytes);
  reader.readRequest();
  return reader.points;
}

class PointReader extends WireReader {
  readonly points: Point[] = [];
  #resource = 0;

  readRequest(): void {
    this.#walk(this.bytes.length, { [nested(1)]: (end) => this.#resourceMetrics(end) });
  }

  #walk(stop: number, fields: Fields): void {
    while (this.position < stop) {
      const tag = this.varint(stop);
      const read = fields[tag];
      if (read) read(stop);
      else this.skip(tag, stop);
    }
  }

  #message(end: number, fields: Fields): void {
    this.#walk(this.fieldEnd(end), fields);
  }

  /** Fields may come in any order, so those that give meaning to the others are read first. */
  #twice(end: number, first: Fields, second: () => Fields | undefined): void {
    const stop = this.fieldEnd(end);
    const start = this.position;
    this.#walk(stop, first);
    const fields = second();
    if (!fields) return;
    this.position = start;
    this.#walk(stop, fields);
  }

  #resourceMetrics(end: number): void {
    const labels = new Labels();
    const attributes: Fields = { [nested(1)]: (end) => this.#label(end, labels) };
    const metrics: Fields = { [nested(2)]: (end) => this.#metric(end) };
    this.#twice(end, { [nested(1)]: (end) => this.#message(end, attributes) }, () => {
      this.#resource = labels.fingerprint;
      return { [nested(2)]: (end) => this.#message(end, metrics) };
    });
  }

  #metric(end: number): void {
    let name = "";
    let unit = "";
    const naming: Fields = {
      [nested(1)]: (end) => name = this.string(end),
      [nested(3)]: (end) => unit = this.string(end),
    };
    this.#twice(end, naming, () => {
      const metric = metricNamed(name, unit);
      if (!metric) return undefined;
      const data = (shape: (point: Point) => Shape) => (end: number): void =>
        this.#message(end, {
          [nested(1)]: (end) => this.#point(end, metric, shape),
          [varint(2)]: (end) => metric.isDelta = this.varint(end) === DELTA_TEMPORALITY,
        });
      return {
        [nested(5)]: data((point) => this.#number(point)),
        [nested(7)]: data((point) => this.#number(point)),
        [nested(9)]: data((point) => this.#explicit(point)),
        [nested(10)]: data((point) => this.#exponential(point)),
      };
    });
  }

  #point(end: number, metric: Metric, shapeOf: (point: Point) => Shape): void {
    const labels = new Labels();
    const point = { metric, resource: this.#resource, labels, startNs: 0, timeNs: 0, value: 0 };
    const { labelField, flagField, fields, finish } = shapeOf(point);
    let flags = 0;
    fields[nested(labelField)] = (end) => this.#label(end, labels);
    fields[varint(flagField)] = (end) => flags = this.varint(end);
    fields[fixed(2)] = (end) => point.startNs = this.fixed64(end);
    fields[fixed(3)] = (end) => point.timeNs = this.fixed64(end);
    this.#message(end, fields);
    finish?.();
    if (!(flags & NO_RECORDED_VALUE)) addPoint(this.points, point);
  }

  #number(point: Point): Shape {
    const fields: Fields = {
      [fixed(4)]: (end) => point.value = this.double(end),
      [fixed(6)]: (end) => point.value = this.sfixed64(end),
    };
    return { labelField: 7, flagField: 8, fields };
  }

  #explicit(point: Point): Shape {
    const counts: number[] = [];
    const bounds: number[] = [];
    let sum = NaN;
    const fields: Fields = {
      [fixed(4)]: (end) => point.value = this.fixed64(end),
      [fixed(5)]: (end) => sum = this.double(end),
      ...this.#repeated(fixed(6), counts, (end) => this.fixed64(end)),
      ...this.#repeated(fixed(7), bounds, (end) => this.double(end)),
    };
    const finish = (): unknown => point.histogram = explicitHistogram(bounds, counts, sum);
    return { labelField: 9, flagField: 10, fields, finish };
  }

  #exponential(point: Point): Shape {
    const layout = { scale: 0, zeroCount: 0, offset: 0 };
    const counts: number[] = [];
    let sum = NaN;
    const fields: Fields = {
      [fixed(4)]: (end) => point.value = this.fixed64(end),
      [fixed(5)]: (end) => sum = this.double(end),
      [varint(6)]: (end) => layout.scale = this.zigzag(end),
      [fixed(7)]: (end) => layout.zeroCount = this.fixed64(end),
      [nested(8)]: (end) =>
        this.#message(end, {
          [varint(1)]: (end) => layout.offset = this.zigzag(end),
          ...this.#repeated(varint(2), counts, (end) => this.varint(end)),
        }),
    };
    const finish = (): unknown => point.histogram = exponentialHistogram(layout, counts, sum);
    return { labelField: 1, flagField: 10, fields, finish };
  }

  /** Packed or one by one. One value past the limit is kept, which marks the list as too long. */
  #repeated(tag: number, values: number[], read: (end: number) => number): Fields {
    const one = (end: number): void => {
      const value = read(end);
      if (values.length <= MAX_BUCKETS) values.push(value);
    };
    const packed = (end: number): void => {
      for (const stop = this.fieldEnd(end); this.position < stop;) one(stop);
    };
    return { [tag]: one, [nested(tag >> 3)]: packed };
  }

  #label(end: number, labels: Labels): void {
    let key = "";
    let value = "";
    for (const stop = this.fieldEnd(end); this.position < stop;) {
      const tag = this.varint(stop);
      if (tag === nested(1)) key = this.string(stop);
      else if (tag === nested(2)) value = this.#scalar(this.fieldEnd(stop));
      else this.skip(tag, stop);
    }
    labels.add(key, value);
  }

  #scalar(stop: number): string {
    let text = "";
    while (this.position < stop) {
      const tag = this.varint(stop);
      if (tag === nested(1)) text = this.string(stop);
      else if (tag === varint(2)) text = String(this.varint(stop) !== 0);
      else if (tag === varint(3)) text = String(this.int64(stop));
      else if (tag === fixed(4)) text = String(this.double(stop));
      else this.skip(tag, stop);
    }
    return text;
  }
}

/** How one kind of data point differs from the others. */
interface Shape {
  labelField: number;
  flagField: number;
  fields: Fields;
  finish?(): unknown;
}
