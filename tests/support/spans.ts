// Builds spans for tests:
//
//     const caller = client("web", { attributes: { "server.address": "cart" } });
//     const body = otlpJson([caller, server("cart", { parent: caller })]);
import { toProtobuf } from "./otlp-schema.ts";

type Attributes = Record<string, string | number | boolean>;

export interface SpanOptions {
  /** The span joins its parent's trace. */
  parent?: TestSpan;
  links?: (TestSpan | { span: TestSpan; attributes: Attributes })[];
  name?: string;
  attributes?: Attributes;
  /** Beside `service.name`. */
  resource?: Attributes;
  durationMs?: number;
  status?: "ok" | "error";
  traceState?: string;
  traceId?: string;
  spanId?: string;
}

export interface TestSpan extends SpanOptions {
  service: string;
  kind: number;
  traceId: string;
  spanId: string;
}

const START_NS = 1_800_000_000_000_000_000n;

function randomId(bytes: number): string {
  return crypto.getRandomValues(new Uint8Array(bytes)).toHex();
}

function ofKind(kind: number): (service: string, options?: SpanOptions) => TestSpan {
  return (service, options = {}) => ({
    service,
    kind,
    traceId: options.parent?.traceId ?? randomId(16),
    spanId: randomId(8),
    ...options,
  });
}

export const [internal, server, client, producer, consumer] = [1, 2, 3, 4, 5].map(ofKind);

/** Both halves of one call. The options are the caller's. */
export function call(source: string, target: string, options: SpanOptions = {}): TestSpan[] {
  const caller = client(source, options);
  return [caller, server(target, { parent: caller, name: options.name })];
}

/** An export request, as OTLP JSON writes it. */
export function otlpRequest(spans: TestSpan[]): object {
  const resourceOf = (span: TestSpan): Attributes => ({
    "service.name": span.service,
    ...span.resource,
  });
  const groups = Map.groupBy(spans, (span) => JSON.stringify(resourceOf(span)));
  return {
    resourceSpans: [...groups.values()].map((group) => ({
      resource: { attributes: keyValues(resourceOf(group[0])) },
      scopeSpans: [{ spans: group.map(otlpSpan) }],
    })),
  };
}

export function otlpJson(spans: TestSpan[]): Uint8Array<ArrayBuffer> {
  return jsonBytes(otlpRequest(spans));
}

export function otlpProtobuf(spans: TestSpan[]): Uint8Array<ArrayBuffer> {
  return toProtobuf(otlpRequest(spans));
}

export function jsonBytes(value: unknown): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(JSON.stringify(value));
}

function otlpSpan(span: TestSpan): object {
  return {
    traceId: span.traceId,
    spanId: span.spanId,
    parentSpanId: span.parent?.spanId,
    traceState: span.traceState,
    name: span.name ?? "work",
    kind: span.kind,
    startTimeUnixNano: String(START_NS),
    endTimeUnixNano: String(START_NS + BigInt(Math.round((span.durationMs ?? 5) * 1e6))),
    attributes: keyValues(span.attributes),
    status: span.status && { code: span.status === "ok" ? 1 : 2 },
    links: span.links?.map((link) => {
      const { traceId, spanId } = "span" in link ? link.span : link;
      return { traceId, spanId, attributes: "span" in link ? keyValues(link.attributes) : [] };
    }),
  };
}

function keyValues(attributes: Attributes = {}): object[] {
  return Object.entries(attributes).map(([key, value]) => {
    if (typeof value === "string") return { key, value: { stringValue: value } };
    if (typeof value === "boolean") return { key, value: { boolValue: value } };
    return { key, value: Number.isInteger(value) ? { intValue: value } : { doubleValue: value } };
  });
}
