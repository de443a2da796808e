import type { Exports, Job } from "./kernel.ts";

// Places in the control array.
const UNCLAIMED = 0;
const HELPERS_END = 1;
const UNFINISHED = 16;
const JOB = 32;
const ARGUMENT_COUNT = 33;
const DISMISSED = 34;
const MOST_ARGUMENTS = 24;

/** How long a thread polls before it sleeps. Waking takes longer than a step's short jobs do. */
const POLL_MS = 1;
const IDLE_EXIT_MS = 1000;

// Plain text rather than a module, so that it needs no file and survives bundling. A helper reads
// the job only after it has claimed a task, when the job can no longer be replaced.
const HELPER_SOURCE = `onmessage = ({ data }) => {
  const { module, memory, control, args, jobs, thread } = data;
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  for (let busyMs = 0; !Atomics.load(control, ${DISMISSED});) {
    const left = Atomics.load(control, ${UNCLAIMED});
    if (left === 0) {
      Atomics.pause?.();
      if (performance.now() - busyMs < ${POLL_MS}) continue;
      if (Atomics.wait(control, ${UNCLAIMED}, 0, ${IDLE_EXIT_MS}) === "timed-out") break;
      busyMs = performance.now();
    } else if (Atomics.compareExchange(control, ${UNCLAIMED}, left, left - 1) === left) {
      const given = args.subarray(0, control[${ARGUMENT_COUNT}]);
      const task = Atomics.sub(control, ${HELPERS_END}, 1) - 1;
      exports[jobs[control[${JOB}]]](task, thread, ...given);
      if (Atomics.sub(control, ${UNFINISHED}, 1) === 1) Atomics.notify(control, ${UNFINISHED});
      busyMs = performance.now();
    }
  }
  close();
};`;

interface Crew {
  control: Int32Array;
  args: Float64Array;
}

/**
 * Shares a job's tasks between the calling thread and helpers. The caller never waits for a helper
 * to start: it takes every task that no one else has. Helpers leave when dismissed or idle, so a
 * forgotten layout cannot keep a process alive.
 *
 * The caller takes tasks from the first up, and helpers from the last down. So each side finds its
 * part of the arrays in its own cache job after job, and they seldom write side by side.
 */
export class ThreadPool {
  /** Tasks that helpers have done so far. */
  tasksHelped = 0;

  readonly #jobs: string[];
  #crew: Crew | undefined;
  #lastRunMs = 0;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly memory: WebAssembly.Memory,
    private readonly exports: Exports,
    readonly threads: number,
  ) {
    this.#jobs = Object.keys(exports);
    // A page's own thread may not block, and memory is shared only with cross-origin isolation.
    const canShare = typeof Worker === "function" && typeof SharedArrayBuffer === "function";
    if (!canShare || !canBlock()) this.threads = 1;
  }

  /** Makes sure that helpers are running or on their way. */
  hire(): void {
    if (this.threads === 1) return;
    if (this.#crew && performance.now() - this.#lastRunMs < IDLE_EXIT_MS) return;
    this.dismiss();
    // A new crew has its own arrays, so a helper on its way out cannot take a task from it.
    const control = new Int32Array(new SharedArrayBuffer(4 * (DISMISSED + 1)));
    const args = new Float64Array(new SharedArrayBuffer(8 * MOST_ARGUMENTS));
    const url = `data:text/javascript,${encodeURIComponent(HELPER_SOURCE)}`;
    const { module, memory } = this, jobs = this.#jobs;
    for (let thread = 1; thread < this.threads; thread++) {
      new Worker(url, { type: "module" })
        .postMessage({ module, memory, control, args, jobs, thread });
    }
    this.#crew = { control, args };
    this.#lastRunMs = performance.now();
  }

  dismiss(): void {
    if (!this.#crew) return;
    Atomics.store(this.#crew.control, DISMISSED, 1);
    Atomics.notify(this.#crew.control, UNCLAIMED);
    this.#crew = undefined;
  }

  run(job: Job, tasks: number, given: number[]): void {
    const work = this.exports[job];
    if (!this.#crew || tasks < 2) {
      for (let task = 0; task < tasks; task++) work(task, 0, ...given);
      return;
    }
    const { control, args } = this.#crew;
    args.set(given);
    control[JOB] = this.#jobs.indexOf(job);
    control[ARGUMENT_COUNT] = given.length;
    control[HELPERS_END] = tasks;
    Atomics.store(control, UNFINISHED, tasks);
    Atomics.store(control, UNCLAIMED, tasks);
    Atomics.notify(control, UNCLAIMED);
    this.tasksHelped += tasks;
    for (let left, task = 0; (left = Atomics.load(control, UNCLAIMED)) > 0;) {
      if (Atomics.compareExchange(control, UNCLAIMED, left, left - 1) !== left) continue;
      work(task++, 0, ...given);
      Atomics.sub(control, UNFINISHED, 1);
      this.tasksHelped--;
    }
    const busyMs = performance.now();
    for (let left; (left = Atomics.load(control, UNFINISHED)) > 0;) {
      if (performance.now() - busyMs > POLL_MS) Atomics.wait(control, UNFINISHED, left);
    }
    this.#lastRunMs = performance.now();
  }
}

function canBlock(): boolean {
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0);
    return true;
  } catch {
    return false;
  }
}
