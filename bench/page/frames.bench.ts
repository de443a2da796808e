// Script time a frame with every node in motion, beside Cytoscape.js given the same moves.
// The whole page runs, panels included, and gets the moves as binary frames over a WebSocket, one
// for each frame that it draws, with new figures for every edge each 30th. The time is Chromium's own
// count of the main thread's CPU time in scripts, over the frames drawn. It leaves out the GPU's
// work, which a machine without one does in software: frames a second would say little there.
import { FigureTable, positionsMessage } from "../../server/stream/binary.ts";
import {
  hasChromium,
  launchBrowser,
  MISSING_CHROMIUM,
  type TestPage,
} from "../../tests/support/browser.ts";
import { startScriptedMap } from "../../tests/support/scripted-map.ts";
import { figure, type Report, type Suite } from "../suite.ts";
import { type BigMap, bigMap, positionsAt } from "./big-map.ts";
import { cytoscapeFrameTime } from "./cytoscape.ts";
import type { PageGlobals } from "./globals.ts";
import { scriptTime } from "./script-time.ts";

declare const spanscape: PageGlobals;

const VIEWPORT = { width: 960, height: 600 };
const WARM_UP = 8;
const FRAMES = 30;
const PEER_FRAMES = 3;
const BUDGET_MS = 8;

const VIEWS = [
  { name: "all drawn, clusters off", clustering: false, zoomsIn: false },
  { name: "whole map in clusters", clustering: true, zoomsIn: false },
  { name: "zoomed in, with labels", clustering: true, zoomsIn: true },
];

function figuresOf({ edges }: BigMap, round: number): ArrayBuffer {
  const table = new FigureTable();
  edges.forEach((edge, slot) => {
    const rate = edge.rate * (1 + Math.sin(round + slot) / 20);
    table.set(slot, { ...edge, rate, calls: 100 + round, inferred: 0, errors: 0 });
  });
  return table.message;
}

async function ourFrameTimes(
  page: TestPage,
  map: BigMap,
  script: ReturnType<typeof startScriptedMap>,
): Promise<number[]> {
  let frame = 0;
  const play = async (count: number): Promise<void> => {
    for (const end = frame + count; frame < end; frame++) {
      if (frame % 30 === 0) {
        await script.sendAndAwaitAck(
          figuresOf(map, frame),
          positionsMessage(positionsAt(map, frame), false),
        );
      } else await script.sendAndAwaitAck(positionsMessage(positionsAt(map, frame), false));
    }
  };
  const framesDrawn = (): Promise<number> => page.evaluate(() => spanscape.scene.framesDrawn);
  const times: number[] = [];
  for (const { clustering, zoomsIn } of VIEWS) {
    // Reduced motion gets the view there at once.
    await page.evaluate(([clustering, zoomsIn]) => {
      spanscape.model.reducedMotion.value = true;
      spanscape.model.clustering.value = clustering;
      if (zoomsIn) spanscape.scene.flyTo("service-5225");
    }, [clustering, zoomsIn]);
    await page.waitForFunction(() => spanscape.scene.isStill);
    await page.evaluate(() => void (spanscape.model.reducedMotion.value = false));
    await play(WARM_UP);
    let frames = 0;
    const total = await scriptTime(page, async () => {
      frames -= await framesDrawn();
      await play(FRAMES);
      frames += await framesDrawn();
    });
    times.push(total / frames);
  }
  return times;
}

const suite: Suite = {
  title: "Drawing 10,000 nodes and 20,000 edges in motion",
  async run(report: Report): Promise<void> {
    if (!hasChromium) return report.skip("script time a frame", MISSING_CHROMIUM);
    const map = bigMap(10_000);
    await using browser = await launchBrowser();
    const peer = await cytoscapeFrameTime(browser, VIEWPORT, map, PEER_FRAMES);
    await using script = startScriptedMap(map);
    await using page = await browser.open(script.url, { viewport: VIEWPORT });
    await page.waitForFunction(() =>
      typeof spanscape === "object" && spanscape.scene?.picture.stage.nodes.length > 0
    );
    (await ourFrameTimes(page, map, script)).forEach((ours, view) =>
      report.row({
        measure: `script time a frame, ${VIEWS[view].name}`,
        ours: `${figure(ours)} ms`,
        peer: `Cytoscape.js, whole map: ${figure(peer)} ms (${figure(peer / ours)}×)`,
        target: `at most ${BUDGET_MS} ms, and a tenth of the peer's`,
        met: ours <= BUDGET_MS && ours <= peer / 10,
      })
    );
  },
};

export default suite;
