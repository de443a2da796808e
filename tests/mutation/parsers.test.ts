import { assert, assertGreater } from "../assert.ts";
import { describeFailure, Fuzzer } from "./run.ts";
import { TARGETS } from "./targets.ts";

const SEED = 1;
const CASES = 250;

Deno.test("no mutated input makes a parser crash, hang or run out of memory", async (context) => {
  using fuzzer = new Fuzzer();
  for (const target of Object.keys(TARGETS)) {
    await context.step(target, async () => {
      const { accepted, refused, failure } = await fuzzer.run(target, SEED, CASES);
      assert(!failure, failure && describeFailure(target, SEED, failure));
      assertGreater(accepted, 0, "mutants that got past the first checks");
      assertGreater(refused, 0, "mutants that were refused");
    });
  }
});
