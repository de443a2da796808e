import { Buffer } from "node:buffer";
import { createHash, timingSafeEqual } from "node:crypto";
import { TOKEN_PROTOCOL_PREFIX } from "../stream/protocol.ts";

export type Permission = "none" | "read" | "write";

/** Digests have one length, so comparing them gives away neither a token's length nor its text. */
function digest(token: string): Uint8Array {
  return createHash("sha256").update(token).digest();
}

export function bearerToken(authorization: string | undefined): string | undefined {
  return /^bearer +(.+)$/i.exec(authorization?.trim() ?? "")?.[1];
}

/** The token that a browser sends among its WebSocket protocols. */
export function protocolToken(protocols: string | undefined): string | undefined {
  const offered = protocols?.split(",").map((name) => name.trim())
    .find((name) => name.startsWith(TOKEN_PROTOCOL_PREFIX));
  return offered &&
    Buffer.from(offered.slice(TOKEN_PROTOCOL_PREFIX.length), "base64url").toString();
}

/** Says what the holder of a token may do. */
export class Tokens {
  readonly #write: Uint8Array | undefined;
  readonly #read: Uint8Array | undefined;

  constructor(token: string | undefined, readToken: string | undefined) {
    for (const given of [token, readToken]) {
      if (given !== undefined && !/^[!-~]+$/.test(given)) {
        throw new RangeError("A token must be one or more printable ASCII characters, no spaces.");
      }
    }
    if (readToken !== undefined && (token === undefined || token === readToken)) {
      throw new RangeError("A read token needs a different token for writing beside it.");
    }
    this.#write = token === undefined ? undefined : digest(token);
    this.#read = readToken === undefined ? undefined : digest(readToken);
  }

  get areRequired(): boolean {
    return this.#write !== undefined;
  }

  permission(token: string | undefined): Permission {
    if (!this.#write) return "write";
    if (token === undefined) return "none";
    const offered = digest(token);
    const writes = timingSafeEqual(offered, this.#write);
    const reads = this.#read !== undefined && timingSafeEqual(offered, this.#read);
    return writes ? "write" : reads ? "read" : "none";
  }
}
