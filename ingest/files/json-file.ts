// Files of JSON documents, each recognised by its shape.
import { isCallRecord, readCallRecord } from "../formats/call-records.ts";
import { isJaegerTrace, readJaeger } from "../formats/jaeger.ts";
import { eachObject, isObject, type JsonObject, ShapeError } from "../formats/json-shape.ts";
import { findOtlpRequest, readOtlpJson } from "../formats/otlp-json.ts";
import { isZipkinSpan, readZipkin } from "../formats/zipkin.ts";
import { atPlace } from "../input-error.ts";
import { parsePiece } from "../json/parse.ts";
import { JsonSplitter, type Piece } from "../json/splitter.ts";
import { type FileContents, MAX_PIECE_BYTES } from "./file-contents.ts";

const CUT_AFTER_BYTES = 2 ** 20;
const OTHER_SIGNAL = /^resource_?(metrics|logs|profiles)$/i;
const ENVELOPE_KEY =
  /"(trace|result|data|batches|resource_?(spans|metrics|logs|profiles))"\s*:\s*$/i;
const SCOPES_KEY = /"(scope|instrumentation_?library)_?spans"\s*:\s*$/i;
const SPANS_KEY = /"spans"\s*:\s*$/;

/** A piece must have all that its spans need, and so the spans of a resource only after it. */
function mayCut(openings: string[]): boolean {
  return openings.every((opening, level) =>
    ENVELOPE_KEY.test(opening) ||
    (SCOPES_KEY.test(opening) && /"resource"\s*:/.test(opening)) ||
    (SPANS_KEY.test(opening) && SCOPES_KEY.test(openings[level - 1] ?? ""))
  );
}

export async function readJsonFile(
  chunks: AsyncIterable<Uint8Array>,
  contents: FileContents,
): Promise<void> {
  const splitter = new JsonSplitter({
    afterBytes: CUT_AFTER_BYTES,
    maxBytes: MAX_PIECE_BYTES,
    mayCut,
  });
  const readPiece = (piece: Piece): void => {
    const document = parsePiece(piece);
    const place = piece.repeated === 0
      ? `line ${piece.line}`
      : `counting from line ${piece.line}, column ${piece.column}`;
    atPlace(place, () => readDocument(document, contents, place));
  };
  for await (const chunk of chunks) for (const piece of splitter.push(chunk)) readPiece(piece);
  const rest = splitter.finish();
  if (rest) readPiece(rest);
}

function readDocument(document: unknown, contents: FileContents, place: string): void {
  if (!Array.isArray(document)) {
    // An export request with nothing in it is `{}`.
    const object = document as JsonObject;
    return Object.keys(object).length > 0 ? readObject(object, contents, place) : undefined;
  }
  const first = document.find((item) => !Array.isArray(item) || item.length > 0);
  if (first === undefined) return;
  if (Array.isArray(first) || (isObject(first) && isZipkinSpan(first))) {
    contents.addSpans(readZipkin(document), place);
  } else eachObject(document, "", (item) => readObject(item, contents, place));
}

function readObject(object: JsonObject, contents: FileContents, place: string): void {
  const keys = Object.keys(object);
  if (findOtlpRequest(object)) contents.addSpans(readOtlpJson(object), place);
  else if (isJaegerTrace(object)) contents.addSpans(readJaeger(object, ""), place);
  else if (isZipkinSpan(object)) contents.addSpans(readZipkin([object]), place);
  else if (isCallRecord(object)) contents.addCall(readCallRecord(object));
  else if (typeof object.data === "object") {
    if (object.data === null && Array.isArray(object.errors) && object.errors.length > 0) {
      throw new ShapeError("this is an error from Jaeger's API, and holds no trace");
    }
    contents.addSpans(readJaeger(object.data, "data"), place);
  } else if (keys.some((key) => OTHER_SIGNAL.test(key))) contents.otherSignals++;
  else {
    const found = keys.slice(0, 4).map((key) => JSON.stringify(key.slice(0, 40))).join(", ");
    throw new ShapeError(
      `expected OTLP, Jaeger or Zipkin traces or call records, found an object with ${
        found || "no keys"
      }`,
    );
  }
}
