// Runs Spanscape against real senders. `deno task interop` runs every group; name some to pick them.
import { type Check, Unavailable } from "./check.ts";
import { collectorChecks } from "./collector-checks.ts";
import { http2Checks } from "./http2-checks.ts";
import { sdkChecks } from "./sdk-checks.ts";

const GROUPS: Record<string, Check[]> = {
  sdks: sdkChecks,
  collector: collectorChecks,
  http2: http2Checks,
};

const unknown = Deno.args.find((name) => !Object.hasOwn(GROUPS, name));
if (unknown !== undefined) {
  console.error(`No group is called "${unknown}". There are: ${Object.keys(GROUPS).join(", ")}`);
  Deno.exit(2);
}

const counts = { passed: 0, failed: 0, skipped: 0 };
for (const group of Deno.args.length > 0 ? Deno.args : Object.keys(GROUPS)) {
  for (const { name, run } of GROUPS[group]) {
    try {
      const finding = await run();
      counts.passed++;
      console.log(`ok       ${group}: ${name}${finding ? ` (${finding})` : ""}`);
    } catch (error) {
      const isSkipped = error instanceof Unavailable;
      counts[isSkipped ? "skipped" : "failed"]++;
      if (isSkipped) console.log(`skipped  ${group}: ${name} (${error.message})`);
      else console.log(`FAILED   ${group}: ${name}\n${(error as Error).stack}`);
    }
  }
}
console.log(`${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`);
Deno.exit(counts.failed > 0 ? 1 : 0);
