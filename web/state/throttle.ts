/** Runs `action` at once, and once more after the pause if it was asked for again meanwhile. */
export function throttled(action: () => void, pauseMs: number): () => void {
  let isPausing = false;
  let isOwed = false;
  return function ask(): void {
    isOwed = isPausing;
    if (isPausing) return;
    isPausing = true;
    setTimeout(() => {
      isPausing = false;
      if (isOwed) ask();
    }, pauseMs);
    action();
  };
}
