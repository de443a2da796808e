/** Scrambles 32 bits, one to one. */
export function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return bits ^ (bits >>> 16);
}

/** Returns numbers in [0, 1). */
export type Random = () => number;

export function seededRandom(seed: number): Random {
  let state = scramble(seed);
  return () => (scramble(state = (state + 0x9e3779b9) | 0) >>> 0) / 2 ** 32;
}
