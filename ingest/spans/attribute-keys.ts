// Every attribute that the rules read. In each list of spellings, the first that is set counts.

export const SERVICE_KEYS = {
  name: ["service.name"],
  namespace: ["service.namespace"],
  environment: ["deployment.environment.name", "deployment.environment"],
  version: ["service.version"],
  container: ["k8s.pod.name", "container.id"],
} as const;

/** Who is on the other side. On a SERVER span these describe the caller, and are not read. */
export const ADDRESS_KEYS = {
  name: ["service.peer.name", "peer.service"],
  namespace: ["service.peer.namespace"],
  host: ["server.address", "net.peer.name", "http.host", "peer.hostname"],
  port: ["server.port", "net.peer.port", "peer.port"],
  socketHost: [
    "network.peer.address",
    "net.sock.peer.addr",
    "net.peer.ip",
    "server.socket.address",
    "peer.address",
    "peer.ipv4",
    "peer.ipv6",
  ],
  socketPort: ["network.peer.port", "net.sock.peer.port", "server.socket.port"],
  rpcService: ["rpc.service"],
  rpcMethod: ["rpc.method"],
  genAiProvider: ["gen_ai.provider.name", "gen_ai.system"],
} as const;

export const URL_KEYS = ["url.full", "http.url"] as const;

/** What makes a span a database or messaging span. */
export const STORE_KEYS = {
  databaseSystem: ["db.system.name", "db.system", "db.type"],
  databaseName: ["db.namespace", "db.name", "db.instance"],
  databaseInstance: ["db.mssql.instance_name"],
  messagingSystem: ["messaging.system"],
  template: ["messaging.destination.template", "messaging.source.template"],
  destination: [
    "messaging.destination.name",
    "messaging.destination",
    "messaging.source.name",
    "message_bus.destination",
    "kafka.topic",
    "rabbit.queue",
    "rabbit.exchange",
    "rabbit.routing_key",
    "jms.queue",
    "jms.topic",
    "jms.destination",
    "rocketmq.topic",
  ],
  temporary: [
    "messaging.destination.temporary",
    "messaging.destination.anonymous",
    "messaging.temp_destination",
    "messaging.source.temporary",
    "messaging.source.anonymous",
  ],
  operationType: ["messaging.operation.type", "messaging.operation"],
  operationName: ["messaging.operation.name"],
} as const;

export const MESSAGE_COUNT_KEY = "messaging.batch.message_count";

/** What stands in for the name of a database span, which is often its statement. */
export const OPERATION_KEYS = {
  verb: ["db.operation.name", "db.operation"],
  collection: ["db.collection.name", "db.sql.table", "db.mongodb.collection"],
} as const;

export const HTTP_STATUS_KEYS = ["http.response.status_code", "http.status_code"] as const;
export const ERROR_KEY = "error";

/** Fields of an OTLP span that Zipkin and Jaeger carry as tags. */
const FIELD_TAGS = ["span.kind", "otel.status_code", "w3c.tracestate"];

export const KNOWN_KEYS: ReadonlySet<string> = new Set([
  ...[SERVICE_KEYS, ADDRESS_KEYS, STORE_KEYS, OPERATION_KEYS].flatMap(spellings),
  ...URL_KEYS,
  ...HTTP_STATUS_KEYS,
  ...FIELD_TAGS,
  MESSAGE_COUNT_KEY,
  ERROR_KEY,
]);

const STORE_SPELLINGS = new Set([...spellings(STORE_KEYS), MESSAGE_COUNT_KEY]);

/** Whether any attribute is about a database or messaging. */
export function namesStore(attributes: Record<string, unknown>): boolean {
  for (const key in attributes) if (STORE_SPELLINGS.has(key)) return true;
  return false;
}

export function spellings(keys: Record<string, readonly string[]>): string[] {
  return Object.values(keys).flat();
}

/** The value under the first spelling that is set, or the empty string. */
export function firstOf(
  attributes: Record<string, string | undefined>,
  keys: readonly string[],
): string {
  for (const key of keys) {
    const value = attributes[key];
    if (value) return value;
  }
  return "";
}
