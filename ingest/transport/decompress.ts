import { Buffer } from "node:buffer";
import { gunzipSync, inflateRawSync, inflateSync, zstdDecompressSync } from "node:zlib";
import { InputError } from "../input-error.ts";
import { joinBytes, tooLarge } from "./bytes.ts";
import { isZstdMagic, ZstdFrame } from "./zstd-frames.ts";

export type Compression = "gzip" | "deflate" | "zstd";

/** Each frame costs a decoder of its own, so millions of empty ones would stall the process. */
const MAX_FRAMES = 4096;
const GZIP_MAGIC = Uint8Array.of(0x1f, 0x8b, 0x08);
/** Below this size, a body has too few gzip members for their number to matter. */
const FEW_MEMBERS_BYTES = 2 ** 20;

const COMPRESSION_NAMES = new Map<string, Compression | undefined>([
  ["", undefined],
  ["identity", undefined],
  ["none", undefined],
  ["gzip", "gzip"],
  ["x-gzip", "gzip"],
  ["deflate", "deflate"],
  ["zlib", "deflate"],
  ["zstd", "zstd"],
]);

/** Reads a `Content-Encoding` or `grpc-encoding` header. */
export function compressionNamed(header: string | null | undefined): Compression | undefined {
  const name = header?.trim().toLowerCase() ?? "";
  if (COMPRESSION_NAMES.has(name)) return COMPRESSION_NAMES.get(name);
  throw new InputError(
    `The compression ${JSON.stringify(name.slice(0, 40))} is not supported: ` +
      "set the exporter's compression to gzip, zstd, deflate or none",
    "unsupported",
  );
}

/** Recognises compressed data by its first four bytes. */
export function compressionOf(head: Uint8Array): Compression | undefined {
  if (head[0] === 0x1f && head[1] === 0x8b) return "gzip";
  if (head[0] === 0x78 && [0x01, 0x5e, 0x9c, 0xda].includes(head[1])) return "deflate";
  const word = (head[0] | head[1] << 8 | head[2] << 16 | head[3] << 24) >>> 0;
  return isZstdMagic(word) ? "zstd" : undefined;
}

/** Unpacks a whole body, and gives up as soon as the output passes `maxBytes`. */
export function decompress(
  bytes: Uint8Array,
  compression: Compression | undefined,
  maxBytes: number,
): Uint8Array {
  if (compression === undefined || bytes.length === 0) return bytes;
  try {
    const output = UNPACKERS[compression](bytes, maxBytes);
    // A plain view, since the decoders' hot loops slow down once they have also met a Buffer.
    return new Uint8Array(output.buffer, output.byteOffset, output.length);
  } catch (error) {
    if ((error as { code?: string }).code !== "ERR_BUFFER_TOO_LARGE") {
      throw unpackingError(compression, error);
    }
    throw tooLarge("The unpacked body", maxBytes);
  }
}

export function unpackingError(compression: Compression, cause: unknown): InputError {
  if (cause instanceof InputError) return cause;
  return new InputError(`Cannot unpack ${compression}: ${(cause as Error).message}`);
}

export function cutOffZstdError(): InputError {
  return new InputError("Cannot unpack zstd: unexpected end of file");
}

const UNPACKERS = { gzip: unpackGzip, deflate: unpackDeflate, zstd: unpackZstd };

function optionsFor(
  expectedBytes: number,
  maxBytes: number,
): { chunkSize: number; maxOutputLength: number } {
  const chunkSize = Math.max(1024, Math.min(expectedBytes + 1, maxBytes, 8 * 2 ** 20));
  return { chunkSize, maxOutputLength: Math.max(1, maxBytes) };
}

function tooMany(parts: string): InputError {
  return new InputError(`The body has over ${MAX_FRAMES} ${parts}`, "too-large");
}

/** Counts the marks that begin a member. By chance there is one in 16 MiB. */
function checkGzipMembers(bytes: Uint8Array): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let count = 0, at = 0; (at = buffer.indexOf(GZIP_MAGIC, at) + 1) > 0;) {
    if (++count > MAX_FRAMES) throw tooMany("gzip members");
  }
}

function unpackGzip(bytes: Uint8Array, maxBytes: number): Uint8Array {
  if (bytes.length > FEW_MEMBERS_BYTES) checkGzipMembers(bytes);
  // The trailer states the size, which saves joining chunks. It is a guess, never trusted.
  const stated = bytes.subarray(-4).reduceRight((size, byte) => size * 256 + byte, 0);
  return gunzipSync(bytes, optionsFor(Math.max(stated, bytes.length), maxBytes));
}

/** HTTP's `deflate` means the zlib wrapper, yet some clients send the bare stream. */
function unpackDeflate(bytes: Uint8Array, maxBytes: number): Uint8Array {
  const wrapped = (bytes[0] & 0x0f) === 8 && (bytes[0] << 8 | bytes[1]) % 31 === 0;
  return (wrapped ? inflateSync : inflateRawSync)(bytes, optionsFor(8 * bytes.length, maxBytes));
}

function unpackZstd(bytes: Uint8Array, maxBytes: number): Uint8Array {
  const parts: Uint8Array[] = [];
  let room = maxBytes;
  for (let rest = bytes; rest.length > 0;) {
    if (parts.length === MAX_FRAMES) throw tooMany("zstd frames");
    const frame = new ZstdFrame();
    const length = frame.take(rest);
    if (!frame.complete) throw cutOffZstdError();
    const part = zstdDecompressSync(rest.subarray(0, length), optionsFor(8 * length, room));
    room -= part.length;
    if (room < 0) throw tooLarge("The unpacked body", maxBytes);
    parts.push(part);
    rest = rest.subarray(length);
  }
  return joinBytes(parts);
}
