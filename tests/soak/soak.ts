// `deno task soak`: offers a real server on loopback twice the spans that it can take, while
// viewers come and go. It must stay under a memory cap, at a level size, and count every
// acknowledged span once.
import { Command } from "commander";
import { figure, median } from "../../bench/suite.ts";
import { byteSize, duration } from "../../cli/flags.ts";
import { temporaryFolder } from "../support/processes.ts";
import { spawnServer } from "../support/server.ts";
import { Load } from "./load.ts";
import { MemoryWatch, visitAgainAndAgain } from "./onlookers.ts";

const MIB = 2 ** 20;
const MOST_WARM_UP_ROUNDS = 60;
const MEASURING_SECONDS = 5;
const LONGEST_MS = 6 * 3_600_000;
/** How much larger the last third's memory may be than the middle third's. */
const MOST_GROWTH = 0.1;
const RESPONSIVE_MS = 1000;

const flags = new Command("deno task soak")
  .option("--time <time>", "how long the overload lasts, up to 6h", duration, 180_000)
  .option("--memory <size>", "the server is killed above this resident size", byteSize, 1024 * MIB)
  .parse(Deno.args, { from: "user" }).opts();
const seconds = Math.min(flags.time, LONGEST_MS) / 1000;

function report(holds, finding) {
  console.log(`${holds ? "ok    " : "FAILED"} ${finding}`);
  if (!holds) Deno.exitCode = 1;
}

using data = temporaryFolder();
await using server = await spawnServer(["--data", data.path]);
await using memory = new MemoryWatch(server, flags.memory);
const load = new Load(server.url);

// The join table grows until it meets its limit or its spans' age, and only then can memory level.
for (let round = 0, before = -1; round < MOST_WARM_UP_ROUNDS; round++) {
  await load.measureCapacity(MEASURING_SECONDS);
  const { bytes } = (await server.getJson("/api/status")).joinTable;
  if (bytes <= before) break;
  before = bytes;
}
const capacity = await load.measureCapacity(MEASURING_SECONDS);
console.log(`The server takes ${figure(capacity * load.spansPerRequest)} spans a second.`);

const done = new AbortController();
const visiting = visitAgainAndAgain(server, done.signal);
const takenBefore = load.outcomes[200];
memory.samples.length = 0;
const offered = await load.offer(2 * capacity, seconds);
const sizes = memory.samples.map((bytes) => bytes / MIB);
done.abort();
const { visits, faults, replyMs } = await visiting;

const { 200: acknowledged, 503: refused = 0, ...others } = load.outcomes;
const taken = acknowledged - takenBefore;
report(
  offered >= 1.8 * taken && refused > 0,
  `offered ${figure(offered * load.spansPerRequest / seconds)} spans a second, ` +
    `${figure(offered / taken)} times what was taken; ${figure(refused)} requests got 503`,
);
report(Object.keys(others).length === 0, `other outcomes: ${JSON.stringify(others)}`);

const peak = memory.peakBytes / MIB;
report(!memory.hasKilled, `memory peaked at ${figure(peak)} MiB of ${flags.memory / MIB}`);
const third = Math.floor(sizes.length / 3);
const [middle, last] = [median(sizes.slice(third, 2 * third)), median(sizes.slice(2 * third))];
report(
  last <= middle * (1 + MOST_GROWTH),
  `memory was ${figure(middle)} MiB in the middle third, and ${figure(last)} MiB in the last`,
);

report(visits > 0 && faults.length === 0, `${visits} viewers came and went ${faults[0] ?? ""}`);
const slowMs = replyMs.toSorted((a, b) => a - b)[Math.floor(0.95 * replyMs.length)];
report(slowMs < RESPONSIVE_MS, `/api/status answered within ${figure(slowMs)} ms, 19 times in 20`);

if (!memory.hasKilled) {
  const { spans, dropped } = await server.getJson("/api/status");
  const { edges } = await server.getJson("/api/graph");
  const calls = edges.reduce((sum, edge) => sum + edge.calls, 0);
  const expected = load.acknowledgedSpans;
  report(spans === expected, `${expected} spans were acknowledged, and ${spans} counted`);
  report(calls === expected / 2, `they hold ${expected / 2} calls, and the map has ${calls}`);
  console.log(`       dropped: ${JSON.stringify(dropped)}`);
  const { code } = await memory.stop().then(() => server.stop());
  report(code === 0, `the server stopped with status ${code}`);
}
