// Turns spans into calls. What a span counts as is a function of the spans around it: whenever one
// of those arrives, or its wait ends, the rules are applied to it again and the difference goes to
// the sink. That is why the order of arrival does not matter.
import type { CallSink, NodeIdentity } from "../calls.ts";
import type { DropCounts } from "../drop-counts.ts";
import type { NodeDirectory } from "../node-directory.ts";
import { CONSUMER, MAX_LINKS, SERVER } from "../spans/span.ts";
import { Admission, type SpanInput } from "./admission.ts";
import { Arrivals } from "./arrivals.ts";
import { Catalog, type Origin } from "./catalog.ts";
import { Facts } from "./facts.ts";
import { Incoming } from "./incoming.ts";
import { Ledger } from "./ledger.ts";
import { Outgoing } from "./outgoing.ts";
import type { Clock } from "./pool.ts";
import { Routes } from "./routes.ts";
import { Rows } from "./rows.ts";
import { Role, type Site } from "./site.ts";
import { after, LINK, NONE, OVERDUE, REPLACED, rowNumbered, WAITING } from "./row.ts";
import type { SpanTable } from "./span-table.ts";

/** Longer than exporters go on retrying, which is five minutes for the Collector. */
const HOLD_MS = 10 * 60_000;
const HOLD_WHEN_CROWDED_MS = 30_000;
/** How long what was learned about a service or a host outlasts its last span. */
const REMEMBER_MS = 60 * 60_000;
const SWEEP_EVERY_MS = 60_000;
const SWEEP_WHEN_CROWDED_EVERY_MS = 2000;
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
  readonly #admission: Admission;
  readonly #incoming: Incoming;
  readonly #outgoing: Outgoing;
  readonly #waiting: Arrivals;
  readonly #held: Arrivals = new Arrivals(1000);
  /** How many rows have had their wait. */
  #overdue: number = 0;
  #swept: { atMs: number; evicted: number } = { atMs: -Infinity, evicted: 0 };

  constructor(
    parts: { sink: CallSink; nodes: NodeDirectory; drops: DropCounts },
    waitMs: number,
    memoryBytes: number,
  ) {
    const { sink, nodes, drops } = parts;
    const [facts, clock] = [new Facts(), this.#clock];
    const nameBytes = Math.max(MIN_NAME_BYTES, memoryBytes);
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
    this.#admission = new Admission(rows, ledger, shared);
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

  /** Takes in what is known from elsewhere, and moves the calls that it explains. */
  learn(nodes: Iterable<NodeIdentity>, other: Joiner | undefined, nowMs: number): void {
    this.#clock.nowMs = nowMs;
    if (other) this.catalog.learnFrom(other.catalog);
    for (const node of nodes) this.catalog.meet(node);
    this.#routes.revise();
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
    const linkCount = span.linkCount > 0 ? this.#linksWanted(span) : 0;
    if (!this.#table.reserve(1 + linkCount)) this.#evictEarly(1 + linkCount);
    this.#clock.rows = this.#table.added + 1 + linkCount;
    return this.#admission.admit(span, linkCount > 0) ? linkCount : 0;
  }

  /** The linked span's id stands where a parent's would. */
  addLink(ids: Int32Array, at: number, site: Site): void {
    this.#admission.admitLink(ids, at, site);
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
