import type { Page } from "playwright-core";

/** The main thread's CPU time in scripts while `action` runs, in milliseconds, as Chromium counts it. */
export async function scriptTime(page: Page, action: () => Promise<void>): Promise<number> {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const read = async (): Promise<number> => {
    const { metrics } = await session.send("Performance.getMetrics");
    return 1000 * metrics.find(({ name }) => name === "ScriptDuration")!.value;
  };
  const before = await read();
  await action();
  const after = await read();
  await session.detach();
  return after - before;
}
