// A cursor over protobuf bytes. Only `string` allocates. A fault throws InputError with its offset.
import { InputError } from "../input-error.ts";

/** Wire types. A tag is its field number times 8, plus one of these. */
export const VARINT = 0;
export const FIXED64 = 1;
export const LENGTH = 2;
export const FIXED32 = 5;
const START_GROUP = 3;
const END_GROUP = 4;
const MAX_GROUP_DEPTH = 64;

const decoder = new TextDecoder();

/**
 * Every read takes `end`, the offset at which the enclosing message stops:
 *
 *     while (reader.position < end) {
 *       const tag = reader.varint(end);
 *       if (tag === 1 * 8 + LENGTH) readChild(reader, reader.fieldEnd(end));
 *       else reader.skip(tag, end);
 *     }
 */
export class WireReader {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  position: number = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  /** An unsigned varint, padded or not. Exact up to 2^53. */
  varint(end: number): number {
    const position = this.position;
    if (position < end) {
      const byte = this.bytes[position];
      if (byte < 0x80) {
        this.position = position + 1;
        return byte;
      }
    }
    return this.#longVarint(end);
  }

  /** An `int64`, whose negative values take ten bytes. */
  int64(end: number): number {
    const start = this.position;
    const value = this.varint(end);
    if (value < 2 ** 63) return value;
    let complement = 0;
    for (let at = start + 8; at >= start; at--) {
      complement = complement * 128 + (~this.bytes[at] & 0x7f);
    }
    return -complement - 1;
  }

  /** An `sint32`. */
  zigzag(end: number): number {
    const value = this.varint(end);
    return value % 2 ? -(value + 1) / 2 : value / 2;
  }

  /** Reads a length prefix, and returns the offset at which the field's content stops. */
  fieldEnd(end: number): number {
    const length = this.varint(end);
    if (length > end - this.position) this.#failOverrun(length, end);
    return (this.position + length) | 0;
  }

  /** Steps over `length` bytes, and returns the offset at which they start. */
  take(length: number, end: number): number {
    const start = this.position;
    if (length > end - start) this.#failOverrun(length, end);
    this.position = start + length;
    return start;
  }

  /** A `fixed64`, rounded above 2^53. */
  fixed64(end: number): number {
    const at = this.take(8, end);
    return this.view.getUint32(at + 4, true) * 2 ** 32 + this.view.getUint32(at, true);
  }

  sfixed64(end: number): number {
    const at = this.take(8, end);
    return this.view.getInt32(at + 4, true) * 2 ** 32 + this.view.getUint32(at, true);
  }

  double(end: number): number {
    return this.view.getFloat64(this.take(8, end), true);
  }

  /** A length-prefixed string. */
  string(end: number): string {
    const stop = this.fieldEnd(end);
    const start = this.position;
    this.position = stop;
    return this.text(start, stop);
  }

  text(start: number, stop: number): string {
    return decoder.decode(this.bytes.subarray(start, stop));
  }

  /** Steps over the value of a field whose tag has been read. */
  skip(tag: number, end: number, groupDepth: number = 0): void {
    if (tag < 8 || tag > 0xffffffff) this.fail(`${Math.floor(tag / 8)} is not a field number`);
    const wireType = tag & 7;
    if (wireType === LENGTH) this.position = this.fieldEnd(end);
    else if (wireType === VARINT) this.varint(end);
    else if (wireType === FIXED64) this.take(8, end);
    else if (wireType === FIXED32) this.take(4, end);
    else if (wireType === START_GROUP) this.#skipGroup(tag, end, groupDepth + 1);
    else this.fail(`field ${tag >>> 3} has the invalid wire type ${wireType}`);
  }

  fail(cause: string): never {
    throw new InputError(`Invalid protobuf at byte ${this.position}: ${cause}`);
  }

  #longVarint(end: number): number {
    const bytes = this.bytes;
    let position = this.position;
    let value = 0;
    // Four bytes fit an integer, which covers every length and tag without floating point.
    for (let shift = 0; shift < 28 && position < end; shift += 7) {
      const byte = bytes[position++];
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) {
        this.position = position;
        return value;
      }
    }
    return this.#hugeVarint(value, position, end);
  }

  #hugeVarint(value: number, position: number, end: number): number {
    for (let scale = 2 ** 28; scale <= 2 ** 63; scale *= 128) {
      if (position >= end) this.fail("the message ends inside a number");
      const byte = this.bytes[position++];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) {
        this.position = position;
        return value;
      }
    }
    this.fail("a number is longer than ten bytes");
  }

  #skipGroup(startTag: number, end: number, depth: number): void {
    if (depth > MAX_GROUP_DEPTH) this.fail(`groups are nested more than ${MAX_GROUP_DEPTH} deep`);
    const endTag = startTag - START_GROUP + END_GROUP;
    for (let tag = this.varint(end); tag !== endTag; tag = this.varint(end)) {
      this.skip(tag, end, depth);
    }
  }

  #failOverrun(length: number, end: number): never {
    this.fail(`a field needs ${length} bytes, but its message has ${end - this.position} left`);
  }
}
