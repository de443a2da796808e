import { readFileSync } from "node:fs";
import { assert, assertEquals, assertGreater, assertLess, assertMatch } from "../assert.ts";
import { testInBrowser } from "../support/browser.ts";
import { eventually } from "../support/eventually.ts";
import {
  ALL_NODES,
  button,
  expectShown,
  expectText,
  region,
  searchFor,
  startSystem,
} from "../support/panels.ts";

testInBrowser("the panels around the drawn map", async (browser, t) => {
  await using server = await startSystem();
  await using page = await browser.open(server.url, {
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const { ids } = server;
  const details = region(page, "Details");
  const press = (key) => page.keyboard.press(key);
  const expectSelected = (pattern) =>
    expectText(details.getByRole("heading", { level: 2 }), pattern);
  const placeOf = async (name) => {
    const place = await page.waitForFunction(
      (id) => spanscape.scene?.isStill && spanscape.scene.screenPositionOf(id),
      ids[name],
    );
    return await place.jsonValue();
  };
  const onServer = async (name) =>
    (await server.getJson("/api/graph")).nodes.find((node) => node.name === name);

  await t.step("pointing at a node shows its figures", async () => {
    await eventually(async () => {
      await page.locator("canvas").hover({ position: await placeOf("payments") });
      assertMatch(
        (await page.getByRole("tooltip").allInnerTexts()).join(),
        /payments.*Failing.*Errors\s+40%/s,
      );
    });
    await page.mouse.move(0, 0);
    await page.getByRole("tooltip").waitFor({ state: "detached" });
  });

  await t.step("the legend explains shapes, marks and edges", async () => {
    await button(page, "Legend").click();
    await expectText(
      page.getByRole("dialog", { name: "Legend" }),
      /Database .*Entry point.*Inferred/,
    );
    await press("Escape");
  });

  await t.step("search flies to a node that is out of sight", async () => {
    await page.evaluate(() => spanscape.scene.panBy(-3000, 0));
    await eventually(async () => assertLess((await placeOf("orders")).x, 0));
    await searchFor(page, "ord");
    await eventually(async () => {
      const { x } = await placeOf("orders");
      assert(x > 0 && x < (await details.boundingBox()).x);
    });
    await press("Escape");
  });

  await t.step("keys walk the nodes and edges", async () => {
    await press("ArrowRight");
    await expectSelected(/^web$/);
    await press("ArrowRight");
    await expectSelected(/^(checkout|catalog)$/);
    await press("n");
    await expectSelected(/^payments$/);
    await expectText(page.locator("[aria-live]"), /^payments\. Service .* Failing\.$/);
    await press("Enter");
    await press("Tab");
    assertEquals(await page.locator(":focus").getAttribute("aria-label"), "Copy a link");
    await press("e");
    await expectSelected(/^checkout → payments$/);
  });

  await t.step("keys focus and back out", async () => {
    await press("u");
    await press("1");
    await expectShown(page, ["checkout", "payments"]);
    await press("Escape");
    await press("Escape");
    await expectShown(page, ALL_NODES);
  });

  await t.step("keys zoom, pan and fit", async () => {
    const spread = async () => (await placeOf("payments")).x - (await placeOf("web")).x;
    await press("0");
    const fitted = await spread();
    await press("-");
    await eventually(async () => assertLess(await spread(), fitted * 0.8));
    const { x } = await placeOf("web");
    await press("Shift+ArrowLeft");
    await eventually(async () => assertGreater((await placeOf("web")).x, x + 40));
    await press("0");
    await page.waitForFunction(() => spanscape.scene.following.value);
  });

  await t.step("a node is moved and pinned by key, and released by button", async () => {
    const before = await onServer("catalog");
    await searchFor(page, "catalog");
    await press("Shift+J");
    await eventually(async () => {
      const { pinned, position } = await onServer("catalog");
      assert(pinned && position[1] > before.position[1] + 0.2);
    });
    await button(details, "Release").click();
    await eventually(async () => assertEquals((await onServer("catalog")).pinned, undefined));
    await press("Escape");
  });

  await t.step("? lists the keys, and they rest while it is open", async () => {
    await press("?");
    const sheet = page.getByRole("dialog", { name: "Keyboard shortcuts" });
    await expectText(sheet, /Search \/ .*Return to live L/);
    await press("x");
    await press("Escape");
    await sheet.waitFor({ state: "detached" });
    await expectShown(page, ALL_NODES);
  });

  await t.step("a level is overlaid, and goes into the address", async () => {
    await button(page, "Levels").click();
    await page.getByRole("radio", { name: "Level 1" }).check();
    assertEquals(await page.evaluate(() => [spanscape.model.overlayLevel.value, location.search]), [
      1,
      "?level=1",
    ]);
    await page.getByRole("radio", { name: "No overlay" }).check();
    await press("Escape");
  });

  await t.step("each export holds the current view and no more", async () => {
    await press("x");
    await expectShown(page, ["checkout", "payments", "web"]);
    const starts = {
      PNG: /^\x89PNG/,
      SVG: /<svg/,
      Mermaid: /^flowchart/,
      DOT: /^digraph/,
      JSON: /^\{/,
    };
    for (const [format, start] of Object.entries(starts)) {
      await button(page, "Export").click();
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        button(page, format).click(),
      ]);
      const text = readFileSync(await download.path(), "latin1");
      assertMatch(text, start, format);
      if (format !== "PNG") assert(text.includes("payments") && !text.includes("catalog"), format);
    }
    await button(page, "Export").click();
    await button(page, "Copy a link for a dashboard").click();
    await page.getByText("Copied a link").waitFor();
    assertEquals(
      await page.evaluate(() => navigator.clipboard.readText()),
      `${server.url}/?embed&errors=only`,
    );
  });

  await t.step(
    "the theme follows the system until one is chosen, and motion does too",
    async () => {
      const look = () =>
        page.evaluate(
          () => [
            spanscape.model.theme.value,
            getComputedStyle(document.documentElement).colorScheme,
          ],
        );
      assertEquals(await look(), ["light", "light"]);
      await page.emulateMedia({ colorScheme: "dark" });
      await button(page, "Light theme").click();
      await page.reload();
      assertEquals(await look(), ["light", "light"]);
      await press("m");
      assertEquals(await look(), ["dark", "dark"]);
      assertEquals(await page.evaluate(() => spanscape.model.reducedMotion.value), true);
    },
  );

  await t.step("T swaps the map for the table", async () => {
    await placeOf("web");
    await press("t");
    await expectText(region(page, "Table"), /1–2 of 2/);
    assertEquals(await page.locator("canvas").isVisible(), false);
  });

  await t.step("?embed is the bare map", async () => {
    await page.goto(`${server.url}/?embed&errors=only&node=${encodeURIComponent(ids.web)}`);
    await expectShown(page, ["checkout", "payments", "web"]);
    assertEquals(await page.locator("canvas").boundingBox(), {
      x: 0,
      y: 0,
      ...page.viewportSize(),
    });
    assertEquals(await page.locator("button, input, section").count(), 0);
  });
});
