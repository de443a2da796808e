// Plain call records, for systems without tracing: who called whom, how often, and how it went.
import { asNumber, isObject, type JsonObject, unexpected } from "./json-shape.ts";

export interface CallRecord {
  source: string;
  target: string;
  count: number;
  failed: boolean;
  /** NaN where unknown. */
  durationMs: number;
  /** Its ends are ids of nodes, as in an exported map, and not names of services. */
  hasIds?: boolean;
}

/** Keeps sums exact, and so finite. */
const MAX_AMOUNT = Number.MAX_SAFE_INTEGER;

export function isCallRecord(value: JsonObject): boolean {
  return "source" in value || "target" in value;
}

export function readCallRecord(record: unknown): CallRecord {
  if (!isObject(record)) throw unexpected('an object with "source" and "target"', record);
  const count = readAmount(record.count, "count");
  const failed = record.error ?? false;
  if (typeof failed !== "boolean") throw unexpected("true or false", failed, "error");
  return {
    source: readName(record.source, "source"),
    target: readName(record.target, "target"),
    count: Number.isNaN(count) ? 1 : count,
    failed,
    durationMs: readAmount(record.durationMs, "durationMs"),
  };
}

function readName(value: unknown, field: string): string {
  if (typeof value === "string" && value.trim() !== "") return value;
  throw unexpected("a name", value, field);
}

function readAmount(value: unknown, field: string): number {
  const amount = asNumber(value, field);
  if (amount < 0) throw unexpected("a number that is not negative", value, field);
  if (amount > MAX_AMOUNT) throw unexpected(`a number up to ${MAX_AMOUNT}`, value, field);
  return amount;
}
