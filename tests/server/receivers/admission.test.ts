import { SlowSenderError } from "../../../ingest/transport/body.ts";
import { Admission } from "../../../server/receivers/admission.ts";
import { Refusal } from "../../../server/receivers/refusal.ts";
import { WorkQueue } from "../../../server/receivers/work-queue.ts";
import { assert, assertEquals, assertLess, assertThrows } from "../../assert.ts";

Deno.test("a stalled upload makes way for a new request, and a complete one does not", () => {
  const admission = new Admission(2, 1000);
  const evicted = [];
  admission.admit((error) => evicted.push(["complete", error]), 0).evict = undefined;
  admission.admit((error) => evicted.push(["stalled", error]), 0);
  assertThrows(() => admission.admit(() => {}, 100), Refusal, "2 requests are in flight");
  admission.admit(() => {}, 5000);
  assertEquals(evicted, [["stalled", new SlowSenderError(5000)]]);
  assertThrows(() => admission.admit(() => {}, 5000), Refusal);
});

Deno.test("bytes in flight are bounded, and given back once", () => {
  const admission = new Admission(10, 1000);
  const [first, second] = [admission.admit(() => {}, 0), admission.admit(() => {}, 0)];
  admission.hold(first, 900, 0);
  assert(assertThrows(() => admission.hold(second, 200, 0), Refusal).invitesRetry);
  admission.release(first);
  admission.release(first);
  admission.hold(second, 1000, 0);
  assertThrows(() => admission.hold(second, 1, 9000), Refusal, "Too much data");
});

Deno.test("queued work keeps its order and lets other tasks in", async () => {
  let nowMs = 0;
  const queue = new WorkQueue(() => nowMs);
  const order = [];
  setTimeout(() => order.push("page"), 0);
  const numbers = Array.from({ length: 30 }, (_, index) => index);
  await Promise.all(numbers.map((index) => queue.run(() => (nowMs += 4, order.push(index)))));
  assertLess(order.indexOf("page"), 6);
  assertEquals(order.filter((entry) => entry !== "page"), numbers);
});

Deno.test("under overload the queue reports full, and sheds what has waited too long", async () => {
  let nowMs = 0;
  let ran = 0;
  const queue = new WorkQueue(() => nowMs);
  const jobs = Array.from({ length: 20 }, () => queue.run(() => (nowMs += 1000, ran++)));
  const settled = Promise.allSettled(jobs);
  assertEquals(queue.isFull, false);
  await jobs[2];
  assertEquals(queue.isFull, true);
  const refusals = (await settled).filter(({ status }) => status === "rejected");
  assertEquals([ran, refusals.length, queue.isFull], [14, 6, false]);
  assert(refusals.every(({ reason }) => reason.httpStatus === 503));
});
