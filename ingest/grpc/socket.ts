import { joinBytes } from "../transport/bytes.ts";
import { type Frame, FRAME_HEADER_BYTES, frameAt, PREFACE } from "./frames.ts";

const FIRST_BUFFER_BYTES = 32 * 1024;
const LARGEST_BUFFER_BYTES = 256 * 1024;
/** Reading stops while this much is unsent, so a peer that never reads cannot fill our memory. */
const MAX_UNSENT_BYTES = 64 * 1024;
const LINGER_MS = 1000;

export type Greeting = "http2" | "http1" | "tls" | "other" | "nothing";

/** The part of `Deno.Conn` that is needed. */
export interface Duplex {
  read(buffer: Uint8Array): Promise<number | null>;
  write(bytes: Uint8Array): Promise<number>;
  closeWrite(): Promise<void>;
  close(): void;
}

/** A connection as frames in and batched writes out. A broken one simply ends. */
export class FrameSocket {
  #buffer: Uint8Array = new Uint8Array(FIRST_BUFFER_BYTES);
  #start = 0;
  #end = 0;
  #unsent: Uint8Array[] = [];
  #unsentBytes = 0;
  #sending: Promise<void> | undefined;
  #ending: Promise<void> | undefined;
  #reading: Promise<number | null> | undefined;

  constructor(private readonly connection: Duplex) {}

  /** Tells from its first bytes what the peer speaks, and consumes an HTTP/2 preface. */
  async greeting(): Promise<Greeting> {
    let text = "";
    while (text.length < PREFACE.length && PREFACE.startsWith(text)) {
      if (!await this.fill()) return "nothing";
      text = String.fromCharCode(...this.#buffer.subarray(0, Math.min(this.#end, PREFACE.length)));
    }
    this.#start = text.length;
    if (text === PREFACE) return "http2";
    if (text.startsWith("\x16")) return "tls";
    return /^[A-Z]{3,7} [/*]/.test(text) ? "http1" : "other";
  }

  nextFrame(): Frame | undefined {
    const frame = frameAt(this.#buffer, this.#start, this.#end);
    if (frame) this.#start += FRAME_HEADER_BYTES + frame.payload.length;
    return frame;
  }

  /** Reads more, which spoils the payloads handed out so far. False at the end. */
  async fill(): Promise<boolean> {
    if (this.#unsentBytes > MAX_UNSENT_BYTES) await this.#sending;
    if (this.#ending) return false;
    const rest = this.#buffer.subarray(this.#start, this.#end);
    if (this.#end === this.#buffer.length && this.#end < LARGEST_BUFFER_BYTES) {
      this.#buffer = new Uint8Array(2 * this.#end);
    }
    this.#buffer.set(rest);
    this.#start = 0;
    this.#end = rest.length;
    const count = await this.#read(this.#buffer.subarray(this.#end));
    this.#end += count ?? 0;
    return count !== null && !this.#ending;
  }

  send(bytes: Uint8Array): void {
    if (this.#ending) return;
    this.#unsent.push(bytes);
    this.#unsentBytes += bytes.length;
    this.#sending ??= this.#sendAll();
  }

  /** Sends what is left and hears the peer out, since closing on unread data would lose both. */
  end(): Promise<void> {
    return this.#ending ??= (async () => {
      const timer = setTimeout(() => this.destroy(), LINGER_MS);
      await this.#sending;
      await this.connection.closeWrite().catch(() => {});
      await this.#reading;
      while (await this.#read(this.#buffer) !== null);
      clearTimeout(timer);
      this.destroy();
    })();
  }

  destroy(): void {
    try {
      this.connection.close();
    } catch {
      // Closed already.
    }
  }

  #read(into: Uint8Array): Promise<number | null> {
    return this.#reading = this.connection.read(into).catch(() => null);
  }

  async #sendAll(): Promise<void> {
    // Lets the frames of one reply gather into one write.
    await undefined;
    while (this.#unsent.length > 0) {
      const batch = joinBytes(this.#unsent);
      this.#unsent = [];
      try {
        for (let at = 0; at < batch.length;) at += await this.connection.write(batch.subarray(at));
      } catch {
        this.destroy();
      }
      this.#unsentBytes -= batch.length;
    }
    this.#sending = undefined;
  }
}
