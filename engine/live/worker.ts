// The worker behind a LiveLayout: it paces an Animator, and keeps no timer while that rests.
import { Animator, FRAMES_A_SECOND } from "./animator.ts";
import type { FromWorker, ToWorker } from "./protocol.ts";

const FRAME_MS = 1000 / FRAMES_A_SECOND;
const HIERARCHY_MS = 250;
/** A large hierarchy goes less often: one more millisecond between two for this many vertices. */
const VERTICES_A_MS = 10;

const port = self as unknown as Pick<Worker, "postMessage" | "onmessage">;
let animator: Animator | undefined;
let batch = 0;
let timer: ReturnType<typeof setTimeout> | undefined;
let frameDueMs = 0;
let hierarchyDueMs = 0;
let hierarchyVersion = -1;

port.onmessage = ({ data }: MessageEvent<ToWorker>) =>
  guarded(() => {
    if (data.type === "start") animator = new Animator(data.options, data.scale);
    else if (data.type === "close") stop({ type: "closed" });
    else if (animator) {
      animator.apply(data.edits);
      batch = data.batch;
      schedule();
    }
  });

function schedule(): void {
  timer ??= setTimeout(() => guarded(sendFrame), Math.max(1, frameDueMs - performance.now()));
}

function sendFrame(): void {
  timer = undefined;
  if (!animator) return;
  const nowMs = performance.now();
  frameDueMs = Math.max(frameDueMs, nowMs - FRAME_MS / 4) + FRAME_MS;
  const frame = animator.nextFrame();
  const { resting, scale, version } = animator;
  const isHierarchyDue = version !== hierarchyVersion && (resting || nowMs >= hierarchyDueMs);
  const hierarchy = isHierarchyDue ? animator.hierarchy() : undefined;
  if (isHierarchyDue) {
    hierarchyVersion = version;
    hierarchyDueMs = nowMs + HIERARCHY_MS + (frame.levelSizes[0] ?? 0) / VERTICES_A_MS;
  }
  const message: FromWorker = { type: "frame", frame, batch, resting, scale, hierarchy };
  port.postMessage(message, [frame.positions.buffer]);
  if (!resting) schedule();
}

/** Reports a fault only after the engine's own threads have stopped. */
function guarded(action: () => void): void {
  try {
    action();
  } catch (error) {
    stop({ type: "failed", reason: error instanceof Error ? error.message : String(error) });
  }
}

function stop(farewell: FromWorker): void {
  const stopping = animator;
  animator = undefined;
  clearTimeout(timer);
  stopping?.close();
  port.postMessage(farewell);
}
