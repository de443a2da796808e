// `JSON.parse` within limits, with faults that give line, column and cause.
import { InputError } from "../input-error.ts";
import { invalidJson, JsonSplitter, type Piece } from "./splitter.ts";
import { findSyntaxFault } from "./syntax-fault.ts";

const decoder = new TextDecoder();

/** Parses a body that is one JSON object or array. */
export function parseJson(bytes: Uint8Array): unknown {
  const [first, second] = splitJson(bytes);
  if (!first) throw new InputError("Invalid JSON: the body is blank");
  const value = parsePiece(first);
  if (second) throw invalidJson(second.line, second.column, "more follows the first document");
  return value;
}

/** The documents of a body. */
export function* splitJson(bytes: Uint8Array): Generator<Piece> {
  const splitter = new JsonSplitter();
  const hasByteOrderMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  yield* splitter.push(hasByteOrderMark ? bytes.subarray(3) : bytes);
  const rest = splitter.finish();
  if (rest) yield rest;
}

export function parsePiece(piece: Piece): unknown {
  const text = decoder.decode(piece.bytes);
  try {
    return JSON.parse(text);
  } catch {
    const { offset, cause } = findSyntaxFault(text) ?? { offset: 0, cause: "it cannot be parsed" };
    let lineStart = decoder.decode(piece.bytes.subarray(0, piece.repeated)).length;
    let { line, column } = piece;
    for (let at = text.indexOf("\n", lineStart); at >= 0 && at < offset;) {
      [line, column, lineStart] = [line + 1, 1, at + 1];
      at = text.indexOf("\n", lineStart);
    }
    throw invalidJson(line, column + Math.max(0, offset - lineStart), cause);
  }
}
