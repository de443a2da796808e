// Turns spans into calls. What a span counts as is a function of the spans around it: whenever one
// of those arrives, or its wait ends, the rules are applied to it again and the difference goes to
// the sink. That is why the order of arrival does not matter.
import type { CallSink } from "../calls.ts";
import type { DropCounts } from "../drop-counts.ts";
import type { NodeDirectory } from "../node-directory.ts";
import { mergePeers } from "../spans/peer.ts";
import {
  CLIENT,
  CONSUMER,
  ID_WORDS,
  MAX_LINKS,
  PARENT_ID,
  SERVER,
  SPAN_ID,
} from "../spans/span.ts";
import { Arrivals } from "./arrivals.ts";
import { Catalog, type Operation, type Origin } from "./catalog.ts";
import { Facts } from "./facts.ts";
import { Incoming } from "./incoming.ts";
import { Kinship } from "./kinship.ts";
import { Ledger } from "./ledger.ts";
import { Outgoing } from "./outgoing.ts";
import type { Clock } from "./pool.ts";
import { Routes } from "./routes.ts";
import { Rows } from "./rows.ts";
import { Role, type Site } from "./site.ts";
import {
  after,
  FAILED,
  FLAGS,
  HAS_LINKS,
  KINDLESS,
  LINK,
  NAMING,
  NONE,
  OPERATION,
  OVERDUE,
  PART,
  REPLACED,
  type Row,
  rowNumbered,
  SHARED,
  SITE,
  type SpanTable,
  TWIN,
  WAITING,
} from "./span-table.ts";

/** A span on its way in. Readers fill and reuse one. */
export class SpanInput {
  ids: Int32Array = new Int32Array(ID_WORDS);
  /** Where in `ids` its own begin. */
  at: number = 0;
  site!: Site;
  operation: Operation | undefined = undefined;
  /** Of FAILED, SHARED, PART and KINDLESS. */
  flags: number = 0;
  durationMs: number = NaN;
  weight: number = 1;
  linkCount: number = 0;
}

/** Longer than exporters go on retrying, which is five minutes for the Collector. */
const HOLD_MS = 10 * 60_000;
const HOLD_WHEN_CROWDED_MS = 30_000;
/** How long what was learned about a service or a host outlasts its last span. */
const REMEMBER_MS = 60 * 60_000;
const SWEEP_EVERY_MS = 60_000;
const SWEEP_WHEN_CROWDED_EVERY_MS = 2000;
const MAX_SPANS_PER_ID = 64;
const MIN_NAME_BYTES = 16 * 2 ** 20;

export class Joiner {
  readonly catalog: Catalog;
  readonly #sink: CallSink;
  readonly #drops: DropCounts;
  readonly #waitMs: number;
  readonly #clock: Clock = { nowMs: 0, rows: 0 };
  readonly #rows: Rows;
  readonly #table: SpanTable;
  readonly #routes: Routes;
  readonly #ledger: Ledger;
  readonly #kinship: Kinship;
  readonly #incoming: Incoming;
  readonly #outgoing: Outgoing;
  readonly #waiting: Arrivals;
  readonly #held: Arrivals = new Arrivals(1000);
  /** How many rows have had their wait. */
  #overdue: number = 0;
  #swept: { atMs: number; evicted: number } = { atMs: -Infinity, evicted: 0 };
  #lastSpan: Row = NONE;

  constructor(
    parts: { sink: CallSink; nodes: NodeDirectory; drops: DropCounts },
    waitMs: number,
    memoryBytes: number,
  ) {
    const { sink, nodes, drops } = parts;
    const [facts, clock] = [new Facts(), this.#clock];
    const nameBytes = Math.max(MIN_NAME_BYTES, memoryBytes / 2);
    const catalog = this.catalog = new Catalog(nodes, facts, clock, nameBytes * 0.65);
    const shared = { sink, nodes, drops, facts, catalog, clock };
    this.#sink = sink;
    this.#drops = drops;
    this.#waitMs = waitMs;
    this.#waiting = new Arrivals(waitMs / 200);
    const rows = this.#rows = new Rows(memoryBytes, catalog.sites);
    this.#table = rows.table;
    const routes = this.#routes = new Routes(shared, nameBytes * 0.35);
    const ledger = this.#ledger = new Ledger(rows, routes, shared);
    this.#kinship = new Kinship(rows, ledger);
    this.#incoming = new Incoming(rows, routes, ledger);
    this.#outgoing = new Outgoing(rows, routes, ledger, clock);
  }

  get isWaiting(): boolean {
    return this.#overdue < this.#table.added;
  }

  get usage(): { spans: number; bytes: number } {
    return { spans: this.#table.size, bytes: this.#table.bytes };
  }

  /** Moves time on. Comes before the spans of each request. */
  advance(nowMs: number): void {
    this.#clock.nowMs = nowMs;
    this.#endWaits(this.#waiting.takeUpTo(nowMs - this.#waitMs));
    const isCrowded = this.catalog.isCrowded || this.#routes.pool.isCrowded;
    const holdMs = Math.max(isCrowded ? HOLD_WHEN_CROWDED_MS : HOLD_MS, 3 * this.#waitMs);
    this.#table.evictUpTo(Math.min(this.#overdue, this.#held.takeUpTo(nowMs - holdMs)));
    this.#sweepIfDue(isCrowded || this.catalog.operations.isCrowded);
  }

  noteOrigin({ service, version }: Origin): void {
    service.touch(this.#clock);
    if (service.node) this.#sink.noteService(service.node, version, this.#clock.nowMs);
  }

  /** Announces the ids of the next PREFETCH_SPANS spans, which stand `stride` words apart. */
  prefetch(ids: Int32Array, from: number, to: number, stride: number): void {
    this.#table.prefetch(ids, from, to, stride);
  }

  /** Adds a span, and returns how many of its links must follow through `addLink`. */
  add(span: SpanInput): number {
    const { site } = span;
    const linkCount = span.linkCount > 0 ? this.#linksWanted(span) : 0;
    if (!this.#table.reserve(1 + linkCount)) this.#evictEarly(1 + linkCount);
    this.#clock.rows = this.#table.added + 1 + linkCount;
    const twin = this.#table.find(span.ids, span.at, SPAN_ID);
    if (twin !== NONE && !this.#admitBeside(twin, span)) return 0;
    if (site.isFolded) this.#drops.add("too-many-names", 1, site.service.name);
    this.#append(span, (twin === NONE ? 0 : TWIN) | (linkCount > 0 ? HAS_LINKS : 0));
    return linkCount;
  }

  /** The linked span's id stands where a parent's would. */
  addLink(ids: Int32Array, at: number, site: Site): void {
    const link = this.#table.append(ids, at, LINK, NaN, 1);
    this.#table.set(link, SPAN_ID, this.#lastSpan);
    this.#table.set(link, SITE, site.id);
    site.touch(this.#clock);
    this.#kinship.introduce(link);
  }

  /** Counts the calls of the spans that were added. Comes after the spans of each request. */
  commit(): void {
    this.#waiting.note(this.#table.added, this.#clock.nowMs);
    this.#held.note(this.#table.added, this.#clock.nowMs);
    this.#applyRules();
  }

  /** Ends every wait now. */
  settle(nowMs: number): void {
    this.#clock.nowMs = nowMs;
    this.#endWaits(this.#table.added);
  }

  /** Settles, and then forgets every span and releases every claim. */
  close(nowMs: number): void {
    this.settle(nowMs);
    this.#table.evictUpTo(this.#table.added);
    this.#routes.sweep(Infinity, Infinity);
    this.#table.shrink();
  }

  #linksWanted({ site, linkCount }: SpanInput): number {
    const areRead = site.kind === SERVER || site.kind === CONSUMER || site.consumes ||
      site.role === Role.Send;
    if (!areRead) return 0;
    if (linkCount > MAX_LINKS) {
      this.#drops.add("too-many-links", linkCount - MAX_LINKS, site.service.name);
    }
    return Math.min(linkCount, MAX_LINKS);
  }

  #append(span: SpanInput, flags: number): void {
    const table = this.#table;
    const row = table.append(span.ids, span.at, span.flags | flags, span.durationMs, span.weight);
    table.set(row, SITE, span.site.id);
    table.set(row, NAMING, span.site.id);
    table.set(row, OPERATION, span.operation?.id ?? 0);
    span.site.touch(this.#clock);
    span.operation?.touch(this.#clock);
    this.#lastSpan = row;
    this.#rows.invalidate(row);
    this.#kinship.introduce(row);
  }

  /** Whether a span is a new one, although its id is not. If not, it is merged or dropped. */
  #admitBeside(newest: Row, span: SpanInput): boolean {
    const table = this.#table;
    const { service, kind } = span.site;
    let same = NONE;
    let twins = 0;
    for (let row = newest; row !== NONE; row = table.nextTwin(row), twins++) {
      const site = this.#rows.site(row);
      if (site.service !== service || table.is(row, REPLACED)) continue;
      if (span.flags & KINDLESS) {
        // Of both halves in one service, a part belongs to the callee's only if it is shared too.
        if (same === NONE || site.kind === (span.flags & SHARED ? SERVER : CLIENT)) same = row;
      } else if (site.kind === kind || (same === NONE && table.is(row, KINDLESS))) same = row;
    }
    if (same !== NONE && (twins >= MAX_SPANS_PER_ID || !this.#merge(same, span))) {
      this.#drops.add("duplicate", 1, service.name);
    } else if (twins >= MAX_SPANS_PER_ID) this.#drops.add("reused-id", 1, service.name);
    else if (same === NONE) table.mark(newest, TWIN);
    return same === NONE && twins < MAX_SPANS_PER_ID;
  }

  /** Replaces a row by one that holds another part of its span too. False if that adds nothing. */
  #merge(row: Row, part: SpanInput): boolean {
    const table = this.#table;
    if (!(part.flags & PART || table.is(row, KINDLESS)) || table.is(row, HAS_LINKS)) return false;
    const [known, flags] = [this.#rows.site(row), table.get(row, FLAGS)];
    const whole = new SpanInput();
    for (let word = 0; word < ID_WORDS; word++) {
      const isKnown = word < PARENT_ID || table.namesParent(row);
      whole.ids[word] = isKnown ? table.get(row, word) : part.ids[part.at + word];
    }
    whole.flags = ((flags | part.flags) & (FAILED | SHARED | PART)) |
      (flags & part.flags & KINDLESS);
    whole.site = this.catalog.site(
      { service: known.service, isInContainer: known.isSidecar || part.site.isSidecar },
      flags & KINDLESS ? part.site.kind : known.kind,
      mergePeers(known.peer, part.site.peer),
      (whole.flags & KINDLESS) !== 0,
    );
    const operationId = table.get(row, OPERATION);
    whole.operation = operationId ? this.catalog.operations.at(operationId) : part.operation;
    const [knownMs, partMs] = [table.durationMs(row), Math.fround(part.durationMs)];
    whole.durationMs = Number.isNaN(knownMs) || partMs > knownMs ? partMs : knownMs;
    whole.weight = Math.max(table.weight(row), Math.fround(part.weight));
    const isSame = whole.site === known && (whole.operation?.id ?? 0) === operationId &&
      whole.flags === ((flags | PART) & (FAILED | SHARED | PART | KINDLESS)) &&
      Object.is(whole.durationMs, knownMs) && whole.weight === table.weight(row) &&
      whole.ids.every((word, index) => word === table.get(row, index));
    if (isSame) return false;
    this.#ledger.clear(row);
    table.mark(row, REPLACED | TWIN);
    this.#append(whole, TWIN | (flags & OVERDUE));
    return true;
  }

  #applyRules(): void {
    const rows = this.#rows;
    for (let span = rows.takeInvalid(); span !== NONE; span = rows.takeInvalid()) {
      const site = rows.site(span);
      this.#table.unmark(span, WAITING);
      this.#outgoing.applyNesting(span, site);
      this.#incoming.apply(span, site);
      this.#outgoing.apply(span, site);
    }
    this.#ledger.flush();
    this.#routes.revise();
  }

  #endWaits(upTo: number): void {
    if (upTo <= this.#overdue) return;
    const table = this.#table;
    let row = rowNumbered(this.#overdue);
    for (let left = upTo - this.#overdue; left > 0; left--, row = after(row)) {
      table.mark(row, OVERDUE);
      if (table.is(row, WAITING)) this.#rows.invalidate(row);
    }
    this.#overdue = upTo;
    this.#applyRules();
  }

  /** Makes room in a full table. A span that must go before its time is settled first. */
  #evictEarly(rowsNeeded: number): void {
    const table = this.#table;
    const upTo = table.evicted + Math.max(rowsNeeded, table.maxCapacity / 256);
    let early = 0;
    for (let count = this.#overdue; count < upTo; count++) {
      if (!table.is(rowNumbered(count), LINK | REPLACED)) early++;
    }
    if (early > 0) this.#drops.add("evicted-early", early);
    this.#applyRules();
    this.#endWaits(upTo);
    table.evictUpTo(upTo);
  }

  #sweepIfDue(isCrowded: boolean): void {
    const { nowMs } = this.#clock;
    const { evicted, maxCapacity } = this.#table;
    const sinceMs = nowMs - this.#swept.atMs;
    const isUrgent = isCrowded && evicted > this.#swept.evicted &&
      (sinceMs >= SWEEP_WHEN_CROWDED_EVERY_MS || evicted - this.#swept.evicted > maxCapacity / 4);
    if (sinceMs < SWEEP_EVERY_MS && !isUrgent) return;
    this.#swept = { atMs: nowMs, evicted };
    this.#routes.sweep(evicted, nowMs - REMEMBER_MS);
    this.catalog.sweep(evicted, nowMs - REMEMBER_MS);
    this.#routes.revise();
    this.#table.shrink();
  }
}
