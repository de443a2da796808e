// What the restored map, files and live spans know of each other.
import { readTelemetry } from "../../ingest/files/read-file.ts";
import { Pipeline } from "../../server/pipeline.ts";
import { assertEquals } from "../assert.ts";
import { describeEdges } from "../support/mapper.ts";
import { call, client, jsonBytes, otlpJson, server } from "../support/spans.ts";

const idle = () => server("idle", { resource: { "service.namespace": "n" } });
const to = (host) => ({ attributes: { "server.address": host } });
const RECORD = jsonBytes({ source: "job", target: "idle" });
const BY_NAME = ["job > n/idle 1", "web > n/idle 1 inferred=1"];

async function open(options = {}) {
  let nowMs = Date.now();
  const pipeline = await Pipeline.open({ now: () => nowMs, ...options });
  return {
    send(spans) {
      pipeline.ingest.otlpJson(otlpJson(spans), nowMs);
      pipeline.ingest.settle(nowMs);
    },
    record: () => pipeline.ingest.callRecords(RECORD, nowMs),
    load: (bytes) =>
      pipeline.files.load((ingest) =>
        readTelemetry("file", ReadableStream.from([bytes]), ingest, { nowMs })
      ),
    pass: (ms) => pipeline.ingest.tick(nowMs += ms),
    edges: () => describeEdges(pipeline.topology.map()),
    [Symbol.asyncDispose]: () => pipeline.close(),
  };
}

Deno.test("restored services are known by name", async () => {
  const data = await Deno.makeTempDir();
  try {
    {
      await using first = await open({ data });
      first.send([idle()]);
    }
    await using second = await open({ data });
    second.send([client("web", to("idle"))]);
    second.record();
    assertEquals(second.edges(), BY_NAME);
  } finally {
    await Deno.remove(data, { recursive: true });
  }
});

Deno.test("what a file showed holds for live calls, earlier ones and hours later", async () => {
  await using map = await open();
  map.send([client("early", to("10.0.0.1"))]);
  await map.load(otlpJson([idle(), ...call("a", "b", to("10.0.0.1"))]));
  map.pass(3 * 3_600_000);
  map.send([client("web", to("idle")), client("late", to("10.0.0.1"))]);
  map.record();
  assertEquals(
    map.edges(),
    ["a > b 1", "early > b 1 inferred=1", "late > b 1 inferred=1", ...BY_NAME].sort(),
  );
});

Deno.test("what live spans and earlier files showed holds for a file", async () => {
  await using map = await open();
  map.send([idle(), ...call("a", "b", to("10.0.0.1"))]);
  await map.load(otlpJson(call("a", "c", to("10.0.0.2"))));
  await map.load(otlpJson(["idle", "10.0.0.1", "10.0.0.2"].map((host) => client("web", to(host)))));
  await map.load(RECORD);
  assertEquals(
    map.edges(),
    ["a > b 1", "a > c 1", "web > b 1 inferred=1", "web > c 1 inferred=1", ...BY_NAME].sort(),
  );
});
