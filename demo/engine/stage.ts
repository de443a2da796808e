import type { LiveOptions } from "../../engine/live/protocol.ts";

/** What a demonstration acts on. Every pane gets the same edits. */
export interface DemoStage {
  addNode(id: string): void;
  /** Takes the node's edges with it. */
  removeNode(id: string): void;
  addEdge(source: string, target: string): void;
  removeEdge(source: string, target: string): void;
  randomize(): void;
  caption(text: string): void;
  readonly resting: boolean;
}

export interface EngineDemo {
  title: string;
  /** Layouts shown side by side. */
  panes: { label: string; options: LiveOptions }[];
  /** The coarse level that the page overlays at first. */
  overlayLevel?: number;
  /** Loops until aborted, then resolves. */
  run(stage: DemoStage, signal: AbortSignal): Promise<void>;
}

/** One round of a demonstration. It yields a pause in milliseconds, or waits for `"rest"`. */
export type Script = (stage: DemoStage) => Generator<number | "rest", void>;

const POLL_MS = 100;
/** A show must go on, even where a single level takes minutes to come to rest. */
const LONGEST_WAIT_MS = 20_000;

export function looping(script: Script): EngineDemo["run"] {
  return async (stage, signal) => {
    while (!signal.aborted) {
      for (const pause of script(stage)) {
        await (pause === "rest" ? untilRest(stage, signal) : sleep(pause, signal));
        if (signal.aborted) return;
      }
    }
  };
}

async function untilRest(stage: DemoStage, signal: AbortSignal): Promise<void> {
  for (let waitedMs = 0; waitedMs < LONGEST_WAIT_MS; waitedMs += POLL_MS) {
    await sleep(POLL_MS, signal);
    if (stage.resting || signal.aborted) return;
  }
}

function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(wake, signal.aborted ? 0 : ms);
    function wake(): void {
      clearTimeout(timer);
      signal.removeEventListener("abort", wake);
      resolve();
    }
    signal.addEventListener("abort", wake);
  });
}
