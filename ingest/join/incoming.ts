// The calls that end at a span: from its parent, from the spans that it links to, or from a queue.
import { CLIENT, CONSUMER, PRODUCER, SERVER } from "../spans/span.ts";
import type { Ledger } from "./ledger.ts";
import type { QueueRoute } from "./queue-route.ts";
import type { Routes } from "./routes.ts";
import type { Rows } from "./rows.ts";
import { type Queue, Role, type Site } from "./site.ts";
import {
  ENTRY,
  HAS_LINKS,
  NONE,
  ORPHAN,
  OVERDUE,
  OWN_ROUTE,
  PARENT,
  QUEUED,
  type Row,
  SHARED,
  VIA,
  WAITING,
  WRAPPER,
} from "./row.ts";
import type { SpanTable } from "./span-table.ts";

export class Incoming {
  readonly #rows: Rows;
  readonly #table: SpanTable;
  readonly #routes: Routes;
  readonly #ledger: Ledger;

  constructor(rows: Rows, routes: Routes, ledger: Ledger) {
    this.#rows = rows;
    this.#table = rows.table;
    this.#routes = routes;
    this.#ledger = ledger;
  }

  apply(span: Row, site: Site): void {
    const table = this.#table;
    const parent = table.get(span, PARENT);
    // What was counted with a row that has since been evicted is final.
    if (parent !== NONE && !table.holds(parent)) return;
    const isPlain = !site.isMessaging && !table.is(span, HAS_LINKS) &&
      (parent === NONE || !this.#rows.naming(parent).produces);
    let hasCaller = parent !== NONE && isCall(this.#rows.site(parent), site);
    if (!isPlain) hasCaller = this.#applyToEverySource(span, site);
    else if (hasCaller) this.#ledger.setDirect(span, span);
    else this.#ledger.clearIncoming(span, span);

    const isMissing = parent === NONE && table.namesParent(span);
    const isOverdue = table.is(span, OVERDUE);
    const isUncalled = parent === NONE && site.kind === SERVER && !hasCaller;
    const mayBeCalled = isMissing || (isUncalled && table.is(span, HAS_LINKS | SHARED));
    if (mayBeCalled) table.mark(span, WAITING);
    this.#ledger.setCounted(span, ENTRY, isUncalled && (isOverdue || !mayBeCalled));
    this.#ledger.setCounted(span, ORPHAN, isMissing && isOverdue);
  }

  /** Looks at the parent and each link, as one slot each. Returns whether any was its caller. */
  #applyToEverySource(span: Row, site: Site): boolean {
    const [rows, table, ledger] = [this.#rows, this.#table, this.#ledger];
    for (let link = table.nextLink(span); link !== NONE; link = table.nextLink(link)) {
      const target = table.get(link, PARENT);
      if (target !== NONE && !table.holds(target)) return true;
    }
    const parent = table.get(span, PARENT);
    const hasRemoteParent = parent !== NONE && rows.site(parent).service !== site.service;
    const linksStandIn = !hasRemoteParent && (site.kind === SERVER || site.kind === CONSUMER);
    const isMute = site.role === Role.Silent || (site.consumes && rows.naming(span) !== site);
    const role = site.consumes ? site.role : Role.Receive;
    /** Queues and callers that are counted already. A batch is one call for each. */
    const counted = new Set<string | Row>();
    let hasCaller = false;
    let isChanged = false;

    for (let slot = span; slot !== NONE; slot = table.nextLink(slot)) {
      const source = isMute ? NONE : table.get(slot, PARENT);
      const mayCall = source !== NONE && (slot === span || linksStandIn);
      if (source !== NONE && this.#bringsMessage(source, site, mayCall)) {
        const named = (slot !== span && rows.site(slot).queue) || site.queue;
        const produced = this.#producedQueue(source);
        hasCaller = true;
        if (produced && !counted.has(produced.key)) {
          const route = this.#routes.throughQueue(site.service, role, named, produced);
          isChanged = ledger.setQueued(span, slot, route) || isChanged;
          counted.add(produced.key);
          continue;
        }
      } else if (mayCall && !counted.has(source) && this.#isDirect(source, site, slot !== span)) {
        ledger.setDirect(span, slot);
        counted.add(source);
        hasCaller = true;
        continue;
      }
      ledger.clearIncoming(span, slot);
    }
    if (site.consumes && rows.naming(span).consumes) this.#applyOwnQueues(span, site, isMute);
    if (isChanged && site.role === Role.Receive) rows.invalidateChildren(span);
    return hasCaller;
  }

  #bringsMessage(source: Row, site: Site, mayCall: boolean): boolean {
    if (!this.#rows.naming(source).produces) return false;
    if (site.consumes) return true;
    const { kind, service } = this.#rows.site(source);
    // The SERVER span that answers a request to the broker is the broker's, not a consumer's.
    return mayCall && service !== site.service && !(kind === CLIENT && site.kind === SERVER);
  }

  /** Undefined for a batch that went to several queues, where only the consumer knows its own. */
  #producedQueue(producer: Row): Queue | undefined {
    const queue = this.#rows.naming(producer).queue!;
    const isSpread = queue.destination === "" && this.#table.is(producer, HAS_LINKS) &&
      !this.#table.is(producer, WRAPPER) && this.#table.get(producer, OWN_ROUTE) === 0;
    return isSpread ? undefined : queue;
  }

  #isDirect(source: Row, site: Site, isLink: boolean): boolean {
    const caller = this.#rows.site(source);
    // A message from a queue is no direct call, unless its sender knew of no queue.
    if (site.consumes && site.queue && caller.kind !== PRODUCER && site.kind !== SERVER) {
      if (this.#rows.naming(source).role !== Role.Request) return false;
    }
    if (!isLink) return isCall(caller, site);
    return caller.service !== site.service && (caller.kind === CLIENT || caller.kind === PRODUCER);
  }

  /** Counts the queues that a consumer names itself, where no producer has spoken for them. */
  #applyOwnQueues(span: Row, site: Site, isMute: boolean): void {
    const [rows, table, routes] = [this.#rows, this.#table, this.#routes];
    const counted = new Set<string>();
    for (let slot = span; slot !== NONE; slot = table.nextLink(slot)) {
      const { named, produced } = this.#queuedRoute(slot) ?? {};
      if (named) counted.add(named.key);
      if (produced) counted.add(produced.key);
    }
    for (let link = table.nextLink(span); link !== NONE; link = table.nextLink(link)) {
      const { queue } = rows.site(link);
      const source = table.get(link, PARENT);
      const isSpokenFor = source !== NONE && rows.naming(source).produces &&
        this.#producedQueue(source) !== undefined;
      const counts = queue !== undefined && !isMute && !isSpokenFor && !counted.has(queue.key);
      if (counts) counted.add(queue.key);
      const route = counts ? routes.throughQueue(site.service, site.role, queue) : undefined;
      this.#ledger.setOwn(span, link, route);
    }
    if (isMute || !site.queue || counted.size > 0) {
      this.#ledger.setOwn(span, span, undefined);
      return;
    }
    const receive = this.#receiveAround(span, site, site.queue);
    const named = receive === NONE ? site.queue : rows.site(receive).queue;
    const produced = receive === NONE ? undefined : this.#soleProducedQueue(receive);
    this.#ledger.setOwn(span, span, routes.throughQueue(site.service, site.role, named, produced));
  }

  /** The receive span that fetched this process span's message, whose links then lead on. */
  #receiveAround(span: Row, site: Site, queue: Queue): Row {
    const parent = this.#table.get(span, PARENT);
    if (parent === NONE || site.role !== Role.Process) return NONE;
    const outer = this.#rows.site(parent);
    const isReceive = outer.role === Role.Receive && outer.service === site.service && outer.queue;
    return isReceive && (!queue.destination || queue.key === outer.queue.key) ? parent : NONE;
  }

  #soleProducedQueue(receive: Row): Queue | undefined {
    let sole: Queue | undefined;
    for (let slot = receive; slot !== NONE; slot = this.#table.nextLink(slot)) {
      const produced = this.#queuedRoute(slot)?.produced;
      if (produced && sole) return undefined;
      sole ??= produced;
    }
    return sole;
  }

  #queuedRoute(slot: Row): QueueRoute | undefined {
    if (!this.#table.is(slot, QUEUED)) return undefined;
    return this.#routes.pool.at(this.#table.get(slot, VIA)) as QueueRoute;
  }
}

function isCall(parent: Site, child: Site): boolean {
  return parent.service !== child.service || (parent.kind === CLIENT && child.kind === SERVER);
}
