import * as fc from "fast-check";
import { deflateRawSync, deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import { InputError } from "../../../ingest/input-error.ts";
import { joinBytes } from "../../../ingest/transport/bytes.ts";
import { compressionNamed, decompress } from "../../../ingest/transport/decompress.ts";
import { decompressStream } from "../../../ingest/transport/decompress-stream.ts";
import { assert, assertEquals, assertLess, assertRejects, assertThrows } from "../../assert.ts";

const PACKERS = { gzip: gzipSync, deflate: deflateSync, zstd: zstdCompressSync };
const TEXT = new TextEncoder().encode("checkout calls payment. ".repeat(200));
const SKIPPABLE_FRAME = Uint8Array.of(0x53, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 9, 9);

async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function streamed(bytes, size = 7) {
  return joinBytes(await Array.fromAsync(decompressStream(inChunks(bytes, size))));
}

for (const [name, pack] of Object.entries(PACKERS)) {
  Deno.test(`${name} unpacks whole and as a stream, up to exactly the limit`, async () => {
    assertEquals(decompress(pack(TEXT), name, TEXT.length), TEXT);
    assertEquals(await streamed(pack(TEXT), 1), TEXT);
    const error = assertThrows(() => decompress(pack(TEXT), name, TEXT.length - 1), InputError);
    assertEquals(error.fault, "too-large");
  });

  Deno.test(`${name} cut off at any byte is an error`, async () => {
    const packed = pack(TEXT);
    for (let length = 4; length < packed.length; length++) {
      const part = packed.subarray(0, length);
      assertThrows(() => decompress(part, name, 1e6), InputError, `Cannot unpack ${name}`);
      await assertRejects(() => streamed(part), InputError, `Cannot unpack ${name}`);
    }
  });

  Deno.test(`a ${name} stream unpacks no more than is read`, async () => {
    const packed = pack(new Uint8Array(64 * 2 ** 20));
    const before = process.memoryUsage().external;
    for await (const chunk of decompressStream(inChunks(packed, packed.length))) {
      assert(chunk.length > 0);
      assertLess(process.memoryUsage().external - before, 16 * 2 ** 20);
      break;
    }
  });
}

Deno.test("gzip members and zstd frames in a row give their contents in a row", async () => {
  const contents = fc.array(
    fc.oneof(fc.uint8Array(), fc.nat(300_000).map((length) => new Uint8Array(length).fill(7))),
    { minLength: 1, maxLength: 5 },
  );
  await fc.assert(
    fc.asyncProperty(contents, fc.integer({ min: 1, max: 500 }), async (parts, chunkSize) => {
      const packed = {
        gzip: joinBytes(parts.map((part) => gzipSync(part))),
        zstd: joinBytes(parts.flatMap((part) => [SKIPPABLE_FRAME, zstdCompressSync(part)])),
      };
      for (const [name, bytes] of Object.entries(packed)) {
        assertEquals(decompress(bytes, name, 1e7), joinBytes(parts));
        assertEquals(await streamed(bytes, chunkSize), joinBytes(parts));
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("the limit holds for the sum of all frames, and for their number", () => {
  const repeated = (bytes, count) => joinBytes(Array(count).fill(bytes));
  const gigabytes = repeated(zstdCompressSync(new Uint8Array(2 ** 20)), 4000);
  assertThrows(() => decompress(gigabytes, "zstd", 2 ** 22), InputError, "limit of 4 MiB");
  const empties = repeated(SKIPPABLE_FRAME, 100_000);
  assertThrows(() => decompress(empties, "zstd", 2 ** 22), InputError, "zstd frames");
  const members = repeated(gzipSync(new Uint8Array()), 100_000);
  assertThrows(() => decompress(members, "gzip", 2 ** 22), InputError, "gzip members");
});

Deno.test("bytes after the last zstd frame are an error", async () => {
  const packed = joinBytes([zstdCompressSync(TEXT), TEXT]);
  assertThrows(() => decompress(packed, "zstd", 1e6), InputError, "not a zstd frame");
  await assertRejects(() => streamed(packed), InputError, "not a zstd frame");
});

Deno.test("deflate is read without its wrapper too", () => {
  assertEquals(decompress(deflateRawSync(TEXT), "deflate", 1e6), TEXT);
});

Deno.test("a stream that is not compressed passes through", async () => {
  assertEquals(await streamed(TEXT, 3), TEXT);
  assertEquals(await streamed(Uint8Array.of(0x1f)), Uint8Array.of(0x1f));
  assertEquals(await streamed(new Uint8Array()), new Uint8Array());
});

Deno.test("a failure to read is not blamed on the data", async () => {
  async function* failing() {
    yield gzipSync(TEXT).subarray(0, 20);
    throw new Deno.errors.PermissionDenied("no access");
  }
  const read = () => Array.fromAsync(decompressStream(failing()));
  await assertRejects(read, Deno.errors.PermissionDenied);
});

Deno.test("an unknown compression is named, with the ones that work", () => {
  assertEquals(["GZIP", "zlib", null].map(compressionNamed), ["gzip", "deflate", undefined]);
  assertThrows(() => compressionNamed("snappy"), InputError, '"snappy" is not supported');
});
