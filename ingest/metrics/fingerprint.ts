// 52-bit fingerprints, so that what is remembered of a series does not grow with its labels.

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);
const state = new Int32Array(2);

function start(): void {
  state[0] = 0x811c9dc5;
  state[1] = 0x9e3779b9;
}

function mix(word: number): void {
  const low = Math.imul(state[0] ^ word, 0x85ebca6b);
  state[0] = low ^ low >>> 15;
  const high = Math.imul(state[1] ^ state[0], 0xc2b2ae35);
  state[1] = high ^ high >>> 13;
}

function finish(): number {
  mix(state[1]);
  return (state[1] >>> 12) * 2 ** 32 + (state[0] >>> 0);
}

export function fingerprintOfText(text: string): number {
  start();
  for (let at = 0; at < text.length; at++) mix(text.charCodeAt(at));
  return finish();
}

export function fingerprintOfBytes(view: DataView, from: number, to: number): number {
  start();
  mix(to - from);
  for (; from + 4 <= to; from += 4) mix(view.getInt32(from, true));
  for (; from < to; from++) mix(view.getUint8(from));
  return finish();
}

export function fingerprintOf(...values: number[]): number {
  start();
  for (const value of values) {
    number[0] = value;
    mix(words[0]);
    mix(words[1]);
  }
  return finish();
}
