// Those who watch the server during the soak.
import { setTimeout as pause } from "node:timers/promises";
import { Chance } from "../../demo/chance.ts";
import { start } from "../support/processes.ts";
import { openStream } from "../support/stream-client.ts";

const VIEWERS_AT_ONCE = 6;
const LONGEST_VISIT_MS = 4000;

/** Samples the resident size from outside, and kills the server past the cap as a container would. */
export class MemoryWatch {
  samples = [];
  peakBytes = 0;
  hasKilled = false;
  #isStopped = false;
  #watching;

  constructor(server, capBytes) {
    this.#watching = this.#watch(server, capBytes);
  }

  stop() {
    this.#isStopped = true;
    return this.#watching;
  }

  [Symbol.asyncDispose]() {
    return this.stop();
  }

  async #watch(server, capBytes) {
    while (!this.#isStopped && !this.hasKilled) {
      const { stdout } = await start(["ps", "-o", "rss=", "-p", String(server.pid)]).ended;
      const bytes = Number(stdout) * 1024;
      this.samples.push(bytes);
      this.peakBytes = Math.max(this.peakBytes, bytes);
      this.hasKilled = bytes > capBytes;
      await (this.hasKilled ? server.stop("SIGKILL") : pause(500));
    }
  }
}

const VISITS = [
  async function page(server, stayMs) {
    await using viewer = await openStream(server.url);
    await pause(stayMs);
    if (viewer.edgeNames().length === 0) throw new Error("A viewer saw no edges");
  },
  async function stalledPage(server, stayMs) {
    await using _viewer = await openStream(server.url, { acknowledges: false });
    await pause(stayMs);
  },
  async function replay(server, stayMs) {
    await using viewer = await openStream(server.url);
    viewer.send({ type: "show", moment: { atMs: Date.now() - 5000 } });
    await pause(stayMs);
  },
  async function eventReader(server, stayMs) {
    const { body } = await fetch(`${server.url}/api/events?snapshot`);
    await pause(stayMs);
    await body.cancel();
  },
  async function scraper(server, stayMs) {
    await (await fetch(`${server.url}/metrics`)).bytes();
    await pause(stayMs);
  },
];

/** Keeps a few viewers of every kind coming and going, and times the API, until `signal` aborts. */
export async function visitAgainAndAgain(server, signal) {
  const chance = new Chance(1);
  const outcome = { visits: 0, faults: [], replyMs: [] };
  async function repeat(action) {
    while (!signal.aborted) {
      await action().catch((error) => outcome.faults.push(error.message));
      await pause(200);
    }
  }
  async function visit() {
    await chance.pick(VISITS)(server, chance.below(LONGEST_VISIT_MS));
    outcome.visits++;
  }
  async function askStatus() {
    const startMs = performance.now();
    await server.getJson("/api/status");
    outcome.replyMs.push(performance.now() - startMs);
  }
  await Promise.all([askStatus, ...Array(VIEWERS_AT_ONCE).fill(visit)].map(repeat));
  return outcome;
}
