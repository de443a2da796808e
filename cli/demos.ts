// Connects `--demo` to a running server.
import { type DemoStage, ENGINE_DEMOS, type EngineDemo } from "../demo/engine/mod.ts";
import { listenHttp, LOOPBACK } from "../server/listen.ts";
import { logFault } from "../server/log.ts";
import type { SpanscapeOptions } from "../server/options.ts";
import type { Pipeline } from "../server/pipeline.ts";
import type { Standalone } from "../server/standalone.ts";
import { idInPane } from "../server/stream/side-by-side.ts";
import type { GraphEvent } from "../topology/map.ts";

export const DEMO_NAMES: string[] = ["shop", "fleet", ...Object.keys(ENGINE_DEMOS)];

/** Shorter than the usual times, or nothing would be seen to leave within the shop's story. */
export const SHOP_TIMES = { wait: 3000, expire: 20_000 } as const;

export interface RunningDemo {
  close(): Promise<void>;
}

export function demoOptions(name: string | undefined): SpanscapeOptions["demo"] {
  if (name === undefined || !Object.hasOwn(ENGINE_DEMOS, name)) return undefined;
  const { title, panes, overlayLevel } = ENGINE_DEMOS[name];
  return { title, panes, overlayLevel };
}

function stageOn(pipeline: Pipeline, paneCount: number): DemoStage {
  const { layout } = pipeline.live.stage;
  const edit = (eventFor: (inPane: (id: string) => string) => GraphEvent): void => {
    const events = Array.from({ length: paneCount }, (_, pane) => {
      return eventFor((id) => paneCount === 1 ? id : idInPane(pane, id));
    });
    pipeline.topology.edit(events, pipeline.now());
  };
  return {
    addNode: (id) => edit((inPane) => ({ op: "addNode", id: inPane(id) })),
    removeNode: (id) => edit((inPane) => ({ op: "removeNode", id: inPane(id) })),
    addEdge: (source, target) =>
      edit((inPane) => ({ op: "addEdge", source: inPane(source), target: inPane(target) })),
    removeEdge: (source, target) =>
      edit((inPane) => ({ op: "removeEdge", source: inPane(source), target: inPane(target) })),
    randomize: () => layout.randomize(),
    caption: (text) => pipeline.audience.notify({ type: "caption", text }),
    get resting(): boolean {
      return layout.resting;
    },
  };
}

function startEngineDemo(demo: EngineDemo, pipeline: Pipeline): RunningDemo {
  const stopper = new AbortController();
  const running = demo.run(stageOn(pipeline, demo.panes.length), stopper.signal).catch((fault) => {
    if (!stopper.signal.aborted) logFault(pipeline.log, "The demonstration", fault);
  });
  return {
    close(): Promise<void> {
      stopper.abort();
      return running;
    },
  };
}

export async function startDemo(
  name: string,
  { app, url }: Standalone,
  token: string | undefined,
): Promise<RunningDemo> {
  if (Object.hasOwn(ENGINE_DEMOS, name)) return startEngineDemo(ENGINE_DEMOS[name], app.parts);
  // Loaded on demand: the shop brings the whole OpenTelemetry SDK with it.
  const start = name === "shop"
    ? (await import("../demo/shop/shop.ts")).startShop
    : (await import("../demo/fleet.ts")).startFleet;
  // The certificate is for the server's public name, so under TLS a demo gets a plain port.
  const plain = url.startsWith("https:")
    ? await listenHttp(app.fetch, { hostnames: [LOOPBACK[0]], port: 0 })
    : undefined;
  const demo = await start({
    endpoint: plain ? `http://${LOOPBACK[0]}:${plain.port}` : url,
    headers: token === undefined ? undefined : { authorization: `Bearer ${token}` },
  });
  return { close: () => demo.close().finally(() => plain?.close()) };
}
