// The services, sites and operations that rows refer to. Each has a budget: past it, new names
// fold into an overflow name and the known ones carry on.
import type { NodeIdentity } from "../calls.ts";
import { OVERFLOW_NAME, ownCopy } from "../names.ts";
import { type NodeDirectory, serviceId } from "../node-directory.ts";
import { firstOf, SERVICE_KEYS } from "../spans/attribute-keys.ts";
import { NO_PEER, type Peer } from "../spans/peer.ts";
import type { Attributes } from "../spans/span.ts";
import type { Fact, Facts } from "./facts.ts";
import { type Clock, Pool, Pooled } from "./pool.ts";
import { isSidecar, LINK_KIND, type Queue, Role, roleOf, Service, Site, systemOf } from "./site.ts";

/** The process that sent some spans. */
export interface Origin {
  service: Service;
  version?: string;
  isInContainer: boolean;
}

/** An operation is its key. */
export type Operation = Pooled;

/** When room is short, what is left goes to services with fewer peers than this. */
const FAIR_SHARE_OF_SITES = 256;
const MAX_NAMESAKES = 512;
const MAX_INHERITED_FACTS = 50_000;

export function nameKey(name: string): string {
  return `name\0${name.toLowerCase()}`;
}

/** Like `nameKey`, for the services that have answered a database span. */
export function databaseNameKey(name: string): string {
  return `database-name\0${name.toLowerCase()}`;
}

export class Catalog {
  readonly sites: Pool<Site>;
  readonly operations: Pool<Operation>;
  /** Counts the sweeps, after each of which a cache of these objects may hold forgotten ones. */
  sweeps: number = 0;
  readonly #services: Pool<Service>;
  /** What answers have shown to other joiners. */
  readonly #inherited: Set<Fact> = new Set();
  /** What came from one of these does not go back to it, where it would then last for good. */
  readonly #teachers: WeakSet<Catalog> = new WeakSet();
  readonly #nodes: NodeDirectory;
  readonly #facts: Facts;
  readonly #clock: Clock;

  constructor(nodes: NodeDirectory, facts: Facts, clock: Clock, bytes: number) {
    this.#nodes = nodes;
    this.#facts = facts;
    this.#clock = clock;
    this.#services = new Pool(bytes * 0.36, 1000);
    this.sites = new Pool(bytes * 0.58, 600);
    this.operations = new Pool(bytes * 0.06, 100);
  }

  get isCrowded(): boolean {
    return this.#services.isCrowded || this.sites.isCrowded;
  }

  origin(resource: Attributes): Origin {
    const version = firstOf(resource, SERVICE_KEYS.version);
    return {
      service: this.#service(
        firstOf(resource, SERVICE_KEYS.name) || "unknown_service",
        firstOf(resource, SERVICE_KEYS.namespace),
        firstOf(resource, SERVICE_KEYS.environment),
      ),
      version: version ? ownCopy(this.#nodes.clip(version, false)) : undefined,
      isInContainer: firstOf(resource, SERVICE_KEYS.container) !== "",
    };
  }

  /** The known services of exactly this name. A bare name on the map may be a mere record's. */
  servicesNamed(name: string): NodeIdentity[] {
    const shown = this.#nodes.renamed(name);
    const namesakes = (this.#facts.peek(nameKey(shown))?.parties ?? []) as Service[];
    return namesakes.flatMap(({ node, place, hasSentSpans, isLasting }) =>
      node?.name === shown && (place !== "" || hasSentSpans || isLasting) ? [node] : []
    );
  }

  /** Lists a service that is on the map already, while there is plenty of room. */
  meet(node: NodeIdentity): Service | undefined {
    if (node.kind !== "service" || this.#nodes.isIgnored(node.name)) return undefined;
    const known = this.#services.find(node.id);
    if (known || this.#services.isHalfFull) return known;
    return this.#addService(node.id, new Service(node, node.name));
  }

  /** Takes over the services of another joiner, and who has answered where. */
  learnFrom(other: Catalog): void {
    const inherited = other.#teachers.has(this) ? [] : other.#inherited;
    this.#teachers.add(other);
    for (const theirs of other.#services.values()) {
      const service = theirs.node && this.meet(theirs.node);
      if (!service) continue;
      // Lasting ones must leave room for the services that send spans.
      if (theirs.hasSentSpans && !this.#services.isCrowded) service.isLasting = true;
      if (theirs.isKnownDatabase && !service.isKnownDatabase) this.listAsDatabase(service);
    }
    const lessons = [...other.sites.values()].flatMap((site) => site.lessonFacts);
    for (const { key, parties, isKnown } of new Set([...lessons, ...inherited])) {
      if (!isKnown || this.#inherited.size >= MAX_INHERITED_FACTS) continue;
      const fact = this.#facts.hold(key);
      if (this.#inherited.has(fact)) this.#facts.release(fact);
      else this.#inherited.add(fact);
      for (const party of parties) fact.inherit(party, this.#clock.nowMs);
    }
  }

  /** `isPart` keeps a peer that means nothing yet, for when the rest of its span comes. */
  site(origin: Origin, kind: number, peer: Peer, isPart: boolean = false): Site {
    const { service } = origin;
    const role = roleOf(kind, peer);
    if (role === Role.Work && kind !== LINK_KIND && !isPart) return this.plainSite(service, kind);
    peer = this.#relevant(peer, role);
    const sidecar = isSidecar(peer, origin.isInContainer);
    const key = siteKey(service, kind, peer, sidecar);
    const known = this.sites.find(key);
    if (known) return known;
    const isOverShare = this.sites.isCrowded && service.peerSites >= FAIR_SHARE_OF_SITES;
    if (!this.sites.isFull && !isOverShare) return this.#addSite(key, service, kind, peer, sidecar);
    const folded = overflowPeer(peer);
    const foldedKey = siteKey(service, kind, folded, false);
    return this.sites.find(foldedKey) ?? this.#addSite(foldedKey, service, kind, folded, false);
  }

  /** A link has a site of its own only where it names a queue. */
  linkSite({ service, queue }: Site, peer: Peer | undefined): Site {
    if (!peer?.destination) return this.plainSite(service, LINK_KIND);
    const messagingSystem = peer.messagingSystem || (queue?.system ?? "");
    const linked = { ...NO_PEER, messagingSystem, destination: peer.destination };
    return this.site({ service, isInContainer: false }, LINK_KIND, linked);
  }

  plainSite(service: Service, kind: number): Site {
    const known = service.plainSites[kind];
    if (known && known.id !== 0) return known;
    const site = new Site(service, kind, NO_PEER, undefined, false);
    // Paid for with its service, so that a flood of services leaves room for the peers of others.
    this.sites.add(`${service.id}\0${kind}`, site, this.#clock, 0);
    return service.plainSites[kind] = site;
  }

  /** Undefined when there are too many: the call then counts without its operation. */
  operation(name: string): Operation | undefined {
    const known = this.operations.find(name);
    if (known || this.operations.isFull) return known;
    return this.operations.add(name, new Pooled(), this.#clock);
  }

  queue(system: string, destination: string): Queue {
    const name = destination || system;
    const node = this.#nodes.queue(name, system);
    return { key: node?.id ?? `ignored\0${system}\0${name}`, node, system, destination };
  }

  /** A service that answers database spans may then be recognised by its name in others. */
  listAsDatabase(service: Service): void {
    service.isKnownDatabase = true;
    this.#list(service, databaseNameKey(service.name));
  }

  sweep(evictedRows: number, staleMs: number): void {
    this.sweeps++;
    for (const site of this.sites.values()) {
      for (const fact of site.lessonFacts) fact.forgetFormerOwners(staleMs);
    }
    this.operations.sweep(evictedRows, staleMs, () => true);
    this.sites.sweep(evictedRows, staleMs, (site) => {
      if (site.peer !== NO_PEER) site.service.peerSites--;
      for (const fact of site.lessonFacts) this.#facts.release(fact);
      return true;
    });
    this.#services.sweep(evictedRows, staleMs, (service) => {
      if (service.isLasting) return false;
      // Keys of sites hold the service's number, and calls that went by its name must stay put.
      if (service.peerSites > 0 || service.listings.some((fact) => fact.isWatched)) return false;
      const plainSites = service.plainSites.filter((site) => site?.id) as Site[];
      if (plainSites.some((site) => site.usedUpToRow > evictedRows)) return false;
      for (const site of plainSites) this.sites.remove(site);
      for (const fact of service.listings) {
        fact.withdraw(service);
        this.#facts.release(fact);
      }
      return true;
    });
  }

  #service(name: string, namespace: string, environment: string): Service {
    const nodes = this.#nodes;
    const shown = nodes.renamed(name);
    const id = serviceId(shown, nodes.clip(namespace, false), nodes.clip(environment, false));
    let service = this.#services.find(nodes.isIgnored(name) ? `\0${id}` : id);
    if (!service && this.#services.isFull && name !== OVERFLOW_NAME) {
      return this.#service(OVERFLOW_NAME, "", "");
    }
    if (!service) {
      const node = nodes.service(name, namespace, environment);
      service = new Service(node, node?.name ?? ownCopy(shown));
      this.#addService(node ? id : `\0${id}`, service);
    }
    return service;
  }

  #addService(key: string, service: Service): Service {
    this.#services.add(key, service, this.#clock);
    this.#list(service, nameKey(service.name));
    return service;
  }

  #list(service: Service, key: string): void {
    const fact = this.#facts.hold(key);
    service.listings = service.listings.concat(fact);
    fact.confirm(service, this.#clock.nowMs, MAX_NAMESAKES);
  }

  /** Leaves out what no rule reads in this role, so that it makes no sites of its own. */
  #relevant(peer: Peer, role: Role): Peer {
    const isMessaging = role >= Role.Send && (peer.messagingSystem !== "" || peer.name !== "");
    const clip = (text: string): string => this.#nodes.clip(text);
    return {
      name: clip(peer.name),
      namespace: clip(peer.namespace),
      host: isMessaging ? "" : clip(peer.host),
      port: isMessaging ? 0 : peer.port,
      api: clip(peer.api),
      databaseSystem: clip(peer.databaseSystem),
      databaseName: clip(peer.databaseName),
      messagingSystem: clip(peer.messagingSystem),
      destination: clip(peer.destination),
      operation: peer.operation,
    };
  }

  #addSite(key: string, service: Service, kind: number, given: Peer, sidecar: boolean): Site {
    const peer = structuredClone(given);
    const system = systemOf(peer);
    const hasQueue = kind === LINK_KIND || roleOf(kind, peer) >= Role.Send;
    const queue = hasQueue && (system || peer.destination)
      ? this.queue(system, peer.destination)
      : undefined;
    service.peerSites++;
    return this.sites.add(key, new Site(service, kind, peer, queue, sidecar), this.#clock);
  }
}

function siteKey(service: Service, kind: number, peer: Peer, sidecar: boolean): string {
  return [service.id, kind, Number(sidecar), ...Object.values(peer)].join("\0");
}

/** A peer in the same role, without its names. */
function overflowPeer(peer: Peer): Peer {
  const fold = (text: string): string => text && OVERFLOW_NAME;
  return {
    ...NO_PEER,
    name: OVERFLOW_NAME,
    databaseSystem: fold(peer.databaseSystem || peer.databaseName),
    messagingSystem: fold(peer.messagingSystem),
    destination: fold(peer.destination),
    operation: peer.operation,
  };
}
