import { InputError } from "../input-error.ts";
import { joinBytes, release, tooLarge } from "./bytes.ts";

/** How long the rest of a refused body is read, so that the sender gets the reply and no reset. */
const DISCARD_MS = 300;
const FIRST_READ_BYTES = 64 * 1024;
const LARGEST_READ_BYTES = 2 ** 20;

/**
 * The runtime reads a body of stated length for less than a stream costs, but cannot be watched
 * while it does. So only this many bytes, in the whole process, are on their way in like that.
 */
let roomForWholeReads = 16 * 2 ** 20;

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

interface ChunkReader {
  read(): Promise<{ value?: Uint8Array }>;
  cancel(): Promise<void>;
}

/** The runtime's own 64 KiB reads each move all that it has buffered, which large bodies feel. */
function chunkReader(body: ReadableStream<Uint8Array>): ChunkReader {
  let reader: ReadableStreamBYOBReader;
  try {
    reader = body.getReader({ mode: "byob" });
  } catch {
    // A host application made the request from a stream of its own, and may keep its chunks.
    const plain = body.getReader();
    const read = async (): Promise<{ value?: Uint8Array }> => {
      const { value } = await plain.read();
      return { value: value && new Uint8Array(value) };
    };
    return { read, cancel: () => plain.cancel() };
  }
  let scratch = new ArrayBuffer(FIRST_READ_BYTES);
  return {
    cancel: () => reader.cancel(),
    async read(): Promise<{ value?: Uint8Array }> {
      const { done, value } = await reader.read(new Uint8Array(scratch));
      if (done) return {};
      const isFull = value.length === value.buffer.byteLength;
      scratch = isFull
        ? new ArrayBuffer(Math.min(2 * value.length, LARGEST_READ_BYTES))
        : value.buffer;
      return { value: isFull ? value : value.slice() };
    },
  };
}

/** The body of one HTTP request, as it comes over the wire. */
export class BodyReader {
  readonly #request: Request;
  #reader: ChunkReader | undefined;
  #abortedBy: Error | undefined;
  #rejectWhole: ((error: Error) => void) | undefined;

  constructor(request: Request) {
    this.#request = request;
  }

  /** `onBytes` hears of each chunk, and may throw to stop the reading. */
  async read(maxBytes: number, onBytes: (count: number) => void): Promise<Uint8Array> {
    const { headers } = this.#request;
    const stated = headers.has("transfer-encoding") ? 0 : Number(headers.get("content-length"));
    if (stated > maxBytes) throw tooLarge("The body", maxBytes);
    const chunks: Uint8Array[] = [];
    let length = 0;
    const add = (chunk: Uint8Array): void => {
      length += chunk.length;
      if (length > maxBytes) throw tooLarge("The body", maxBytes);
      onBytes(chunk.length);
      chunks.push(chunk);
    };
    if (stated > 0 && stated <= roomForWholeReads) add(await this.#whole(stated));
    else for (let chunk; (chunk = await this.#next());) add(chunk);
    const body = joinBytes(chunks);
    if (chunks.length > 1) chunks.forEach(release);
    return body;
  }

  /** Makes a `read` that is under way throw this error. */
  abort(error: Error): void {
    this.#abortedBy = error;
    this.#rejectWhole?.(error);
    this.#reader?.cancel().catch(() => {});
  }

  async discard(): Promise<void> {
    if (this.#rejectWhole) return;
    const timer = setTimeout(() => this.abort(new SlowSenderError(DISCARD_MS)), DISCARD_MS);
    try {
      while (await this.#next());
    } catch {
      // The request is being refused already, for a reason that matters more.
    } finally {
      clearTimeout(timer);
    }
  }

  #whole(statedBytes: number): Promise<Uint8Array> {
    roomForWholeReads -= statedBytes;
    return new Promise((resolve, reject) => {
      this.#rejectWhole = reject;
      this.#request.bytes().then(resolve, () => reject(new HungUpError()))
        .then(() => roomForWholeReads += statedBytes);
    });
  }

  async #next(): Promise<Uint8Array | undefined> {
    this.#reader ??= this.#request.body ? chunkReader(this.#request.body) : undefined;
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
