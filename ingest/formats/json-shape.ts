// Checks on parsed JSON, whose messages say where the fault is and what was found there.
import { InputError } from "../input-error.ts";

export type JsonObject = Record<string, unknown>;

/** A fault that gathers its path while it unwinds, so that sound input pays for no paths. */
export class ShapeError extends InputError {
  #path: string = "";
  readonly #fault: string;

  constructor(fault: string, field: string = "") {
    super(fault);
    this.#fault = fault;
    this.within(field);
  }

  within(step: string): this {
    const joint = step && this.#path && !this.#path.startsWith("[") ? "." : "";
    this.#path = step + joint + this.#path;
    this.message = this.#path ? `${this.#path}: ${this.#fault}` : this.#fault;
    return this;
  }
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function describe(value: unknown): string {
  if (value === undefined) return "nothing";
  if (Array.isArray(value)) return "an array";
  if (isObject(value)) return "an object";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
}

export function unexpected(wanted: string, found: unknown, field: string = ""): ShapeError {
  return new ShapeError(`expected ${wanted}, found ${describe(found)}`, field);
}

const NOTHING: JsonObject = Object.freeze({});

// In all of these, null and a missing field mean the same.

export function asObject(value: unknown, field: string): JsonObject {
  if (value === undefined || value === null) return NOTHING;
  if (isObject(value)) return value;
  throw unexpected("an object", value, field);
}

export function asText(value: unknown, field: string): string {
  if (value === undefined || value === null) return "";
  if (typeof value === "string") return value;
  throw unexpected("a string", value, field);
}

/** A number, also when written as a string. NaN where there is none. */
export function asNumber(value: unknown, field: string): number {
  if (value === undefined || value === null || value === "") return NaN;
  const number = typeof value === "string" || typeof value === "number" ? Number(value) : NaN;
  if (Number.isFinite(number)) return number;
  throw unexpected("a number", value, field);
}

/** Visits the objects of an array. */
export function eachObject(
  value: unknown,
  field: string,
  visit: (item: JsonObject, index: number) => void,
): void {
  if (value === undefined || value === null) return;
  if (!Array.isArray(value)) throw unexpected("an array", value, field);
  let index = 0;
  try {
    for (; index < value.length; index++) {
      const item = value[index];
      if (!isObject(item)) throw unexpected("an object", item);
      visit(item, index);
    }
  } catch (error) {
    throw error instanceof ShapeError ? error.within(`${field}[${index}]`) : error;
  }
}

/** A string, number or boolean as text. */
export function scalarText(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  return typeof value === "number" || typeof value === "boolean" ? String(value) : undefined;
}
