// Files of OTLP protobuf: one bare request, or requests that each follow their length.
import { atPlace, InputError } from "../input-error.ts";
import { LENGTH, WireReader } from "../protobuf/wire-reader.ts";
import { compressionOf, decompress } from "../transport/decompress.ts";
import type { ByteSource } from "./byte-source.ts";
import { type FileContents, MAX_PIECE_BYTES } from "./file-contents.ts";

const FIRST_FIELD = 1 * 8 + LENGTH;
const SECOND_FIELD = 2 * 8 + LENGTH;
const OLD_SECOND_FIELD = 1000 * 8 + LENGTH;
const MAX_HEADER_BYTES = 6;

/** How long the header before a request is, and how long the request. */
type Framing = (head: Uint8Array) => { header: number; length: number } | undefined;

function varintAt(head: Uint8Array, start: number): ReturnType<Framing> {
  let length = 0;
  for (let at = start; at < Math.min(head.length, start + 5); at++) {
    length += (head[at] & 0x7f) * 128 ** (at - start);
    if (head[at] < 0x80) return { header: at + 1, length };
  }
  return undefined;
}

function fixedAt(head: Uint8Array, start: number, isLittleEndian: boolean): ReturnType<Framing> {
  if (head.length < start + 4) return undefined;
  const length = new DataView(head.buffer, head.byteOffset).getUint32(start, isLittleEndian);
  return { header: start + 4, length };
}

const FRAMINGS: Framing[] = [
  // A bare request is a list of ResourceSpans, each of which is a request too.
  (head) => {
    const field = head[0] === FIRST_FIELD ? varintAt(head, 1) : undefined;
    return field && { header: 0, length: field.header + field.length };
  },
  // The Collector's file exporter.
  (head) => fixedAt(head, 0, false),
  // gRPC frames.
  (head) => head[0] <= 1 ? fixedAt(head, 1, false) : undefined,
  // `writeDelimitedTo` of the protobuf libraries.
  (head) => varintAt(head, 0),
  (head) => fixedAt(head, 0, true),
];

/** The first framing under which the head of a file begins a request. */
export function findFraming(head: Uint8Array): Framing | undefined {
  return FRAMINGS.find((framing) => {
    let rest = head;
    let frame = framing(rest);
    while (frame?.length === 0) frame = framing(rest = rest.subarray(frame.header));
    if (!frame || frame.length > MAX_PIECE_BYTES) return false;
    const request = rest.subarray(frame.header, frame.header + frame.length);
    return (frame.header >= 4 && compressionOf(request) !== undefined) ||
      beginsRequest(request, frame.length);
  });
}

function beginsRequest(head: Uint8Array, length: number): boolean {
  const outer = head[0] === FIRST_FIELD ? varintAt(head, 1) : undefined;
  if (!outer || outer.header + outer.length > length) return false;
  if (outer.length === 0) return length === outer.header || head[outer.header] === FIRST_FIELD;
  const tag = varintAt(head, outer.header);
  const inner = tag && varintAt(head, tag.header);
  return inner !== undefined && inner.header + inner.length <= outer.header + outer.length &&
    [FIRST_FIELD, SECOND_FIELD, OLD_SECOND_FIELD].includes(tag!.length);
}

export async function readProtobufFile(
  source: ByteSource,
  framing: Framing,
  contents: FileContents,
): Promise<void> {
  for (let count = 1;; count++) {
    const head = await source.peek(MAX_HEADER_BYTES);
    if (head.length === 0) return;
    const place = `record ${count}, from byte ${source.offset}`;
    const frame = framing(head);
    if (!frame) throw new InputError(`${place}: expected the start of an OTLP protobuf request`);
    if (frame.length > MAX_PIECE_BYTES) {
      throw new InputError(`${place}: a length of ${frame.length} bytes is beyond belief`);
    }
    await source.take(frame.header);
    const record = await source.take(frame.length);
    if (record.length < frame.length) {
      throw new InputError(
        `${place}: the file ends after ${record.length} of its ${frame.length} bytes`,
      );
    }
    atPlace(place, () => {
      const request = decompress(record, compressionOf(record), MAX_PIECE_BYTES);
      if (isOtherSignal(request)) contents.otherSignals++;
      else contents.addProtobuf(request, place);
    });
  }
}

/** The signals share their envelope, so only the first item tells: a span starts with its ids. */
function isOtherSignal(request: Uint8Array): boolean {
  const reader = new WireReader(request);
  let end = request.length;
  for (const wanted of [FIRST_FIELD, SECOND_FIELD, SECOND_FIELD]) {
    for (;;) {
      if (reader.position >= end) return false;
      const tag = reader.varint(end);
      if (tag === wanted) break;
      reader.skip(tag, end);
    }
    end = reader.fieldEnd(end);
  }
  let hasSpanField = false;
  while (reader.position < end) {
    const tag = reader.varint(end);
    // A log record has its times in fields 1 and 11, and its severity in field 2.
    if (tag === 1 * 8 + 1 || tag === 11 * 8 + 1 || tag === 2 * 8) return true;
    hasSpanField ||= tag === 6 * 8 || tag === 7 * 8 + 1 || tag === 8 * 8 + 1;
    hasSpanField ||= tag === SECOND_FIELD && request[reader.position] === 8;
    reader.skip(tag, end);
  }
  return !hasSpanField;
}
