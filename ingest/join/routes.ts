// Finds or makes the route for a call, within a budget.
import type { CallSink } from "../calls.ts";
import type { DropCounts } from "../drop-counts.ts";
import { OVERFLOW_NAME } from "../names.ts";
import type { NodeDirectory } from "../node-directory.ts";
import { NO_PEER } from "../spans/peer.ts";
import { CLIENT } from "../spans/span.ts";
import type { Catalog } from "./catalog.ts";
import type { Facts } from "./facts.ts";
import { PeerRoute } from "./peer-route.ts";
import { type Clock, Pool } from "./pool.ts";
import { QueueRoute } from "./queue-route.ts";
import type { Route, RouteContext } from "./route.ts";
import { type Queue, type Role, type Service, Site } from "./site.ts";

/** What the parts of one joiner share. */
export interface JoinParts {
  sink: CallSink;
  nodes: NodeDirectory;
  drops: DropCounts;
  facts: Facts;
  catalog: Catalog;
  clock: Clock;
}

export class Routes {
  readonly pool: Pool<Route>;
  readonly #parts: JoinParts;
  readonly #context: RouteContext;

  constructor(parts: JoinParts, bytes: number) {
    this.pool = new Pool(bytes, 1000);
    this.#parts = parts;
    this.#context = { ...parts, stale: new Set() };
  }

  toPeer(site: Site): Route {
    if (site.route && site.route.id !== 0) return site.route;
    const key = `${site.service.key}\0${site.key}`;
    const known = this.pool.find(key);
    if (known) return site.route = known;
    if (!this.pool.isFull) {
      return site.route = this.#add(key, new PeerRoute(this.#context, site, this.#parts.nodes));
    }
    const { service } = site;
    this.#parts.drops.add("too-many-names", 1, service.name);
    const foldedKey = `${service.key}\0${OVERFLOW_NAME}`;
    const folded = new Site(service, CLIENT, { ...NO_PEER, name: OVERFLOW_NAME }, undefined, false);
    return this.pool.find(foldedKey) ??
      this.#add(foldedKey, new PeerRoute(this.#context, folded, this.#parts.nodes));
  }

  /** For a request inside a span of `database` that went to another address. */
  byDetour(database: Site, request: Site): Route {
    if (request.detourRoute?.isFor(database)) return request.detourRoute;
    const key = `${database.service.key}\0${database.key}\0${request.key}`;
    const known = this.pool.find(key) as PeerRoute | undefined;
    if (!known && this.pool.isFull) return this.toPeer(database);
    const route = known ?? new PeerRoute(this.#context, database, this.#parts.nodes, request);
    if (!known) this.#add(key, route);
    request.detourRoute = route;
    return route;
  }

  throughQueue(service: Service, role: Role, named?: Queue, produced?: Queue): Route {
    const key = `${service.key}\0${role}\0${named?.key}\0${produced?.key}`;
    const known = this.pool.find(key);
    if (known) return known;
    if (this.pool.isFull && (produced || named?.destination !== OVERFLOW_NAME)) {
      this.#parts.drops.add("too-many-names", 1, service.name);
      return this.throughQueue(service, role, this.#parts.catalog.queue("", OVERFLOW_NAME));
    }
    return this.#add(key, new QueueRoute(this.#context, service, role, named, produced));
  }

  /** Moves the calls of every route whose facts have changed. */
  revise(): void {
    const { stale } = this.#context;
    if (stale.size === 0) return;
    for (const route of stale) {
      stale.delete(route);
      if (route.id !== 0) route.revise();
    }
  }

  sweep(evictedRows: number, unusedSinceMs: number): void {
    this.pool.sweep(evictedRows, unusedSinceMs, (route) => {
      route.close();
      return true;
    });
    for (const route of this.pool.values()) route.age(unusedSinceMs);
  }

  #add(key: string, route: Route): Route {
    this.pool.add(key, route, this.#parts.clock).revise();
    return route;
  }
}
