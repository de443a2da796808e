// OTLP traces in JSON, as the specification writes them and as others do: Tempo's envelopes, base64
// ids and enum names, snake_case keys, and the fields of releases before 2022.
import { ERROR_KEY, KNOWN_KEYS } from "../spans/attribute-keys.ts";
import {
  type Attributes,
  hasFailed,
  httpStatusOf,
  ID_WORDS,
  INTERNAL,
  isZero,
  kindNamed,
  kindNumbered,
  type Link,
  MAX_DURATION_NS,
  PARENT_ID,
  samplingWeight,
  type Span,
  SPAN_ID,
  type SpanGroup,
  STATUS_ERROR,
  STATUS_OK,
  STATUS_UNSET,
  TRACE_ID,
} from "../spans/span.ts";
import { readBase64Id, readHexId } from "./ids.ts";
import {
  asNumber,
  asObject,
  asText,
  describe,
  eachObject,
  isObject,
  type JsonObject,
  scalarText,
  unexpected,
} from "./json-shape.ts";

const RESOURCE_FIELDS = ["resourceSpans", "resource_spans", "batches"];
const SCOPE_FIELDS = [
  "scopeSpans",
  "scope_spans",
  "instrumentationLibrarySpans",
  "instrumentation_library_spans",
];
const KIND = /^(\d*|span_kind_\w+|unspecified|internal|server|client|producer|consumer)$/i;

/** The request itself, or the one inside Tempo's `trace` or Jaeger's `result`. */
export function findOtlpRequest(document: JsonObject): JsonObject | undefined {
  return [document, document.trace, document.result].filter(isObject)
    .find((candidate) => RESOURCE_FIELDS.some((field) => field in candidate));
}

export function readOtlpJson(document: unknown): SpanGroup[] {
  if (!isObject(document)) throw unexpected("an object with resourceSpans", document);
  const request = findOtlpRequest(document) ?? document;
  const groups: SpanGroup[] = [];
  const field = firstFilled(request, RESOURCE_FIELDS);
  eachObject(request[field], field, (resourceSpans, index) => {
    const group = readGroup(resourceSpans);
    if (group.rejection) group.rejection = `${field}[${index}].${group.rejection}`;
    if (group.spans.length + group.rejected > 0) groups.push(group);
  });
  return groups;
}

function firstFilled(parent: JsonObject, fields: string[]): string {
  const isFilled = (value: unknown): boolean =>
    Array.isArray(value) ? value.length > 0 : value !== undefined && value !== null;
  return fields.find((field) => isFilled(parent[field])) ?? fields[0];
}

function readGroup(resourceSpans: JsonObject): SpanGroup {
  const { attributes } = asObject(resourceSpans.resource, "resource");
  const resource = readAttributes(attributes, "resource.attributes");
  const group: SpanGroup = { resource, spans: [], rejected: 0 };
  const field = firstFilled(resourceSpans, SCOPE_FIELDS);
  eachObject(resourceSpans[field], field, (scope, scopeIndex) => {
    eachObject(scope.spans, "spans", (item, index) => {
      const span = readSpan(item);
      if (typeof span !== "string") group.spans.push(span);
      else if (group.rejected++ === 0) {
        group.rejection = `${field}[${scopeIndex}].spans[${index}]: ${span}`;
      }
    });
  });
  return group;
}

/** The span, or why its ids are invalid. */
function readSpan(span: JsonObject): Span | string {
  const ids = new Int32Array(ID_WORDS);
  const parentId = span.parentSpanId ?? span.parent_span_id;
  const fault = idFault(span.traceId ?? span.trace_id, "traceId", ids, TRACE_ID, 4) ??
    idFault(span.spanId ?? span.span_id, "spanId", ids, SPAN_ID, 2) ??
    (isAbsent(parentId) ? undefined : idFault(parentId, "parentSpanId", ids, PARENT_ID, 2));
  if (fault) return fault;
  const attributes = readAttributes(span.attributes, "attributes");
  const status = readStatus(asObject(span.status, "status").code);
  return {
    ids,
    kind: readKind(span.kind),
    name: asText(span.name, "name"),
    durationMs: readDurationMs(span),
    weight: samplingWeight(asText(span.traceState ?? span.trace_state, "traceState")),
    failed: hasFailed(
      status,
      httpStatusOf(attributes),
      /^true$/i.test(attributes[ERROR_KEY] ?? ""),
    ),
    attributes,
    links: readLinks(span.links),
  };
}

function isAbsent(id: unknown): boolean {
  return id === undefined || id === null || (typeof id === "string" && /^(0*|A{11}=)$/.test(id));
}

/** Throws for text that is no id at all, and describes an id that is merely invalid. */
function idFault(
  value: unknown,
  field: string,
  ids: Int32Array,
  at: number,
  words: number,
): string | undefined {
  const text = asText(value, field);
  const isRead = text.length === words * 8
    ? readHexId(text, ids, at, words)
    : readBase64Id(text, ids, at, words);
  if (isRead) return isZero(ids, at, words) ? `${field} is all zeros` : undefined;
  if (!/^[0-9a-f]*$/i.test(text)) throw unexpected(`${words * 8} hex digits`, text, field);
  return `${field} must be ${words * 8} hex digits, found ${describe(value)}`;
}

function readLinks(value: unknown): Link[] {
  const links: Link[] = [];
  eachObject(value, "links", (link) => {
    const ids = new Int32Array(ID_WORDS);
    const fault = idFault(link.traceId ?? link.trace_id, "traceId", ids, TRACE_ID, 4) ??
      idFault(link.spanId ?? link.span_id, "spanId", ids, PARENT_ID, 2);
    // A link without a context is allowed, and its attributes may still name a queue.
    if (fault) ids.fill(0);
    links.push({ ids, attributes: readAttributes(link.attributes, "attributes") });
  });
  return links;
}

function readAttributes(list: unknown, field: string): Attributes {
  const attributes: Attributes = {};
  eachObject(list, field, (attribute) => {
    const key = asText(attribute.key, "key");
    if (!KNOWN_KEYS.has(key)) return;
    const value = asObject(attribute.value, "value");
    attributes[key] = scalarText(
      value.stringValue ?? value.intValue ?? value.boolValue ?? value.doubleValue ??
        value.string_value ?? value.int_value ?? value.bool_value ?? value.double_value,
    );
  });
  return attributes;
}

function readKind(kind: unknown): number {
  if (kind === undefined || kind === null) return INTERNAL;
  if (typeof kind === "number") return kindNumbered(kind);
  if (typeof kind !== "string" || !KIND.test(kind)) throw unexpected("a span kind", kind, "kind");
  return /^\d+$/.test(kind) ? kindNumbered(Number(kind)) : kindNamed(kind);
}

function readStatus(code: unknown): number {
  if (typeof code === "string" && !/^\d+$/.test(code)) {
    return /error$/i.test(code) ? STATUS_ERROR : /ok$/i.test(code) ? STATUS_OK : STATUS_UNSET;
  }
  return asNumber(code, "status.code") || STATUS_UNSET;
}

function readDurationMs(span: JsonObject): number {
  const start = span.startTimeUnixNano ?? span.start_time_unix_nano ?? 0;
  const end = span.endTimeUnixNano ?? span.end_time_unix_nano ?? 0;
  const endNs = readNanoseconds(end, "endTimeUnixNano");
  let ns = endNs - readNanoseconds(start, "startTimeUnixNano");
  // A time since 1970 is rounded to 256 ns as a number, which would show in a very short span.
  if (ns < 1e5 && isDigits(start) && isDigits(end)) ns = Number(BigInt(end) - BigInt(start));
  return endNs > 0 && ns >= 0 && ns < MAX_DURATION_NS ? ns / 1e6 : NaN;
}

function isDigits(value: unknown): value is string {
  return typeof value === "string" && /^\d{1,20}$/.test(value);
}

function readNanoseconds(time: unknown, field: string): number {
  if (!isObject(time)) return asNumber(time, field);
  return (asNumber(time.high, field) >>> 0) * 2 ** 32 + (asNumber(time.low, field) >>> 0);
}
