// Finds the nodes that a series' labels speak of. Metrics often carry no more than a bare name,
// which must meet the node that spans have made of the same thing.
import type { NodeIdentity, NodeKind } from "../calls.ts";
import type { NodeDirectory } from "../node-directory.ts";
import { fingerprintOf, fingerprintOfText } from "./fingerprint.ts";
import type { End, Labels } from "./points.ts";

/** What the connector and OBI write for a peer that they cannot name. */
const PLACEHOLDERS = new Set(["", "unknown", "unresolved", "incoming", "outgoing"]);

/** The connector falls back on `db.system` as the name of a peer. */
const DATABASE_SYSTEM =
  /^(postgresql|mysql|mariadb|redis|valkey|memcached|mongodb|cassandra|elasticsearch|opensearch|clickhouse|cockroachdb|couchbase|couchdb|neo4j|sqlite|h2|h2database|mssql|microsoft\.sql_server|oracle(\.db)?|(aws\.)?dynamodb|(azure\.)?cosmosdb|other_sql)$/;

const CLUSTER_HOST = /^([^.]+)\.([^.]+)\.svc(\.cluster\.local)?\.?(:\d+)?$/;

/** An end is undefined where `--ignore` leaves it out. */
interface Hop {
  source: NodeIdentity | undefined;
  target: NodeIdentity | undefined;
  fingerprint: number;
}

export type Route =
  | { kind: "calls"; hops: Hop[]; inferred: boolean }
  | { kind: "entries" | "unnamed"; service: NodeIdentity | undefined }
  | { kind: "invalid" };

export class Endpoints {
  /** Nodes that metrics made, which yield to a namesake that spans made. */
  readonly #ours: WeakSet<NodeIdentity> = new WeakSet();

  constructor(private readonly nodes: NodeDirectory) {}

  /** By the fingerprints of the labels. */
  routesOf(all: Labels[]): Map<number, Route> {
    const routes = new Map<number, Route>();
    const resolve = (labels: Labels): void => {
      if (!routes.has(labels.fingerprint)) routes.set(labels.fingerprint, this.#routeOf(labels));
    };
    // Virtual peers come last, since one may turn out to be a service that another series names.
    for (const labels of all) {
      if (labels.connectionType !== "virtual_node") resolve(labels);
      else this.#named(isFromInside(labels) ? labels.client : labels.server);
    }
    all.forEach(resolve);
    return routes;
  }

  #routeOf(labels: Labels): Route {
    const { client, server, connectionType } = labels;
    const [hasClient, hasServer] = [isFromInside(labels), isNamed(server)];
    if (!hasClient && !hasServer) {
      const saysNothing = client.name === undefined && server.name === undefined;
      return saysNothing ? { kind: "invalid" } : { kind: "unnamed", service: undefined };
    }
    if (!hasClient) return { kind: "entries", service: this.#service(server) };
    const source = this.#service(client);
    const queue = client.destination ?? server.destination;
    const system = client.messagingSystem ?? server.messagingSystem;
    if (queue !== undefined && (connectionType === "messaging_system" || system !== undefined)) {
      const path = [source, this.#find("queue", queue, () => this.nodes.queue(queue, system))];
      if (hasServer && connectionType !== "virtual_node") path.push(this.#service(server, source));
      return { kind: "calls", hops: hopsAlong(path), inferred: false };
    }
    if (!hasServer) return { kind: "unnamed", service: source };
    const target = this.#target(labels, source);
    const inferred = connectionType === "virtual_node" && target?.kind === "service";
    return { kind: "calls", hops: hopsAlong([source, target]), inferred };
  }

  #target(
    { client, server, connectionType }: Labels,
    near?: NodeIdentity,
  ): NodeIdentity | undefined {
    const name = server.name!;
    const isVirtual = connectionType === "virtual_node";
    if (!isVirtual && connectionType !== "database") return this.#service(server, near);
    const system = client.databaseSystem ?? (DATABASE_SYSTEM.test(name) ? name : undefined);
    if (!isVirtual || system !== undefined) {
      const address = /^\d+$/.test(name) || name === system ? { system } : { name, system };
      const shown = address.name ?? system ?? name;
      return this.#find("database", shown, () => this.nodes.database(address), system);
    }
    const [, label = name, namespace = server.namespace] = CLUSTER_HOST.exec(name) ?? [];
    const namesakes = this.nodes.namesakes(label);
    const services = namesakes.filter(({ kind }) => kind === "service");
    const known = nearest(services, { ...near, namespace: namespace ?? near?.namespace }) ??
      services[0] ?? namesakes.find(({ kind }) => kind === "database");
    if (known) return known;
    const { port } = client;
    if (port === undefined) return this.#find("external", name, () => this.nodes.external(name));
    // The same rule as for spans. A logical name, which takes no port, is only told by a namesake.
    const isWhole = port === "80" || port === "443" || namesakes.some((node) => node.name === name);
    return this.nodes.external(isWhole ? name : `${name}:${port}`);
  }

  #named(end: End): NodeIdentity | undefined {
    return isNamed(end) ? this.#service(end) : undefined;
  }

  #service({ name, namespace, environment }: End, near?: NodeIdentity): NodeIdentity | undefined {
    const namesakes = this.nodes.namesakes(name!);
    const fitting = namesakes.filter((node) =>
      node.kind === "service" && !this.#ours.has(node) &&
      (namespace ?? node.namespace) === node.namespace &&
      (environment ?? node.environment) === node.environment
    );
    const known = fitting.length === 1
      ? fitting[0]
      : nearest(fitting, near) ?? nearest(fitting, { namespace, environment });
    return known ?? this.#claim(this.nodes.service(name!, namespace, environment), namesakes);
  }

  /** The one such node that spans made, else a node of our own. */
  #find(
    kind: NodeKind,
    name: string,
    create: () => NodeIdentity | undefined,
    system?: string,
  ): NodeIdentity | undefined {
    const namesakes = this.nodes.namesakes(name);
    let fitting = namesakes.filter((node) => node.kind === kind && !this.#ours.has(node));
    if (fitting.length > 1) fitting = fitting.filter((node) => node.system === system);
    return fitting.length === 1 ? fitting[0] : this.#claim(create(), namesakes);
  }

  #claim(node: NodeIdentity | undefined, before: NodeIdentity[]): NodeIdentity | undefined {
    if (node && !before.includes(node)) this.#ours.add(node);
    return node;
  }
}

function hopsAlong(path: (NodeIdentity | undefined)[]): Hop[] {
  const ids = path.map((node) => fingerprintOfText(node?.id ?? ""));
  return path.slice(1).map((target, index) => ({
    source: path[index],
    target,
    fingerprint: fingerprintOf(ids[index], ids[index + 1]),
  }));
}

function isNamed({ name = "" }: End): boolean {
  return !PLACEHOLDERS.has(name);
}

/** A real service may be called `user` too; the connector's own has a virtual connection. */
function isFromInside({ client, connectionType, virtualNode }: Labels): boolean {
  const isUser = client.name === "user" && connectionType === "virtual_node";
  return isNamed(client) && virtualNode !== "client" && !(isUser && virtualNode !== "server");
}

function nearest(services: NodeIdentity[], near?: End): NodeIdentity | undefined {
  return near &&
    services.find(({ namespace, environment }) =>
      namespace === near.namespace && environment === near.environment
    );
}
