// Mutations that keep protobuf's lengths right, and so reach the innermost fields.
import { concat, mutateBytes } from "./bytes.ts";

const [VARINT, FIXED64, DELIMITED, FIXED32] = [0, 1, 2, 5];
const INTEGERS = [
  0n,
  1n,
  6n,
  127n,
  2n ** 31n,
  2n ** 32n - 1n,
  2n ** 53n,
  2n ** 63n,
  2n ** 64n - 1n,
];
const DOUBLES = [NaN, Infinity, -Infinity, -1, -0, 5e-324, 1.7e308];

function varint(value) {
  const bytes = [];
  for (value = BigInt(value); value > 127n; value >>= 7n) bytes.push(Number(value & 127n) | 128);
  return [...bytes, Number(value)];
}

/** The fields of a message, or undefined if the bytes are not one. It needs no schema. */
function parse(bytes) {
  const fields = [];
  let at = 0;
  const readVarint = () => {
    let value = 0;
    for (let scale = 1; at < bytes.length; scale *= 128) {
      value += (bytes[at] & 127) * scale;
      if (bytes[at++] < 128) return value;
    }
    return NaN;
  };
  while (at < bytes.length) {
    const tag = readVarint();
    const [number, type] = [Math.floor(tag / 8), tag % 8];
    let start = at;
    if (type === VARINT) at += 0 * readVarint();
    else if (type === DELIMITED) {
      const length = readVarint();
      start = at;
      at += length;
    } else at += { [FIXED64]: 8, [FIXED32]: 4 }[type];
    if (!(at <= bytes.length && number > 0 && number < 20)) return undefined;
    const payload = bytes.subarray(start, at);
    fields.push({ number, type, payload, inner: type === DELIMITED ? parse(payload) : undefined });
  }
  return fields;
}

function encode(fields) {
  return concat(...fields.map(({ number, type, payload, inner }) => {
    const body = inner ? encode(inner) : payload;
    return concat(varint(number * 8 + type), type === DELIMITED ? varint(body.length) : [], body);
  }));
}

function placesIn(fields) {
  return fields.flatMap((field) => [{ fields, field }, ...placesIn(field.inner ?? [])]);
}

function oddPayload({ type, payload, inner }, chance) {
  if (type === VARINT) return varint(chance.pick(INTEGERS));
  if (type === DELIMITED) return mutateBytes(inner ? encode(inner) : payload, chance);
  const { buffer } = chance.happens(0.5)
    ? Float64Array.of(chance.pick(DOUBLES))
    : BigUint64Array.of(chance.pick(INTEGERS));
  return new Uint8Array(buffer, 0, type === FIXED64 ? 8 : 4);
}

/** An attribute value that is a list of a list, and so on. */
function deeplyNested(depth) {
  const heads = [];
  for (let length = 0; heads.length < 2 * depth; length += heads.at(-1).length) {
    heads.push([heads.length % 2 ? 0x2a : 0x0a, ...varint(length)]);
  }
  return Uint8Array.from(heads.reverse().flat());
}

function mutateOnce(message, chance) {
  const places = placesIn(message);
  if (places.length === 0) return;
  const { fields, field } = chance.pick(places);
  const copy = ({ field }) => ({ ...field, inner: field.inner?.map((field) => copy({ field })) });
  const setPayload = (payload) =>
    Object.assign(field, { payload: Uint8Array.from(payload), inner: undefined });
  chance.pick([
    () => setPayload(oddPayload(field, chance)),
    () => setPayload(oddPayload(field, chance)),
    () => field.number = chance.pick([0, 1000, 2 ** 29, 1 + chance.below(16), 1 + chance.below(9)]),
    () => field.type = chance.below(8),
    () => fields.splice(fields.indexOf(field), 1),
    () => fields.push(copy(chance.happens(0.5) ? { field } : chance.pick(places))),
    () => fields.reverse(),
    // A value of the same size from elsewhere: this makes ids collide and parents form cycles.
    () => {
      const alike = places.filter((place) => place.field.payload.length === field.payload.length);
      setPayload(chance.pick(alike).field.payload);
    },
    () => field.type === DELIMITED && setPayload(deeplyNested(chance.pick([1, 50, 50, 5000]))),
  ])();
}

export function mutateProtobuf(bytes, chance) {
  const message = parse(bytes);
  do mutateOnce(message, chance); while (chance.happens(0.5));
  return encode(message);
}
