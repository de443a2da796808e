import { PALETTES } from "../../../web/scene/palette.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
} from "../../assert.ts";
import { testInBrowser } from "../../support/browser.ts";
import {
  assertNoOverlap,
  cameraOf,
  edge,
  node,
  painted,
  pixelsLike,
  set,
  show,
  SMALL,
  spotOf,
  still,
  teamsMap,
} from "../../support/scene.ts";
import { startScriptedMap } from "../../support/scripted-map.ts";

const { light } = PALETTES;

function clustersOf(page) {
  return page.evaluate(() =>
    spanscape.scene.picture.stage.nodes.filter(({ node }) => node.group === "cluster")
      .map(({ node }) => `${node.name}: ${node.members.length}`).sort()
  );
}

testInBrowser("the engine's levels on the canvas", async (browser, t) => {
  await t.step("a big map", async (t) => {
    const teams = teamsMap(4, 3);
    await using script = startScriptedMap(teams);
    await using page = await browser.open(`${script.url}/?embed`, {
      viewport: { width: 760, height: 540 },
    });
    await still(page);
    const byTeam = Array.from({ length: 12 }, (_, team) => `team-${team}: 25`).sort();

    await t.step("shows as named clusters, with few edges", async () => {
      assertEquals(await clustersOf(page), byTeam);
      const { labels, links } = await painted(page);
      assertEquals(labels.length, 12);
      assertNoOverlap(labels);
      assert(links.length >= 11 && links.length <= 24, `${links.length} edges`);
    });

    await t.step("keeps its clusters when the engine regroups and a node comes", async () => {
      const nodes = [...teams.nodes, node("newcomer", 1, 0.5)];
      const parents = [nodes.map((_, slot) => slot % 50)];
      await show(script, page, { ...teams, nodes, levels: { parents, matched: [[]] } });
      assertEquals(await clustersOf(page), byTeam.with(0, "team-0: 26"));
    });

    await t.step("names a failure inside a cluster", async () => {
      const edges = teams.edges.map((edge) =>
        edge.target === "s5-20" ? { ...edge, errors: 40 } : edge
      );
      await show(script, page, { ...teams, edges });
      assert((await painted(page)).texts.includes("s5-20 failing"));
    });

    await t.step("opens a cluster that is clicked", async () => {
      const { x, y } = await spotOf(page, "s5-20");
      await page.mouse.click(x, y);
      await still(page);
      assertEquals(await clustersOf(page), []);
      const { labels, texts } = await painted(page);
      assert(texts.includes("s5-20") && texts.includes("40% errors"));
      assertNoOverlap(labels);
    });

    await t.step("draws the scattered nodes of a focus together", async () => {
      await set(page, { focus: { id: "s3-5", direction: "downstream", depth: 1 } });
      const [from, to] = [await spotOf(page, "s3-5"), await spotOf(page, "s8-0")];
      assertGreater((await cameraOf(page)).zoom, 0.9);
      assert(from.x > 0 && from.x < to.x && to.x < 760, `${from.x} and ${to.x}`);
      await set(page, { focus: undefined });
      assertEquals(await clustersOf(page), byTeam);
    });

    await t.step("gathers lone nodes too, which the engine cannot coarsen", async () => {
      await page.evaluate(() => spanscape.scene.fit());
      const nodes = Array.from(
        { length: 900 },
        (_, at) => node(`n${at}`, at % 30 * 1.5, at / 30 | 0),
      );
      await show(script, page, { nodes });
      const sizes = (await clustersOf(page)).map((text) => Number(text.split(": ")[1]));
      assertLess(sizes.length, 45);
      assertGreater(sizes.reduce((sum, size) => sum + size), 890);
    });
  });

  await t.step(
    "a demonstration has bare dots, and overlays a level with its matching",
    async () => {
      const nodes = Array.from({ length: 6 }, (_, at) => node(`v${at}`, at, 0));
      const edges = nodes.slice(1).map(({ id }, at) => edge(`v${at}`, id));
      const levels = {
        parents: [[0, 0, 1, 1, 2, 2], [0, 0, 1]],
        matched: [[0, 1, 2, 3, 4, 5], [0, 1]],
      };
      const demo = { title: "Path", panes: ["Only"], overlayLevel: 1 };
      await using script = startScriptedMap({ nodes, edges, levels }, { demo });
      await using page = await browser.open(`${script.url}/?embed`, SMALL);
      await still(page);
      const colored = (links, color) => links.filter((link) => link.color === color);

      const { texts, stamps, links } = await painted(page);
      assertEquals(texts, []);
      assertEquals(stamps.map(({ glyph }) => glyph), Array(6 + 3).fill("dot"));
      assertEquals(colored(links, light.matched).length, 3);
      const [plain, , matched, ...others] = colored(links, light.coarse);
      assertEquals(others, []);
      assertGreater(matched.width, 2 * plain.width);
      assertAlmostEquals(
        matched.startX,
        ((await spotOf(page, "v0")).x + (await spotOf(page, "v1")).x) / 2,
        0.01,
      );
      assertGreater(await pixelsLike(page, light.coarse), 100);

      await set(page, { overlayLevel: 0 });
      assertEquals(colored((await painted(page)).links, light.matched).length, 3);
      await set(page, { overlayLevel: undefined });
      assertEquals((await painted(page)).links.length, 5);
    },
  );

  await t.step("panes in three dimensions orbit each about itself, with depth cues", async () => {
    const nodes = [0, 1].flatMap((pane) =>
      Array.from({ length: 8 }, (_, corner) => (
        {
          id: `${pane}/${corner}`,
          pane,
          at: [pane * 50 + (corner & 1) * 2, corner & 2, (corner & 4) / 2],
        }
      ))
    );
    const demo = { title: "Cubes", panes: ["One level", "All levels"] };
    await using script = startScriptedMap({ nodes }, { dims: 3, demo });
    await using page = await browser.open(`${script.url}/?embed`, SMALL);
    await still(page);
    const [before, camera] = [await spotOf(page, "0/0"), await cameraOf(page)];
    await page.mouse.move(320, 380);
    await page.mouse.down();
    await page.mouse.move(420, 380, { steps: 2 });
    await page.mouse.up();
    await still(page);
    assertGreater(Math.abs((await spotOf(page, "0/0")).x - before.x), 20);
    assertEquals(await cameraOf(page), camera);
    for (const { id, pane } of nodes) {
      assertEquals(Math.floor((await spotOf(page, id)).x / 320), pane);
    }

    const { stamps, texts } = await painted(page);
    const [far, near] = [stamps[0], stamps.at(-1)];
    assertEquals(texts, demo.panes);
    assertGreater(near.radius, far.radius * 1.5);
    assertGreater(far.fill >> 16, (near.fill >> 16) + 60);
  });
});
