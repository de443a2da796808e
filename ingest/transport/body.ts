import { InputError } from "../input-error.ts";
import { joinBytes, tooLarge } from "./bytes.ts";
import { compressionNamed, decompress } from "./decompress.ts";

/** How long the rest of a refused body is read, so that the sender gets the reply and no reset. */
const DISCARD_MS = 300;

export class SlowSenderError extends InputError {
  override readonly name: string = "SlowSenderError";

  constructor(waitedMs: number) {
    super(`The request was still incomplete after ${Math.round(waitedMs / 100) / 10} s`);
  }
}

export class HungUpError extends InputError {
  override readonly name: string = "HungUpError";

  constructor() {
    super("The sender hung up before its request was complete");
  }
}

/** The body of one HTTP request, as it comes over the wire. */
export class BodyReader {
  readonly #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  readonly #statedBytes: number;
  #abortedBy: Error | undefined;

  constructor(request: Request) {
    this.#statedBytes = Number(request.headers.get("content-length"));
    this.#reader = request.body?.getReader();
  }

  /** `onBytes` hears of each chunk, and may throw to stop the reading. */
  async read(maxBytes: number, onBytes?: (count: number) => void): Promise<Uint8Array> {
    if (this.#statedBytes > maxBytes) throw tooLarge("The body", maxBytes);
    const chunks: Uint8Array[] = [];
    let length = 0;
    for (let chunk; (chunk = await this.#next());) {
      length += chunk.length;
      if (length > maxBytes) throw tooLarge("The body", maxBytes);
      onBytes?.(chunk.length);
      chunks.push(chunk);
    }
    return joinBytes(chunks);
  }

  /** Makes a `read` that is under way throw this error. */
  abort(error: Error): void {
    this.#abortedBy = error;
    this.#reader?.cancel().catch(() => {});
  }

  async discard(): Promise<void> {
    const timer = setTimeout(() => this.abort(new SlowSenderError(DISCARD_MS)), DISCARD_MS);
    try {
      while (await this.#next());
    } catch {
      // The request is being refused already, for a reason that matters more.
    } finally {
      clearTimeout(timer);
    }
  }

  async #next(): Promise<Uint8Array | undefined> {
    let chunk: Uint8Array | undefined;
    try {
      chunk = (await this.#reader?.read())?.value;
    } catch {
      this.#abortedBy ??= new HungUpError();
    }
    if (this.#abortedBy) throw this.#abortedBy;
    return chunk;
  }
}

/** Reads and unpacks a body. `maxBytes` holds both before and after unpacking. */
export async function readBody(
  request: Request,
  { maxBytes, timeoutMs }: { maxBytes: number; timeoutMs: number },
): Promise<Uint8Array> {
  const body = new BodyReader(request);
  const timer = setTimeout(() => body.abort(new SlowSenderError(timeoutMs)), timeoutMs);
  try {
    const compression = compressionNamed(request.headers.get("content-encoding"));
    return decompress(await body.read(maxBytes), compression, maxBytes);
  } catch (error) {
    await body.discard();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
