// `samplingWeight` of spans/span.ts, on bytes: a trace state may differ for every trace.

const [COMMA, SEMICOLON, SPACE, TAB] = [...",; \t"].map((each) => each.charCodeAt(0));
const MAX_DIGITS = 14;

export function samplingWeightAt(bytes: Uint8Array, start: number, stop: number): number {
  for (let member = start; member < stop; member = find(bytes, COMMA, member, stop) + 1) {
    member = skipBlanks(bytes, member, stop);
    if (!startsWith(bytes, member, stop, "ot=")) continue;
    const end = find(bytes, COMMA, member, stop);
    for (let pair = member + 3; pair < end; pair = find(bytes, SEMICOLON, pair, end) + 1) {
      if (!startsWith(bytes, pair, end, "th:")) continue;
      return weightOf(bytes, pair + 3, find(bytes, SEMICOLON, pair, end));
    }
    break;
  }
  return 1;
}

function weightOf(bytes: Uint8Array, start: number, stop: number): number {
  // Summing the digits' complements keeps a threshold near 2^56 exact.
  let kept = 0;
  let at = start;
  for (; at < stop && at < start + MAX_DIGITS; at++) {
    const byte = bytes[at];
    if (byte >= 0x30 && byte <= 0x39) kept = kept * 16 + 15 - (byte - 0x30);
    else if (byte >= 0x61 && byte <= 0x66) kept = kept * 16 + 15 - (byte - 0x57);
    else break;
  }
  return skipBlanks(bytes, at, stop) === stop ? 16 ** (at - start) / (kept + 1) : 1;
}

function find(bytes: Uint8Array, byte: number, at: number, stop: number): number {
  while (at < stop && bytes[at] !== byte) at++;
  return at;
}

function skipBlanks(bytes: Uint8Array, at: number, stop: number): number {
  while (at < stop && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
  return at;
}

function startsWith(bytes: Uint8Array, at: number, stop: number, text: string): boolean {
  if (at + text.length > stop) return false;
  for (let index = 0; index < text.length; index++) {
    if (bytes[at + index] !== text.charCodeAt(index)) return false;
  }
  return true;
}
