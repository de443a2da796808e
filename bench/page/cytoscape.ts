// Cytoscape.js at its cheapest: straight lines without arrows, no labels, and one batch a frame.
import type { TestBrowser } from "../../tests/support/browser.ts";
import { type BigMap, positionsAt } from "./big-map.ts";
import { scriptTime } from "./script-time.ts";

const PAGE = `<!doctype html><link rel="icon" href="data:,">
<div id="map" style="position: fixed; inset: 0"></div>
<script type="module">
  import cytoscape from "./cytoscape.js";
  const { nodes, edges, moves } = await (await fetch("map.json")).json();
  const cy = cytoscape({
    container: document.getElementById("map"),
    layout: { name: "preset" },
    style: [{ selector: "edge", style: { "curve-style": "haystack", width: 2 } }],
    elements: {
      nodes: nodes.map(({ id, at }) => ({ data: { id }, position: { x: at[0] * 100, y: at[1] * 100 } })),
      edges: edges.map(({ source, target }) => ({ data: { source, target } })),
    },
  });
  globalThis.move = (frame) => new Promise((resolve) => requestAnimationFrame(() => {
    const to = moves[frame];
    cy.one("render", () => resolve());
    cy.batch(() => cy.nodes().positions((_, at) => ({ x: to[2 * at] * 100, y: to[2 * at + 1] * 100 })));
  }));
</script>`;

declare const move: ((frame: number) => Promise<void>) | undefined;

const WARM_UP = 1;

/** Milliseconds of script a frame. */
export async function cytoscapeFrameTime(
  browser: TestBrowser,
  viewport: { width: number; height: number },
  map: BigMap,
  frames: number,
): Promise<number> {
  const moves = Array.from(
    { length: WARM_UP + frames },
    (_, frame) => [...positionsAt(map, frame)],
  );
  const library = await Deno.readTextFile(new URL(import.meta.resolve("cytoscape")));
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen(): void {} },
    ({ url }) => {
      if (url.endsWith(".json")) return Response.json({ ...map, moves });
      const [body, type] = url.endsWith(".js") ? [library, "text/javascript"] : [PAGE, "text/html"];
      return new Response(body, { headers: { "content-type": type } });
    },
  );
  await using page = await browser.open(`http://127.0.0.1:${server.addr.port}/`, { viewport });
  await page.waitForFunction(() => typeof move === "function");
  const play = async (from: number, to: number): Promise<void> => {
    for (let frame = from; frame < to; frame++) await page.evaluate((frame) => move!(frame), frame);
  };
  await play(0, WARM_UP);
  return await scriptTime(page, () => play(WARM_UP, WARM_UP + frames)) / frames;
}
