import { assert, assertEquals, assertGreater, assertLess } from "../../assert.ts";
import { testInBrowser } from "../../support/browser.ts";
import { eventually } from "../../support/eventually.ts";
import { edge, eventuallyEquals, node, set, show, spotOf, still } from "../../support/scene.ts";
import { startScriptedMap } from "../../support/scripted-map.ts";

const pair = (x, more = {}) => ({
  nodes: [
    node("a", 0, 0),
    node("b", 1, 0),
    node("c", x, 1, { namespace: "n" }),
    node("d", 0, 1, { namespace: "n" }),
  ],
  edges: [edge("a", "b", more)],
});

/** Keeps, for every frame drawn, where each node was and how present. */
function startFilming() {
  const { picture } = spanscape.scene;
  const paint = picture.paint.bind(picture);
  globalThis.film = [];
  picture.paint = (...args) => {
    film.push(
      Object.fromEntries(
        picture.stage.nodes.map(({ node, x, y, presence }) => [node.name, { x, y, presence }]),
      ),
    );
    return paint(...args);
  };
  const request = requestAnimationFrame;
  globalThis.requests = 0;
  globalThis.requestAnimationFrame = (callback) => (requests++, request(callback));
  globalThis.framesPass = async (count) => {
    while (count-- > 0) await new Promise(request);
  };
}

testInBrowser("motion on the canvas", async (browser, t) => {
  await using script = startScriptedMap(pair(1));
  await using page = await browser.open(`${script.url}/?embed`, {
    viewport: { width: 320, height: 240 },
    reducedMotion: "no-preference",
  });
  await still(page);
  await page.evaluate(startFilming);
  const filmOf = async (name, action) => {
    await page.evaluate(() => film = []);
    await action();
    return (await page.evaluate(() => film)).map((frame) => frame[name]);
  };
  const largestMove = (frames) =>
    Math.max(
      ...frames.slice(1).map(({ x, y }, at) => Math.hypot(x - frames[at].x, y - frames[at].y)),
    );
  const workIn = (frames) =>
    page.evaluate(async (frames) => {
      const before = [spanscape.scene.framesDrawn, requests];
      await framesPass(frames);
      return { drawn: spanscape.scene.framesDrawn - before[0], requested: requests - before[1] };
    }, frames);

  await t.step("each frame of positions is acknowledged", async () => {
    const acks = () => script.received.filter(({ type }) => type === "ack").length;
    await eventuallyEquals(acks, 2);
    script.show(pair(1));
    await eventuallyEquals(acks, 4);
  });

  await t.step("a leap in the layout becomes a glide of under a quarter edge a frame", async () => {
    const frames = await filmOf("c", () => show(script, page, pair(3)));
    assertLess(frames[0].x, 1.25);
    assertEquals(frames.at(-1).x, 3);
    assertLess(largestMove(frames), 0.25);
  });

  await t.step("nodes fade in and out", async () => {
    const isFading = (frame) => frame?.presence > 0 && frame.presence < 1;
    const grown = { ...pair(3), nodes: [...pair(3).nodes, node("e", 2, 0)] };
    const coming = await filmOf("e", () => show(script, page, grown));
    const going = await filmOf("e", () => show(script, page, pair(3)));
    assertGreater(coming.filter(isFading).length, 2);
    assertGreater(going.filter(isFading).length, 2);
    assertEquals([coming.at(-1).presence, going.at(-1)], [1, undefined]);
  });

  await t.step("nothing blinks or jumps when the stream returns with other slots", async () => {
    const frames = await filmOf("c", async () => {
      script.hangUp({ ...pair(2), nodes: pair(2).nodes.toReversed() });
      await eventuallyEquals(() => page.evaluate(() => spanscape.model.graph.nodes.get("c").x), 2);
      await still(page);
    });
    assert(frames.every(({ presence }) => presence === 1));
    assertLess(largestMove(frames), 0.25);
  });

  await t.step("members glide into a collapsed namespace, and out of it", async () => {
    const toggle = async () => {
      await page.evaluate(() => spanscape.model.toggleCollapsed("n"));
      await still(page);
    };
    const closing = (await filmOf("d", toggle)).filter(Boolean);
    const opening = (await filmOf("d", toggle)).filter(Boolean);
    assert(closing[0].x < 0.25 && closing.at(-1).x > 0.3, "It did not glide in");
    assert(opening[0].x > 1.75 && opening.at(-1).x === 0, "It did not glide out");
    assertLess(Math.max(largestMove(closing), largestMove(opening)), 0.25);
  });

  await t.step("with nothing to animate, no frame is drawn or asked for", async () => {
    assertEquals(await workIn(15), { drawn: 0, requested: 0 });
  });

  await t.step("dots flow along an edge with traffic", async () => {
    await show(script, page, pair(2, { rate: 50, errorRate: 0 }));
    const [a, b] = [await spotOf(page, "a"), await spotOf(page, "b")];
    const clip = { x: a.x, y: a.y - 5, width: b.x - a.x, height: 10 };
    const first = await page.screenshot({ clip });
    await eventually(async () => assert(!first.equals(await page.screenshot({ clip }))));
  });

  await t.step("the dots stop while there is no connection", async () => {
    await page.evaluate(() => {
      spanscape.model.connection.close();
      spanscape.model.connection.state.value = "reconnecting";
    });
    await eventually(async () => assertEquals((await workIn(15)).drawn, 0));
    await page.evaluate(() => spanscape.model.connect());
    await eventually(async () => assertGreater((await workIn(15)).drawn, 0));
  });

  await t.step("a hidden tab draws nothing, and catches up when shown", async () => {
    const setHidden = (value) =>
      page.evaluate((value) => {
        Object.defineProperty(document, "hidden", { value, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
      }, value);
    await setHidden(true);
    script.show(pair(1, { rate: 50, errorRate: 0 }));
    await eventuallyEquals(() => page.evaluate(() => spanscape.model.graph.nodes.get("c").x), 1);
    assertEquals((await workIn(15)).drawn, 0);
    const frames = await filmOf("c", () => setHidden(false).then(() => still(page)));
    assertGreater(frames[0].x, 1.75);
    assertEquals(frames.at(-1).x, 1);
  });

  await t.step("reduced motion stops the dots and the gliding", async () => {
    await set(page, { reducedMotion: true });
    assertEquals((await workIn(15)).drawn, 0);
    const frames = await filmOf("c", () => show(script, page, pair(3)));
    assert(frames.every(({ x }) => x === 1 || x === 3));
  });
});
