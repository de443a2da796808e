import { PALETTES } from "../../../web/scene/palette.ts";
import { assert, assertEquals, assertGreater, assertLess } from "../../assert.ts";
import { testInBrowser } from "../../support/browser.ts";
import {
  around,
  assertNoOverlap,
  edge,
  eventuallyEquals,
  glyphsNear,
  linkBetween,
  node,
  painted,
  pixelsLike,
  set,
  show,
  SMALL,
  spotOf,
  still,
} from "../../support/scene.ts";
import { startScriptedMap } from "../../support/scripted-map.ts";

const { light, dark } = PALETTES;
const INCIDENT = {
  nodes: [
    node("web", 0, 0, { entry: true }),
    node("checkout", 2, 0),
    node("payments", 4, 0),
    node("search", 2, 1.5),
    node("ads", 4, 1.5),
  ],
  edges: [
    edge("web", "checkout", { rate: 10, errorRate: 0.3 }),
    edge("checkout", "payments", { rate: 10, errorRate: 0.34 }),
    edge("web", "search", { rate: 200, errorRate: 0 }),
    edge("search", "ads", { rate: 2, errorRate: 0.02 }),
  ],
};

testInBrowser("reading the canvas", async (browser, t) => {
  await using script = startScriptedMap(INCIDENT);
  await using page = await browser.open(`${script.url}/?embed`, SMALL);
  await still(page);
  const at = (id) => spotOf(page, id);
  const link = async (source, target) =>
    linkBetween(await painted(page), await at(source), await at(target));

  await t.step("health shows by mark and words as well as colour", async () => {
    const picture = await painted(page);
    assertEquals(glyphsNear(picture, await at("payments")), ["service", "failing"]);
    assertEquals(glyphsNear(picture, await at("ads")), ["service", "degraded"]);
    assertEquals(glyphsNear(picture, await at("checkout")), ["service", "hurt"]);
    assertEquals(picture.texts.filter((text) => text === "hurt by payments").length, 2);
    for (const text of ["34% errors", "34%", "2% errors"]) {
      assert(picture.texts.includes(text), text);
    }
    assertGreater(await pixelsLike(page, light.failing, around(await at("payments"), 18)), 500);
    assertEquals(await pixelsLike(page, light.failing, around(await at("search"), 18)), 0);
  });

  await t.step("width and dots follow the rate, and failures are among the dots", async () => {
    const busy = await link("web", "search"), failing = await link("checkout", "payments");
    assertGreater(busy.width, failing.width * 1.5);
    assertGreater(busy.density, 0.8);
    assertEquals(busy.failures, 0);
    assertGreater(failing.failures, 0.34);
    assertGreater(busy.arrow, busy.width * 2);
    assertGreater(
      await pixelsLike(
        page,
        light.flow,
        around({ x: (busy.startX + busy.endX) / 2, y: (busy.startY + busy.endY) / 2 }, 30),
      ),
      20,
    );
  });

  await t.step("the dark theme repaints the map and its labels", async () => {
    await set(page, { theme: "dark" });
    assertGreater(await pixelsLike(page, dark.background), 640 * 400 * 0.8);
    assertGreater(await pixelsLike(page, dark.text), 50);
    await set(page, { theme: "light" });
  });

  await t.step("the picture comes back after a lost context", async () => {
    const before = await page.screenshot();
    await page.evaluate(() => {
      globalThis.loser = spanscape.scene.canvas.getContext("webgl2").getExtension(
        "WEBGL_lose_context",
      );
      loser.loseContext();
    });
    await eventuallyEquals(() => page.evaluate(() => spanscape.scene.contextLost.value), true);
    await page.evaluate(() => loser.restoreContext());
    await eventuallyEquals(() => page.evaluate(() => spanscape.scene.contextLost.value), false);
    await still(page);
    assert(before.equals(await page.screenshot()), "The restored picture differs");
  });

  await t.step("the PNG is the view at twice the density", async () => {
    const spot = await at("payments");
    const png = await page.evaluate(async ({ x, y }) => {
      const image = await createImageBitmap(await spanscape.scene.toPng());
      const context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
      context.drawImage(image, -Math.round(2 * (x - 13)), -Math.round(2 * y));
      const [red, green, blue] = context.getImageData(0, 0, 1, 1).data;
      return [
        image.width,
        image.height,
        red << 16 | green << 8 | blue,
        spanscape.scene.canvas.width,
      ];
    }, spot);
    assertEquals(png, [1280, 800, light.failing, 640]);
  });

  await t.step("kinds differ in shape, and entries, guesses and sleepers look so", async () => {
    await show(script, page, {
      nodes: [
        node("api", 0, 0, { entry: true }),
        ...["database", "queue", "external"].map((kind, row) => node(kind, 2, row - 1, { kind })),
        node("silent", -2, -1),
        node("nightly", -2, 1),
      ],
      edges: [
        ...["database", "queue", "external"].map((kind) => edge("api", kind, { rate: 1 })),
        edge("api", "silent", { inferred: 100 }),
        edge("nightly", "api", { dormant: true, rate: 0 }),
      ],
    });
    const picture = await painted(page);
    assertEquals(glyphsNear(picture, await at("api")), ["service", "entry"]);
    for (const kind of ["database", "queue", "external"]) {
      assertEquals(glyphsNear(picture, await at(kind)), [kind]);
      assertGreater(await pixelsLike(page, light[kind], around(await at(kind), 22)), 15, kind);
    }
    assertEquals(
      picture.stamps.filter(({ isDashed }) => isDashed).map(({ glyph }) => glyph).sort(),
      ["external", "service"],
    );
    const lines = [
      await link("api", "queue"),
      await link("api", "silent"),
      await link("nightly", "api"),
    ];
    assertEquals(new Set(lines.map(({ dash }) => dash)).size, 3);
    assertEquals(lines[2].density, 0);
  });

  await t.step("two-way calls run apart, and a self call is a loop", async () => {
    await show(script, page, {
      nodes: [node("a", 0, 0), node("b", 2, 0)],
      edges: [edge("a", "b"), edge("b", "a"), edge("b", "b")],
    });
    const [there, back, loop] = [await link("a", "b"), await link("b", "a"), await link("b", "b")];
    assertGreater(back.endY - there.startY, 10);
    assertGreater(loop.sweep, Math.PI);
    const { x, y } = await at("b");
    assertGreater(await pixelsLike(page, light.edge, around({ x, y: y - 36 }, 14)), 15);
  });

  await t.step("what is new is marked, and the mark goes by itself", async () => {
    const map = (sinceMs) => ({ nodes: [node("a", 0, 0), node("b", 2, 0, { sinceMs })] });
    await show(script, page, map(Date.now()));
    assertEquals(glyphsNear(await painted(page), await at("b")), ["service", "new"]);
    assertEquals(glyphsNear(await painted(page), await at("a")), ["service"]);
    await show(script, page, map(Date.now() - 44_700));
    await eventuallyEquals(async () => glyphsNear(await painted(page), await at("b")), ["service"]);
  });

  await t.step("a difference shows what was added, removed and changed", async () => {
    const changes = ["added", "removed", "changed"];
    script.send({ type: "shown", moment: { sinceMs: 1 } });
    await show(script, page, {
      nodes: [node("a", 0, 0), ...[...changes, "same"].map((id, row) => node(id, 3, row - 1.5))],
      edges: [...changes.map((change) => edge("a", change, { change })), edge("a", "same")],
    });
    const picture = await painted(page);
    for (const change of changes) {
      const { color, startX, startY, endX, endY } = await link("a", change);
      assertEquals(color, light[change]);
      assertEquals(glyphsNear(picture, { x: (startX + endX) / 2, y: (startY + endY) / 2 }, 2), [
        change,
      ]);
    }
    assertEquals(glyphsNear(picture, await at("removed")), ["service", "removed"]);
    assertLess((await link("a", "same")).alpha, 0.6);
    script.send({ type: "shown", moment: {} });
  });

  await t.step("labels never overlap, and thin out by importance", async () => {
    const leaves = Array.from(
      { length: 47 },
      (_, at) => node(`leaf-service-${at}`, (at + 1) % 6 * 1.5, (at + 1) / 6 | 0),
    );
    await show(script, page, {
      nodes: [node("hub", 0, 0), ...leaves],
      edges: leaves.map(({ id }, at) => edge("hub", id, { errors: at === 20 ? 50 : 0 })),
    });
    const counts = [];
    for (const factor of [1, 0.6, 0.6]) {
      await page.evaluate((factor) => spanscape.scene.zoomBy(factor), factor);
      await still(page);
      const { labels, texts } = await painted(page);
      assertNoOverlap(labels);
      assert(texts.includes("leaf-service-20") && texts.includes("hub"), texts.join());
      counts.push(labels.length);
    }
    assertLess(counts[2], counts[0] * 0.7);
    await page.evaluate(() => spanscape.scene.fit());
  });

  await t.step("names in any script are drawn, and stay text in the SVG", async () => {
    const names = [
      "支付服务",
      "خدمة",
      "</text><script>x()</script>",
      "e\u0301".repeat(40),
      "bell\u0007&",
    ];
    await show(script, page, { nodes: names.map((name, at) => node(name, at % 2 * 2.6, at >> 1)) });
    for (const { left, top, right, bottom, text } of (await painted(page)).labels) {
      const clip = { x: left, y: top, width: right - left, height: bottom - top };
      assertLess(
        await pixelsLike(page, light.background, clip),
        clip.width * clip.height * 0.92,
        text,
      );
    }
    const svg = await page.evaluate(() => {
      const parsed = new DOMParser().parseFromString(spanscape.scene.toSvg(), "image/svg+xml");
      return {
        faults: parsed.querySelectorAll("parsererror, script").length,
        texts: [...parsed.querySelectorAll("text")].map((text) => text.textContent),
      };
    });
    assertEquals(svg.faults, 0);
    assertEquals(
      svg.texts.sort(),
      [...names.slice(0, 3), `${"e\u0301".repeat(27)}…`, "bell &"].sort(),
    );
  });

  await t.step("the SVG shows the same picture as the canvas", async () => {
    await show(script, page, INCIDENT);
    const differing = await page.evaluate(async () => {
      const svg = new Image();
      svg.src = URL.createObjectURL(new Blob([spanscape.scene.toSvg()], { type: "image/svg+xml" }));
      await svg.decode();
      const [a, b] = [svg, await createImageBitmap(await spanscape.scene.toPng())].map((image) => {
        const context = new OffscreenCanvas(640, 400).getContext("2d", {
          willReadFrequently: true,
        });
        context.drawImage(image, 0, 0, 640, 400);
        return context.getImageData(0, 0, 640, 400).data;
      });
      const inked = b.filter((value, at) => Math.abs(value - b[at % 4]) > 100).length;
      return a.filter((value, at) => Math.abs(value - b[at]) > 100).length / inked;
    });
    assertLess(differing, 0.25);
  });

  await t.step("labels are drawn at the screen's own density", async () => {
    await using dense = await browser.open(`${script.url}/?embed`, {
      viewport: { width: 400, height: 240 },
      deviceScaleFactor: 3,
    });
    await still(dense);
    assertEquals(await dense.evaluate(() => spanscape.scene.canvas.width), 1200);
    const { left, top, right, bottom } = (await painted(dense)).labels.find(({ text }) =>
      text === "payments"
    );
    const clip = { x: left, y: top, width: right - left, height: bottom - top };
    // Scaled-up text would be blurred, and have few pixels of the full ink.
    assertGreater(await pixelsLike(dense, light.text, clip), 9 * clip.width * clip.height * 0.12);
  });
});
