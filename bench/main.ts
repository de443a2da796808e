// Runs the benchmark suites and prints a Markdown table for each.
// `deno task bench` runs all but the long ones; `deno task bench engine ingest/spans` picks some.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import type { Report, Suite } from "./suite.ts";

const SUFFIX = ".bench.ts";
const IN_THIS_PROCESS = "--in-this-process";

function suiteNames(): string[] {
  return readdirSync(import.meta.dirname!, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(SUFFIX))
    .map((path) => path.slice(0, -SUFFIX.length).replaceAll("\\", "/"))
    .sort();
}

function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

async function runSuite(name: string, wasNamed: boolean): Promise<void> {
  const suite: Suite = (await import(`./${name}${SUFFIX}`)).default;
  console.log(`\n### ${suite.title}\n`);
  if (suite.long && !wasNamed) {
    console.log(`Takes long: run it with \`deno task bench ${name}\`.`);
    return;
  }
  console.log(`\`deno task bench ${name}\`\n`);
  printRow("measure", "Spanscape", "peer", "target", "met");
  printRow("---", "---", "---", "---", "---");
  const report: Report = {
    row: ({ measure, ours, peer = "", target = "", met }) =>
      printRow(measure, ours, peer, target, met === undefined ? "" : met ? "yes" : "**no**"),
    skip: (measure, reason) => printRow(measure, `skipped: ${reason}`, "", "", ""),
  };
  await suite.run(report);
}

/** A process for each suite, so that one suite's heap and compiled code cannot colour the next. */
async function runEachApart(wanted: string[]): Promise<number> {
  const all = suiteNames();
  const covers = (word: string, name: string): boolean =>
    name === word || name.startsWith(`${word}/`);
  const unknown = wanted.find((word) => !all.some((name) => covers(word, name)));
  if (unknown !== undefined) {
    console.error(`No benchmark is called "${unknown}". There are: ${all.join(", ")}`);
    return 2;
  }
  console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Deno ${Deno.version.deno}`);
  let status = 0;
  for (const name of all) {
    if (wanted.length > 0 && !wanted.some((word) => covers(word, name))) continue;
    const args = ["run", "--allow-all", "--v8-flags=--expose-gc", import.meta.filename!];
    const { success } = await new Deno.Command(Deno.execPath(), {
      args: [...args, IN_THIS_PROCESS, name, ...wanted],
    }).spawn().status;
    if (!success) status = 1;
  }
  return status;
}

if (Deno.args[0] === IN_THIS_PROCESS) {
  const [, name, ...wanted] = Deno.args;
  await runSuite(name, wanted.includes(name));
} else {
  Deno.exit(await runEachApart(Deno.args));
}
