import { InputError } from "./input-error.ts";
import { parsePiece, splitJson } from "./json/parse.ts";

export interface JsonRecord {
  value: unknown;
  /** Such as `line 3` or `record 3`. */
  place: string;
}

export const MAX_RECORDS = 1_000_000;

/** The records of a body that is a JSON array, one object, or JSON Lines. */
export function jsonRecords(bytes: Uint8Array): JsonRecord[] {
  const records: JsonRecord[] = [];
  for (const piece of splitJson(bytes)) {
    const document = parsePiece(piece);
    const values = Array.isArray(document) ? document : [document];
    if (records.length + values.length > MAX_RECORDS) {
      const limit = MAX_RECORDS.toLocaleString("en-US");
      throw new InputError(`The body has over ${limit} records: send smaller batches`, "too-large");
    }
    for (const value of values) {
      const place = values === document ? `record ${records.length + 1}` : `line ${piece.line}`;
      records.push({ value, place });
    }
  }
  return records;
}
