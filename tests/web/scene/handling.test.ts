import { namespaceId } from "../../../web/model/fold.ts";
import { NO_FILTERS } from "../../../web/model/narrow.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
} from "../../assert.ts";
import { testInBrowser } from "../../support/browser.ts";
import { eventually } from "../../support/eventually.ts";
import {
  cameraOf,
  edge,
  eventuallyEquals,
  glyphsNear,
  linkBetween,
  node,
  painted,
  set,
  show,
  SMALL,
  spotOf,
  still,
} from "../../support/scene.ts";
import { startScriptedMap } from "../../support/scripted-map.ts";

const SHOP = {
  nodes: [
    node("web", 0, 0),
    node("cart", 2, -0.6, { namespace: "shop" }),
    node("pay", 2, 0.6, { namespace: "shop" }),
    node("db", 4, 0, { kind: "database" }),
    node("alone", 0, 1.5),
  ],
  edges: [
    edge("web", "cart", { rate: 3, errorRate: 0 }),
    edge("web", "pay", { rate: 1, errorRate: 0 }),
    edge("cart", "db", { rate: 2, errorRate: 0 }),
  ],
};

testInBrowser("handling the canvas", async (browser, t) => {
  await using script = startScriptedMap(SHOP);
  await using page = await browser.open(`${script.url}/?embed`, { ...SMALL, hasTouch: true });
  await still(page);
  const { mouse } = page;
  const at = (id) => spotOf(page, id);
  const read = (name) => page.evaluate((name) => spanscape.model[name].value, name);
  const names = async () => (await painted(page)).labels.map(({ text }) => text).sort();
  const sent = (type) => script.received.filter((message) => message.type === type);
  const fit = async () => {
    await page.evaluate(() => spanscape.scene.fit());
    await still(page);
  };
  const drag = async (from, dx, dy) => {
    await mouse.move(from.x, from.y);
    await mouse.down();
    await mouse.move(from.x + dx, from.y + dy, { steps: 3 });
    await mouse.up();
    await still(page);
  };
  const assertAt = async (id, { x, y }) => {
    const spot = await at(id);
    assertLess(Math.hypot(spot.x - x, spot.y - y), 1.5, `${id} is at ${spot.x}, ${spot.y}`);
  };

  await t.step("hover names what is under the pointer", async () => {
    const [web, cart] = [await at("web"), await at("cart")];
    const hovered = () =>
      page.evaluate(() => {
        const { node, edge } = spanscape.model.hover.value ?? {};
        return node?.id ?? (edge && `${edge.source.id}>${edge.target.id}`);
      });
    await mouse.move(web.x, web.y);
    await eventuallyEquals(hovered, "web");
    await mouse.move((web.x + cart.x) / 2, (web.y + cart.y) / 2);
    await eventuallyEquals(hovered, "web>cart");
    await mouse.move(5, 5);
    await eventuallyEquals(hovered, undefined);
  });

  await t.step("a click selects, and the rest steps back", async () => {
    const [web, cart, db] = [await at("web"), await at("cart"), await at("db")];
    await mouse.click(web.x, web.y);
    await still(page);
    assertEquals(await read("selection"), { id: "web" });
    const picture = await painted(page);
    assertEquals(linkBetween(picture, web, cart).alpha, 1);
    assertLess(linkBetween(picture, cart, db).alpha, 0.4);
    assert(picture.texts.includes("3/s"));
    await mouse.click((cart.x + db.x) / 2, (cart.y + db.y) / 2);
    assertEquals(await read("selection"), { source: "cart", target: "db" });
    await mouse.click(5, 5);
    assertEquals(await read("selection"), undefined);
  });

  await t.step("a focus or a filter leaves only its part, and frames it", async () => {
    const db = await at("db");
    await mouse.dblclick(db.x, db.y);
    await mouse.move(5, 5);
    await set(page, { selection: undefined });
    assertEquals(await names(), ["cart", "db", "shop", "web"]);
    await set(page, { focus: undefined, filters: { ...NO_FILTERS, kinds: ["database"] } });
    assertEquals(await names(), ["db"]);
    assertAlmostEquals((await at("db")).x, 320, 20);
    await set(page, { filters: NO_FILTERS });
  });

  await t.step("a namespace has an outline, and collapses with summed edges", async () => {
    const { regions, labels } = await painted(page);
    const ys = regions[0].filter((_, at) => at % 2);
    assertEquals(regions.length, 1);
    assert(
      Math.min(...ys) < (await at("cart")).y - 18 && Math.max(...ys) > (await at("pay")).y + 36,
    );
    const title = labels.find(({ namespace }) => namespace === "shop");
    await mouse.click(title.left + 8, title.top + 8);
    await still(page);
    assertEquals(await names(), ["2 services", "alone", "db", "shop", "web"]);
    const group = await at(namespaceId("shop"));
    assertEquals(await at("cart"), group);
    assertEquals((await painted(page)).links.length, 2);
    await mouse.move(group.x, group.y);
    await eventually(async () => assert((await painted(page)).texts.includes("4/s")));
    await mouse.dblclick(group.x, group.y);
    await mouse.move(5, 5);
    await still(page);
    assertEquals(await names(), ["alone", "cart", "db", "pay", "shop", "web"]);
  });

  await t.step("the camera follows a growing map until it is moved", async () => {
    const grown = (x) => ({ ...SHOP, nodes: [...SHOP.nodes, node("far", x, 0)] });
    await show(script, page, grown(9));
    assertLess((await at("far")).x, 620);
    const web = await at("web");
    await drag({ x: 300, y: 20 }, 30, 10);
    await assertAt("web", { x: web.x + 30, y: web.y + 10 });
    const moved = await cameraOf(page);
    await show(script, page, grown(20));
    assertEquals(await cameraOf(page), { ...moved, following: false });
    await mouse.dblclick(300, 20);
    await still(page);
    assertLess((await at("far")).x, 620);
    await show(script, page, SHOP);
  });

  await t.step("a wheel zooms about the pointer, and a trackpad pans", async () => {
    const [web, before] = [await at("web"), await cameraOf(page)];
    await mouse.move(web.x, web.y);
    await mouse.wheel(0, -120);
    await eventually(async () => assertGreater((await cameraOf(page)).zoom, before.zoom * 1.2));
    await assertAt("web", web);
    // A wheel's gesture ends with a pause, so this is sent until it is taken for a new one.
    await eventually(async () => {
      await page.waitForTimeout(200);
      const [from, { zoom }] = [await at("db"), await cameraOf(page)];
      await mouse.wheel(12, 7);
      await eventually(async () => assert((await at("db")).x !== from.x));
      await assertAt("db", { x: from.x - 12, y: from.y - 7 });
      assertEquals((await cameraOf(page)).zoom, zoom);
    });
    await fit();
  });

  await t.step("flying to a node centres it in the room that panels leave", async () => {
    await page.evaluate(() => {
      spanscape.scene.setInsets({ right: 240 });
      spanscape.scene.flyTo("db");
    });
    await still(page);
    assertLess(Math.hypot((await at("db")).x - 200, (await at("db")).y - 200), 10);
    await page.evaluate(() => spanscape.scene.setInsets({ right: 0 }));
    await fit();
  });

  await t.step("a drag pins, and a click on the mark releases", async () => {
    const [from, { zoom }] = [await at("alone"), await cameraOf(page)];
    await drag(from, 60, -20);
    await eventually(() => assertAlmostEquals(sent("pin").at(-1).position[0], 0.6 / zoom, 0.01));
    const { id, position } = sent("pin").at(-1);
    assertEquals(id, "alone");
    await show(script, page, {
      ...SHOP,
      nodes: SHOP.nodes.with(4, { id, at: position, pinned: true }),
    });
    await assertAt("alone", { x: from.x + 60, y: from.y - 20 });
    const mark = (await painted(page)).stamps.find(({ glyph }) => glyph === "pinned");
    await mouse.click(mark.x, mark.y);
    await eventuallyEquals(() => sent("unpin"), [{ type: "unpin", id }]);
    await show(script, page, SHOP);
    assertEquals(glyphsNear(await painted(page), await at("alone")), ["service"]);
    await fit();
  });

  await t.step("a finger taps and pans, and two pinch", async () => {
    const session = await page.context().newCDPSession(page);
    const touch = (type, ...points) =>
      session.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: points.map((point, id) => ({ ...point, id })),
      });
    const [cart, { zoom }] = [await at("cart"), await cameraOf(page)];
    await page.touchscreen.tap(cart.x + 24, cart.y);
    assertEquals(await read("selection"), { id: "cart" });

    await touch("touchStart", { x: 300, y: 380 });
    await touch("touchMove", { x: 340, y: 380 });
    await touch("touchEnd");
    await eventually(() => assertAt("cart", { x: cart.x + 40, y: cart.y }));

    await touch("touchStart", { x: 280, y: 380 }, { x: 360, y: 380 });
    await touch("touchMove", { x: 240, y: 380 }, { x: 400, y: 380 });
    await touch("touchEnd");
    await eventually(async () => assertAlmostEquals((await cameraOf(page)).zoom, zoom * 2, 0.01));
    await fit();
  });

  await t.step(
    "an upright screen spreads the rows, and a drag still follows the pointer",
    async () => {
      const shape = async () =>
        ((await at("pay")).y - (await at("cart")).y) / ((await at("db")).x - (await at("web")).x);
      const wide = await shape();
      await page.setViewportSize({ width: 360, height: 640 });
      await eventually(async () => assertGreater(await shape(), wide * 2));
      const from = await at("alone");
      await drag(from, 20, 40);
      await assertAt("alone", { x: from.x + 20, y: from.y + 40 });
    },
  );

  await t.step("a viewer who may not write pans in place of pinning", async () => {
    await set(page, { settings: { ...await read("settings"), canWrite: false } });
    const [pins, web, db] = [sent("pin").length, await at("web"), await at("db")];
    await drag(web, 25, 0);
    await assertAt("db", { x: db.x + 25, y: db.y });
    assertEquals(sent("pin").length, pins);
  });
});
