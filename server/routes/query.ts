// Reads query parameters, with errors that name the parameter.
import type { Context } from "hono";
import { InputError } from "../../ingest/input-error.ts";

const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?)(Z|[+ -]\d\d(?::?\d\d)?)?)?$/i;

/** Reads an ISO 8601 time as epoch milliseconds. One without a zone is in UTC. */
export function parseIsoTime(text: string): number | undefined {
  const [, date, clock = "00:00", zone = "Z"] = ISO_TIME.exec(text) ?? [];
  // `Date.parse` would carry 30 February over into March.
  if (!date || new Date(date).toJSON()?.slice(0, 10) !== date) return undefined;
  // A "+" that nobody escaped arrives as a space.
  const offset = zone.toUpperCase().replace(" ", "+")
    .replace(/(\d\d):?(\d\d)?/, (_, hours, minutes = "00") => `${hours}:${minutes}`);
  const ms = Date.parse(`${date}T${clock.replace(",", ".")}${offset}`);
  return Number.isNaN(ms) ? undefined : ms;
}

export function requiredText(c: Context, name: string): string {
  const text = c.req.query(name);
  if (text === undefined) throw new InputError(`The parameter "${name}" is missing`);
  return text;
}

export function requiredTime(c: Context, name: string): number {
  const text = requiredText(c, name);
  const ms = parseIsoTime(text);
  if (ms !== undefined) return ms;
  throw new InputError(
    `"${name}" must be an ISO 8601 time such as 2026-03-01T14:30:00Z, not ${JSON.stringify(text)}`,
  );
}

export function optionalTime(c: Context, name: string): number | undefined {
  return c.req.query(name) === undefined ? undefined : requiredTime(c, name);
}

export function optionalCount(c: Context, name: string, most: number): number | undefined {
  const text = c.req.query(name);
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
  throw new InputError(
    `"${name}" must be a whole number from 1 to ${most}, not ${JSON.stringify(text)}`,
  );
}

export function optionalChoice<T extends string>(
  c: Context,
  name: string,
  choices: readonly T[],
): T | undefined {
  const text = c.req.query(name);
  if (text === undefined || choices.includes(text as T)) return text as T | undefined;
  throw new InputError(
    `"${name}" must be one of ${choices.join(", ")}, not ${JSON.stringify(text)}`,
  );
}
