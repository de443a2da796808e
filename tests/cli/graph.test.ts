import { join } from "node:path";
import { assertEquals, assertMatch, assertStringIncludes } from "../assert.ts";
import { describeEdges } from "../support/mapper.ts";
import { runCli } from "../support/server.ts";
import { call, otlpJson, otlpProtobuf } from "../support/spans.ts";

const SCENARIO = join(import.meta.dirname, "../fixtures/scenarios/uninstrumented-peers.jsonl");

Deno.test("graph joins halves from a file and standard input, under the naming flags", async () => {
  const [caller, callee] = call("web-1", "cart");
  const path = await Deno.makeTempFile();
  try {
    await Deno.writeFile(path, otlpProtobuf([callee, ...call("cart", "flags")]));
    const child = new Deno.Command(Deno.execPath(), {
      args: [
        "run",
        "-qA",
        import.meta.resolve("../../main.ts"),
        "graph",
        path,
        "-",
        "--rename",
        "^web-=web",
        "--ignore",
        "flags",
      ],
      stdin: "piped",
      stdout: "piped",
    }).spawn();
    await ReadableStream.from([otlpJson([caller])]).pipeTo(child.stdin);
    const map = JSON.parse(new TextDecoder().decode((await child.output()).stdout));
    assertEquals(describeEdges(map), ["web > cart 1"]);
    assertEquals([map.nodes[0].position, map.edges[0].rate], [undefined, undefined]);
  } finally {
    await Deno.remove(path);
  }
});

Deno.test("graph draws an SVG, and says on standard error what it could not use", async () => {
  const { code, stdout, stderr } = await runCli(["graph", SCENARIO, "--format", "svg"]);
  assertEquals(code, 0);
  assertMatch(stdout, /<svg[^]*card-processor[^]*<\/svg>/);
  assertStringIncludes(stderr, "name no peer");
});

Deno.test("graph prints no map when a file is missing", async () => {
  const { code, stdout, stderr } = await runCli(["graph", SCENARIO, "no-such.json"]);
  assertEquals([code, stdout, stderr], [2, "", "error: no-such.json: no such file\n"]);
});
