// gRPC's framing of one message: a flag for compression, four bytes of length, then the bytes.
import { InputError } from "../input-error.ts";
import { HungUpError } from "../transport/body.ts";
import { tooLarge } from "../transport/bytes.ts";
import { uint32, uint32At } from "./frames.ts";

const PREFIX_BYTES = 5;
/** A stated length is believed only this far ahead of the bytes that have come. */
const FIRST_ROOM_BYTES = 2 ** 20;

export function frameMessage(message: Uint8Array): Uint8Array {
  return Uint8Array.of(0, ...uint32(message.length), ...message);
}

/** Gathers the one message of a unary call. Data is dropped unless a `read` is under way. */
export class MessageReader {
  readonly #prefix: Uint8Array = new Uint8Array(PREFIX_BYTES);
  #prefixBytes = 0;
  #message: Uint8Array = new Uint8Array();
  #messageBytes = 0;
  #reading:
    | PromiseWithResolvers<Uint8Array> & { maxBytes: number; onBytes(count: number): void }
    | undefined;

  get isCompressed(): boolean {
    return this.#prefix[0] === 1;
  }

  read(maxBytes: number, onBytes: (count: number) => void): Promise<Uint8Array> {
    this.#reading = { ...Promise.withResolvers<Uint8Array>(), maxBytes, onBytes };
    return this.#reading.promise;
  }

  abort(error: Error): void {
    this.#reading?.reject(error);
    this.#reading = undefined;
    this.#message = new Uint8Array();
  }

  onData(bytes: Uint8Array): void {
    if (!this.#reading) return;
    try {
      let at = 0;
      while (this.#prefixBytes < PREFIX_BYTES && at < bytes.length) {
        this.#prefix[this.#prefixBytes++] = bytes[at++];
      }
      if (this.#prefixBytes < PREFIX_BYTES) return;
      if (this.#prefix[0] > 1) throw new InputError("The body does not begin as a gRPC message");
      const { maxBytes, onBytes } = this.#reading;
      if (this.#statedBytes > maxBytes) throw tooLarge("The message", maxBytes);
      onBytes(bytes.length);
      this.#append(bytes.subarray(at));
    } catch (error) {
      this.abort(error as Error);
    }
  }

  onEnd(): void {
    if (this.#prefixBytes < PREFIX_BYTES || this.#messageBytes < this.#statedBytes) {
      return this.abort(new InputError("The call ended before its gRPC message was complete"));
    }
    this.#reading?.resolve(this.#message);
    this.#reading = undefined;
  }

  onCancel(): void {
    if (this.#reading) this.abort(new HungUpError());
  }

  get #statedBytes(): number {
    return uint32At(this.#prefix, 1);
  }

  #append(bytes: Uint8Array): void {
    const length = this.#messageBytes + bytes.length;
    if (length > this.#statedBytes) throw new InputError("An Export call takes only one message");
    if (length > this.#message.length) {
      const room = Math.min(this.#statedBytes, Math.max(FIRST_ROOM_BYTES, 4 * length));
      const grown = new Uint8Array(room);
      grown.set(this.#message);
      this.#message = grown;
    }
    this.#message.set(bytes, this.#messageBytes);
    this.#messageBytes = length;
  }
}
