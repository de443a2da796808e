// Walks an ExportTraceServiceRequest once, and notes what the rules need of each span in a typed
// array. It makes no object or string, and touches nothing else: a fault anywhere changes nothing.
import {
  CLIENT,
  hasFailed,
  ID_WORDS,
  INTERNAL,
  kindNumbered,
  MAX_DURATION_NS,
  PARENT_ID,
  SPAN_ID,
  STATUS_UNSET,
  TRACE_ID,
} from "../spans/span.ts";
import {
  ADDRESS,
  AttributeScanner,
  MESSAGE_COUNT,
  OPERATION,
  SERVICE,
  STORE,
  URL,
} from "./attribute-scanner.ts";
import { Fingerprint } from "./fingerprint.ts";
import {
  DURATION_MS,
  END,
  HAS_FAILED,
  KIND,
  LINK_COUNT,
  NAME_PRINT,
  NAMES_PEER,
  NOTE_WORDS,
  REJECTED_COUNT,
  SITE_PRINT,
  SPAN_COUNT,
  START,
  WEIGHT,
} from "./note.ts";
import { samplingWeightAt } from "./trace-state.ts";
import { FIXED64, LENGTH, VARINT, type WireReader } from "./wire-reader.ts";

const RESOURCE_SPANS = 1 * 8 + LENGTH;
const RESOURCE = 1 * 8 + LENGTH;
const RESOURCE_ATTRIBUTE = 1 * 8 + LENGTH;
const SCOPE_SPANS = 2 * 8 + LENGTH;
/** What `scope_spans` was called before 2022. */
const LIBRARY_SPANS = 1000 * 8 + LENGTH;
const SPAN = 2 * 8 + LENGTH;
const SPAN_TRACE_ID = 1 * 8 + LENGTH;
const SPAN_SPAN_ID = 2 * 8 + LENGTH;
const SPAN_TRACE_STATE = 3 * 8 + LENGTH;
const SPAN_PARENT_ID = 4 * 8 + LENGTH;
const SPAN_NAME = 5 * 8 + LENGTH;
const SPAN_KIND = 6 * 8 + VARINT;
const SPAN_START = 7 * 8 + FIXED64;
const SPAN_END = 8 * 8 + FIXED64;
const SPAN_ATTRIBUTE = 9 * 8 + LENGTH;
const SPAN_LINK = 13 * 8 + LENGTH;
const SPAN_STATUS = 15 * 8 + LENGTH;
const STATUS_CODE = 3 * 8 + VARINT;
const LINK_ATTRIBUTE = 4 * 8 + LENGTH;

// The numbers of the fields that are read, as bits.
const [REQUEST_FIELDS, GROUP_FIELDS, SPAN_FIELDS] = [[1], [1, 2], [
  1,
  2,
  3,
  4,
  5,
  6,
  7,
  8,
  9,
  13,
  15,
]]
  .map((numbers) => numbers.reduce((bits, number) => bits | (1 << number), 0));

const USUAL_NOTES = 1024;
const MAX_NOTES_KEPT = 65_536;

export class TraceScanner {
  notes: Int32Array<ArrayBuffer> = new Int32Array(USUAL_NOTES * NOTE_WORDS);
  floats: Float32Array = new Float32Array(this.notes.buffer);
  /** The words of `notes` in use. */
  length: number = 0;
  /** Where the first span with an invalid id starts, or -1. */
  firstRejectedAt: number = -1;
  /** Spans with invalid ids whose resources have no note. */
  rejectedElsewhere: number = 0;
  /** Of the resource, span or link that was read last. */
  readonly attributes: AttributeScanner = new AttributeScanner();
  readonly fingerprint: Fingerprint = new Fingerprint();
  nameStart: number = 0;
  nameStop: number = 0;
  readonly #linkIds: Int32Array = new Int32Array(ID_WORDS);

  scan(reader: WireReader): void {
    this.length = this.rejectedElsewhere = 0;
    this.firstRejectedAt = -1;
    const end = reader.bytes.length;
    while (reader.position < end) {
      const tag = reader.varint(end);
      if (tag === RESOURCE_SPANS) this.#scanResourceSpans(reader, reader.fieldEnd(end));
      else skipField(reader, tag, end, REQUEST_FIELDS);
    }
  }

  /** Gives back the memory of an unusually large request. */
  trim(): void {
    if (this.notes.length > MAX_NOTES_KEPT * NOTE_WORDS) this.#resize(USUAL_NOTES * NOTE_WORDS);
  }

  /** Reads the resource of a ResourceSpans message. Returns the tag under which its spans are. */
  scanResource(reader: WireReader, end: number): number {
    let scopeTag = LIBRARY_SPANS;
    this.attributes.reset();
    while (reader.position < end) {
      const tag = reader.varint(end);
      if (tag === SCOPE_SPANS) scopeTag = tag;
      if (tag !== RESOURCE) {
        skipField(reader, tag, end, GROUP_FIELDS);
        continue;
      }
      for (const stop = reader.fieldEnd(end); reader.position < stop;) {
        const field = reader.varint(stop);
        if (field === RESOURCE_ATTRIBUTE) this.attributes.scan(reader, reader.fieldEnd(stop));
        else reader.skip(field, stop);
      }
    }
    return scopeTag;
  }

  /** Reads a span into the note at `at`. Returns whether its ids are valid. */
  scanSpan(reader: WireReader, end: number, at: number): boolean {
    const { notes, attributes } = this;
    const { bytes, view } = reader;
    let hasTraceId = false, hasSpanId = false, isParentValid = true;
    let startAt = -1, endAt = -1, kind = INTERNAL, status = STATUS_UNSET, links = 0;
    notes[at + START] = reader.position;
    notes[at + END] = end;
    notes[at + PARENT_ID] = notes[at + PARENT_ID + 1] = 0;
    this.floats[at + WEIGHT] = 1;
    this.nameStart = this.nameStop = 0;
    attributes.reset();

    while (reader.position < end) {
      if (bytes[reader.position] === SPAN_ATTRIBUTE && attributes.scanRun(reader, end)) continue;
      const tag = reader.varint(end);
      if ((tag & 7) !== LENGTH || tag < 8 || tag > 0x7f) {
        if (tag === SPAN_KIND) kind = kindNumbered(reader.varint(end));
        else if (tag === SPAN_START) startAt = reader.take(8, end);
        else if (tag === SPAN_END) endAt = reader.take(8, end);
        else skipField(reader, tag, end, SPAN_FIELDS);
        continue;
      }
      const stop = reader.fieldEnd(end);
      const start = reader.position;
      if (tag === SPAN_ATTRIBUTE) attributes.scan(reader, stop);
      else if (tag === SPAN_TRACE_ID) {
        hasTraceId = readId(view, start, stop, notes, at + TRACE_ID, 4);
      } else if (tag === SPAN_SPAN_ID) {
        hasSpanId = readId(view, start, stop, notes, at + SPAN_ID, 2);
      } else if (tag === SPAN_PARENT_ID) {
        readId(view, start, stop, notes, at + PARENT_ID, 2);
        isParentValid = stop === start || stop === start + 8;
      } else if (tag === SPAN_NAME) {
        this.nameStart = start;
        this.nameStop = stop;
      } else if (tag === SPAN_STATUS) status = readStatus(reader, stop);
      else if (tag === SPAN_TRACE_STATE) {
        this.floats[at + WEIGHT] = samplingWeightAt(bytes, start, stop);
      } else if (tag === SPAN_LINK) links++;
      reader.position = stop;
    }

    notes[at + KIND] = kind;
    notes[at + LINK_COUNT] = links;
    notes[at + HAS_FAILED] = +hasFailed(
      status,
      attributes.httpStatus(reader),
      attributes.hasErrorTag(reader),
    );
    this.#noteDuration(at, view, startAt, endAt);
    return hasTraceId && hasSpanId && isParentValid;
  }

  /**
   * Reads the next link of a span, from the reader's position on. Returns its ids with the span id
   * in the parent's place, or zeros for a link that has only attributes.
   */
  scanNextLink(reader: WireReader, spanEnd: number): Int32Array {
    for (let tag = reader.varint(spanEnd); tag !== SPAN_LINK; tag = reader.varint(spanEnd)) {
      reader.skip(tag, spanEnd);
    }
    const ids = this.#linkIds;
    let hasTraceId = false, hasSpanId = false;
    this.attributes.reset();
    for (const end = reader.fieldEnd(spanEnd); reader.position < end;) {
      const tag = reader.varint(end);
      if (tag === LINK_ATTRIBUTE) this.attributes.scan(reader, reader.fieldEnd(end));
      else if (tag === SPAN_TRACE_ID || tag === SPAN_SPAN_ID) {
        const stop = reader.fieldEnd(end);
        const start = reader.position;
        if (tag === SPAN_TRACE_ID) hasTraceId = readId(reader.view, start, stop, ids, TRACE_ID, 4);
        else hasSpanId = readId(reader.view, start, stop, ids, PARENT_ID, 2);
        reader.position = stop;
      } else reader.skip(tag, end);
    }
    return hasTraceId && hasSpanId ? ids : ids.fill(0);
  }

  #scanResourceSpans(reader: WireReader, end: number): void {
    const start = reader.position;
    const scopeTag = this.scanResource(reader, end);
    const at = this.#nextNote();
    this.length += NOTE_WORDS;
    this.notes[at + START] = start;
    this.notes[at + END] = end;
    this.fingerprint.reset();
    this.attributes.addTo(this.fingerprint, reader, SERVICE);
    this.#notePrint(at + SITE_PRINT);

    let rejected = 0;
    for (reader.position = start; reader.position < end;) {
      const tag = reader.varint(end);
      if (tag === scopeTag) rejected += this.#scanScope(reader, reader.fieldEnd(end));
      else reader.skip(tag, end);
    }
    const spans = (this.length - at) / NOTE_WORDS - 1;
    this.notes[at + SPAN_COUNT] = spans;
    this.notes[at + REJECTED_COUNT] = rejected;
    if (spans > 0) return;
    // Without one valid span the resource is no service, and needs no note.
    this.length = at;
    this.rejectedElsewhere += rejected;
  }

  /** Returns how many spans had invalid ids. */
  #scanScope(reader: WireReader, end: number): number {
    let rejected = 0;
    while (reader.position < end) {
      const tag = reader.varint(end);
      if (tag !== SPAN) {
        skipField(reader, tag, end, GROUP_FIELDS);
        continue;
      }
      const stop = reader.fieldEnd(end);
      const at = this.#nextNote();
      if (this.scanSpan(reader, stop, at)) {
        this.#finishNote(reader, at);
        this.length += NOTE_WORDS;
      } else {
        if (this.firstRejectedAt < 0) this.firstRejectedAt = this.notes[at + START];
        rejected++;
      }
      reader.position = stop;
    }
    return rejected;
  }

  #finishNote(reader: WireReader, at: number): void {
    const { notes, attributes, fingerprint } = this;
    const isStore = (attributes.uses & (STORE | MESSAGE_COUNT)) !== 0;
    const namesPeer = isStore || notes[at + KIND] >= CLIENT;
    notes[at + NAMES_PEER] = +namesPeer;
    if (namesPeer) {
      fingerprint.reset();
      fingerprint.addNumber(notes[at + KIND]);
      attributes.addTo(fingerprint, reader, ADDRESS | URL | STORE | MESSAGE_COUNT);
      this.#notePrint(at + SITE_PRINT);
    }
    fingerprint.reset();
    fingerprint.addBytes(reader.view, this.nameStart, this.nameStop);
    attributes.addTo(fingerprint, reader, STORE | OPERATION);
    this.#notePrint(at + NAME_PRINT);

    // Links are read again when they are joined, and then it is too late to find a fault.
    reader.position = notes[at + START];
    for (let left = notes[at + LINK_COUNT]; left > 0; left--) {
      this.scanNextLink(reader, notes[at + END]);
    }
  }

  /** NaN where the end is missing or before the start, or where the start must be missing. */
  #noteDuration(at: number, view: DataView, startAt: number, endAt: number): void {
    let low = endAt < 0 ? 0 : view.getUint32(endAt, true);
    let high = endAt < 0 ? 0 : view.getUint32(endAt + 4, true);
    const hasEnd = low + high > 0;
    if (startAt >= 0) {
      low -= view.getUint32(startAt, true);
      high -= view.getUint32(startAt + 4, true);
    }
    const ns = high * 2 ** 32 + low;
    // As one conditional expression, V8 would allocate the number.
    if (hasEnd && ns >= 0 && ns < MAX_DURATION_NS) this.floats[at + DURATION_MS] = ns / 1e6;
    else this.floats[at + DURATION_MS] = NaN;
  }

  #notePrint(at: number): void {
    this.notes[at] = this.fingerprint.words[0];
    this.notes[at + 1] = this.fingerprint.words[1];
  }

  #nextNote(): number {
    if (this.length === this.notes.length) this.#resize(this.length * 2);
    return this.length;
  }

  #resize(words: number): void {
    this.notes = new Int32Array(this.notes.buffer.transfer(words * 4));
    this.floats = new Float32Array(this.notes.buffer);
  }
}

/** Skips a field. One that the rules read (a bit of `readFields`) must have its own wire type. */
function skipField(reader: WireReader, tag: number, end: number, readFields: number): void {
  if ((tag & 7) !== LENGTH && tag < 0x80 && (readFields >> (tag >> 3)) & 1) {
    reader.fail(`field ${tag >> 3} has the wire type ${tag & 7}, which is not its own in OTLP`);
  }
  reader.skip(tag, end);
}

/** False for an id of the wrong length, or of zeros. */
function readId(
  view: DataView,
  start: number,
  stop: number,
  ids: Int32Array,
  at: number,
  words: number,
): boolean {
  if (stop - start !== words * 4) return false;
  let bits = 0;
  for (let word = 0; word < words; word++) bits |= ids[at + word] = view.getInt32(start + word * 4);
  return bits !== 0;
}

function readStatus(reader: WireReader, end: number): number {
  let code = STATUS_UNSET;
  while (reader.position < end) {
    const tag = reader.varint(end);
    if (tag === STATUS_CODE) code = reader.varint(end) | 0;
    else reader.skip(tag, end);
  }
  return code;
}
