import * as fc from "fast-check";
import { ByteReader, ByteWriter } from "../../../topology/figures/bytes.ts";
import { binOf, NO_BIN, Tally } from "../../../topology/figures/tally.ts";
import { assertAlmostEquals, assertEquals, assertLess } from "../../assert.ts";

const duration = fc.integer({ min: -5000, max: 9000 }).map((n) => 10 ** (n / 1000));
const durations = fc.array(duration, { minLength: 1, maxLength: 300 });

function tallyOf(values, weight = 1) {
  const tally = new Tally();
  tally.calls = weight * values.length;
  for (const value of values) tally.addLatency(binOf(value), weight);
  return tally;
}

function encode(tally) {
  const writer = new ByteWriter();
  tally.write(writer);
  return writer.take();
}

function merge(...tallies) {
  const sum = new Tally();
  for (const tally of tallies) sum.read(new ByteReader(encode(tally)));
  return sum;
}

Deno.test("any number survives its encoding", async () => {
  const amount = fc.oneof(fc.integer(), fc.maxSafeInteger(), fc.double({ noNaN: true }));
  const survives = (values) => {
    const writer = new ByteWriter();
    for (const value of values) writer.amount(value);
    const reader = new ByteReader(writer.take());
    assertEquals(values.map(() => reader.amount()), values.map((value) => value + 0));
  };
  await fc.assert(fc.property(fc.array(amount), survives), { seed: 1 });
});

Deno.test("percentiles of merged sketches are within 2% of the true ones", async () => {
  const isClose = (some, others) => {
    const merged = merge(tallyOf(some), tallyOf(others));
    const sorted = [...some, ...others].sort((a, b) => a - b);
    for (const percent of [1, 50, 95, 99, 100]) {
      const exact = sorted[Math.ceil(percent * sorted.length / 100) - 1];
      assertAlmostEquals(merged.quantile(percent / 100), exact, 0.02 * exact);
    }
  };
  await fc.assert(fc.property(durations, durations, isClose), { seed: 2, numRuns: 300 });
});

Deno.test("a negative tally takes back exactly what it stands for", async () => {
  const cancels = (kept, mistaken) => {
    const sum = merge(tallyOf(mistaken, -1), tallyOf([...kept, ...mistaken]));
    assertEquals(encode(sum), encode(tallyOf(kept)));
  };
  await fc.assert(fc.property(durations, durations, cancels), { seed: 3 });
});

Deno.test("slices add up to the whole", async () => {
  const addsUp = (values, count) => {
    const [whole, sum] = [tallyOf(values), new Tally()];
    for (let i = 0; i < count; i++) sum.addSlice(whole, i / count, (i + 1) / count);
    assertEquals(encode(sum), encode(whole));
  };
  await fc.assert(fc.property(durations, fc.integer({ min: 1, max: 12 }), addsUp), { seed: 4 });
});

Deno.test("odd durations have a place or are left out", () => {
  assertEquals([NaN, -1].map(binOf), [NO_BIN, NO_BIN]);
  assertEquals(tallyOf([0, NaN]).quantile(0.99), 0);
  assertEquals(tallyOf([NaN]).quantile(0.5), undefined);
  assertEquals(merge(tallyOf([Infinity, 1e300])).timed, 2);
});

Deno.test("a sketch of many calls is small, with fractional weights too", () => {
  const values = Array.from({ length: 2000 }, (_, i) => 5 * 20 ** (i / 2000));
  for (const weight of [1, 1.3333]) {
    assertLess(encode(tallyOf(values, weight)).length, 120);
    assertAlmostEquals(merge(tallyOf(values, weight)).timed, 2000 * weight, 0.5);
  }
});
