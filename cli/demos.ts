// Connects `--demo` to a running server.
import { type DemoStage, ENGINE_DEMOS, type EngineDemo } from "../demo/engine/mod.ts";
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
  server: Standalone,
  token: string | undefined,
): Promise<RunningDemo> {
  const destination = {
    endpoint: server.url,
    headers: token === undefined ? undefined : { authorization: `Bearer ${token}` },
  };
  // Loaded on demand: they bring the whole OpenTelemetry SDK with them.
  if (name === "shop") return await (await import("../demo/shop/shop.ts")).startShop(destination);
  if (name === "fleet") return await (await import("../demo/fleet.ts")).startFleet(destination);
  return startEngineDemo(ENGINE_DEMOS[name], server.app.parts);
}
