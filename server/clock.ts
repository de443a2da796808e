/** Epoch milliseconds that never go back, even when the system's clock is set back. */
export function steadyClock(): () => number {
  let latestMs = 0;
  return () => (latestMs = Math.max(latestMs, Date.now()));
}
