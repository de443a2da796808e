import { Buffer } from "node:buffer";
import { InputError } from "../input-error.ts";

/** Copies only where there is more than one part. */
export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/**
 * Gives a body's memory back now, where the collector would let hundreds of megabytes pile up.
 * Small ones are left alone, since they may be slices of a pool.
 */
export function release(bytes: Uint8Array): void {
  if (bytes.length >= Buffer.poolSize) (bytes.buffer as ArrayBuffer).transfer(0);
}

export function tooLarge(what: string, maxBytes: number): InputError {
  const limit = maxBytes % 2 ** 20 === 0 ? `${maxBytes / 2 ** 20} MiB` : `${maxBytes} bytes`;
  return new InputError(`${what} is over the limit of ${limit}: send smaller batches`, "too-large");
}
