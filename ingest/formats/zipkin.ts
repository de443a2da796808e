// Zipkin v2 spans in JSON.
import { InputError } from "../input-error.ts";
import { ERROR_KEY, KNOWN_KEYS, SERVICE_KEYS, spellings } from "../spans/attribute-keys.ts";
import {
  type Attributes,
  hasFailed,
  httpStatusOf,
  ID_WORDS,
  isZero,
  kindNamed,
  PARENT_ID,
  samplingWeight,
  type Span,
  SPAN_ID,
  type SpanGroup,
  statusInTags,
  TRACE_ID,
} from "../spans/span.ts";
import { readHexId } from "./ids.ts";
import {
  asNumber,
  asObject,
  asText,
  eachObject,
  type JsonObject,
  scalarText,
  unexpected,
} from "./json-shape.ts";

const RESOURCE_KEYS = spellings(SERVICE_KEYS);
/** Brave names a database only in the keys of its tags. */
const DATABASE_TAG = /^(?:cassandra|mongodb)\./;

export function isZipkinSpan(value: JsonObject): boolean {
  return "traceId" in value && "id" in value;
}

/** Reads a list of spans, or a list of such lists as Zipkin's query API returns it. */
export function readZipkin(document: unknown): SpanGroup[] {
  if (!Array.isArray(document)) throw unexpected("an array of Zipkin spans", document);
  const groups = new Map<string, SpanGroup>();
  const readItem = (item: JsonObject): void => {
    const span = readSpan(item);
    const key = RESOURCE_KEYS.map((each) => span.attributes[each]).join("\0");
    let group = groups.get(key);
    if (!group) groups.set(key, group = { resource: span.attributes, spans: [], rejected: 0 });
    if (!isZero(span.ids, TRACE_ID, 4) && !isZero(span.ids, SPAN_ID, 2)) group.spans.push(span);
    else if (group.rejected++ === 0) group.rejection = "a span's traceId or id is all zeros";
  };
  if (!Array.isArray(document[0])) eachObject(document, "", readItem);
  else document.forEach((trace, index) => eachObject(trace, `[${index}]`, readItem));
  return [...groups.values()];
}

function readSpan(span: JsonObject): Span {
  if ("binaryAnnotations" in span) {
    throw new InputError("These are Zipkin v1 spans: send or export them as v2", "unsupported");
  }
  const ids = new Int32Array(ID_WORDS);
  readId(span.traceId, "traceId", ids, TRACE_ID, 4);
  readId(span.id, "id", ids, SPAN_ID, 2);
  if (span.parentId) readId(span.parentId, "parentId", ids, PARENT_ID, 2);
  const attributes = readAttributes(span);
  const kind = asText(span.kind, "kind");
  const micros = asNumber(span.duration, "duration");
  return {
    ids,
    kind: kindNamed(kind),
    name: asText(span.name, "name"),
    durationMs: micros >= 0 ? micros / 1000 : NaN,
    weight: samplingWeight(attributes["w3c.tracestate"]),
    failed: hasFailed(statusInTags(attributes), httpStatusOf(attributes), ERROR_KEY in attributes),
    attributes,
    links: [],
    part: kind ? "with-kind" : "without-kind",
    shared: span.shared === true,
  };
}

function readId(value: unknown, field: string, ids: Int32Array, at: number, words: number): void {
  if (typeof value === "string" && value !== "" && readHexId(value, ids, at, words)) return;
  throw unexpected(`up to ${words * 8} hex digits`, value, field);
}

/** The tags, with the two endpoints under the keys that OpenTelemetry has for them. */
function readAttributes(span: JsonObject): Attributes {
  const attributes: Attributes = {};
  const tags = asObject(span.tags, "tags");
  for (const key in tags) {
    if (KNOWN_KEYS.has(key)) attributes[key] = scalarText(tags[key]);
    else if (DATABASE_TAG.test(key)) attributes["db.type"] = key.slice(0, key.indexOf("."));
  }
  const local = asObject(span.localEndpoint, "localEndpoint");
  const remote = asObject(span.remoteEndpoint, "remoteEndpoint");
  attributes["service.name"] = asText(local.serviceName, "localEndpoint.serviceName") ||
    attributes["service.name"];
  const remoteName = asText(remote.serviceName, "remoteEndpoint.serviceName");
  // OpenTelemetry's exporters fill the endpoint from these tags, which then say it better.
  const isCopy = ["server.address", "net.peer.name", "network.peer.address", "db.name"]
    .some((key) => attributes[key]?.toLowerCase() === remoteName.toLowerCase());
  if (!isCopy) attributes["peer.service"] ||= remoteName;
  attributes["peer.ipv4"] ||= scalarText(remote.ipv4);
  attributes["peer.ipv6"] ||= scalarText(remote.ipv6);
  attributes["server.socket.port"] ||= scalarText(remote.port);
  return attributes;
}
