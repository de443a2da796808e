/** Retries `check` until it stops throwing, and returns its value. The limit only ends a hang. */
export async function eventually<T>(check: () => T | Promise<T>, limitMs = 60_000): Promise<T> {
  const deadline = performance.now() + limitMs;
  for (let pauseMs = 5;; pauseMs = Math.min(100, pauseMs * 2)) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, pauseMs));
  }
}
