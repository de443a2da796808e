import { assert } from "../assert.ts";
import { inputOf } from "./cases.ts";
import { TARGETS } from "./targets.ts";

self.onmessage = async ({ data: { target: name, seed, cases, progress } }) => {
  const target = TARGETS[name]();
  const outcome = { accepted: 0, refused: 0 };
  try {
    // Mutations of a sample that the parser refuses anyway would show nothing.
    for (const sample of target.samples) assert(await target.feed(sample), "A sample is refused");
    for (let index = 0; index < cases; index++) {
      Atomics.store(progress, 0, index);
      outcome[await target.feed(inputOf(target, seed, index)) ? "accepted" : "refused"]++;
    }
    await target.finish?.();
  } catch (error) {
    outcome.failure = { index: progress[0], why: String(error?.stack ?? error).slice(0, 2000) };
  }
  self.postMessage(outcome);
};
