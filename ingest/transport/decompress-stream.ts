import { pipeline, type Transform } from "node:stream";
import { createGunzip, createInflate, createZstdDecompress } from "node:zlib";
import { joinBytes } from "./bytes.ts";
import { type Compression, compressionOf, cutOffZstdError, unpackingError } from "./decompress.ts";
import { ZstdFrame } from "./zstd-frames.ts";

const MAGIC_BYTES = 4;
const DECODERS = { gzip: createGunzip, deflate: createInflate, zstd: createZstdDecompress };

/**
 * Unpacks gzip, zstd or deflate, told apart by their first bytes, and passes anything else through.
 * It unpacks only as fast as it is read, so the reader sets the limit by stopping.
 */
export async function* decompressStream(
  input: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const source = new Chunks(input[Symbol.asyncIterator]());
  try {
    const compression = compressionOf(await source.peek(MAGIC_BYTES));
    if (compression === undefined) yield* source.rest();
    else if (compression !== "zstd") yield* unpack(compression, source.rest());
    else while ((await source.peek(1)).length > 0) yield* unpack("zstd", oneZstdFrame(source));
  } finally {
    source.close();
  }
}

async function* oneZstdFrame(source: Chunks): AsyncGenerator<Uint8Array> {
  const frame = new ZstdFrame();
  while (!frame.complete) {
    const chunk = await source.peek(MAGIC_BYTES);
    if (chunk.length === 0) throw cutOffZstdError();
    yield source.take(frame.take(chunk));
  }
}

async function* unpack(
  compression: Compression,
  chunks: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  // A failure to read, such as a missing file, must not be reported as damaged data.
  let readFailure: unknown;
  async function* watched(): AsyncGenerator<Uint8Array> {
    try {
      yield* chunks;
    } catch (error) {
      throw readFailure = error;
    }
  }
  const decoder: Transform = DECODERS[compression]({ chunkSize: 256 * 1024 });
  pipeline(watched(), decoder, () => {});
  try {
    for await (const chunk of decoder) {
      yield new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
    }
  } catch (error) {
    throw readFailure ?? unpackingError(compression, error);
  }
}

/** Chunks that can be looked at before they are taken. */
class Chunks {
  #held: Uint8Array = new Uint8Array();

  constructor(private readonly iterator: AsyncIterator<Uint8Array>) {}

  /** Gives fewer than `length` bytes only at the end. */
  async peek(length: number): Promise<Uint8Array> {
    while (this.#held.length < length) {
      const { done, value } = await this.iterator.next();
      if (done) break;
      this.#held = this.#held.length === 0 ? value : joinBytes([this.#held, value]);
    }
    return this.#held;
  }

  take(length: number): Uint8Array {
    const taken = this.#held.subarray(0, length);
    this.#held = this.#held.subarray(length);
    return taken;
  }

  async *rest(): AsyncGenerator<Uint8Array> {
    while ((await this.peek(1)).length > 0) yield this.take(this.#held.length);
  }

  /** Not awaited: a read that is still under way would hold it up. */
  close(): void {
    this.iterator.return?.().catch(() => {});
  }
}
