// Right calls found when the Astronomy Shop's requests come as they were recorded: in order, and
// none before its last span has ended. At full speed the connector's store overflows; at this pace
// its wait runs out. right-calls.ts says how calls are scored.
import { postTraces } from "../../interop/processes.ts";
import { astronomyRequests } from "../../tests/support/astronomy.ts";
import { toOtlpJson } from "../../tests/support/otlp-schema.ts";
import type { Suite } from "../suite.ts";
import { astronomyRow } from "./right-calls.ts";
import { obstacle, pause } from "./support.ts";

function lastEndMs(request: Uint8Array): number {
  const ends = toOtlpJson(request).matchAll(/"endTimeUnixNano":"(\d+)"/g);
  return ends.reduce((last, [, nanoseconds]) => Math.max(last, Number(nanoseconds) / 1e6), 0);
}

const suite: Suite = {
  title: "Right calls at the recorded pace, beside the Collector",
  long: true,
  async run(report): Promise<void> {
    const why = await obstacle();
    if (why) return report.skip("right calls", why);
    const requests = astronomyRequests().map((body) => ({ body, dueMs: lastEndMs(body) }));
    report.row(
      await astronomyRow("at their recorded pace", async (...ports) => {
        const shiftMs = Date.now() - requests[0].dueMs;
        for (const { body, dueMs } of requests) {
          await pause(Math.max(0, dueMs + shiftMs - Date.now()));
          await Promise.all(ports.map((port) => postTraces(port, body)));
        }
      }),
    );
  },
};

export default suite;
