// Reads what a span says of the other side, so that old and new spellings come out alike.
import { type Address, parseAddress, parsePort, parseUrl, withoutSecrets } from "./address.ts";
import {
  ADDRESS_KEYS,
  firstOf,
  MESSAGE_COUNT_KEY,
  STORE_KEYS,
  URL_KEYS,
} from "./attribute-keys.ts";
import type { Attributes } from "./span.ts";

/** `none` is a settle span or an empty poll. */
export type MessagingOperation = "send" | "create" | "receive" | "process" | "none" | "";

/** A text is empty, and the port 0, where the span does not say. */
export interface Peer {
  name: string;
  namespace: string;
  host: string;
  port: number;
  /** The RPC service, else the gen-AI provider. */
  api: string;
  databaseSystem: string;
  databaseName: string;
  messagingSystem: string;
  destination: string;
  operation: MessagingOperation;
}

export const TEMPORARY = "(temporary)";

const CURRENT_NAMES: ReadonlyMap<string, string> = new Map(Object.entries({
  "mssql": "microsoft.sql_server",
  "oracle": "oracle.db",
  "dynamodb": "aws.dynamodb",
  "cosmosdb": "azure.cosmosdb",
  "db2": "ibm.db2",
  "spanner": "gcp.spanner",
  "redshift": "aws.redshift",
  "h2": "h2database",
  "adabas": "softwareag.adabas",
  "cache": "intersystems.cache",
  "intersystems_cache": "intersystems.cache",
  "firebird": "firebirdsql",
  "hanadb": "sap.hana",
  "maxdb": "sap.maxdb",
  "informix": "ibm.informix",
  "netezza": "ibm.netezza",
  "ingres": "actian.ingres",
  "postgres": "postgresql",
  "xai": "x_ai",
  "vertex_ai": "gcp.vertex_ai",
  "gemini": "gcp.gemini",
  "az.ai.openai": "azure.ai.openai",
  "az.ai.inference": "azure.ai.inference",
}));

const USUAL_PORTS: ReadonlyMap<string, number> = new Map(Object.entries({
  "postgresql": 5432,
  "mysql": 3306,
  "mariadb": 3306,
  "microsoft.sql_server": 1433,
  "oracle.db": 1521,
  "ibm.db2": 50000,
  "redis": 6379,
  "valkey": 6379,
  "memcached": 11211,
  "mongodb": 27017,
  "cassandra": 9042,
  "elasticsearch": 9200,
  "opensearch": 9200,
  "clickhouse": 8123,
  "cockroachdb": 26257,
  "couchdb": 5984,
  "couchbase": 11210,
  "neo4j": 7687,
  "influxdb": 8086,
  "firebirdsql": 3050,
  "aws.redshift": 5439,
  "aws.dynamodb": 443,
  "azure.cosmosdb": 443,
  "gcp.spanner": 443,
}));

const OPERATIONS: ReadonlyMap<string, MessagingOperation> = new Map(
  Object.entries({
    send: "send publish produce",
    create: "create",
    receive: "receive poll pull",
    process: "process deliver",
    none: "settle ack nack modack reject commit complete abandon defer dead_letter delete",
  }).flatMap(([operation, words]) =>
    words.split(" ").map((word) => [word, operation as MessagingOperation] as const)
  ),
);

export const NO_PEER: Peer = describePeer({});

export function describePeer(attributes: Attributes): Peer {
  const { host, port } = addressOf(attributes);
  const isTemporary = STORE_KEYS.temporary.some((key) => attributes[key]?.toLowerCase() === "true");
  return {
    name: withoutSecrets(firstOf(attributes, ADDRESS_KEYS.name)),
    namespace: firstOf(attributes, ADDRESS_KEYS.namespace),
    host,
    port,
    api: rpcServiceOf(attributes) || currentName(firstOf(attributes, ADDRESS_KEYS.genAiProvider)),
    databaseSystem: currentName(firstOf(attributes, STORE_KEYS.databaseSystem)),
    databaseName: databaseNameOf(attributes),
    messagingSystem: firstOf(attributes, STORE_KEYS.messagingSystem),
    destination: isTemporary ? TEMPORARY : withoutSecrets(
      firstOf(attributes, STORE_KEYS.template) || firstOf(attributes, STORE_KEYS.destination),
    ),
    operation: operationOf(attributes),
  };
}

/** What two parts of one span say together. */
export function mergePeers(first: Peer, second: Peer): Peer {
  const known = Object.entries(first).filter(([, value]) => value);
  return { ...second, ...Object.fromEntries(known) };
}

export function isDatabase(peer: Peer): boolean {
  return peer.databaseSystem !== "" || peer.databaseName !== "";
}

export function usualPort(databaseSystem: string): number {
  return USUAL_PORTS.get(databaseSystem.toLowerCase()) ?? 0;
}

function addressOf(attributes: Attributes): Address {
  const port = parsePort(firstOf(attributes, ADDRESS_KEYS.port));
  const named = parseAddress(firstOf(attributes, ADDRESS_KEYS.host));
  if (named.host && (port || named.port)) return { host: named.host, port: named.port || port };
  const url = parseUrl(firstOf(attributes, URL_KEYS));
  if (named.host) return url.host === named.host ? url : named;
  if (url.host) return { host: url.host, port: url.port || port };
  const socket = parseAddress(firstOf(attributes, ADDRESS_KEYS.socketHost));
  if (!socket.host) return socket;
  const socketPort = parsePort(firstOf(attributes, ADDRESS_KEYS.socketPort));
  return { host: socket.host, port: socket.port || socketPort || port };
}

/** The current conventions fold the service into the method: `shop.Cart/AddItem`. */
function rpcServiceOf(attributes: Attributes): string {
  return firstOf(attributes, ADDRESS_KEYS.rpcService) ||
    (/^\/?([^/]+)\/[^/]+$/.exec(firstOf(attributes, ADDRESS_KEYS.rpcMethod))?.[1] ?? "");
}

function databaseNameOf(attributes: Attributes): string {
  const name = withoutSecrets(firstOf(attributes, STORE_KEYS.databaseName));
  const instance = firstOf(attributes, STORE_KEYS.databaseInstance);
  return name && instance && !name.includes("|") ? `${instance}|${name}` : name;
}

function operationOf(attributes: Attributes): MessagingOperation {
  if (attributes[MESSAGE_COUNT_KEY] === "0") return "none";
  return OPERATIONS.get(firstOf(attributes, STORE_KEYS.operationType).toLowerCase()) ??
    OPERATIONS.get(firstOf(attributes, STORE_KEYS.operationName).toLowerCase()) ?? "";
}

function currentName(system: string): string {
  return CURRENT_NAMES.get(system.toLowerCase()) ?? system;
}
