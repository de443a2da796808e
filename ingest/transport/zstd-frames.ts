// The runtime's zstd decoder stops after one frame and takes a cut-off frame for a whole one, so
// the frames' bounds are found here from their headers (RFC 8878, section 3.1).
import { InputError } from "../input-error.ts";

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const RUN_LENGTH_BLOCK = 1;
const DICTIONARY_ID_BYTES = [0, 1, 2, 4];
const CONTENT_SIZE_BYTES = [0, 2, 4, 8];

const FIELD_BYTES = { magic: 4, skipLength: 4, descriptor: 1, blockHeader: 3, end: 0 };

export function isZstdMagic(word: number): boolean {
  return word === FRAME_MAGIC || word >>> 4 === SKIPPABLE_MAGIC >>> 4;
}

/** Follows one frame through any number of chunks. */
export class ZstdFrame {
  #field: keyof typeof FIELD_BYTES = "magic";
  #value = 0;
  #valueBytes = 0;
  #toSkip = 0;
  #checksumBytes = 0;

  get complete(): boolean {
    return this.#field === "end" && this.#toSkip === 0;
  }

  /** Returns how many of these bytes belong to the frame. */
  take(bytes: Uint8Array): number {
    let at = 0;
    while (at < bytes.length && !this.complete) {
      if (this.#toSkip > 0) {
        const step = Math.min(this.#toSkip, bytes.length - at);
        this.#toSkip -= step;
        at += step;
        continue;
      }
      this.#value |= bytes[at++] << (8 * this.#valueBytes++);
      if (this.#valueBytes === FIELD_BYTES[this.#field]) {
        this.#finishField(this.#value >>> 0);
        this.#value = this.#valueBytes = 0;
      }
    }
    return at;
  }

  #finishField(value: number): void {
    switch (this.#field) {
      case "magic":
        if (!isZstdMagic(value)) throw new InputError("Cannot unpack zstd: not a zstd frame");
        this.#field = value === FRAME_MAGIC ? "descriptor" : "skipLength";
        break;
      case "skipLength":
        this.#toSkip = value;
        this.#field = "end";
        break;
      case "descriptor": {
        const singleSegment = (value >> 5) & 1;
        const windowBytes = 1 - singleSegment;
        const sizeBytes = CONTENT_SIZE_BYTES[value >> 6] || singleSegment;
        this.#toSkip = windowBytes + DICTIONARY_ID_BYTES[value & 3] + sizeBytes;
        this.#checksumBytes = value & 4;
        this.#field = "blockHeader";
        break;
      }
      case "blockHeader":
        this.#toSkip = ((value >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : value >> 3;
        if (value & 1) {
          this.#toSkip += this.#checksumBytes;
          this.#field = "end";
        }
    }
  }
}
