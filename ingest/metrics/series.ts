// Turns readings into increases: cumulative or delta, with resets, repeats and several senders.
import { FadingMap } from "./fading-map.ts";
import { fingerprintOf } from "./fingerprint.ts";
import { growthOf, type Histogram, type Reading, readingOf } from "./histogram.ts";
import { MEASURES, type Point } from "./points.ts";

const MINUTE_MS = 60_000;
const MINUTE_NS = 60e9;
const SERIES_LIFE_MS = 20 * MINUTE_MS;
/** A Collector gives up on a request after five minutes. */
const NOTE_LIFE_MS = 6 * MINUTE_MS;
const MAX_NOTES = 400_000;
const SERIES_BYTES = 200;
/** A first reading that covers more than this is the sender's past, not its present traffic. */
const LONGEST_FIRST_READING_NS = 2.5 * MINUTE_NS;

export interface Increase {
  value: number;
  histogram?: Histogram;
  /** Counted by its sender before we were listening. */
  earlier: boolean;
}

interface Series {
  value: number;
  reading: Reading | undefined;
  timeNs: number;
  intervalNs: number;
  changedNs: number;
}

const NOTHING: Increase = { value: 0, earlier: false };

export class SeriesMemory {
  readonly #series: FadingMap<Series> = new FadingMap(
    SERIES_LIFE_MS,
    ({ reading }) => SERIES_BYTES + 8 * (reading?.length ?? 0),
  );
  /** Facts that are cheap to lose. */
  readonly #notes: FadingMap<number> = new FadingMap(NOTE_LIFE_MS);
  /** The time of the first reading of each run of each sender. */
  readonly #runs: FadingMap<number> = new FadingMap(SERIES_LIFE_MS);

  constructor(private readonly maxBytes: number) {}

  age(nowMs: number): void {
    for (const map of [this.#series, this.#notes, this.#runs]) map.age(nowMs);
  }

  note(fact: number): void {
    remember(this.#notes, fact, 1);
  }

  hasNote(fact: number): boolean {
    return this.#notes.get(fact) !== undefined;
  }

  /** Undefined for a new series when there is no room: forgetting an old one would count twice. */
  increaseOf(point: Point): Increase | undefined {
    const { metric, resource, labels, startNs, timeNs, value, histogram } = point;
    // Collectors with an empty resource differ by their start times alone.
    const run = fingerprintOf(resource, startNs);
    const key = fingerprintOf(run, MEASURES.indexOf(metric.measure), labels.fingerprint);
    if (metric.isDelta) {
      const delivery = fingerprintOf(key, timeNs, value);
      if (timeNs > 0 && this.hasNote(delivery)) return NOTHING;
      this.note(delivery);
      return { value, histogram, earlier: false };
    }

    const heardSinceNs = this.#runs.get(run) ?? timeNs;
    remember(this.#runs, run, heardSinceNs);
    const last = this.#series.get(key);
    if (last && timeNs < last.timeNs) return NOTHING;
    const reading = histogram && readingOf(histogram);
    const grows = !last || (reading?.length ?? 0) > (last.reading?.length ?? 0);
    if (grows && this.#series.weight >= this.maxBytes && !(last && mayGrow(reading!))) {
      return undefined;
    }

    const increase = last ? increaseSince(last, point) : {
      value,
      histogram,
      earlier: timeNs - heardSinceNs < 1e9 && coversThePast(point),
    };
    this.#series.set(key, {
      value,
      reading,
      timeNs,
      intervalNs: last ? timeNs - last.timeNs || last.intervalNs : 0,
      changedNs: last && increase.value === 0 ? last.changedNs : timeNs,
    });
    return increase;
  }
}

/** Even when memory is full, a known histogram may fill the connector's default buckets. */
function mayGrow(reading: Reading): boolean {
  return reading.length <= 2 * 20 + 1;
}

function remember(map: FadingMap<number>, key: number, value: number): void {
  while (map.weight >= MAX_NOTES) map.turn();
  map.set(key, value);
}

/** A start that equals the time is how a sender says that it does not know the start. */
function coversThePast({ startNs, timeNs }: Point): boolean {
  return startNs === timeNs || timeNs - startNs > LONGEST_FIRST_READING_NS;
}

function increaseSince(last: Series, point: Point): Increase {
  const { value, histogram } = point;
  const whole = { value, histogram, earlier: false };
  if (value < last.value || wasDeleted(last, point)) return whole;
  if (value === last.value) return NOTHING;
  const growth = histogram && last.reading && growthOf(histogram, last.reading);
  return { value: value - last.value, histogram: growth ?? histogram, earlier: false };
}

/**
 * The connector drops a series after 15 idle minutes, and later starts it from zero with the same
 * start time. The new count may already be past the old one, so only the gap gives it away.
 */
function wasDeleted(last: Series, { timeNs, labels }: Point): boolean {
  const idleNs = last.timeNs - last.changedNs;
  const isConnectors = labels.failed !== undefined;
  return isConnectors && idleNs >= 13 * MINUTE_NS && idleNs <= 17 * MINUTE_NS &&
    timeNs - last.timeNs > 1.5 * last.intervalNs;
}
