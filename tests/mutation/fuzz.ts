// `deno task fuzz`: the mutation tests with new seeds, for as long as asked.
import { Command } from "commander";
import { duration, oneOf, wholeNumber } from "../../cli/flags.ts";
import { inputOf } from "./cases.ts";
import { describeFailure, Fuzzer } from "./run.ts";
import { TARGETS } from "./targets.ts";

/** One map takes all the cases of a seed, so that they also meet each other's leavings. */
const CASES_A_SEED = 500;
const count = wholeNumber(0, 2 ** 31 - 1);

const flags = new Command("deno task fuzz")
  .option("--time <time>", "how long to go on", duration, 300_000)
  .option("--target <name>", Object.keys(TARGETS).join(", "), oneOf(...Object.keys(TARGETS)))
  .option("--seed <n>", "the first seed (default: a random one)", count)
  .option("--case <n>", "run one seed up to this case, and save its input", count)
  .parse(Deno.args, { from: "user" }).opts();

const firstSeed = flags.seed ?? Math.floor(Math.random() * 1e9);
const cases = flags.case === undefined ? CASES_A_SEED : flags.case + 1;
const tallies = Object.fromEntries(
  (flags.target ? [flags.target] : Object.keys(TARGETS))
    .map((target) => [target, { accepted: 0, refused: 0, failed: 0 }]),
);

if (flags.case !== undefined && flags.target) {
  const path = Deno.makeTempFileSync({ prefix: `${flags.target}-` });
  Deno.writeFileSync(path, inputOf(TARGETS[flags.target](), firstSeed, flags.case));
  console.error(`The input is in ${path}`);
}

console.error(`Starting at seed ${firstSeed}`);
const endMs = performance.now() + (flags.case === undefined ? flags.time : 0);
let seed = firstSeed;
do {
  using fuzzer = new Fuzzer();
  for (const [target, tally] of Object.entries(tallies)) {
    const { accepted, refused, failure } = await fuzzer.run(target, seed, cases);
    tally.accepted += accepted;
    tally.refused += refused;
    if (!failure) continue;
    tally.failed++;
    Deno.exitCode = 1;
    console.error(`${describeFailure(target, seed, failure)}\n`);
  }
  seed++;
} while (performance.now() < endMs);
console.table(tallies);
