import { assert, assertEquals, assertLess } from "../../assert.ts";
import { testInBrowser } from "../../support/browser.ts";
import { eventually } from "../../support/eventually.ts";
import { eventuallyEquals, painted, SMALL, spotOf, still } from "../../support/scene.ts";
import { startServer } from "../../support/server.ts";
import { openStream } from "../../support/stream-client.ts";

testInBrowser("the canvas on the real server", async (browser, t) => {
  await using server = await startServer();
  await using page = await browser.open(`${server.url}/?embed`, SMALL);
  await using other = await openStream(server.url);
  const drawn = async () => (await painted(page)).labels.map(({ text }) => text).sort();
  const edit = (op, source, target) => server.post("/api/events", [{ op, source, target }]);
  const rest = async () => {
    await server.restingMap();
    await page.waitForFunction(() => spanscape.model.graph.resting.value);
    await still(page);
  };

  await t.step("an edge that arrives is drawn", async () => {
    await edit("addEdge", "web", "cart");
    await rest();
    await eventuallyEquals(drawn, ["cart", "web"]);
    assertEquals((await painted(page)).links.length, 1);
  });

  await t.step("a dragged node stays where it is put, for other viewers too", async () => {
    const from = await spotOf(page, "cart");
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(from.x + 20, from.y + 90, { steps: 3 });
    await page.mouse.up();
    await eventually(() => assert(other.node("cart").pinned));
    await page.waitForFunction(() => !spanscape.scene.picture.stage.nodeById.get("cart").held);
    await rest();
    const to = await spotOf(page, "cart");
    assertLess(Math.hypot(to.x - from.x - 20, to.y - from.y - 90), 1.5);

    const mark = (await painted(page)).stamps.find(({ glyph }) => glyph === "pinned");
    await page.mouse.click(mark.x, mark.y);
    await eventually(() => assert(!other.node("cart").pinned));
  });

  await t.step("a replay and the way back keep the nodes that both moments have", async () => {
    const atMs = server.parts.now();
    await eventually(() => assert(server.parts.now() > atMs + 1));
    await page.evaluate(() => spanscape.scene.fit());
    await edit("addEdge", "cart", "stock");
    await eventuallyEquals(drawn, ["cart", "stock", "web"]);
    await page.evaluate((atMs) => {
      globalThis.web = spanscape.scene.picture.stage.nodeById.get("web");
      spanscape.model.show({ atMs });
    }, atMs);
    await eventuallyEquals(drawn, ["cart", "web"]);
    await page.evaluate(() => spanscape.model.show({}));
    await eventuallyEquals(drawn, ["cart", "stock", "web"]);
    assert(await page.evaluate(() => web === spanscape.scene.picture.stage.nodeById.get("web")));
  });
});
