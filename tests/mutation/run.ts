// Runs mutation cases in a worker, and watches it for hangs and runaway memory.
import process from "node:process";

/** CPU time, which a loaded machine does not stretch. Inputs are at most a few hundred kilobytes. */
const HANG_CPU_MS = 10_000;
/** For a case that waits for something that never comes. */
const HANG_WALL_MS = 90_000;
const RUNAWAY_BYTES = 1024 * 2 ** 20;
const WATCH_EVERY_MS = 50;

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export class Fuzzer {
  #worker;

  /**
   * Runs the first `cases` cases that `seed` gives for one target. Returns how many were accepted
   * and refused, and the first failure, if any.
   */
  async run(target, seed, cases) {
    this.#worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    const progress = new Int32Array(new SharedArrayBuffer(4));
    const { promise, resolve } = Promise.withResolvers();
    const giveUp = (why) => {
      this[Symbol.dispose]();
      resolve({ accepted: 0, refused: 0, failure: { index: progress[0], why } });
    };
    const startBytes = Deno.memoryUsage().rss;
    let seen;
    const watch = setInterval(() => {
      const now = { index: progress[0], cpuMs: cpuMs(), wallMs: performance.now() };
      if (seen?.index !== now.index) seen = now;
      if (now.cpuMs - seen.cpuMs > HANG_CPU_MS) giveUp("It computes without end.");
      else if (now.wallMs - seen.wallMs > HANG_WALL_MS) giveUp("It waits without end.");
      else if (Deno.memoryUsage().rss - startBytes > RUNAWAY_BYTES) giveUp("Its memory runs away.");
    }, WATCH_EVERY_MS);
    this.#worker.onmessage = ({ data }) => resolve(data);
    this.#worker.onerror = (event) => {
      event.preventDefault();
      giveUp(`Uncaught: ${event.message} at ${event.filename}:${event.lineno}`);
    };
    this.#worker.postMessage({ target, seed, cases, progress });
    return await promise.finally(() => clearInterval(watch));
  }

  [Symbol.dispose]() {
    this.#worker?.terminate();
    this.#worker = undefined;
  }
}

export function describeFailure(target, seed, { index, why }) {
  return `${target} fails on case ${index} of seed ${seed}. ${why}\n` +
    `Again, saving the input: deno task fuzz --target ${target} --seed ${seed} --case ${index}`;
}
