import { assertAlmostEquals, assertEquals } from "../../assert.ts";
import { call, DAY, idsOf, MINUTE, SECOND, T0 } from "../../support/calls.ts";
import { startRecorded } from "../../support/recorded.ts";

function seeded(seed) {
  return () => (seed = seed * 48271 % 2147483647) / 2147483647;
}

/** One second of an edge: requests at random, each making `clump` calls of log-normal latency. */
function emit(system, random, target, traits = {}) {
  const { rate = 5, errorRate = 0.01, medianMs = 20, spread = 0.6, weight = 1, clump = 1 } = traits;
  for (let time = 0; (time -= Math.log(random()) / rate) < 1;) {
    for (let i = 0; i < clump; i++) {
      const normal = Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
      const durationMs = medianMs * Math.exp(spread * normal);
      const failed = random() < errorRate;
      system.add(call("a", target, { weight, durationMs, failed, traceId: "t" }));
    }
  }
}

const findings = ({ changed }) => changed.map((e) => [e.target, ...e.changes.map((c) => c.figure)]);

Deno.test("clear changes are found and ranked, at once and a day later", async () => {
  await using system = await startRecorded({ expireMs: MINUTE });
  const random = seeded(1);
  const traffic = (edges) => () => {
    for (const [target, traits] of Object.entries(edges)) emit(system, random, target, traits);
  };
  const rare = { rate: 0.3 };
  const before = {
    same: {},
    fails: {},
    slows: {},
    surges: {},
    heals: { errorRate: 0.3 },
    rare,
    old: {},
  };
  const after = {
    same: { rate: 6, medianMs: 22 },
    fails: { errorRate: 0.5 },
    slows: { medianMs: 100 },
    surges: { rate: 20 },
    heals: {},
    rare: { ...rare, errorRate: 0.35 },
    small: { rate: 1 },
    large: { rate: 9 },
  };
  system.pass(10 * MINUTE, traffic(before));
  system.pass(10 * MINUTE, traffic(after));
  const [fromMs, toMs] = [T0 + 10 * MINUTE - 1, T0 + 20 * MINUTE - 1];

  for (const waitMs of [0, DAY / 2]) {
    system.pass(waitMs, undefined, 10 * MINUTE);
    const diff = await system.history.diff(fromMs, toMs);
    assertEquals(diff.added.map(({ target }) => target), ["large", "small"]);
    assertEquals(diff.removed.map(({ target }) => target), ["old"]);
    assertEquals(findings(diff), [
      ["fails", "errorRate"],
      ["rare", "errorRate"],
      ["slows", "p95"],
      ["surges", "rate"],
      ["heals", "errorRate"],
    ]);
    assertAlmostEquals(diff.changed[0].changes[0].to, 0.5, 0.1);
    assertAlmostEquals(diff.changed[0].before.errorRate, 0.01, 0.02);
    assertEquals(idsOf(diff).length, 9);
  }
  const backwards = await system.history.diff(toMs, fromMs);
  assertEquals(backwards.added.map(({ target }) => target), ["old"]);
  assertEquals(findings(backwards)[0], ["heals", "errorRate"]);
});

Deno.test("chance raises no alarm: not in small, sampled, clumped or long-tailed traffic", async () => {
  await using system = await startRecorded({ expireMs: DAY });
  const random = seeded(2);
  const kinds = [
    { rate: 0.05, errorRate: 0.3 },
    { rate: 0.5, errorRate: 0.1, spread: 2 },
    { rate: 0.1, errorRate: 0.2, weight: 1000 },
    { rate: 0.1, clump: 25 },
  ];
  system.pass(13 * MINUTE, () => {
    for (let i = 0; i < 200; i++) emit(system, random, `s${i}`, kinds[i % kinds.length]);
  });
  for (let minute = 6; minute <= 13; minute++) {
    const toMs = T0 + minute * MINUTE - 1;
    for (const apartMs of [20 * SECOND, 5 * MINUTE]) {
      assertEquals(findings(await system.history.diff(toMs - apartMs, toMs)), []);
    }
  }
});

Deno.test("a few failures are no alarm, and many are, even seconds apart", async () => {
  await using system = await startRecorded();
  const burst = (failed) => () => {
    system.add(call("a", "few", { weight: 3, failed }));
    system.add(call("a", "many", { weight: 200, failed }));
  };
  system.pass(2 * SECOND, burst(false), 2 * SECOND);
  system.pass(2 * SECOND, burst(true), 2 * SECOND);
  const diff = await system.history.diff(T0 + SECOND, T0 + 3 * SECOND);
  assertEquals(findings(diff), [["many", "errorRate"]]);
  assertEquals(diff.changed[0].changes, [{ figure: "errorRate", from: 0, to: 1 }]);
  assertEquals(findings(await system.history.diff(T0 + 3 * SECOND, T0 + 3 * SECOND)), []);
});

Deno.test("an edge that falls silent is a change before it expires", async () => {
  await using system = await startRecorded();
  const random = seeded(3);
  system.pass(2 * MINUTE, () => emit(system, random, "b"));
  system.pass(MINUTE);
  assertEquals(findings(await system.history.diff(T0 + MINUTE, system.nowMs)), [["b", "rate"]]);
});
