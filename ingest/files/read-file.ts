// Reads a file of telemetry as a stream. Its content alone decides compression, encoding and format.
import type { Ingest } from "../ingest.ts";
import { InputError, placed } from "../input-error.ts";
import { decompressStream } from "../transport/decompress-stream.ts";
import { ByteSource } from "./byte-source.ts";
import { readCsvFile } from "./csv-file.ts";
import { FileContents } from "./file-contents.ts";
import { readJsonFile } from "./json-file.ts";
import { findFraming, readProtobufFile } from "./protobuf-file.ts";
import { asUtf8, encodingOf } from "./text-encoding.ts";

export interface ReadOptions {
  /** Every span of the file counts as received at this one moment. */
  nowMs: number;
  /** The most that it may hold, after decompression. */
  maxBytes?: number;
  /** With the bytes of the stream read so far. */
  onProgress?(bytes: number): void;
  /** With what is amiss in a file that could still be read. */
  onWarning?(message: string): void;
}

const HEAD_BYTES = 4096;

/** Throws InputError with the name, the place and the cause. What came before it has been read. */
export async function readTelemetry(
  name: string,
  stream: ReadableStream<Uint8Array>,
  ingest: Ingest,
  options: ReadOptions,
): Promise<void> {
  const contents = new FileContents(ingest, options.nowMs);
  const unpacked = decompressStream(counted(stream, (bytes) => options.onProgress?.(bytes)));
  const source = new ByteSource(counted(unpacked, (bytes) => checkSize(bytes, options.maxBytes)));
  try {
    await readByContent(source, contents);
    if (contents.accepted === 0 && contents.rejection) throw new InputError(contents.rejection);
  } catch (error) {
    throw placed(name, error);
  } finally {
    await source.close();
  }
  for (const warning of contents.warnings) options.onWarning?.(`${name}: ${warning}`);
  if (contents.rejection) options.onWarning?.(`${name}: ${contents.rejection}`);
  else if (contents.accepted === 0) {
    const instead = contents.otherSignals > 0 ? ", only metrics or logs" : "";
    options.onWarning?.(`${name} holds no spans or calls${instead}`);
  }
}

async function readByContent(source: ByteSource, contents: FileContents): Promise<void> {
  const head = await source.peek(HEAD_BYTES);
  const encoding = encodingOf(head);
  if (encoding === "utf-8" && isBinary(head)) {
    const framing = findFraming(head);
    if (framing) return await readProtobufFile(source, framing, contents);
    if (!/^\s*(\{\s*"|\[\s*[[{])/.test(new TextDecoder().decode(head))) {
      throw new InputError(`byte 0: ${describeBinary(head)}`, "unsupported");
    }
  }
  const text = new ByteSource(
    asUtf8(source, encoding, (message) => contents.warnings.push(message)),
  );
  const start = new TextDecoder().decode(await text.peek(16 * HEAD_BYTES));
  if (/^\s*[[{]/.test(start)) await readJsonFile(text, contents);
  else await readCsvFile(text, contents);
}

/** Protobuf cannot do without control characters: the tag of any second field is one. */
function isBinary(head: Uint8Array): boolean {
  return head.some((byte) => byte < 0x20 && byte !== 0x09 && byte !== 0x0a && byte !== 0x0d);
}

function describeBinary(head: Uint8Array): string {
  const text = String.fromCharCode(...head.subarray(0, 262));
  if (text.startsWith("PK") || text.endsWith("ustar")) {
    return "this is an archive or a spreadsheet: unpack it, or save it as CSV";
  }
  return "this is neither text nor OTLP protobuf, plain or compressed by gzip, zstd or deflate";
}

async function* counted(
  chunks: AsyncIterable<Uint8Array>,
  onTotal: (bytes: number) => void,
): AsyncGenerator<Uint8Array> {
  let total = 0;
  for await (const chunk of chunks) {
    onTotal(total += chunk.length);
    yield chunk;
  }
}

function checkSize(bytes: number, maxBytes: number = Infinity): void {
  if (bytes <= maxBytes) return;
  throw new InputError(`it unpacks to more than the limit of ${maxBytes} bytes`, "too-large");
}
