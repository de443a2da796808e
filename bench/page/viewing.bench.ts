// What a viewer costs and waits for, against the real server on loopback.
// First picture: from the start of a navigation with an empty cache to the end of the first frame
// that shows nodes, which then fade in; the median of three. Two costs of the harness are left out:
// Playwright's request interception is off, and the blank window of each new browser profile gets a
// second to finish opening before the navigation starts.
// Hidden tab: frames drawn in two seconds while the tab says that it is hidden, beside the same
// while it is shown.
// Slow viewer: frames that a prompt viewer gets while the layout moves, alone and beside one that
// acknowledges twice a second, the medians of three rounds of each in turn.
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { type Standalone, startStandalone } from "../../server/standalone.ts";
import { type PageMessage, STREAM_PROTOCOL } from "../../server/stream/protocol.ts";
import {
  hasChromium,
  launchBrowser,
  MISSING_CHROMIUM,
  type TestBrowser,
} from "../../tests/support/browser.ts";

import { figure, median, type Report, type Suite } from "../suite.ts";
import { bigMap } from "./big-map.ts";
import type { PageGlobals } from "./globals.ts";

declare const spanscape: PageGlobals;
declare const firstPicture: Promise<number>;

const WATCH_MS = 2000;
const NEW_WINDOW_MS = 1000;

function reportSize(report: Report): void {
  const folder = new URL("../../dist/page/", import.meta.url);
  const sizes = readdirSync(folder).map((name) =>
    gzipSync(readFileSync(new URL(name, folder))).length
  );
  const kilobytes = sizes.reduce((sum, size) => sum + size) / 1000;
  report.row({
    measure: "the whole page, gzipped",
    ours: `${figure(kilobytes)} KB`,
    target: "under 300 KB",
    met: kilobytes < 300,
  });
}

function watchForFirstPicture(): void {
  const firstPicture = new Promise((resolve) => {
    const look = (): void => {
      const scene = typeof spanscape === "object" ? spanscape.scene : undefined;
      if (!scene?.picture.stage.nodes.some(({ presence }) => presence > 0)) {
        return void globalThis.setTimeout(look, 4);
      }
      // Reading a pixel back waits until the frame has really been drawn.
      const gl = scene.canvas.getContext("webgl2")!;
      gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
      resolve(performance.now());
    };
    look();
  });
  Object.assign(globalThis, { firstPicture });
}

async function reportFirstPicture(
  report: Report,
  browser: TestBrowser,
  { url }: Standalone,
  nodeCount: number,
): Promise<void> {
  const times: number[] = [];
  while (times.length < 3) {
    await using page = await browser.open(url, {
      reducedMotion: "no-preference",
      async prepare(page): Promise<void> {
        await page.context().unrouteAll();
        await page.addInitScript(watchForFirstPicture);
        await setTimeout(NEW_WINDOW_MS);
      },
    });
    times.push(await page.evaluate(() => firstPicture));
  }
  report.row({
    measure: `first picture, ${figure(nodeCount)} nodes`,
    ours: `${figure(median(times))} ms`,
    target: "within 1,000 ms",
    met: median(times) <= 1000,
  });
}

async function reportHiddenTab(
  report: Report,
  browser: TestBrowser,
  { url }: Standalone,
): Promise<void> {
  await using page = await browser.open(url, { reducedMotion: "no-preference" });
  await page.waitForFunction(() =>
    typeof spanscape === "object" && spanscape.scene?.framesDrawn > 0
  );
  const framesWhile = (value: boolean): Promise<number> =>
    page.evaluate(async ([value, watchMs]) => {
      // A tab under automation is never really hidden, and so keeps its animation frames.
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
      const before = spanscape.scene.framesDrawn;
      await new Promise((resolve) => globalThis.setTimeout(resolve, watchMs));
      return spanscape.scene.framesDrawn - before;
    }, [value, WATCH_MS] as const);
  const shown = await framesWhile(false), hidden = await framesWhile(true);
  report.row({
    measure: "frames drawn in a hidden tab",
    ours: `${hidden}`,
    peer: `shown: ${shown}`,
    target: "none",
    met: hidden === 0 && shown > 0,
  });
}

interface Viewer extends Disposable {
  frames: number;
  send(message: PageMessage): void;
}

async function openViewer(url: string, isPrompt: boolean): Promise<Viewer> {
  const socket = new WebSocket(`${url.replace("http", "ws")}/api/stream`, STREAM_PROTOCOL);
  const viewer: Viewer = {
    frames: 0,
    send: (message) => socket.send(JSON.stringify(message)),
    [Symbol.dispose]: () => socket.close(),
  };
  socket.onmessage = ({ data }) => {
    if (typeof data === "string") return;
    viewer.frames++;
    if (isPrompt) viewer.send({ type: "ack" });
  };
  await new Promise((resolve, reject) =>
    Object.assign(socket, { onopen: resolve, onerror: reject })
  );
  return viewer;
}

async function reportSlowViewer(report: Report, { url }: Standalone): Promise<void> {
  using prompt = await openViewer(url, true);
  const framesWhileDragging = async (everyHalfSecond: () => void): Promise<number> => {
    const before = prompt.frames;
    for (let step = 0; step < WATCH_MS / 25; step++) {
      prompt.send({
        type: "pin",
        id: "service-0",
        position: [Math.cos(step / 9), Math.sin(step / 9)],
      });
      if (step % 20 === 19) everyHalfSecond();
      await setTimeout(25);
    }
    return prompt.frames - before;
  };
  const rounds = { alone: [] as number[], beside: [] as number[], slow: [] as number[] };
  while (rounds.alone.length < 3) {
    rounds.alone.push(await framesWhileDragging(() => {}));
    using slow = await openViewer(url, false);
    rounds.beside.push(await framesWhileDragging(() => slow.send({ type: "ack" })));
    rounds.slow.push(slow.frames);
  }
  const [alone, beside, slow] = Object.values(rounds).map(median);
  report.row({
    measure: "frames to a prompt viewer beside a slow one",
    ours: `${beside} (the slow one: ${slow})`,
    peer: `alone: ${alone}`,
    target: "the slow one skips frames and holds nobody up",
    met: beside >= 0.9 * alone && slow < beside / 2,
  });
}

async function serverWith(nodeCount: number): Promise<Standalone> {
  const server = await startStandalone({ port: 0 });
  const calls = bigMap(nodeCount).edges.map(({ source, target }) => ({
    source,
    target,
    count: 60,
  }));
  const response = await fetch(`${server.url}/api/calls`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(calls),
  });
  if (!response.ok) throw new Error(`Cannot load the map: ${await response.text()}`);
  await response.body?.cancel();
  while (!server.app.parts.status().layout.resting) await setTimeout(100);
  return server;
}

const suite: Suite = {
  title: "Opening and watching the page",
  async run(report: Report): Promise<void> {
    reportSize(report);
    if (!hasChromium) return report.skip("first picture", MISSING_CHROMIUM);
    await using browser = await launchBrowser();
    {
      await using server = await serverWith(50);
      await reportFirstPicture(report, browser, server, 50);
      await reportHiddenTab(report, browser, server);
      await reportSlowViewer(report, server);
    }
    await using server = await serverWith(10_000);
    await reportFirstPicture(report, browser, server, 10_000);
  },
};

export default suite;
