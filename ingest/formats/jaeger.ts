// Traces as Jaeger's query API returns them and its page downloads them.
import { ERROR_KEY, KNOWN_KEYS } from "../spans/attribute-keys.ts";
import {
  type Attributes,
  hasFailed,
  httpStatusOf,
  ID_WORDS,
  kindNamed,
  type Link,
  PARENT_ID,
  samplingWeight,
  type Span,
  SPAN_ID,
  type SpanGroup,
  statusInTags,
  TRACE_ID,
} from "../spans/span.ts";
import { readAnyId } from "./ids.ts";
import {
  asNumber,
  asObject,
  asText,
  eachObject,
  isObject,
  type JsonObject,
  scalarText,
  unexpected,
} from "./json-shape.ts";

export function isJaegerTrace(value: JsonObject): boolean {
  return "spans" in value && ("processes" in value || "traceID" in value);
}

/** Reads one trace or a list of them. `field` is where they stand in their document. */
export function readJaeger(traces: unknown, field: string): SpanGroup[] {
  const groups = new Map<string, SpanGroup>();
  if (isObject(traces)) readTrace(traces, groups);
  else eachObject(traces, field, (trace) => readTrace(trace, groups));
  return [...groups.values()];
}

function readTrace(trace: JsonObject, groups: Map<string, SpanGroup>): void {
  if (!("spans" in trace)) throw unexpected("the spans of a Jaeger trace", undefined, "spans");
  const processes = asObject(trace.processes, "processes");
  const groupsByProcess = new Map<unknown, SpanGroup>();
  eachObject(trace.spans, "spans", (span) => {
    const id = scalarText(span.processID) ?? "";
    const process = Object.hasOwn(processes, id) ? processes[id] : span.process;
    if (!isObject(process)) throw unexpected("a key of processes", span.processID, "processID");
    let group = groupsByProcess.get(process);
    if (!group) {
      const resource = readTags(process.tags, "process.tags");
      resource["service.name"] = asText(process.serviceName, "process.serviceName");
      const key = JSON.stringify(resource);
      group = groups.get(key) ?? { resource, spans: [], rejected: 0 };
      groups.set(key, group);
      groupsByProcess.set(process, group);
    }
    group.spans.push(readSpan(span, trace.traceID));
  });
}

function readSpan(span: JsonObject, enclosingTraceId: unknown): Span {
  const ids = new Int32Array(ID_WORDS);
  const traceId = idText(span.traceID ?? enclosingTraceId, "traceID");
  readAnyId(traceId, ids, TRACE_ID, 4);
  readAnyId(idText(span.spanID, "spanID"), ids, SPAN_ID, 2);
  const attributes = readTags(span.tags, "tags");
  const hasErrorTag = /^true$/i.test(attributes[ERROR_KEY] ?? "");
  const micros = asNumber(span.duration, "duration");
  return {
    ids,
    kind: kindNamed(attributes["span.kind"] ?? ""),
    name: asText(span.operationName, "operationName"),
    durationMs: micros >= 0 ? micros / 1000 : NaN,
    weight: samplingWeight(attributes["w3c.tracestate"]),
    failed: hasFailed(statusInTags(attributes), httpStatusOf(attributes), hasErrorTag),
    attributes,
    links: readReferences(span, traceId, ids),
  };
}

/** Makes the first CHILD_OF in the same trace the parent, else the first other. The rest are links. */
function readReferences(span: JsonObject, traceId: string, spanIds: Int32Array): Link[] {
  const references: (Link & { isChild: boolean })[] = [];
  eachObject(span.references, "references", (reference) => {
    if (namesNoSpan(reference.spanID)) return;
    const ids = new Int32Array(ID_WORDS);
    readAnyId(idText(reference.traceID ?? traceId, "traceID"), ids, TRACE_ID, 4);
    readAnyId(idText(reference.spanID, "spanID"), ids, PARENT_ID, 2);
    references.push({ ids, attributes: {}, isChild: reference.refType === "CHILD_OF" });
  });
  const inTrace = references.filter(({ ids }) =>
    ids.subarray(TRACE_ID, SPAN_ID).every((word, index) => word === spanIds[index])
  );
  const parent = inTrace.find(({ isChild }) => isChild) ?? inTrace[0];
  if (parent) spanIds.set(parent.ids.subarray(PARENT_ID), PARENT_ID);
  else if (!namesNoSpan(span.parentSpanID)) {
    readAnyId(idText(span.parentSpanID, "parentSpanID"), spanIds, PARENT_ID, 2);
  }
  return references.filter((reference) => reference !== parent);
}

function namesNoSpan(id: unknown): boolean {
  return /^0*$/.test(scalarText(id) ?? "");
}

function idText(value: unknown, field: string): string {
  const text = scalarText(value);
  if (!text) throw unexpected("an id", value, field);
  return text;
}

function readTags(tags: unknown, field: string): Attributes {
  const attributes: Attributes = {};
  eachObject(tags, field, ({ key, value }) => {
    if (typeof key !== "string" || !KNOWN_KEYS.has(key)) return;
    const isPackedAddress = key === "peer.ipv4" && typeof value === "number";
    attributes[key] = isPackedAddress
      ? [24, 16, 8, 0].map((shift) => (value >>> shift) & 255).join(".")
      : scalarText(value);
  });
  return attributes;
}
