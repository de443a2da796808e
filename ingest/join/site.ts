// A site is all that the spans from one place in a program have in common: service, kind and peer.
// The rules' questions about attributes are answered here once, rather than for each span.
import type { NodeIdentity } from "../calls.ts";
import { OVERFLOW_NAME } from "../names.ts";
import { isLoopback, joinHostAndPort } from "../spans/address.ts";
import { isDatabase, type Peer, usualPort } from "../spans/peer.ts";
import { CLIENT, CONSUMER, INTERNAL, PRODUCER } from "../spans/span.ts";
import type { Fact, Party } from "./facts.ts";
import type { PeerRoute } from "./peer-route.ts";
import { Pooled } from "./pool.ts";
import type { Route } from "./route.ts";

/** The kind of a link's site. */
export const LINK_KIND = 0;

/** What a span does, by its attributes first and its kind second. */
export enum Role {
  /** It reports no call by itself. */
  Work,
  Request,
  Database,
  Send,
  Create,
  Receive,
  Process,
  /** A settle span or an empty poll. */
  Silent,
}

export class Service extends Pooled implements Party {
  /** How many of its sites name a peer. */
  peerSites: number = 0;
  /** The facts that list it under its name. */
  listings: Fact[] = [];
  isKnownDatabase: boolean = false;
  /** It came from a file, and so stays on the map however long it is silent. */
  isLasting: boolean = false;
  /** By kind, the sites of its spans that name no peer. */
  readonly plainSites: (Site | undefined)[] = [];
  /** Its namespace and environment. */
  readonly place: string;

  constructor(readonly node: NodeIdentity | undefined, readonly name: string) {
    super();
    const { namespace = "", environment = "" } = node ?? {};
    this.place = namespace || environment ? [namespace, environment].join("\0") : "";
  }

  get hasSentSpans(): boolean {
    return this.peerSites > 0 || this.plainSites.length > 0;
  }

  /** Whether it stands in for the services that were a name too many. */
  get isFolded(): boolean {
    return this.name === OVERFLOW_NAME;
  }
}

export interface Queue extends Party {
  readonly system: string;
  /** Empty where the span names only the system. */
  readonly destination: string;
}

export class Site extends Pooled {
  readonly role: Role;
  /** Whether it stands in for a service or peer that was one name too many. */
  readonly isFolded: boolean;
  /** Where its unanswered calls go. */
  route: Route | undefined = undefined;
  /** The same, for those inside a database span that names another address. */
  detourRoute: PeerRoute | undefined = undefined;
  /** The facts that an answer to it confirms, by the answerer's `Tie`. */
  lessons: (Fact[] | undefined)[] | undefined = undefined;

  constructor(
    readonly service: Service,
    readonly kind: number,
    readonly peer: Peer,
    readonly queue: Queue | undefined,
    /** Whether the peer is on the loopback of a container. */
    readonly isSidecar: boolean,
  ) {
    super();
    this.role = roleOf(kind, peer);
    this.isFolded = peer.name === OVERFLOW_NAME || service.isFolded;
  }

  get lessonFacts(): Fact[] {
    return this.lessons?.flatMap((facts) => facts ?? []) ?? [];
  }

  get produces(): boolean {
    return this.role === Role.Send || this.role === Role.Create;
  }

  get consumes(): boolean {
    return this.role === Role.Receive || this.role === Role.Process;
  }

  get isMessaging(): boolean {
    return this.role >= Role.Send;
  }

  get namesPeer(): boolean {
    const { name, host, api } = this.peer;
    return this.role > Role.Request || name !== "" || host !== "" || api !== "";
  }

  /** The host, with its port unless that goes without saying. */
  get authority(): string {
    const { host, port, databaseSystem } = this.peer;
    const isUsual = this.role === Role.Database
      ? port === usualPort(databaseSystem)
      : port === 80 || port === 443;
    return joinHostAndPort(host, isUsual ? 0 : port);
  }
}

export function isSidecar(peer: Peer, isInContainer: boolean): boolean {
  return isInContainer && isLoopback(peer.host);
}

/** The messaging system, or failing that and a destination, whatever names the broker. */
export function systemOf(peer: Peer): string {
  return peer.messagingSystem || peer.name || (peer.destination ? "" : peer.host);
}

export function roleOf(kind: number, peer: Peer): Role {
  const namesQueue = peer.destination !== "" || systemOf(peer) !== "";
  const { operation } = peer;
  if (operation === "none") return Role.Silent;
  if (operation === "receive" && (namesQueue || kind === CONSUMER)) return Role.Receive;
  if (operation === "process" && namesQueue) return Role.Process;
  if (operation === "create" && namesQueue) return Role.Create;
  if ((operation === "send" || kind === PRODUCER) && namesQueue) return Role.Send;
  if (kind === CONSUMER) return Role.Process;
  if (kind === CLIENT && peer.messagingSystem && peer.destination) return Role.Send;
  if ((kind === CLIENT || kind === INTERNAL) && isDatabase(peer)) return Role.Database;
  return kind === CLIENT ? Role.Request : Role.Work;
}
