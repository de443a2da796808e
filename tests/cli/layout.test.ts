import {
  assert,
  assertEquals,
  assertGreater,
  assertMatch,
  assertStringIncludes,
} from "../assert.ts";

const MAIN = new URL("../../main.ts", import.meta.url).href;
const TREE = "source,target\n__proto__,10\n__proto__,2\n2,<b>&\n";

async function layout(input, ...flags) {
  const args = ["run", "--allow-all", MAIN, "layout", ...flags];
  const child = new Deno.Command(Deno.execPath(), {
    args,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  // The command may refuse its flags before it reads anything.
  await new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  return { code, out: new TextDecoder().decode(stdout), err: new TextDecoder().decode(stderr) };
}

Deno.test("layout prints every position and its figures as JSON", async () => {
  const { code, out, err } = await layout(TREE, "-", "--dims", "3", "--gravity", "0,0,1");
  assertEquals([code, err], [0, ""]);
  const result = JSON.parse(out);
  assertEquals(Object.keys(result), ["positions", "levels", "steps", "seconds", "resting"]);
  assertEquals(Object.keys(result.positions).sort(), ["10", "2", "<b>&", "__proto__"]);
  assertGreater(result.positions["<b>&"][2], result.positions["2"][2]);
  assertEquals([result.levels[0], result.resting], [4, true]);
  assert(result.steps > 0 && result.seconds > 0);
});

Deno.test("--steps stops early, and a gzipped file is read", async () => {
  const zipped = new Blob([TREE]).stream().pipeThrough(new CompressionStream("gzip"));
  const { out } = await layout(
    await new Response(zipped).bytes(),
    "-",
    "--steps",
    "3",
    "--levels",
    "1",
  );
  const { steps, levels, resting } = JSON.parse(out);
  assertEquals({ steps, levels, resting }, { steps: 3, levels: [4], resting: false });
});

Deno.test("the SVG has every vertex and edge, and names stay text", async () => {
  const { out } = await layout(TREE, "-", "--format", "svg", "--service-map");
  assertEquals([out.match(/<circle/g).length, out.match(/<line/g).length], [4, 3]);
  assertStringIncludes(out, ">&#60;b&#62;&#38;</text>");
});

Deno.test("bad input or flags end with status 2 and the cause", async () => {
  const cases = [
    [["-"], /standard input: line 2: expected a source and a target/],
    [["no-such-file"], /Cannot read no-such-file/],
    [["-", "--gravity", "left"], /--gravity.*such as 1,0/],
    [["-", "--gravity", "0,0,1"], /needs --dims 3/],
    [["-", "--time-dilation", "2"], /--time-dilation.*from 0 to 1/],
  ];
  for (const [flags, message] of cases) {
    const { code, out, err } = await layout("a b\nc\n", ...flags);
    assertEquals([code, out], [2, ""]);
    assertMatch(err, message);
  }
});
