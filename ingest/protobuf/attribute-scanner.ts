// Picks the attributes that the rules use out of OTLP key-value pairs, as offsets into the request.
// Any other pair costs a look at its key's length and last four bytes.
import {
  ADDRESS_KEYS,
  ERROR_KEY,
  HTTP_STATUS_KEYS,
  MESSAGE_COUNT_KEY,
  OPERATION_KEYS,
  SERVICE_KEYS,
  spellings,
  STORE_KEYS,
  URL_KEYS,
} from "../spans/attribute-keys.ts";
import type { Attributes } from "../spans/span.ts";
import type { Fingerprint } from "./fingerprint.ts";
import { FIXED64, LENGTH, VARINT, type WireReader } from "./wire-reader.ts";

// What a key is used for, as bits.
export const SERVICE = 1;
export const ADDRESS = 2;
export const URL = 4;
export const STORE = 8;
export const MESSAGE_COUNT = 16;
export const OPERATION = 32;
export const HTTP_STATUS = 64;
export const ERROR = 128;
/** Counts by being there, since its value differs for each replica. */
const CONTAINER = 256;

const KEY = 1 * 8 + LENGTH;
const VALUE = 2 * 8 + LENGTH;
const STRING_VALUE = 1 * 8 + LENGTH;
const BOOL_VALUE = 2 * 8 + VARINT;
const INT_VALUE = 3 * 8 + VARINT;
const DOUBLE_VALUE = 4 * 8 + FIXED64;

const [SLASH, QUESTION_MARK, HASH, ZERO] = [..."/?#0"].map((each) => each.charCodeAt(0));

const USES_BY_KEY = new Map<string, number>(
  ([
    [spellings(SERVICE_KEYS), SERVICE],
    [SERVICE_KEYS.container, SERVICE | CONTAINER],
    [spellings(ADDRESS_KEYS), ADDRESS],
    [URL_KEYS, URL],
    [spellings(STORE_KEYS), STORE],
    [[MESSAGE_COUNT_KEY], MESSAGE_COUNT],
    [spellings(OPERATION_KEYS), OPERATION],
    [HTTP_STATUS_KEYS, HTTP_STATUS],
    [[ERROR_KEY], ERROR],
  ] as const).flatMap(([keys, use]) => keys.map((key) => [key, use] as const)),
);
/** Keys are numbered from 1. */
const NAMES = ["", ...USES_BY_KEY.keys()];
const USES = Int32Array.of(0, ...USES_BY_KEY.values());
const LENGTHS = Int32Array.from(NAMES, (name) => name.length);
const MAX_KEY_LENGTH = 64;
const SPELLINGS = new DataView(new ArrayBuffer(NAMES.length * MAX_KEY_LENGTH));
const FIRST_BY_HASH = new Uint8Array(4096);
const NEXT_BY_HASH = new Uint8Array(NAMES.length);
for (let key = 1; key < NAMES.length; key++) {
  const at = key * MAX_KEY_LENGTH;
  new Uint8Array(SPELLINGS.buffer).set(new TextEncoder().encode(NAMES[key]), at);
  const hash = hashKey(SPELLINGS, at, at + LENGTHS[key]);
  NEXT_BY_HASH[key] = FIRST_BY_HASH[hash];
  FIRST_BY_HASH[hash] = key;
}

function hashKey(view: DataView, start: number, stop: number): number {
  return Math.imul((view.getInt32(stop - 4, true) + stop - start) | 0, 0x9e3779b1) >>> 20;
}

/** The number of the key with these bytes, or 0. */
function findKey(view: DataView, start: number, stop: number): number {
  const length = stop - start;
  if (length < 4) return 0;
  for (let key = FIRST_BY_HASH[hashKey(view, start, stop)]; key !== 0; key = NEXT_BY_HASH[key]) {
    if (LENGTHS[key] !== length) continue;
    const spelling = key * MAX_KEY_LENGTH;
    let at = 0;
    while (at + 4 < length && view.getInt32(start + at) === SPELLINGS.getInt32(spelling + at)) {
      at += 4;
    }
    if (at + 4 < length) continue;
    if (view.getInt32(stop - 4) === SPELLINGS.getInt32(spelling + length - 4)) return key;
  }
  return 0;
}

/** The known attributes of one resource, span or link. */
export class AttributeScanner {
  /** The uses of all the keys that were found. */
  uses: number = 0;
  #count: number = 0;
  readonly #found: Uint8Array = new Uint8Array(NAMES.length);
  // By key: the tag of its value (0 where it was not found), and where the value lies.
  readonly #tags: Uint8Array = new Uint8Array(NAMES.length);
  readonly #starts: Int32Array = new Int32Array(NAMES.length);
  readonly #stops: Int32Array = new Int32Array(NAMES.length);

  reset(): void {
    while (this.#count > 0) this.#tags[this.#found[--this.#count]] = 0;
    this.uses = 0;
  }

  /**
   * Reads the pairs that follow each other under the one-byte tag at the reader's position, while
   * they are short and have their key first, as most are. Returns whether there was one.
   */
  scanRun(reader: WireReader, end: number): boolean {
    const { bytes, view, position } = reader;
    const tag = bytes[position];
    let at = position;
    while (at + 4 <= end) {
      // The tag, the pair's length, the key's tag and the key's length.
      const head = view.getInt32(at, true);
      if ((head & 0x80ff80ff) !== (tag | KEY << 16)) break;
      const pairEnd = at + 2 + (head >> 8 & 0x7f);
      const keyEnd = at + 4 + (head >>> 24);
      if (pairEnd > end || keyEnd > pairEnd) break;
      const key = findKey(view, at + 4, keyEnd);
      if (key !== 0) {
        reader.position = keyEnd;
        this.#scanFields(reader, pairEnd, key);
      }
      at = pairEnd;
    }
    reader.position = at;
    return at > position;
  }

  /** Reads one KeyValue message, which stops at `end`. */
  scan(reader: WireReader, end: number): void {
    const { bytes, position } = reader;
    // Every encoder puts the key first, so an unknown one ends the matter at once.
    if (position + 2 < end && bytes[position] === KEY && bytes[position + 1] < 0x80) {
      const stop = position + 2 + bytes[position + 1];
      if (stop <= end) {
        const key = findKey(reader.view, position + 2, stop);
        reader.position = key === 0 ? end : stop;
        if (key === 0) return;
        return this.#scanFields(reader, end, key);
      }
    }
    this.#scanFields(reader, end, 0);
  }

  /** Adds the values of the keys with any of these uses, as far as the rules tell values apart. */
  addTo(fingerprint: Fingerprint, reader: WireReader, uses: number): void {
    if ((this.uses & uses) === 0) return;
    for (let index = 0; index < this.#count; index++) {
      const key = this.#found[index];
      const use = USES[key];
      if ((use & uses) === 0) continue;
      const start = this.#starts[key];
      let stop = this.#stops[key];
      if (use === MESSAGE_COUNT && this.#number(reader, key) !== 0) continue;
      if (use === URL) stop = endOfAuthority(reader.bytes, start, stop);
      else if (use & CONTAINER) stop = Math.min(stop, start + 1);
      fingerprint.addNumber((key << 8) | this.#tags[key]);
      fingerprint.addBytes(reader.view, start, stop);
    }
  }

  httpStatus(reader: WireReader): number {
    let highest = 0;
    for (let index = 0; index < this.#count && this.uses & HTTP_STATUS; index++) {
      const key = this.#found[index];
      if (USES[key] === HTTP_STATUS) highest = Math.max(highest, this.#number(reader, key) | 0);
    }
    return highest;
  }

  hasErrorTag(reader: WireReader): boolean {
    for (let index = 0; index < this.#count && this.uses & ERROR; index++) {
      const key = this.#found[index];
      if (USES[key] !== ERROR) continue;
      const start = this.#starts[key];
      if (this.#tags[key] === BOOL_VALUE) return reader.bytes[start] !== 0;
      // "true" in either case.
      return this.#tags[key] === STRING_VALUE && this.#stops[key] === start + 4 &&
        (reader.view.getInt32(start) | 0x20202020) === 0x74727565;
    }
    return false;
  }

  /** Makes strings of the values, for a fingerprint that has not been seen before. */
  decode(reader: WireReader): Attributes {
    const attributes: Attributes = {};
    for (const key of this.#found.subarray(0, this.#count)) {
      const tag = this.#tags[key];
      attributes[NAMES[key]] = tag === STRING_VALUE
        ? reader.text(this.#starts[key], this.#stops[key])
        : String(tag === BOOL_VALUE ? this.#number(reader, key) !== 0 : this.#number(reader, key));
    }
    return attributes;
  }

  #scanFields(reader: WireReader, end: number, key: number): void {
    let valueStart = 0;
    let valueEnd = 0;
    while (reader.position < end) {
      const tag = reader.varint(end);
      if (tag !== KEY && tag !== VALUE) {
        reader.skip(tag, end);
        continue;
      }
      const stop = reader.fieldEnd(end);
      if (tag === KEY) key = findKey(reader.view, reader.position, stop);
      else {
        valueStart = reader.position;
        valueEnd = stop;
      }
      reader.position = stop;
    }
    if (key === 0) return;
    reader.position = valueStart;
    while (reader.position < valueEnd) this.#scanValue(reader, valueEnd, key);
    reader.position = end;
  }

  #scanValue(reader: WireReader, end: number, key: number): void {
    const tag = reader.varint(end);
    let start = reader.position;
    if (tag === STRING_VALUE) {
      const stop = reader.fieldEnd(end);
      start = reader.position;
      reader.position = stop;
    } else {
      reader.skip(tag, end);
      if (tag !== BOOL_VALUE && tag !== INT_VALUE && tag !== DOUBLE_VALUE) return;
    }
    if (this.#tags[key] === 0) this.#found[this.#count++] = key;
    this.#tags[key] = tag;
    this.#starts[key] = start;
    this.#stops[key] = reader.position;
    this.uses |= USES[key];
  }

  /** A value as a number, also where it is written as digits. NaN for other text. */
  #number(reader: WireReader, key: number): number {
    const start = this.#starts[key];
    const stop = this.#stops[key];
    if (this.#tags[key] === DOUBLE_VALUE) return reader.view.getFloat64(start, true);
    if (this.#tags[key] !== STRING_VALUE) {
      const resume = reader.position;
      reader.position = start;
      const value = reader.int64(stop);
      reader.position = resume;
      return value;
    }
    let value = start === stop ? NaN : 0;
    for (let at = start; at < stop; at++) {
      const digit = reader.bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return NaN;
      value = value * 10 + digit;
    }
    return value;
  }
}

/** Where a URL's path, query or fragment begins. */
function endOfAuthority(bytes: Uint8Array, start: number, stop: number): number {
  let hasScheme = false;
  for (let at = start; at < stop; at++) {
    const byte = bytes[at];
    if (byte === QUESTION_MARK || byte === HASH) return at;
    if (byte !== SLASH) continue;
    if (hasScheme || at + 1 === stop || bytes[at + 1] !== SLASH) return at;
    hasScheme = true;
    at++;
  }
  return stop;
}
