// Keeps the sink in step with what each row counts as. A row remembers what it was counted as, so
// that later news can take exactly that back.
import type { Call, CallSink, NodeIdentity } from "../calls.ts";
import type { DropCounts } from "../drop-counts.ts";
import { CLIENT } from "../spans/span.ts";
import type { Catalog } from "./catalog.ts";
import type { Fact, Facts } from "./facts.ts";
import { isDetour, lessonKeys, type Tie, tieOf } from "./lessons.ts";
import type { Clock } from "./pool.ts";
import type { Route } from "./route.ts";
import type { JoinParts, Routes } from "./routes.ts";
import type { Rows } from "./rows.ts";
import { Role, type Site } from "./site.ts";
import {
  DIRECT,
  ENTRY,
  FAILED,
  IN_AT_MS,
  NONE,
  OPERATION,
  ORPHAN,
  OWN_AT_MS,
  OWN_ROUTE,
  PARENT,
  QUEUED,
  type Row,
  UNNAMED,
  VIA,
  WRAPPER,
} from "./row.ts";
import type { SpanTable } from "./span-table.ts";

class RowCall implements Call {
  source!: NodeIdentity;
  target!: NodeIdentity;
  weight: number = 1;
  failed: boolean = false;
  inferred: boolean = false;
  durationMs: number = NaN;
  operation: string = "";
  claim: number = 0;
  row: Row = NONE;

  constructor(readonly table: SpanTable) {}

  traceId(): string {
    return this.table.traceId(this.row);
  }
}

interface Retraction {
  call: RowCall;
  countedAtMs: number;
  route?: Route;
}

export class Ledger {
  readonly #rows: Rows;
  readonly #table: SpanTable;
  readonly #routes: Routes;
  readonly #sink: CallSink;
  readonly #drops: DropCounts;
  readonly #catalog: Catalog;
  readonly #facts: Facts;
  readonly #clock: Clock;
  readonly #call: RowCall;
  /** They wait for the calls that replace them, so that an edge does not go and come back. */
  #retractions: Retraction[] = [];

  constructor(rows: Rows, routes: Routes, parts: JoinParts) {
    this.#rows = rows;
    this.#table = rows.table;
    this.#routes = routes;
    this.#sink = parts.sink;
    this.#drops = parts.drops;
    this.#catalog = parts.catalog;
    this.#facts = parts.facts;
    this.#clock = parts.clock;
    this.#call = new RowCall(rows.table);
  }

  /** Counts a call from the parent of `slot`, which is `span` itself or one of its links. */
  setDirect(span: Row, slot: Row): void {
    const table = this.#table;
    const caller = table.get(slot, PARENT);
    const naming = this.#rows.naming(caller);
    if (table.is(slot, DIRECT)) {
      if (table.get(slot, VIA) === naming.id) return;
      this.#unlearn(span, slot);
    } else {
      this.clearIncoming(span, slot);
      table.mark(slot, DIRECT);
      table.set(slot, IN_AT_MS, this.#clock.nowMs | 0);
      this.#addAnswer(caller, 1);
      if (this.#describeDirect(this.#call, span, caller)) {
        this.#sink.addCall(this.#call, this.#clock.nowMs);
      } else this.#drops.add("ignored", 1);
    }
    naming.touch(this.#clock);
    table.set(slot, VIA, naming.id);
    const own = this.#rows.site(caller);
    this.learn(own, span);
    if (own !== naming && !isDetour(naming, own)) this.learn(naming, span);
  }

  /** Counts a message that came through the parent of `slot`. Returns whether that is news. */
  setQueued(span: Row, slot: Row, route: Route): boolean {
    const table = this.#table;
    if (table.is(slot, QUEUED) && table.get(slot, VIA) === route.id) return false;
    this.clearIncoming(span, slot);
    table.mark(slot, QUEUED);
    table.set(slot, VIA, route.id);
    table.set(slot, IN_AT_MS, this.#clock.nowMs | 0);
    this.#addRouted(span, route);
    return true;
  }

  clearIncoming(span: Row, slot: Row): void {
    const table = this.#table;
    if (table.is(slot, DIRECT)) {
      const caller = table.get(slot, PARENT);
      const call = new RowCall(table);
      if (this.#describeDirect(call, span, caller)) {
        this.#retractions.push({ call, countedAtMs: this.#timeAt(slot, IN_AT_MS) });
      } else this.#drops.add("ignored", -1);
      this.#addAnswer(caller, -1);
      this.#unlearn(span, slot);
    } else if (table.is(slot, QUEUED)) {
      this.#retractRouted(span, table.get(slot, VIA), this.#timeAt(slot, IN_AT_MS));
    } else return;
    table.unmark(slot, DIRECT | QUEUED);
  }

  /** Counts the call that a span reports by itself, or none. Returns whether that is news. */
  setOwn(span: Row, slot: Row, route: Route | undefined): boolean {
    const table = this.#table;
    const before = table.get(slot, OWN_ROUTE);
    if (before === (route?.id ?? 0)) return false;
    if (before !== 0) this.#retractRouted(span, before, this.#timeAt(slot, OWN_AT_MS));
    table.set(slot, OWN_ROUTE, route?.id ?? 0);
    table.set(slot, OWN_AT_MS, this.#clock.nowMs | 0);
    if (route) this.#addRouted(span, route);
    return true;
  }

  /** Sets whether a span counts as an ENTRY, an ORPHAN or UNNAMED. */
  setCounted(span: Row, flag: number, isCounted: boolean): void {
    if (this.#table.is(span, flag) !== isCounted) this.#toggle(span, flag, isCounted);
  }

  /** Takes back everything that a span without links counts as. */
  clear(span: Row): void {
    const parent = this.#table.get(span, PARENT);
    if (parent === NONE || this.#table.holds(parent)) this.clearIncoming(span, span);
    this.setOwn(span, span, undefined);
    for (const flag of [ENTRY, ORPHAN, UNNAMED]) this.setCounted(span, flag, false);
  }

  /** Notes that the service of `answer` has answered at this site. */
  learn(site: Site, answer: Row): void {
    if (site.role !== Role.Request && site.role !== Role.Database) return;
    const { service } = this.#rows.site(answer);
    const tie = tieOf(site.service, service);
    const lessons = site.lessons?.[tie] ?? this.#holdLessons(site, tie);
    for (let index = 0; index < lessons.length; index++) {
      lessons[index].confirm(service, this.#clock.nowMs);
    }
    if (site.role === Role.Database && !service.isKnownDatabase) {
      this.#catalog.listAsDatabase(service);
    }
  }

  /** Hands the sink the calls to take back. */
  flush(): void {
    if (this.#retractions.length === 0) return;
    for (const { call, countedAtMs, route } of this.#retractions) {
      if (route && (countedAtMs < Math.floor(route.claimedSinceMs) || !aim(call, route))) continue;
      this.#sink.retractCall(call, countedAtMs, this.#clock.nowMs);
    }
    this.#retractions = [];
  }

  #holdLessons(site: Site, tie: Tie): Fact[] {
    site.lessons ??= [undefined, undefined, undefined];
    return site.lessons[tie] = lessonKeys(site, tie).map((key) => this.#facts.hold(key));
  }

  #toggle(span: Row, flag: number, isCounted: boolean): void {
    const table = this.#table;
    if (isCounted) table.mark(span, flag);
    else table.unmark(span, flag);
    const { node } = this.#rows.site(span).service;
    const sign = isCounted ? 1 : -1;
    if (!node) return;
    if (flag === ENTRY) this.#sink.addEntries(node, sign * table.weight(span), this.#clock.nowMs);
    else this.#drops.add(flag === ORPHAN ? "missing-parent" : "unnamed-peer", sign, node.name);
  }

  #addAnswer(caller: Row, change: number): void {
    const table = this.#table;
    table.addAnswers(caller, change);
    if (this.#rows.site(caller).role === Role.Work) return;
    this.#rows.invalidate(caller);
    if (table.is(caller, WRAPPER)) this.#rows.invalidateChildren(caller);
  }

  #unlearn(span: Row, slot: Row): void {
    const { service } = this.#rows.site(span);
    const naming = this.#catalog.sites.at(this.#table.get(slot, VIA));
    const own = this.#rows.site(this.#table.get(slot, PARENT));
    for (const site of own === naming || isDetour(naming, own) ? [own] : [own, naming]) {
      for (const fact of site.lessons?.[tieOf(site.service, service)] ?? []) fact.withdraw(service);
    }
  }

  /** False where either end is ignored. */
  #describeDirect(call: RowCall, span: Row, caller: Row): boolean {
    const table = this.#table;
    const callerSite = this.#rows.site(caller);
    const source = callerSite.service.node;
    const target = this.#rows.site(span).service.node;
    if (!source || !target) return false;
    this.#describe(call, span);
    call.source = source;
    call.target = target;
    call.inferred = false;
    call.claim = 0;
    call.weight = Math.max(call.weight, table.weight(caller));
    call.failed ||= table.is(caller, FAILED);
    const callerMs = callerSite.kind === CLIENT ? table.durationMs(caller) : NaN;
    if (!Number.isNaN(callerMs)) call.durationMs = callerMs;
    call.operation ||= this.#operationOf(caller);
    return true;
  }

  #describe(call: RowCall, span: Row): void {
    call.row = span;
    call.weight = this.#table.weight(span);
    call.failed = this.#table.is(span, FAILED);
    call.durationMs = this.#table.durationMs(span);
    call.operation = this.#operationOf(span);
  }

  #operationOf(span: Row): string {
    const id = this.#table.get(span, OPERATION);
    return id === 0 ? "" : this.#catalog.operations.at(id).key;
  }

  #addRouted(span: Row, route: Route): void {
    route.use();
    if (aim(this.#call, route)) {
      this.#describe(this.#call, span);
      this.#sink.addCall(this.#call, this.#clock.nowMs);
    } else if (route.ends) this.#drops.add("ignored", 1);
  }

  #retractRouted(span: Row, routeId: number, countedAtMs: number): void {
    const route = this.#routes.pool.at(routeId);
    route.unuse();
    const call = new RowCall(this.#table);
    this.#describe(call, span);
    this.#retractions.push({ call, countedAtMs, route });
  }

  /** Rows keep the low 32 bits of a time, which is enough for 24 days back. */
  #timeAt(row: Row, word: number): number {
    const { nowMs } = this.#clock;
    return Math.floor(nowMs) - (((nowMs | 0) - this.#table.get(row, word)) | 0);
  }
}

/** Points a call along a route. False where the route draws nothing. */
function aim(call: Call, route: Route): boolean {
  const { ends } = route;
  if (!ends?.source || !ends.target) return false;
  call.source = ends.source;
  call.target = ends.target;
  call.inferred = ends.inferred;
  call.claim = route.claim;
  return true;
}
