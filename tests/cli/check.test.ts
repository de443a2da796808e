import { InputError } from "../../ingest/input-error.ts";
import { parseAgreedEdges } from "../../topology/agreed-edges.ts";
import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
  assertThrows,
} from "../assert.ts";
import { tempFolder } from "../support/recorded.ts";
import { runCli } from "../support/server.ts";

const TRACE = "0af7651916cd43dd8448eb211c80319c";

/** One trace in Zipkin's format, in which each service calls the next. */
function chain(...services) {
  const id = (index) => String(index + 1).padStart(16, "0");
  return JSON.stringify(services.map((serviceName, index) => ({
    traceId: TRACE,
    id: id(index),
    parentId: index > 0 ? id(index - 1) : undefined,
    kind: "SERVER",
    name: "get",
    timestamp: 1_700_000_000_000_000,
    duration: 1000,
    localEndpoint: { serviceName },
  })));
}

Deno.test("the gate fails on a new dependency, and passes once it is accepted", async () => {
  using folder = tempFolder();
  const write = (name, text) => Deno.writeTextFileSync(`${folder.path}/${name}`, text);
  const cli = (...args) => runCli(args, { cwd: folder.path });
  const check = () =>
    cli("check", "new traces.json", "--against", "map.json", "--ignore", "^mock$");
  write("old.json", chain("web", "cart", "legacy"));
  write("new traces.json", chain("web", "cart", "billing", "mock"));

  const missing = await check();
  assertEquals(missing.code, 2);
  assertStringIncludes(missing.stderr, "map.json does not exist. Make it with: spanscape graph");

  write("map.json", (await cli("graph", "old.json")).stdout);
  const { code, stdout, stderr } = await check();
  assertEquals(code, 1);
  assertStringIncludes(stdout, `cart -> billing (1 call, for example in trace ${TRACE})`);
  assertStringIncludes(stdout, "spanscape graph 'new traces.json' --ignore '^mock$' > map.json");
  assert(!stdout.includes("web"));
  assertStringIncludes(stderr, "1 dependency in map.json did not show");

  const [line] = /^ {2}\{"source".*$/m.exec(stdout);
  const map = Deno.readTextFileSync(`${folder.path}/map.json`);
  write("map.json", map.replace('"edges": [', `"edges": [\n${line}`));
  const accepted = await check();
  assertEquals(accepted.code, 0);
  assertMatch(accepted.stdout, /^No new dependencies/);

  assertMatch(
    (await cli("check", "old.json", "--against", "-")).stderr,
    /agreed map: not valid JSON/,
  );
  write("new traces.json", '{"resourceSpans": []}');
  assertEquals((await check()).code, 2);
});

Deno.test("an agreed map may be in any usual encoding", () => {
  const edges = [{ source: "wéb", target: "支付" }];
  for (const text of ["", "\ufeff"].map((mark) => `${mark}${JSON.stringify({ edges })}\r\n`)) {
    const wide = (isLittle) => {
      const view = new DataView(new ArrayBuffer(2 * text.length));
      for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), isLittle);
      return new Uint8Array(view.buffer);
    };
    for (const bytes of [new TextEncoder().encode(text), wide(true), wide(false)]) {
      assertEquals(parseAgreedEdges(bytes), edges);
    }
  }
});

Deno.test("a broken agreed map is refused with the cause", () => {
  for (
    const [text, cause] of [
      ["", "not valid JSON"],
      ['{"edges": [\n{,', "line 2"],
      ["null", "not a map"],
      ['{"resourceSpans": []}', "not a map"],
      ['{"edges": [{"source": "a"}]}', 'edge 1 needs a node id as its "target"'],
    ]
  ) assertThrows(() => parseAgreedEdges(new TextEncoder().encode(text)), InputError, cause);
});
