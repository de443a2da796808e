// Reads the service graph's points out of an ExportMetricsServiceRequest, and steps over the rest.
import { FIXED64, LENGTH, VARINT, WireReader } from "../protobuf/wire-reader.ts";
import { fingerprintOfBytes } from "./fingerprint.ts";
import { explicitHistogram, exponentialHistogram, MAX_BUCKETS } from "./histogram.ts";
import {
  addPoint,
  DELTA_TEMPORALITY,
  type Label,
  labelOf,
  Labels,
  type Metric,
  metricNamed,
  NO_RECORDED_VALUE,
  type Point,
} from "./points.ts";

const REMEMBERED_LABELS = 65_536;

/** Gets each field in turn. One that it leaves unread is stepped over. */
type Fields = (tag: number, end: number) => void;
type Shape = "number" | "explicit" | "exponential";

const nested = (field: number): number => field * 8 + LENGTH;
const varint = (field: number): number => field * 8 + VARINT;
const fixed = (field: number): number => field * 8 + FIXED64;

const SHAPES = new Map<number, Shape>([
  [nested(5), "number"],
  [nested(7), "number"],
  [nested(9), "explicit"],
  [nested(10), "exponential"],
]);
const LABEL_TAGS = { number: nested(7), explicit: nested(9), exponential: nested(1) };
const FLAG_TAGS = { number: varint(8), explicit: varint(10), exponential: varint(10) };

export function protobufPoints(bytes: Uint8Array): Point[] {
  const reader = new PointReader(bytes);
  reader.readRequest();
  return reader.points;
}

class PointReader extends WireReader {
  readonly points: Point[] = [];
  /** By the fingerprint of their bytes: the same few labels come again and again. */
  readonly #labels: Map<number, Label> = new Map();
  #resource = 0;

  readRequest(): void {
    this.#walk(this.bytes.length, (tag, end) => {
      if (tag === nested(1)) this.#resourceMetrics(this.fieldEnd(end));
    });
  }

  #walk(stop: number, fields: Fields): void {
    while (this.position < stop) {
      const tag = this.varint(stop);
      const start = this.position;
      fields(tag, stop);
      if (this.position === start) this.skip(tag, stop);
    }
  }

  /** Calls `read` for each message in this field, with the offset at which it stops. */
  #each(stop: number, field: number, read: (stop: number) => void): void {
    this.#walk(stop, (tag, end) => {
      if (tag === nested(field)) read(this.fieldEnd(end));
    });
  }

  // Fields may come in any order, so those that give meaning to the others are read in a first pass.

  #resourceMetrics(stop: number): void {
    const start = this.position;
    const labels = new Labels();
    this.#each(stop, 1, (stop) => this.#each(stop, 1, (stop) => labels.add(this.#label(stop))));
    this.#resource = labels.fingerprint;
    this.position = start;
    this.#each(stop, 2, (stop) => this.#each(stop, 2, (stop) => this.#metric(stop)));
  }

  #metric(stop: number): void {
    const start = this.position;
    let name = "";
    let unit = "";
    this.#walk(stop, (tag, end) => {
      if (tag === nested(1)) name = this.string(end);
      else if (tag === nested(3)) unit = this.string(end);
    });
    const metric = metricNamed(name, unit);
    if (!metric) return;
    this.position = start;
    this.#walk(stop, (tag, end) => {
      const shape = SHAPES.get(tag);
      if (!shape) return;
      this.#walk(this.fieldEnd(end), (tag, end) => {
        if (tag === nested(1)) this.#point(this.fieldEnd(end), metric, shape);
        else if (tag === varint(2)) metric.isDelta = this.varint(end) === DELTA_TEMPORALITY;
      });
    });
  }

  #point(stop: number, metric: Metric, shape: Shape): void {
    const labels = new Labels();
    const layout = { scale: 0, zeroCount: 0, offset: 0 };
    const counts: number[] = [];
    const bounds: number[] = [];
    let [startNs, timeNs, value, flags, sum] = [0, 0, 0, 0, NaN];
    this.#walk(stop, (tag, end) => {
      if (tag === LABEL_TAGS[shape]) labels.add(this.#label(this.fieldEnd(end)));
      else if (tag === FLAG_TAGS[shape]) flags = this.varint(end);
      else if (tag === fixed(2)) startNs = this.fixed64(end);
      else if (tag === fixed(3)) timeNs = this.fixed64(end);
      else if (shape === "number") {
        if (tag === fixed(4)) value = this.double(end);
        else if (tag === fixed(6)) value = this.sfixed64(end);
      } else if (tag === fixed(4)) value = this.fixed64(end);
      else if (tag === fixed(5)) sum = this.double(end);
      else if (shape === "explicit") {
        this.#repeated(tag, end, fixed(6), counts, this.fixed64);
        this.#repeated(tag, end, fixed(7), bounds, this.double);
      } else if (tag === varint(6)) layout.scale = this.zigzag(end);
      else if (tag === fixed(7)) layout.zeroCount = this.fixed64(end);
      else if (tag === nested(8)) {
        this.#walk(this.fieldEnd(end), (tag, end) => {
          if (tag === varint(1)) layout.offset = this.zigzag(end);
          else this.#repeated(tag, end, varint(2), counts, this.varint);
        });
      }
    });
    if (flags & NO_RECORDED_VALUE) return;
    let histogram;
    if (shape === "explicit") histogram = explicitHistogram(bounds, counts, sum);
    if (shape === "exponential") histogram = exponentialHistogram(layout, counts, sum);
    const resource = this.#resource;
    addPoint(this.points, { metric, resource, labels, startNs, timeNs, value, histogram });
  }

  /** Packed or one by one. One value past the limit is kept, which marks the list as too long. */
  #repeated(
    tag: number,
    end: number,
    single: number,
    values: number[],
    read: (end: number) => number,
  ): void {
    if (tag !== single && tag !== nested(single >> 3)) return;
    const stop = tag === single ? end : this.fieldEnd(end);
    while (tag === single || this.position < stop) {
      const value = read.call(this, stop);
      if (values.length <= MAX_BUCKETS) values.push(value);
      if (tag === single) return;
    }
  }

  #label(stop: number): Label {
    const fingerprint = fingerprintOfBytes(this.view, this.position, stop);
    const known = this.#labels.get(fingerprint);
    if (known) {
      this.position = stop;
      return known;
    }
    let key = "";
    let value = "";
    this.#walk(stop, (tag, end) => {
      if (tag === nested(1)) key = this.string(end);
      else if (tag === nested(2)) value = this.#scalar(this.fieldEnd(end));
    });
    const label = labelOf(key, value);
    if (this.#labels.size < REMEMBERED_LABELS) this.#labels.set(fingerprint, label);
    return label;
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
