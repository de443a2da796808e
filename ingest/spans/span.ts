// A span as the rules see it, whichever format it came in.

/** OTLP's numbers. A span of unspecified kind is INTERNAL here, since no rule tells them apart. */
export const INTERNAL = 1;
export const SERVER = 2;
export const CLIENT = 3;
export const PRODUCER = 4;
export const CONSUMER = 5;

export const STATUS_UNSET = 0;
export const STATUS_OK = 1;
export const STATUS_ERROR = 2;

/** Ids are eight big-endian words: the trace id, the span id and the parent id (zero for none). */
export const TRACE_ID = 0;
export const SPAN_ID = 4;
export const PARENT_ID = 6;
export const ID_WORDS = 8;

export const MAX_LINKS = 1024;
/** Three years. A longer span has lost its start time. */
export const MAX_DURATION_NS = 1e17;

/** Only the keys of `attribute-keys.ts`, with their values as text. */
export type Attributes = Record<string, string | undefined>;

export interface Link {
  /** The linked span stands where a parent would. */
  ids: Int32Array;
  attributes: Attributes;
}

export interface Span {
  ids: Int32Array;
  kind: number;
  name: string;
  /** NaN where unknown. */
  durationMs: number;
  weight: number;
  failed: boolean;
  attributes: Attributes;
  links: Link[];
  /** Zipkin reports a span in any number of parts, of which some have no kind. */
  part?: "with-kind" | "without-kind";
  /** Zipkin: the caller's span has this same id. */
  shared?: boolean;
}

/** The spans of one process. */
export interface SpanGroup {
  resource: Attributes;
  spans: Span[];
  /** How many more had invalid ids, and the place and fault of the first. */
  rejected: number;
  rejection?: string;
}

const KINDS_BY_NAME: ReadonlyMap<string, number> = new Map([
  ["server", SERVER],
  ["client", CLIENT],
  ["producer", PRODUCER],
  ["consumer", CONSUMER],
]);

/** Reads `SPAN_KIND_SERVER`, `SERVER` and `server` alike. */
export function kindNamed(name: string): number {
  return KINDS_BY_NAME.get(name.toLowerCase().replace("span_kind_", "")) ?? INTERNAL;
}

export function kindNumbered(number: number): number {
  return number >= SERVER && number <= CONSUMER ? number | 0 : INTERNAL;
}

export function hasFailed(status: number, httpStatus: number, hasErrorTag: boolean): boolean {
  return status === STATUS_ERROR || (status !== STATUS_OK && (httpStatus >= 500 || hasErrorTag));
}

export function httpStatusOf(attributes: Attributes): number {
  const current = Number(attributes["http.response.status_code"]) || 0;
  return Math.max(current, Number(attributes["http.status_code"]) || 0);
}

/** Formats without a status of their own carry OpenTelemetry's in a tag. */
export function statusInTags(tags: Attributes): number {
  const code = (tags["otel.status_code"] ?? "").toUpperCase();
  return code.endsWith("ERROR") ? STATUS_ERROR : code.endsWith("OK") ? STATUS_OK : STATUS_UNSET;
}

const OTEL_MEMBER = /(?:^|,)[ \t]*ot=([^,]*)/;
const THRESHOLD = /(?:^|;)th:(?:([0-9a-f]{1,14})[ \t]*(?:;|$))?/;
const ALL_TRACES = 2n ** 56n;

/** How many spans this one stands for, from the sampling threshold in its trace state. */
export function samplingWeight(traceState: string | undefined): number {
  const member = traceState && OTEL_MEMBER.exec(traceState)?.[1];
  const digits = member && THRESHOLD.exec(member)?.[1];
  if (!digits) return 1;
  return Number(ALL_TRACES) / Number(ALL_TRACES - BigInt(`0x${digits.padEnd(14, "0")}`));
}

export function isZero(ids: Int32Array, at: number, words: number): boolean {
  for (let word = 0; word < words; word++) if (ids[at + word] !== 0) return false;
  return true;
}
