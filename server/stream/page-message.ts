import { checkPosition } from "../../engine/map/traits.ts";
import { InputError } from "../../ingest/input-error.ts";
import type { Moment, PageMessage } from "./protocol.ts";

const LONGEST_MESSAGE = 16_384;
const LATEST_MS = 8.64e15;

export function parsePosition(id: string, value: unknown, dims: number): number[] {
  if (!Array.isArray(value)) throw new InputError(`"position" must be a list of ${dims} numbers`);
  try {
    checkPosition(id, value, dims);
  } catch (error) {
    throw new InputError((error as Error).message);
  }
  return value;
}

export function parseId(value: unknown): string {
  if (typeof value === "string") return value;
  throw new InputError('"id" must be a string');
}

function parseTime(value: unknown, name: string): number | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value === "number" && value >= 0 && value <= LATEST_MS) return value;
  throw new InputError(`"${name}" must be a time in epoch milliseconds`);
}

function parseMoment(value: unknown): Moment {
  if (typeof value !== "object" || value === null) throw new InputError('"moment" is missing');
  const { atMs, sinceMs } = value as Record<string, unknown>;
  return { atMs: parseTime(atMs, "atMs"), sinceMs: parseTime(sinceMs, "sinceMs") };
}

/** Reads what a viewer sent, or throws an `InputError`. */
export function parsePageMessage(data: unknown, dims: number): PageMessage {
  if (typeof data !== "string" || data.length > LONGEST_MESSAGE) {
    throw new InputError(`A stream message must be text of at most ${LONGEST_MESSAGE} characters`);
  }
  let message: Record<string, unknown> | null;
  try {
    message = JSON.parse(data);
  } catch {
    throw new InputError("A stream message must be JSON");
  }
  switch (message?.type) {
    case "ack":
      return { type: "ack" };
    case "pin":
      return {
        type: "pin",
        id: parseId(message.id),
        position: parsePosition(parseId(message.id), message.position, dims),
      };
    case "unpin":
      return { type: "unpin", id: parseId(message.id) };
    case "show":
      return { type: "show", moment: parseMoment(message.moment) };
    default:
      throw new InputError('A stream message\'s "type" must be ack, pin, unpin or show');
  }
}
