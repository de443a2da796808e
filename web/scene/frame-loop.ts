// Asks for animation frames only while they are of use, and for none in a hidden tab.

/** After a frame: more is on its way, only the dots move, or nothing does. */
export type Activity = "moving" | "flowing" | "still";

/** A longer gap is a stall or a return from hiding, and things glide on from where they were. */
const MAX_ELAPSED_MS = 100;
const FRAME_MS = 1000 / 60;

export interface Drawer {
  /** `isChanged` is false for a frame in which only the dots move. */
  draw(elapsedMs: number, isChanged: boolean): Activity;
  /** The pause between such frames. */
  readonly flowPauseMs: number;
}

export class FrameLoop {
  #isChanged = false;
  #request: number | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #lastMs: number | undefined;
  #isPaused = false;

  constructor(readonly drawer: Drawer, signal: AbortSignal) {
    document.addEventListener("visibilitychange", () => this.wake(), { signal });
    signal.addEventListener("abort", () => this.pause(true));
  }

  /** Whether everything has arrived, though dots may flow. */
  get isSettled(): boolean {
    return !this.#isChanged;
  }

  wake(): void {
    this.#isChanged = true;
    this.#schedule();
  }

  pause(isPaused: boolean): void {
    this.#isPaused = isPaused;
    this.wake();
  }

  #schedule(): void {
    clearTimeout(this.#timer);
    if (this.#isPaused || document.hidden) return;
    this.#request ??= requestAnimationFrame((nowMs) => this.#frame(nowMs));
  }

  #frame(nowMs: number): void {
    this.#request = undefined;
    if (this.#isPaused || document.hidden) return;
    const elapsedMs = Math.min(MAX_ELAPSED_MS, nowMs - (this.#lastMs ?? nowMs - FRAME_MS));
    const isChanged = this.#isChanged;
    this.#isChanged = false;
    const activity = this.drawer.draw(Math.max(1, elapsedMs), isChanged);
    this.#lastMs = activity === "moving" ? nowMs : undefined;
    if (activity === "moving") this.wake();
    else if (activity === "flowing" && !this.#isChanged) {
      this.#timer = setTimeout(() => this.#schedule(), this.drawer.flowPauseMs);
    }
  }
}
