// What the panels cost on a map of 10,000 nodes and 20,000 edges, in a page without WebGL, where
// the table is the view. Each figure is the median CPU time of Chromium's main thread for one
// action, up to the frame that shows it: scripts, style, layout and paint together.
import type { Page } from "playwright-core";
import { FigureTable } from "../../server/stream/binary.ts";
import { hasChromium, launchBrowser, MISSING_CHROMIUM } from "../../tests/support/browser.ts";
import { startScriptedMap } from "../../tests/support/scripted-map.ts";
import { bigMap } from "../page/big-map.ts";
import { figure, median, type Report, type Suite } from "../suite.ts";

const ROUNDS = 5;

async function cpuTime(page: Page, action: (round: number) => Promise<unknown>): Promise<number> {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const read = async (): Promise<number> => {
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
    const { metrics } = await session.send("Performance.getMetrics");
    return 1000 * metrics.find(({ name }) => name === "TaskDuration")!.value;
  };
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    const before = await read();
    await action(round);
    times.push(await read() - before);
  }
  await session.detach();
  return median(times);
}

const suite: Suite = {
  title: "Panels and table at 10,000 nodes and 20,000 edges",
  async run(report: Report): Promise<void> {
    if (!hasChromium) return report.skip("panels", MISSING_CHROMIUM);
    const map = bigMap(10_000);
    await using browser = await launchBrowser();
    await using script = startScriptedMap(map);
    await using page = await browser.open(script.url, {
      webgl: false,
      viewport: { width: 1280, height: 720 },
    });
    await page.waitForFunction(() => document.querySelector(".origin"));

    const sortBy = (column: number): Promise<void> =>
      page.evaluate(
        (at) => document.querySelectorAll<HTMLElement>("th button")[at].click(),
        column,
      );
    const type = (selector: string, text: string): Promise<void> =>
      page.evaluate(([selector, text]) => {
        const input = document.querySelector<HTMLInputElement>(selector)!;
        input.value = text;
        input.dispatchEvent(new Event("input"));
      }, [selector, text]);
    const sendFigures = async (round: number): Promise<void> => {
      const table = new FigureTable();
      map.edges.forEach((edge, slot) => {
        const rate = edge.rate * (1 + Math.sin(round + slot) / 20);
        table.set(slot, { ...edge, rate, calls: 700 + round, inferred: 0, errors: 0 });
      });
      await script.sendAndAwaitAck(table.message);
      await page.waitForFunction(
        (calls) => document.querySelector("td:last-child")?.textContent === calls,
        String(700 + round),
        { polling: 200 },
      );
    };
    const actions: Record<string, (round: number) => Promise<unknown>> = {
      "sort the table by name": (round) => sortBy(round % 2),
      "sort the table by rate": () => sortBy(3),
      "new figures for every edge, sorted again": sendFigures,
      "a key in the search": (round) => type("#search", "service-5225".slice(0, 8 + round)),
      "a key in the search, with a slip": (round) =>
        type("#search", "sevrice-5225".slice(0, 8 + round)),
      "a key in the table's field": (round) =>
        type(".table-bar input", "service-5225".slice(0, 6 + round)),
    };
    for (const [measure, action] of Object.entries(actions)) {
      report.row({ measure, ours: `${figure(await cpuTime(page, action))} ms` });
    }
  },
};

export default suite;
