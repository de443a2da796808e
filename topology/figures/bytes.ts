// Numbers as few bytes. History stores these encodings, so a change needs a new format version.

/** The code that comes before an amount stored as a double. */
export const FRACTION = 3;
const LARGEST_SHORT_AMOUNT = 2 ** 50;
const float = new DataView(new ArrayBuffer(8));

export class ByteWriter {
  bytes: Uint8Array = new Uint8Array(256);
  length = 0;

  /** A whole number from 0 to 2^53, seven bits a byte. */
  whole(value: number): void {
    this.reserve(8);
    for (; value > 0x7fffffff; value = Math.floor(value / 128)) {
      this.bytes[this.length++] = value % 128 | 128;
    }
    for (; value > 127; value >>>= 7) this.bytes[this.length++] = value & 127 | 128;
    this.bytes[this.length++] = value;
  }

  /** Any number, exactly. Small whole ones take a byte. */
  amount(value: number): void {
    if (Number.isInteger(value) && Math.abs(value) < LARGEST_SHORT_AMOUNT) {
      return this.whole(value >= 0 ? 2 * value : 1 - 4 * value);
    }
    this.whole(FRACTION);
    this.reserve(8);
    float.setFloat64(0, value, true);
    for (let i = 0; i < 8; i++) this.bytes[this.length++] = float.getUint8(i);
  }

  copy(from: Uint8Array, start: number, end: number): void {
    this.reserve(end - start);
    copyBytes(from, start, end, this.bytes, this.length);
    this.length += end - start;
  }

  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const grown = new Uint8Array(2 * (this.length + count));
    grown.set(this.bytes);
    this.bytes = grown;
  }

  /** Returns a copy of what was written, and starts again. */
  take(): Uint8Array {
    const written = this.bytes.slice(0, this.length);
    this.length = 0;
    return written;
  }
}

export class ByteReader {
  at = 0;

  constructor(public bytes: Uint8Array = new Uint8Array(0)) {}

  open(bytes: Uint8Array, at: number = 0): this {
    this.bytes = bytes;
    this.at = at;
    return this;
  }

  whole(): number {
    const { bytes } = this;
    const first = bytes[this.at++];
    if (first < 128) return first;
    let byte = bytes[this.at++];
    let value = first & 127 | (byte & 127) << 7;
    for (let scale = 16_384; byte > 127; scale *= 128) {
      byte = bytes[this.at++];
      value += (byte & 127) * scale;
    }
    return value;
  }

  amount(): number {
    const first = this.bytes[this.at];
    if ((first & 0x81) !== 0) return this.#longAmount();
    this.at++;
    return first >> 1;
  }

  #longAmount(): number {
    const code = this.whole();
    if ((code & 1) === 0) return code / 2;
    if (code !== FRACTION) return (1 - code) / 4;
    for (let i = 0; i < 8; i++) float.setUint8(i, this.bytes[this.at++]);
    return float.getFloat64(0, true);
  }
}

export function copyBytes(
  from: Uint8Array,
  start: number,
  end: number,
  to: Uint8Array,
  at: number,
): void {
  // A view costs more to make than a short run does to copy.
  if (end - start > 96) to.set(from.subarray(start, end), at);
  else while (start < end) to[at++] = from[start++];
}
