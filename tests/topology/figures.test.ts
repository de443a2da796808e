import { Topology } from "../../topology/topology.ts";
import { assertAlmostEquals, assertEquals, assertLess } from "../assert.ts";
import { call, HOUR, identity, MINUTE, SECOND, T0 } from "../support/calls.ts";

/** Adds a call on a → b at even spacing, and returns when the next would be due. */
function send(topology, fromMs, forMs, spacingMs, fields = () => ({})) {
  for (let ms = 0; ms < forMs; ms += spacingMs) {
    topology.addCall(call("a", "b", fields(ms / spacingMs)), fromMs + ms);
  }
  return fromMs + forMs;
}

function report(topology, calls, nowMs, { errors = 0, earlier = false } = {}) {
  const [source, target] = [identity("a"), identity("b")];
  const latencies = [{ durationMs: 40, count: calls }];
  topology.addTotals({ source, target, calls, errors, latencies, earlier }, nowMs);
}

const edgeOf = (topology, nowMs?) => topology.map(nowMs).edges[0];

Deno.test("calls, inferred calls and errors are weighted, and only a timed map has rates", () => {
  const topology = new Topology();
  topology.addCall(call("a", "b", { weight: 4, failed: true }), T0);
  topology.addCall(call("a", "b", { weight: 2.5, inferred: true }), T0);
  assertEquals(edgeOf(topology), {
    source: "a",
    target: "b",
    calls: 6.5,
    inferred: 2.5,
    errors: 4,
  });
  assertAlmostEquals(edgeOf(topology, T0 + 20 * SECOND).errorRate, 4 / 6.5, 1e-5);
});

Deno.test("the rate is right for a young edge and an old one, and falls to zero", () => {
  const topology = new Topology();
  let nowMs = send(topology, T0, 15 * SECOND, 100);
  assertEquals(edgeOf(topology, nowMs).rate, 10);
  nowMs = send(topology, nowMs, 10 * MINUTE, 500);
  assertEquals(edgeOf(topology, nowMs - 1).rate, 2);
  assertEquals(edgeOf(topology, nowMs + 30 * SECOND - 1).rate, 1);
  assertEquals(edgeOf(topology, nowMs + MINUTE).rate, 0);
});

Deno.test("an old edge that turns slow and fails shows it within seconds", () => {
  const topology = new Topology();
  let nowMs = send(topology, T0, HOUR, 200, () => ({ durationMs: 10 }));
  assertAlmostEquals(topology.edgeFigures("a", "b", nowMs).p95, 10, 0.2);
  nowMs = send(topology, nowMs, 4 * SECOND, 200, () => ({ durationMs: 900, failed: true }));
  const live = topology.edgeFigures("a", "b", nowMs - 1);
  assertAlmostEquals(live.p95, 900, 18);
  assertAlmostEquals(live.errorRate, 4 / 60, 1e-5);
  for (const whole of [edgeOf(topology), edgeOf(topology, nowMs + 2 * MINUTE)]) {
    assertAlmostEquals(whole.p95, 10, 0.2);
  }
});

Deno.test("more calls in a second than the journal holds are all counted", () => {
  const topology = new Topology();
  for (let i = 0; i < 100_000; i++) topology.addCall(call("a", "b", { durationMs: i % 100 }), T0);
  const { counts, sumMs } = topology.edgeHistogram("a", "b", [0, 9, 20]);
  assertEquals(counts, [1000, 9000, 11_000, 79_000]);
  assertAlmostEquals(sumMs, 4_950_000, 50_000);
});

Deno.test("a file's calls count in the totals, but have no rate", () => {
  const topology = new Topology();
  topology.lasting.addCall(call("a", "b", { weight: 50, durationMs: 7 }), T0);
  assertEquals(edgeOf(topology, T0), edgeOf(topology));
  send(topology, T0, 20 * SECOND, SECOND);
  const { calls, rate } = edgeOf(topology, T0 + 20 * SECOND);
  assertEquals([calls, rate], [70, 1]);
});

Deno.test("a detail has sparklines, from when the edge appeared to the last whole step", () => {
  const topology = new Topology();
  const nowMs = send(topology, T0, 35 * SECOND, 500, (i) => ({ durationMs: 5, failed: i >= 50 }));
  const { series } = topology.edgeDetail("a", "b", nowMs);
  assertEquals(series.startMs + series.stepMs * series.rate.length, T0 + 40 * SECOND);
  assertEquals(series.rate.slice(-5), [null, 2, 2, 2, null]);
  assertEquals(series.errorRate.slice(-5), [null, 0, 0, 0.5, 1]);
  assertEquals(topology.nodeDetail("b", nowMs), topology.nodeDetail("a", nowMs));
});

Deno.test("busy operations survive a flood of unique ones, and the list stays short", () => {
  const topology = new Topology();
  send(topology, T0, 1000, 1, (i) => ({ operation: `GET /item/${i}` }));
  send(topology, T0 + SECOND, 4000, 1, (i) => (
    i % 4 ? { operation: `GET /user/${i}` } : { operation: "checkout", failed: i % 8 === 0 }
  ));
  const { operations } = topology.edgeDetail("a", "b", T0 + 5 * SECOND);
  assertEquals(operations[0], { name: "checkout", calls: 1000, errors: 500 });
  assertEquals(operations.length, 10);
});

Deno.test("trace ids are of recent slow and failed calls, and few calls are asked for one", () => {
  const topology = new Topology();
  let asked = 0;
  const traced = (traceId, fields, nowMs) =>
    topology.addCall({ ...call("a", "b", fields), traceId: () => (asked++, traceId) }, nowMs);
  traced("ancient", { durationMs: 9000, failed: true }, T0);
  for (let i = 1; i <= 6000; i++) {
    const durationMs = i === 5000 ? 800 : 10 + i % 7;
    traced(`t${i}`, { durationMs, failed: i % 1000 === 0 }, T0 + i * 100);
  }
  const { slowTraces, failedTraces } = topology.edgeDetail("a", "b", T0 + 10 * MINUTE);
  assertEquals([slowTraces[0].traceId, slowTraces[0].durationMs], ["t5000", 800]);
  assertEquals(failedTraces.map(({ traceId }) => traceId), ["t6000", "t5000", "t4000", "t3000"]);
  assertEquals(topology.exampleTrace("a", "b"), "t5000");
  assertLess(asked, 100);
});

Deno.test("calls that spans and metrics both report count once, whichever comes first", () => {
  for (const metricsFirst of [false, true]) {
    const topology = new Topology();
    for (let nowMs = T0; nowMs < T0 + 10 * MINUTE; nowMs += MINUTE) {
      if (metricsFirst) report(topology, 60, nowMs, { errors: 6 });
      send(topology, nowMs, MINUTE, SECOND, (i) => ({ durationMs: 40, failed: i % 10 === 0 }));
      if (!metricsFirst) report(topology, 60, nowMs + MINUTE, { errors: 6 });
    }
    assertEquals([edgeOf(topology).calls, edgeOf(topology).errors], [600, 60]);
    assertEquals(topology.edgeHistogram("a", "b", []).counts, [600]);
  }
});

Deno.test("metrics fill in what sampled spans lack, and spans take over when they stop", () => {
  const topology = new Topology();
  let nowMs = T0;
  while (nowMs < T0 + 5 * MINUTE) {
    report(topology, 600, nowMs = send(topology, nowMs, MINUTE, SECOND));
  }
  assertEquals(edgeOf(topology).calls, 3000);
  nowMs = send(topology, nowMs, 5 * MINUTE, SECOND);
  assertEquals(edgeOf(topology, nowMs - 1).rate, 1);
});

Deno.test("a rate from metrics holds steady between reports", () => {
  for (const spacingMs of [15 * SECOND, MINUTE + 300, 2 * MINUTE]) {
    const topology = new Topology();
    for (let i = 0; i < 8; i++) {
      const nowMs = T0 + i * spacingMs;
      report(topology, spacingMs / 100, nowMs);
      for (let ms = 0; i > 4 && ms < spacingMs; ms += 7 * SECOND) {
        assertAlmostEquals(edgeOf(topology, nowMs + ms).rate, 10, 1);
      }
    }
  }
});

Deno.test("a report of the past adds no rate, and nothing where spans have counted", () => {
  const topology = new Topology();
  report(topology, 5000, T0, { earlier: true });
  report(topology, 150, T0 + 15 * SECOND);
  const { calls, rate } = edgeOf(topology, T0 + 15 * SECOND);
  assertEquals([calls, rate], [5150, 10]);

  const traced = new Topology();
  traced.addCall(call("a", "b"), T0);
  report(traced, 5000, T0, { earlier: true });
  assertEquals(edgeOf(traced).calls, 1);
});

Deno.test("entries from spans and metrics count once", () => {
  const topology = new Topology();
  topology.addEntries(identity("a"), 3, T0);
  topology.addEntries(identity("a"), 5, T0 + SECOND, true);
  topology.addEntries(identity("a"), 1, T0 + SECOND);
  assertEquals(topology.node("a").entries, 5);
});
