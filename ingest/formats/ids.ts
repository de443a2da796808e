// Trace and span ids in text, written into the words of `Span.ids`.

const HEX_VALUES = new Int8Array(128).fill(-1);
for (const [index, digit] of [..."0123456789abcdef"].entries()) {
  HEX_VALUES[digit.charCodeAt(0)] = HEX_VALUES[digit.toUpperCase().charCodeAt(0)] = index;
}

/** Pads on the left, since some tracers drop leading zeros. False if it is not hex or too long. */
export function readHexId(text: string, ids: Int32Array, at: number, words: number): boolean {
  const padding = words * 8 - text.length;
  if (padding < 0) return false;
  for (let word = 0; word < words; word++) {
    let value = 0;
    for (let index = Math.max(0, word * 8 - padding); index < word * 8 + 8 - padding; index++) {
      const digit = HEX_VALUES[text.charCodeAt(index)] ?? -1;
      if (digit < 0) return false;
      value = (value << 4) | digit;
    }
    ids[at + word] = value;
  }
  return true;
}

/** False unless the text is base64 for exactly that many words. */
export function readBase64Id(text: string, ids: Int32Array, at: number, words: number): boolean {
  const digits = text.replace(/={1,2}$/, "");
  if (digits.length !== Math.ceil(words * 16 / 3) || !/^[\w+/-]+$/.test(digits)) return false;
  const bytes = atob(digits.replaceAll("-", "+").replaceAll("_", "/"));
  for (let index = 0; index < words * 4; index++) {
    ids[at + (index >> 2)] = (ids[at + (index >> 2)] << 8) | bytes.charCodeAt(index);
  }
  return true;
}

/** For files written by hand, whose ids may be any text: equal texts give equal ids. */
export function readAnyId(text: string, ids: Int32Array, at: number, words: number): void {
  if (readHexId(text, ids, at, words) && ids.subarray(at, at + words).some(Boolean)) return;
  for (let word = 0; word < words; word++) {
    let hash = Math.imul(word + 1, 0x9e3779b1);
    for (let index = 0; index < text.length; index++) {
      hash = Math.imul(hash ^ text.charCodeAt(index), 0x85ebca6b);
      hash ^= hash >>> 13;
    }
    ids[at + word] = hash;
  }
}
