// What is done to a sender's text before it is kept.

export const DEFAULT_MAX_NAME_LENGTH = 256;

/** Stands for all the names that came after a limit was reached. */
export const OVERFLOW_NAME = "(overflow)";

/** Cuts a text to `limit` characters, ending in a checksum so that long names stay apart. */
export function shorten(text: string, limit: number): string {
  let checksum = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) {
    checksum = Math.imul(checksum ^ text.charCodeAt(at), 0x01000193);
  }
  const ending = `…${(checksum >>> 0).toString(16).padStart(8, "0")}`;
  return text.slice(0, Math.max(0, limit - ending.length)).toWellFormed() + ending;
}

/**
 * V8 represents a substring as a pointer into its parent, so keeping a host would keep the whole
 * URL with its secrets and its size. Joining and slicing again makes a flat copy.
 */
export function ownCopy(text: string): string {
  return ` ${text}`.slice(1);
}
