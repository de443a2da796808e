import { joinBytes } from "../transport/bytes.ts";

/** A stream of chunks that can be looked into before it is read. */
export class ByteSource implements AsyncIterable<Uint8Array> {
  /** How many bytes have been taken. */
  offset: number = 0;
  readonly #chunks: AsyncIterator<Uint8Array>;
  #held: Uint8Array = new Uint8Array();

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** The next `length` bytes, or fewer at the end. */
  async peek(length: number): Promise<Uint8Array> {
    if (this.#held.length < length) {
      const parts = this.#held.length > 0 ? [this.#held] : [];
      for (let held = this.#held.length; held < length;) {
        const { done, value } = await this.#chunks.next();
        if (done) break;
        parts.push(value);
        held += value.length;
      }
      this.#held = joinBytes(parts);
    }
    return this.#held.subarray(0, length);
  }

  async take(length: number): Promise<Uint8Array> {
    const bytes = await this.peek(length);
    this.#held = this.#held.subarray(bytes.length);
    this.offset += bytes.length;
    return bytes;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    while ((await this.peek(1)).length > 0) yield await this.take(this.#held.length);
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}
