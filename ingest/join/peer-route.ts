// Where an unanswered CLIENT or database span goes: to a known service if anything shows which,
// else to a node of its own.
import type { NodeIdentity } from "../calls.ts";
import { OVERFLOW_NAME } from "../names.ts";
import type { NodeDirectory } from "../node-directory.ts";
import { isLoopback } from "../spans/address.ts";
import { INTERNAL } from "../spans/span.ts";
import { databaseNameKey, nameKey } from "./catalog.ts";
import type { Party } from "./facts.ts";
import { databaseKey, hostKey, hostKeySets, ownKey, peerKey, strangerKey } from "./lessons.ts";
import { type Ends, Route, type RouteContext } from "./route.ts";
import { Role, type Site } from "./site.ts";

const CLUSTER_HOST = /^([^.]+)\.(?:([^.]+)\.)?(?:[^.]+\.)*?svc(?:\.cluster\.local)?$/;

export class PeerRoute extends Route {
  readonly #site: Site;
  readonly #nodes: NodeDirectory;
  readonly #detour: Site | undefined;

  /** `detour` is a request inside a span of `site` that went to another address. */
  constructor(context: RouteContext, site: Site, nodes: NodeDirectory, detour?: Site) {
    super(context);
    this.#site = site;
    this.#nodes = nodes;
    this.#detour = detour;
  }

  isFor(site: Site): boolean {
    return this.id !== 0 && this.#site.key === site.key;
  }

  age(): void {}

  protected resolve(): Ends | undefined {
    const source = this.#site.service.node;
    let service = this.#detour && this.#answererAt(this.#detour);
    if (this.#site.role !== Role.Database) service = this.#service();
    else if (!service && this.#isOwnWork()) return undefined;
    else service ??= this.#databaseService();
    if (service) return { source, target: service.node, inferred: true };
    return { source, target: this.#ownNode(), inferred: false };
  }

  #service(): Party | undefined {
    const site = this.#site;
    const { name, host, api } = site.peer;
    if (name === OVERFLOW_NAME) return undefined;
    const outsideName = name || (host ? site.authority : api);
    const renamed = this.#nodes.renamed(outsideName);
    return this.#answererAt(site) ?? this.#namesake(nameKey) ??
      (name || !host ? this.#answerer(site, [peerKey(site, outsideName)]) : undefined) ??
      (renamed === outsideName ? undefined : this.#closest(nameKey, outsideName, ""));
  }

  /** A name alone shows nothing here, since a database often has the name of its owner. */
  #databaseService(): Party | undefined {
    const site = this.#site;
    const answerer = this.#answerer(site, [databaseKey(site)]) ?? this.#answererAt(site);
    if (answerer) return answerer;
    const namesake = this.#namesake(databaseNameKey);
    return namesake?.key === site.service.key ? undefined : namesake;
  }

  /** Whether this is a database that sends spans, and here describes what it does itself. */
  #isOwnWork(): boolean {
    const site = this.#site;
    const { kind, service, peer } = site;
    if (kind !== INTERNAL) return false;
    const lists = (key: string): boolean =>
      this.#parties([key]).some((party) => party.key === service.key);
    if (lists(databaseKey(site)) || lists(hostKey(site))) return true;
    const namesNoOther = !peer.name && (!peer.host || isLoopback(peer.host));
    return namesNoOther
      ? lists(databaseNameKey(service.name))
      : this.#namesake(databaseNameKey)?.key === service.key;
  }

  #ownNode(): NodeIdentity | undefined {
    const { peer, service, authority, isSidecar, role } = this.#site;
    const owner = isSidecar && !peer.name ? service.key : undefined;
    if (role !== Role.Database) {
      return this.#nodes.external(peer.name || authority || peer.api, owner);
    }
    return this.#nodes.database({
      peerName: peer.name,
      system: peer.databaseSystem,
      name: peer.databaseName,
      host: peer.host,
      authority,
      owner,
    });
  }

  #answererAt(site: Site): Party | undefined {
    const keys = hostKeySets(site).find((keys) => this.#parties(keys).length > 0);
    return keys && this.#answerer(site, keys);
  }

  /** The one service that has answered, or that copy of it which this caller would reach. */
  #answerer({ service: caller, peer }: Site, keys: string[]): Party | undefined {
    const here = caller.node;
    // A short name leads to another copy in each namespace.
    const isShort = peer.namespace === "" && !/[.:]/.test(peer.host);
    const areCopies = ({ node: a }: Party, { node: b }: Party): boolean =>
      a !== undefined && a.name === b?.name && (isShort || a.namespace === b.namespace);
    const isAmong = (party: Party, keyOf: typeof ownKey): boolean =>
      this.#parties(keys.map((key) => keyOf(caller, key))).some(({ key }) => key === party.key);

    // A proxy answers at the address that it passes calls on to, and does not call itself there.
    const parties = this.#parties(keys).filter((party) =>
      party.key === caller.key
        ? isAmong(party, ownKey)
        : !areCopies(party, caller) || isAmong(party, strangerKey)
    );
    const [first, ...others] = parties;
    if (!others.every((party) => areCopies(party, first))) return undefined;
    if (!first?.node || !here) return others.length === 0 ? first : undefined;

    const closeness = ({ node }: Party): number =>
      (node!.environment === here.environment ? 2 : 0) +
      (node!.namespace === here.namespace ? 1 : 0);
    const closest = (candidates: Party[]): Party | undefined =>
      candidates.sort((a, b) => closeness(b) - closeness(a) || (a.key < b.key ? -1 : 1))[0];
    const proven = parties.filter((party) => closeness(party) === 3 || isAmong(party, strangerKey));
    if (proven.length > 0) return closest(proven);

    const nearer = this.#parties([nameKey(first.node.name)]).filter((copy) =>
      copy.key !== caller.key && areCopies(copy, first) &&
      parties.every((party) => closeness(copy) > closeness(party)) &&
      [caller, ...parties].some(({ node }) => node!.namespace === copy.node!.namespace) &&
      [caller, ...parties].some(({ node }) => node!.environment === copy.node!.environment)
    );
    if (nearer.length > 0 || others.length === 0) return closest(nearer) ?? first;
    const inEnvironment = parties.filter((party) => closeness(party) >= 2);
    return inEnvironment.length === 1 ? inEnvironment[0] : undefined;
  }

  #parties(keys: string[]): Party[] {
    const all = keys.flatMap((key) => key === "" ? [] : this.consult(key).parties);
    return [...new Map(all.map((party) => [party.key, party])).values()];
  }

  #namesake(keyOf: (name: string) => string): Party | undefined {
    const { name, namespace, host } = this.#site.peer;
    const [, label, clusterNamespace = ""] = CLUSTER_HOST.exec(host) ?? [];
    const named = namespace || clusterNamespace;
    return this.#closest(keyOf, name, named) ?? this.#closest(keyOf, host, named) ??
      this.#closest(keyOf, label ?? "", named);
  }

  #closest(keyOf: (name: string) => string, name: string, namespace: string): Party | undefined {
    if (name === "") return undefined;
    const shown = this.#nodes.renamed(name);
    const caller = this.#site.service.node;
    const closeness = ({ node }: Party): number =>
      (namespace && node?.namespace?.toLowerCase() === namespace.toLowerCase() ? 8 : 0) +
      (node?.environment === caller?.environment ? 4 : 0) +
      (node?.namespace === caller?.namespace ? 2 : 0) + (node?.name === shown ? 1 : 0);
    return this.consult(keyOf(shown)).parties
      .sort((a, b) => closeness(b) - closeness(a) || (a.key < b.key ? -1 : 1))[0];
  }
}
