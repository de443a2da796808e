import { Buffer } from "node:buffer";
import hpack from "hpack.js";
import { Code, Http2Error } from "./frames.ts";

export const MAX_HEADER_BYTES = 32_768;

/** Tells the peer that our replies use no dynamic table, whatever size it allows. */
export const EMPTY_TABLE_UPDATE = 0x20;

const TABLE_BYTES = 4096;
const FIELD_OVERHEAD_BYTES = 32;
const REQUEST_PSEUDO_HEADERS = new Set([":method", ":scheme", ":path", ":authority"]);
const HTTP1_ONLY = /^(connection|proxy-connection|keep-alive|transfer-encoding|upgrade)$/;

export type Field = [name: string, value: string];

/**
 * HPACK (RFC 7541) for one connection. The library's own field loop is a stream with no limit on
 * its output, so only its integer, Huffman and table code is used.
 */
export class HeaderDecoder {
  readonly #table = hpack.table.create({ maxSize: TABLE_BYTES });

  decode(block: Uint8Array): Field[] {
    const input = hpack.decoder.create();
    const text = (): string => Buffer.from(input.decodeStr()).toString("latin1");
    const fields: Field[] = [];
    let size = 0;
    try {
      input.push(Buffer.from(block.buffer, block.byteOffset, block.length));
      while (!input.isEmpty() && size <= MAX_HEADER_BYTES) {
        let name: string, value: string;
        if (input.decodeBit()) {
          ({ name, value } = this.#table.lookup(input.decodeInt()));
        } else {
          const remembered = input.decodeBit();
          if (!remembered && input.decodeBit()) {
            if (fields.length > 0) throw new Error("a table size follows a field");
            this.#table.updateSize(input.decodeInt());
            continue;
          }
          if (!remembered) input.decodeBit();
          const index = input.decodeInt();
          name = index === 0 ? text() : this.#table.lookup(index).name;
          value = text();
          if (remembered) this.#table.add(name, value, name.length, value.length);
        }
        fields.push([name, value]);
        size += name.length + value.length + FIELD_OVERHEAD_BYTES;
      }
    } catch (error) {
      throw new Http2Error(Code.compression, `bad header compression: ${(error as Error).message}`);
    }
    if (size > MAX_HEADER_BYTES) throw headersTooLong();
    return fields;
  }
}

export function headersTooLong(): Http2Error {
  return new Http2Error(Code.enhanceYourCalm, `the headers are over ${MAX_HEADER_BYTES} bytes`);
}

/** Checks a request's fields against RFC 9113, section 8. */
export function requestHeaders(fields: Field[], streamId: number): Map<string, string> {
  const headers = new Map<string, string>();
  let pastPseudoHeaders = false;
  for (const [name, value] of fields) {
    const isPseudo = name.startsWith(":");
    const isLegal = isPseudo
      ? REQUEST_PSEUDO_HEADERS.has(name) && !pastPseudoHeaders && !headers.has(name)
      : /^[!-9;-@[-~]+$/.test(name) && !HTTP1_ONLY.test(name) &&
        (name !== "te" || value === "trailers");
    if (!isLegal) {
      throw new Http2Error(
        Code.protocol,
        `the header ${JSON.stringify(name)} is illegal`,
        streamId,
      );
    }
    pastPseudoHeaders ||= !isPseudo;
    headers.set(name, value);
  }
  const missing = [":method", ":scheme", ":path"].find((name) => !headers.get(name));
  if (missing) throw new Http2Error(Code.protocol, `the header ${missing} is missing`, streamId);
  return headers;
}

/** Plain literals of ASCII text: replies are too small for compression to matter. */
export function encodeHeaders(fields: Record<string, string>): number[] {
  const bytes: number[] = [];
  for (const field of Object.entries(fields)) {
    bytes.push(0);
    for (const text of field) {
      bytes.push(Math.min(text.length, 127));
      for (let rest = text.length - 127; rest >= 0; rest = rest > 127 ? rest >> 7 : -1) {
        bytes.push(rest > 127 ? rest & 127 | 128 : rest);
      }
      for (let at = 0; at < text.length; at++) bytes.push(text.charCodeAt(at));
    }
  }
  return bytes;
}
