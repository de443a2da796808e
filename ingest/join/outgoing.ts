// The calls that a span reports by itself: to a database, to a queue, or to a peer that never
// answers. Of nested CLIENT spans the innermost counts, and an outer one may name its peer.
import { CLIENT, INTERNAL, PRODUCER } from "../spans/span.ts";
import type { Ledger } from "./ledger.ts";
import { isDetour, mayBeSameHost } from "./lessons.ts";
import type { Clock } from "./pool.ts";
import type { Route } from "./route.ts";
import type { Routes } from "./routes.ts";
import type { Rows } from "./rows.ts";
import { type Queue, Role, type Site } from "./site.ts";
import {
  COVERED,
  DIRECT,
  HAS_LINKS,
  LINK,
  NAMING,
  NONE,
  OVERDUE,
  OWN_ROUTE,
  PARENT,
  type Row,
  UNNAMED,
  WAITING,
  WRAPPER,
} from "./row.ts";
import type { SpanTable } from "./span-table.ts";

/** How far up a CLIENT span looks for the ones around it. This also ends a cycle of parents. */
const MAX_NESTING = 12;

export class Outgoing {
  readonly #rows: Rows;
  readonly #table: SpanTable;
  readonly #routes: Routes;
  readonly #ledger: Ledger;
  readonly #clock: Clock;

  constructor(rows: Rows, routes: Routes, ledger: Ledger, clock: Clock) {
    this.#rows = rows;
    this.#table = rows.table;
    this.#routes = routes;
    this.#ledger = ledger;
    this.#clock = clock;
  }

  /** Works out which span names this one's peer, and tells the spans inside it of a change. */
  applyNesting(span: Row, site: Site): void {
    if (site.kind === CLIENT || site.role === Role.Database) this.#nest(span, site);
    else if (isTransparent(site) && this.#isInsideClient(span, site)) {
      this.#rows.invalidateChildren(span);
    }
  }

  apply(span: Row, site: Site): void {
    if (site.role === Role.Work) return;
    const naming = this.#rows.naming(span);
    if (site.consumes && naming.consumes) return;
    let route: Route | undefined;
    let isUnnamed = false;
    if (naming.produces) {
      const isSpread = this.#table.is(span, HAS_LINKS) && this.#applyBatch(span, site);
      if (!isSpread && !this.#table.is(span, WRAPPER | COVERED)) {
        route = this.#routes.throughQueue(site.service, naming.role, naming.queue);
      }
    } else if (!naming.isMessaging && this.#isUnanswered(span, site)) {
      this.#table.mark(span, WAITING);
      if (naming.namesPeer) route = this.#routeIfDue(span, site, naming);
      else isUnnamed = this.#table.is(span, OVERDUE);
    }
    this.#ledger.setCounted(span, UNNAMED, isUnnamed);
    const isNews = this.#ledger.setOwn(span, span, route);
    if (isNews && this.#table.is(span, HAS_LINKS)) this.#rows.invalidateChildren(span);
  }

  /** A database shows at once, unless it is known to answer with spans of its own. */
  #routeIfDue(span: Row, site: Site, naming: Site): Route | undefined {
    const isOverdue = this.#table.is(span, OVERDUE);
    if (naming.role !== Role.Database) return isOverdue ? this.#routes.toPeer(naming) : undefined;
    const route = isDetour(naming, site)
      ? this.#routes.byDetour(naming, site)
      : this.#routes.toPeer(naming);
    const isDue = isOverdue || !route.ends?.inferred || this.#table.get(span, OWN_ROUTE) !== 0;
    return isDue ? route : undefined;
  }

  #isUnanswered(span: Row, site: Site): boolean {
    const table = this.#table;
    if (table.answers(span) > 0 || table.is(span, WRAPPER | COVERED)) return false;
    // Some tracers report a peer as a service whose only spans are the caller's CLIENT spans.
    const { peer, service } = site;
    const namesItself = peer.name === service.name ||
      (site.role === Role.Database && peer.databaseSystem === service.name);
    return !(namesItself && table.is(span, DIRECT));
  }

  /** Counts the further queues that a send span's links name. True if they replace its own. */
  #applyBatch(span: Row, site: Site): boolean {
    const table = this.#table;
    const own = site.queue;
    const counted = new Set(own?.destination ? [own.key] : []);
    for (let link = table.nextLink(span); link !== NONE; link = table.nextLink(link)) {
      const target = table.get(link, PARENT);
      if (target !== NONE && !table.holds(target)) return !own?.destination;
      const queue = this.#rows.site(link).queue ??
        (own?.destination ? undefined : this.#createdQueue(target, site));
      const counts = site.role === Role.Send && queue !== undefined && !counted.has(queue.key);
      if (counts) counted.add(queue.key);
      const route = counts ? this.#routes.throughQueue(site.service, site.role, queue) : undefined;
      this.#ledger.setOwn(span, link, route);
    }
    return !own?.destination && counted.size > 0;
  }

  #createdQueue(target: Row, sender: Site): Queue | undefined {
    if (target === NONE) return undefined;
    const { role, service, queue } = this.#rows.site(target);
    return role === Role.Create && service === sender.service ? queue : undefined;
  }

  #nest(span: Row, site: Site): void {
    const [rows, table] = [this.#rows, this.#table];
    let naming = site;
    let answered = NONE;
    let isCovered = false;
    let isAdjacent = true;
    let outer = table.get(span, PARENT);
    for (let hops = 0; hops < MAX_NESTING && outer !== NONE && outer !== span; hops++) {
      // What an evicted span said stands.
      if (!table.holds(outer)) return;
      const around = rows.site(outer);
      if (around.service !== site.service) break;
      if (isTransparent(around)) isAdjacent = false;
      else if (!wraps(around, naming, isAdjacent)) break;
      else if (around.produces && !around.queue!.destination && table.is(outer, HAS_LINKS)) {
        // A batch for several queues counts once for each, however many requests it took.
        isCovered = true;
        break;
      } else {
        if (!table.is(outer, WRAPPER)) {
          table.mark(outer, WRAPPER);
          rows.invalidate(outer);
        }
        if (table.answers(outer) > 0 && isSameRequest(around, naming)) answered = outer;
        if (namesPeerFor(around, naming)) naming = around;
        // A PRODUCER span may be around others, but is inside none.
        if (around.kind === PRODUCER) break;
      }
      outer = table.get(outer, PARENT);
    }
    isCovered ||= answered !== NONE;
    if (answered !== NONE && table.answers(span) === 0) this.#shareAnswers(answered, site);
    if (naming.id === table.get(span, NAMING) && isCovered === table.is(span, COVERED)) return;
    naming.touch(this.#clock);
    table.set(span, NAMING, naming.id);
    if (isCovered) table.mark(span, COVERED);
    else table.unmark(span, COVERED);
    rows.invalidateChildren(span);
  }

  /** The outer span's context travelled, but it is the inner one that knows the host. */
  #shareAnswers(outer: Row, inner: Site): void {
    if (isDetour(this.#rows.site(outer), inner)) return;
    const table = this.#table;
    let child = table.firstChild(outer);
    for (let left = 64; left > 0 && child !== NONE; left--, child = table.nextSibling(child)) {
      if (table.is(child, DIRECT) && !table.is(child, LINK)) this.#ledger.learn(inner, child);
    }
  }

  #isInsideClient(span: Row, site: Site): boolean {
    const table = this.#table;
    let outer = table.get(span, PARENT);
    for (let hops = 1; hops < MAX_NESTING && table.holds(outer); hops++) {
      const around = this.#rows.site(outer);
      if (around.service !== site.service) return false;
      if (!isTransparent(around)) return isOuter(around);
      outer = table.get(outer, PARENT);
    }
    return false;
  }
}

/** A span such as a retry loop's, which may lie between nested CLIENT spans. */
function isTransparent(site: Site): boolean {
  return site.kind === INTERNAL && site.role === Role.Work;
}

function isOuter(site: Site): boolean {
  return site.role !== Role.Process &&
    (site.kind === CLIENT || site.kind === PRODUCER || site.role === Role.Database);
}

function wraps(outer: Site, inner: Site, isAdjacent: boolean): boolean {
  if (!isOuter(outer) || inner.role === Role.Process) return false;
  if (!outer.isMessaging) return isAdjacent || outer.role !== Role.Work;
  if (inner.isMessaging) return outer.produces ? inner.produces : outer.role === inner.role;
  // Further down lies the handling of a message, whose calls are its own.
  return isAdjacent || (outer.produces && inner.role === Role.Request);
}

function namesPeerFor(outer: Site, inner: Site): boolean {
  if (outer.role === Role.Create && inner.role === Role.Send) return false;
  return outer.role > Role.Request || (!inner.namesPeer && outer.namesPeer);
}

function isSameRequest(outer: Site, inner: Site): boolean {
  if (outer.kind === PRODUCER || outer.isMessaging || inner.isMessaging) return false;
  if (outer.role === Role.Database) return true;
  return inner.role === Role.Request && mayBeSameHost(outer, inner);
}
