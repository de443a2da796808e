// Makes the README's picture from the real page, showing the shop demo in the middle of its incident.
import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { INCIDENT_SECONDS, startShop } from "../demo/shop/shop.ts";
import { startStandalone } from "../server/standalone.ts";
import { launchBrowser } from "../tests/support/browser.ts";
import type { Model } from "../web/model/model.ts";
import type { Scene } from "../web/scene/scene.ts";

declare const spanscape: { model: Model; scene?: Scene };

const OUTPUT = Deno.args[0] ?? join(import.meta.dirname!, "../docs/images/map.png");
/** Together they nearly fill the timeline, and outlast the marks on what is new. */
const CALM_MS = 60_000;
const INCIDENT_MS = 45_000;

const server = await startStandalone({ port: 0, waitMs: 3000, expireMs: 20_000 });

async function runShop(startAtSeconds: number, forMs: number): Promise<{ close(): Promise<void> }> {
  const shop = await startShop({ endpoint: server.url, pace: 0, startAtSeconds });
  await new Promise((resolve) => setTimeout(resolve, forMs));
  return shop;
}

console.error(`Running the shop for ${(CALM_MS + INCIDENT_MS) / 1000} s…`);
await (await runShop(30, CALM_MS)).close();
const shop = await runShop(INCIDENT_SECONDS, INCIDENT_MS);
try {
  await using browser = await launchBrowser();
  await using page = await browser.open(server.url, {
    viewport: { width: 1440, height: 810 },
    deviceScaleFactor: 1.5,
    colorScheme: "dark",
    reducedMotion: "no-preference",
  });
  await page.getByRole("list", { name: "Where errors start" }).waitFor();
  await page.waitForFunction(() => spanscape.model.graph.resting.value && spanscape.scene?.isStill);
  mkdirSync(dirname(OUTPUT), { recursive: true });
  await page.screenshot({ path: OUTPUT });
  console.error(`Wrote ${OUTPUT}`);
} finally {
  await shop.close();
  await server.close();
}
