// Mutations that know nothing of the format.
import { Buffer } from "node:buffer";

const EDGE_BYTES = [0, 1, 0x0a, 0x0d, 0x22, 0x2c, 0x5c, 0x7f, 0x80, 0xc0, 0xfe, 0xff];

const FRAGMENTS = [
  ...["\ufeff", "\r\n", '"', '""', "\\u", "\\ud800", "%", "#", "-1", "1e999", "NaN", "__proto__"],
  ...["4294967296", "9".repeat(30), "[", "{", "}", "]", "null", " ", "\t", ";", "\u2028"],
].map((text) => Buffer.from(text)).concat(
  ["ffffffff0f", "ffffffffffffffffff01", "8080808080808080808080", "7fffffff", "ffffffff"]
    .map((hex) => Buffer.from(hex, "hex")),
);

const LONGEST_RUN = 200_000;

export function concat(...parts) {
  return new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(part))));
}

function mutateOnce(bytes, chance, other) {
  const at = chance.below(bytes.length + 1);
  const length = 1 + chance.below(chance.pick([2, 8, 64, 512]));
  const replace = (count, insert) =>
    concat(bytes.subarray(0, at), insert, bytes.subarray(at + count));
  const repeated = (piece) => {
    const times = chance.pick([2, 3, 100, 20_000]);
    return Buffer.alloc(Math.min(LONGEST_RUN, piece.length * times), piece.length ? piece : 0);
  };
  return chance.pick([
    () => replace(1, [bytes[at] ^ 1 << chance.below(8)]),
    () => replace(1, [bytes[at] + chance.pick([-1, 1])]),
    () => replace(1, [chance.pick(EDGE_BYTES)]),
    () => replace(1, [chance.below(256)]),
    () => replace(length, []),
    () => bytes.slice(0, at),
    () => replace(chance.below(4), chance.pick(FRAGMENTS)),
    () => replace(0, repeated(chance.pick(FRAGMENTS))),
    () => replace(0, repeated(bytes.subarray(at, at + length))),
    () => replace(length, other.subarray(chance.below(other.length)).subarray(0, length)),
  ])();
}

/** `other` is a second sample, to take pieces from. */
export function mutateBytes(bytes, chance, other = bytes) {
  do bytes = mutateOnce(bytes, chance, other); while (chance.happens(0.4));
  return bytes;
}
