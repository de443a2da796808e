import axe from "axe-core";
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { assert, assertEquals, assertLess } from "../assert.ts";
import { testInBrowser } from "../support/browser.ts";
import {
  button,
  expectText,
  region,
  searchFor,
  START_MS,
  startStillServer,
  startSystem,
} from "../support/panels.ts";

async function audit(page, selector = "html") {
  if (await page.evaluate(() => !globalThis.axe)) await page.evaluate(axe.source);
  const findings = await page.evaluate(async (selector) => {
    const { violations } = await axe.run(selector, { resultTypes: ["violations"], preload: false });
    return violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`)
    );
  }, selector);
  assertEquals(findings, []);
}

testInBrowser("the page is for everyone", async (browser, t) => {
  await using server = await startSystem({ traceUrl: "https://traces.example/{traceId}" });
  await server.post("/v1/traces", "{");

  await t.step("axe-core finds nothing in either theme", async () => {
    await using page = await browser.open(server.url, { viewport: { width: 1200, height: 640 } });
    await region(page, "Health").waitFor();
    await searchFor(page, "checkout");
    await page.getByRole("list", { name: "Failed traces" }).waitFor();
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await audit(page);
      for (const key of "fgis?") {
        await page.keyboard.press(key);
        await page.getByRole("dialog").waitFor();
        await audit(page, key === "?" ? "dialog" : ".popover:popover-open");
        await page.keyboard.press("Escape");
        await page.getByRole("dialog").waitFor({ state: "hidden" });
      }
      await page.getByRole("combobox", { name: "Search" }).fill("o");
      await audit(page, ".search");
      await page.keyboard.press("Escape");
      for (const key of "tv") await page.keyboard.press(key);
      await region(page, "Changes").waitFor();
      await audit(page);
      for (const key of "tl") await page.keyboard.press(key);
    }
  });

  await t.step("nor in the first-run help and the token prompt", async () => {
    await using empty = await startStillServer({ token: "secret" });
    await using page = await browser.open(empty.url, {
      webgl: false,
      expectedErrors: /401|WebSocket/,
    });
    await page.getByLabel("Token", { exact: true }).fill("secret");
    await audit(page);
    await page.keyboard.press("Enter");
    await region(page, "Getting started").waitFor();
    await audit(page);
  });

  await t.step("on a phone, all fits and works by touch", async () => {
    const viewport = { width: 360, height: 700 };
    await using page = await browser.open(
      `${server.url}/?at=${new Date(START_MS + 9000).toISOString()}`,
      { viewport, hasTouch: true, isMobile: true },
    );
    const assertFits = async (locator) => {
      for (const element of await locator.filter({ visible: true }).all()) {
        const { x, width } = await element.boundingBox();
        assert(x >= 0 && x + width <= viewport.width, await element.evaluate((e) => e.outerHTML));
      }
    };
    await button(page, "Go live").waitFor();
    await assertFits(page.locator("button, input, select"));
    await button(page, "Go live").tap();
    await expectText(
      region(page, "Health"),
      /^1 failing 2 hurt payments 40% errors Hurts checkout web$/,
    );
    await button(region(page, "Health"), "checkout").tap();
    await expectText(region(page, "Details"), /^checkout /);
    await page.getByRole("button", { name: "Diagnostics" }).tap();
    await assertFits(page.locator("section, .popover"));
  });
});

Deno.test("the whole page is under 300 KB gzipped", () => {
  const folder = new URL("../../dist/page/", import.meta.url);
  const sizes = readdirSync(folder).map((name) =>
    gzipSync(readFileSync(new URL(name, folder))).length
  );
  assertLess(sizes.reduce((sum, size) => sum + size), 300_000);
});
