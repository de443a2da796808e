// Where an unanswered CLIENT or database span goes: to a known service if anything shows which,
// else to a node of its own.
import type { NodeIdentity } from "../calls.ts";
import { OVERFLOW_NAME } from "../names.ts";
import type { NodeDirectory } from "../node-directory.ts";
import { joinHostAndPort } from "../spans/address.ts";
import { usualPort } from "../spans/peer.ts";
import { databaseNameKey, nameKey } from "./catalog.ts";
import type { Party } from "./facts.ts";
import { type Ends, Route, type RouteContext } from "./route.ts";
import { Role, type Site } from "./site.ts";

const CLUSTER_HOST = /^([^.]+)\.(?:([^.]+)\.)?(?:[^.]+\.)*?svc(?:\.cluster\.local)?$/;

/** The keys of the facts that an answer to this site confirms. */
export function lessonKeys(site: Site): string[] {
  const { name, api } = site.peer;
  if (name === OVERFLOW_NAME) return [];
  const keys = site.role === Role.Database
    ? [hostKey(site), databaseKey(site)]
    : [hostKey(site), name && peerKey(site, name), api && peerKey(site, api)];
  return keys.filter((key) => key !== "");
}

export class PeerRoute extends Route {
  readonly #site: Site;
  readonly #nodes: NodeDirectory;

  constructor(context: RouteContext, site: Site, nodes: NodeDirectory) {
    super(context);
    this.#site = site;
    this.#nodes = nodes;
  }

  age(): void {}

  protected resolve(): Ends {
    const source = this.#site.service.node;
    const service = this.#site.role === Role.Database ? this.#databaseService() : this.#service();
    if (service) return { source, target: service.node, inferred: true };
    return { source, target: this.#ownNode(), inferred: false };
  }

  #service(): Party | undefined {
    const site = this.#site;
    const { name, host, api } = site.peer;
    if (name === OVERFLOW_NAME) return undefined;
    const outsideName = name || (host ? site.authority : api);
    const renamed = this.#nodes.renamed(outsideName);
    return this.#answerer(hostKey(site)) ?? this.#namesake(nameKey) ??
      (name || !host ? this.#answerer(peerKey(site, outsideName)) : undefined) ??
      (renamed === outsideName ? undefined : this.#closest(nameKey, outsideName, ""));
  }

  /** A name alone shows nothing here, since a database often has the name of its owner. */
  #databaseService(): Party | undefined {
    const site = this.#site;
    return this.#answerer(databaseKey(site)) ?? this.#answerer(hostKey(site)) ??
      this.#namesake(databaseNameKey);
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

  /** The one service that has answered. Its copies in other environments do not count against it. */
  #answerer(key: string): Party | undefined {
    if (key === "") return undefined;
    const { parties } = this.consult(key);
    if (parties.length <= 1) return parties[0];
    const first = parties[0].node;
    const areCopies = parties.every(({ node }) =>
      node && node.name === first?.name && node.namespace === first.namespace
    );
    const environment = this.#site.service.node?.environment;
    return areCopies ? parties.find(({ node }) => node?.environment === environment) : undefined;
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

function hostKey(site: Site): string {
  const { host, port, databaseSystem } = site.peer;
  if (host === "") return "";
  if (site.role !== Role.Database) return `host\0${site.authority}\0${scope(site)}`;
  const actualPort = port || usualPort(databaseSystem);
  return actualPort ? `host\0${joinHostAndPort(host, actualPort)}\0${scope(site)}` : "";
}

function peerKey(site: Site, name: string): string {
  return `peer\0${name}\0${site.peer.namespace}`;
}

function databaseKey(site: Site): string {
  const { name, databaseSystem, databaseName } = site.peer;
  if (name) return `database\0${name}`;
  const database = /^\d+$/.test(databaseName) ? "" : databaseName;
  return `database\0${databaseSystem.toLowerCase()}\0${site.authority}\0${database}\0${
    scope(site)
  }`;
}

function scope(site: Site): string {
  return site.isSidecar ? site.service.key : "";
}
