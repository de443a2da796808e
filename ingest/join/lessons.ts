// What an answered call shows: the keys of the facts that list who has answered where.
import { OVERFLOW_NAME } from "../names.ts";
import { isIpAddress, joinHostAndPort } from "../spans/address.ts";
import { usualPort } from "../spans/peer.ts";
import { Role, type Service, type Site } from "./site.ts";

/** How the service that answers stands to its caller. */
export enum Tie {
  /** In the same namespace and environment. */
  Neighbour,
  Itself,
  Stranger,
}

/** The ports that one outside node stands for. 0 is a span that gives none. */
const WEB_PORTS = [0, 80, 443];

export function tieOf(caller: Service, answerer: Service): Tie {
  if (caller === answerer) return Tie.Itself;
  return caller.place === answerer.place ? Tie.Neighbour : Tie.Stranger;
}

/** The keys of the facts that an answer to this site confirms. */
export function lessonKeys(site: Site, tie: Tie): string[] {
  const { name, api } = site.peer;
  if (name === OVERFLOW_NAME) return [];
  const keys =
    (site.role === Role.Database
      ? [hostKey(site), databaseKey(site)]
      : [hostKey(site), name && peerKey(site, name), api && peerKey(site, api)])
      .filter((key) => key !== "");
  if (tie === Tie.Neighbour) return keys;
  const narrow = tie === Tie.Itself ? ownKey : strangerKey;
  return keys.concat(keys.map((key) => narrow(site.service, key)));
}

/** Lists the caller, if it has answered its own calls under `key`. */
export function ownKey(caller: Service, key: string): string {
  return `own\0${caller.key}\0${key}`;
}

/** Lists the services of other places that have answered the caller's place under `key`. */
export function strangerKey(caller: Service, key: string): string {
  return `stranger\0${caller.place}\0${key}`;
}

export function hostKey(site: Site, port: number = site.peer.port): string {
  const { host, databaseSystem } = site.peer;
  if (site.role === Role.Database) port ||= usualPort(databaseSystem);
  if (host === "" || (site.role === Role.Database && port === 0)) return "";
  return `host\0${joinHostAndPort(host, port)}\0${scope(site)}`;
}

/** Sets of keys for a site's address, the most exact first. */
export function hostKeySets(site: Site): string[][] {
  const { host, port } = site.peer;
  const exact = [hostKey(site)];
  if (host === "" || site.role === Role.Database || !WEB_PORTS.includes(port)) return [exact];
  const any = WEB_PORTS.map((each) => hostKey(site, each));
  return port === 0 ? [any] : [exact, any];
}

export function peerKey(site: Site, name: string): string {
  return `peer\0${name}\0${site.peer.namespace}`;
}

export function databaseKey(site: Site): string {
  const { name, databaseSystem, databaseName } = site.peer;
  if (name) return `database\0${name}`;
  const database = /^\d+$/.test(databaseName) ? "" : databaseName;
  return ["database", databaseSystem.toLowerCase(), site.authority, database, scope(site)]
    .join("\0");
}

/** A name and a bare address, as in the span of a DNS lookup, may well be the same machine. */
export function mayBeSameHost({ peer: outer }: Site, { peer: inner }: Site): boolean {
  return !outer.host || !inner.host || outer.host === inner.host ||
    isIpAddress(outer.host) !== isIpAddress(inner.host);
}

/**
 * Whether a request inside a database span went to another address, as for a token. Who answers
 * the one then says nothing of the other.
 */
export function isDetour(outer: Site, inner: Site): boolean {
  if (outer === inner || outer.role !== Role.Database) return false;
  const [outerPort, innerPort] = [outer.peer.port, inner.peer.port];
  return (outerPort !== 0 && innerPort !== 0 && outerPort !== innerPort) ||
    !mayBeSameHost(outer, inner);
}

function scope(site: Site): string {
  return site.isSidecar ? site.service.key : "";
}
