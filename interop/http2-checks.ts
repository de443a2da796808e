import assert from "node:assert/strict";
import { join } from "node:path";
import { build } from "./builds.ts";
import type { Check } from "./check.ts";
import { HOST, startSpanscape } from "./processes.ts";

export const http2Checks: Check[] = [{
  name: "the gRPC port passes h2spec, strict cases included",
  async run(): Promise<string> {
    const program = join(await build("h2spec"), "program");
    await using server = await startSpanscape();
    const args = ["--strict", "--host", HOST, "--port", String(server.grpcPort)];
    const { success, stdout } = await new Deno.Command(program, { args }).output();
    const report = new TextDecoder().decode(stdout);
    const summary = /\d+ tests, \d+ passed, 0 skipped, 0 failed/.exec(report)?.[0];
    assert(success && summary, report.slice(Math.max(0, report.indexOf("Failures:"))));
    return summary;
  },
}];
