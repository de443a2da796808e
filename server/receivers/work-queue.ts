import { Refusal } from "./refusal.ts";

/** Decoding shares its thread with the page's requests, and gives way after this much work. */
const SLICE_MS = 10;
/** One turn of the event loop is too little: a new connection takes several to be answered. */
const PAUSE_SHARE = 0.15;
const LONGEST_PAUSE_MS = 20;
/** New requests are refused while the oldest has waited this long. */
const FULL_MS = 1500;
/** Kept below the Collector's 5 s timeout, after which it would send the same spans again. */
const LONGEST_WAIT_MS = 4000;

/** A few requests that wait behind a large one, or on a busy machine, are no overload. */
const SHORT_QUEUE = 8;

interface Job {
  queuedMs: number;
  run(): void;
  reject(refusal: Refusal): void;
}

export function overloaded(): Refusal {
  return new Refusal(
    "overloaded",
    "Telemetry is arriving faster than it can be read: try again shortly. " +
      "If this lasts, sample the traces or send service graph metrics instead",
  );
}

/** Runs synchronous jobs in order, in slices that leave the event loop room for other work. */
export class WorkQueue {
  readonly #waiting: Job[] = [];
  #sliceMs = 0;
  #sliceEnding = false;

  constructor(private readonly now: () => number) {}

  get isFull(): boolean {
    return this.#waiting.length > SHORT_QUEUE && this.now() - this.#waiting[0].queuedMs > FULL_MS;
  }

  run<T>(work: () => T): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ queuedMs: this.now(), run: () => resolve(work()), reject });
      this.#work();
    });
  }

  #work(): void {
    while (this.#waiting.length > 0 && this.#sliceMs < SLICE_MS) {
      const job = this.#waiting.shift()!;
      const startMs = this.now();
      try {
        const isLong = this.#waiting.length >= SHORT_QUEUE;
        if (isLong && startMs - job.queuedMs > LONGEST_WAIT_MS) throw overloaded();
        job.run();
      } catch (error) {
        job.reject(error as Refusal);
      }
      this.#sliceMs += this.now() - startMs;
    }
    if (this.#waiting.length === 0 || this.#sliceEnding) return;
    this.#sliceEnding = true;
    setTimeout(() => {
      this.#sliceEnding = false;
      this.#sliceMs = 0;
      this.#work();
    }, Math.min(this.#sliceMs * PAUSE_SHARE, LONGEST_PAUSE_MS));
  }
}
